import compileall
import gc
import os
import shutil
import subprocess
from contextlib import ExitStack
from pathlib import Path

import hypothesis
import pytest

from tests.support import preloaded

os.environ["MPLBACKEND"] = "Agg"
# The tests run side by side already, and BLAS's idle threads would spin.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
# For the processes that the tests start: memory that is freed is kept, and need not be faulted in again.
os.environ |= {"MALLOC_TRIM_THRESHOLD_": str(2**28), "MALLOC_MMAP_THRESHOLD_": str(2**25)}
hypothesis.settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=40)
hypothesis.settings.load_profile("seeded")
# Compiling and drawing make millions of small objects. At its default, the collector would take a fifth of the time.
gc.set_threshold(100_000)


_SPECIMENS = {}
_CRACKS = {}


def pytest_configure(config):
    """The workers of xdist share the servers of the process that started them."""
    if not hasattr(config, "workerinput"):
        stack = ExitStack()
        stack.enter_context(preloaded.served())
        config.add_cleanup(stack.close)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Compile the kernels and bytecode that most tests need before the workers start, or each of them would."""
    import entnet_core as en

    compileall.compile_dir(Path(en.__file__).parent, quiet=1)
    en.pure_shear(en.SquareLattice.random(16, 4, 0.5, 0), en.LinearLaw())
    rubber = en.Recipe("PDMS", "12 kg/mol", strands=2000)
    en.relax(rubber.cure(), rubber.law(), 2)
    gel = en.Recipe("PEG", 3000, linking="stars", concentration=0.12, conversion=0.9)
    en.fracture_threshold(gel, seeds=1, resolution=4, path=4, thickness=2, sliding=False, progress=False)
    en.primitive_paths(en.Beads([[0, 0, 0], [1, 0, 0], [1, 1, 1]], [[0, 1], [1, 2]]), progress=False)
    en.end_linked(100, entanglements=1)
    subprocess.run([preloaded.python(), "-c", "pass"], check=True)  # which has the servers import the libraries


def pytest_collection_finish():
    """The libraries are imported by now, and the collector need not search them again."""
    gc.freeze()


@pytest.fixture
def draft_figures(monkeypatch):
    """The workflow's figures, as the tests' commands draw them."""
    from entnet_core.drawing.style import JOURNAL

    for key, value in preloaded.DRAFT.items():
        monkeypatch.setitem(JOURNAL, key, value)


@pytest.fixture(scope="session")
def default_run(tmp_path_factory):
    """A clone's workflow after `snakemake --cores 2`: its folder, and what it printed."""
    from tests.support.networks import ROOT
    from tests.support.runs import run

    folder = tmp_path_factory.mktemp("default")
    for name in ("workflow", "config"):
        shutil.copytree(ROOT / name, folder / name)
    shutil.copy(ROOT / "Snakefile", folder)
    return folder, run(folder, "snakemake", "--cores", "2")


@pytest.fixture
def cracks_run_once(monkeypatch):
    """The README, the manual and a docstring all tear the same gel. The tests of one process share that work."""
    from entnet_core.threshold.crack_run import run_crack
    from entnet_core.threshold.design import Design

    cure = Design.specimen

    def cure_once(design, seed):
        if (design, seed) not in _SPECIMENS:
            _SPECIMENS[design, seed] = cure(design, seed)
        return _SPECIMENS[design, seed]

    def run_once(specimen, law, seed, expected, report):
        key = specimen, law, seed, expected
        if key not in _CRACKS:
            _CRACKS[key] = run_crack(specimen, law, seed, expected, report)
        return _CRACKS[key]

    monkeypatch.setattr(Design, "specimen", cure_once)
    for package in ("experiments", "studies"):
        monkeypatch.setattr(f"entnet_core.{package}.threshold.run_crack", run_once)
