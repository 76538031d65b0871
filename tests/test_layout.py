"""The order of the packages, and what would keep the code from importing on Windows."""

import ast

import pytest

from tests.support.networks import ROOT

PACKAGE = ROOT / "entnet_core"
ORDER = [
    "version",
    "support",
    "formats",
    "model",
    "topology",
    "solver",
    "drawing",
    "samples",
    "gels",
    "experiments",
    "threshold",
    "materials",
    "studies",
    "run",
    "viewer",
    "pipeline",
    "cli",
    "plots",
    "extend",
    "api",
    "__init__",
]
POSIX_MODULES = {"fcntl", "resource", "pwd", "grp", "termios", "pty"}
POSIX_CALLS = {"getuid", "geteuid", "fork", "killpg", "sched_getaffinity", "setsid", "uname", "SIGKILL", "SIGHUP"}


def imports(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("package", ORDER)
def test_each_package_imports_only_from_those_before_it(package):
    files = list((PACKAGE / package).rglob("*.py")) or [PACKAGE / f"{package}.py"]
    for file in files:
        tree = ast.parse(file.read_text(encoding="utf-8"))
        names = [name.split(".") for name in imports(tree)]
        assert {name[1] for name in names if name[0] == "entnet_core"} <= set(ORDER[: ORDER.index(package) + 1]), file
        assert not {name[0] for name in names} & POSIX_MODULES, file
        assert not {node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)} & POSIX_CALLS, file


def test_the_order_names_every_package():
    assert {path.stem for path in PACKAGE.iterdir()} - {"__pycache__", "py"} == set(ORDER)
