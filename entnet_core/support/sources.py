"""Which source a class or a kernel comes from, so that a result is never taken for that of other code."""

import ast
import hashlib
import inspect
import re
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

PACKAGE = "entnet_core"
_ROOT = Path(__file__).parents[2]
# Parsing every module whole would add a tenth of a second to each start.
_IMPORT = re.compile(r"^[ \t]*((?:from[ \t]+[\w.]+[ \t]+)?import\b(?:[ \t]*\([^)]*\)|(?:.*\\\n)*.*))", re.MULTILINE)


def is_in_package(module: str) -> bool:
    return module.startswith(f"{PACKAGE}.")


@cache
def code_digest(*classes: type) -> str:
    """A hash of the code that these classes compute with. One of a user's may call on any of ours."""
    parts = []
    for kind in classes:
        if is_in_package(kind.__module__):
            parts.append(digest_with_imports(kind.__module__).encode())
        else:
            parts += [Path(inspect.getfile(kind)).read_bytes(), digest_with_imports(f"{PACKAGE}.api").encode()]
    return hashlib.sha256(b" ".join(parts)).hexdigest()[:16]


def file_digest(module: str) -> str:
    return hashlib.sha256(_text_of(module).encode()).hexdigest()[:16]


@cache
def digest_with_imports(module: str) -> str:
    """A hash of one of our modules, and of all that it imports from the package, directly or not."""
    found = set()
    waiting = [module]
    while waiting:
        if (name := waiting.pop()) not in found:
            found.add(name)
            waiting += _imports_of(name)
    return hashlib.sha256(" ".join(map(file_digest, sorted(found))).encode()).hexdigest()


@cache
def _imports_of(module: str) -> list[str]:
    """The package's modules that this one imports, in any of Python's ways."""
    package = module if _file_of(module).name == "__init__.py" else module.rpartition(".")[0]
    names = []
    for statement in _IMPORT.findall(_text_of(module)):
        if PACKAGE not in statement and not re.match(r"from\s+\.", statement):
            continue
        try:
            node = ast.parse(statement).body[0]
        except SyntaxError:  # a line of a docstring
            continue
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), package)
            names += [origin, *(f"{origin}.{alias.name}" for alias in node.names)]
    return [name for name in names if is_in_package(name) and _file_of(name).is_file()]


@cache
def _text_of(module: str) -> str:
    """It is read once, since an upgrade may replace the file while this process runs the old code."""
    return _file_of(module).read_text(encoding="utf-8")


def _file_of(module: str) -> Path:
    path = _ROOT / module.replace(".", "/")
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
