"""A damaged cache costs only time, and stale code never runs. These use a copy of the package."""

import os
import resource
import shutil
import sys

import psutil
import pytest

from entnet_core.support.cores import usable_cores
from tests.support.networks import ROOT
from tests.support.runs import run

FORCE = (
    "import entnet_core as en; from entnet_core.model.laws.compiled import evaluate; "
    "print(en.LinearLaw().force(3.0), len(evaluate.stats.cache_hits))"
)


@pytest.fixture
def force(tmp_path):
    """Runs a new process. Gives a force, and whether its kernel came from the cache."""
    shutil.copytree(ROOT / "entnet_core", tmp_path / "entnet_core", ignore=shutil.ignore_patterns("__pycache__"))
    env = {"NUMBA_CACHE_DIR": tmp_path / "cache", "PYTHONDONTWRITEBYTECODE": 1}
    return lambda before="", **options: run(tmp_path, sys.executable, "-c", before + FORCE, env=env, **options).split()


def test_a_damaged_cache_mends_itself(tmp_path, force):
    assert (force(), force()) == (["2.0", "0"], ["2.0", "1"])
    for damage in (lambda data: b"", lambda data: data[:-99], lambda data: data[:900] + b"?" + data[901:]):
        for file in (tmp_path / "cache").rglob("*.nbc"):
            file.write_bytes(damage(file.read_bytes()))
        assert force() == ["2.0", "0"]
    assert force() == ["2.0", "1"]


def test_an_upgrade_on_a_full_disk_runs_the_new_code(tmp_path, force):
    force()
    source = tmp_path / "entnet_core/model/laws/power.py"
    source.write_text(source.read_text().replace("return strain, 1.0", "return 2*strain,2."))
    assert force(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)))[0] == "4.0"
    assert force()[0] == "4.0"


def test_a_notice_that_was_left_behind_holds_nobody_up(tmp_path, force):
    force()
    for file in (tmp_path / "cache").rglob("*.nbc"):
        notice = file.rename(file.with_suffix(".compiling"))
        notice.write_text(str(os.getpid()))
        os.utime(notice, (0, 0))
    assert force("import time; time.sleep = None; ") == ["2.0", "0"]
    assert not list((tmp_path / "cache").rglob("compiled.evaluate*.compiling"))


def test_a_file_system_without_locks_caches(force):
    no_locks = "import fcntl; fcntl.flock = fcntl.lockf = None; "
    assert (force(no_locks), force(no_locks)) == (["2.0", "0"], ["2.0", "1"])


REHEARSED = """
import entnet_core as en
from entnet_core.experiments import rehearsal
from entnet_core.solver import certificate
from entnet_core.solver.conic import directions, newton_system, steps
from entnet_core.solver.linear import ldl

cones = certificate.measure, newton_system.scale, directions.recover, directions.change_to_break
cones += steps.aim, steps.advance
rehearsal.rehearse_cones()
print(*(len(kernel.signatures) for kernel in (*cones, ldl._factor)))
rehearsal.rehearse_both_precisions()
print(len(ldl._factor.signatures))
en.pure_shear(en.SquareLattice.random(160, 40, 0.5, 0), en.LinearLaw())
print(*(len(kernel.signatures) for kernel in (*cones, ldl._factor)))
"""


def test_the_rehearsal_compiles_the_very_kernels_that_a_solve_takes(tmp_path):
    assert run(tmp_path, sys.executable, "-c", REHEARSED).split() == [*"1111110", "2", *"1111112"]


WATCHED = """
import sys, psutil, entnet_core as en
sys.stderr.isatty = lambda: True
en.LinearLaw().force(3.0)
print(*(child.pid for child in psutil.Process().children()), "end")
"""


@pytest.mark.parametrize("variables", [{}, {"SLURM_JOB_ID": 1}])
def test_a_first_run_says_why_it_waits_and_its_help_ends_with_it(tmp_path, variables):
    env = {"NUMBA_CACHE_DIR": tmp_path} | variables
    first, second = (run(tmp_path, sys.executable, "-c", WATCHED, env=env) for _ in range(2))
    assert "compiling its kernels" in first
    helpers = [int(word) for word in first.split() if word.isdecimal()]
    assert len(helpers) == (usable_cores() > 1 and not variables)
    assert not any(map(psutil.pid_exists, helpers))
    assert second.split() == ["end"]
