import compileall
import gc
import os
import shutil
from pathlib import Path

import hypothesis
import pytest

os.environ["MPLBACKEND"] = "Agg"
# The tests run side by side already, and BLAS's idle threads would spin.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
# For the processes that the tests start: memory that is freed is kept, and need not be faulted in again.
os.environ |= {"MALLOC_TRIM_THRESHOLD_": str(2**28), "MALLOC_MMAP_THRESHOLD_": str(2**25)}
hypothesis.settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=40)
hypothesis.settings.load_profile("seeded")
# Compiling and drawing make millions of small objects. At its default, the collector would take a fifth of the time.
gc.set_threshold(100_000)


_CRACKS = {}


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Compile the kernels and bytecode that most tests need before the workers start, or each of them would."""
    import entnet_core as en

    compileall.compile_dir(Path(en.__file__).parent, quiet=1)
    en.pure_shear(en.SquareLattice.random(16, 4, 0.5, 0), en.LinearLaw())
    rubber = en.Recipe("PDMS", "12 kg/mol", strands=2000)
    en.relax(rubber.cure(), rubber.law(), 2)
    gel = en.Recipe("PEG", 3000, linking="stars", concentration=0.12, conversion=0.9)
    en.fracture_threshold(gel, seeds=1, resolution=5, path=5, progress=False)
    en.primitive_paths(en.Beads([[0, 0, 0], [1, 0, 0], [1, 1, 1]], [[0, 1], [1, 2]]), progress=False)
    en.end_linked(100, entanglements=1)


def pytest_collection_finish():
    """The libraries are imported by now, and the collector need not search them again."""
    gc.freeze()


@pytest.fixture
def draft_figures(monkeypatch):
    """The pixels of a print, and its embedded fonts, are half of a figure's time."""
    from entnet_core.drawing.style import JOURNAL

    for key, value in {"savefig.dpi": 72, "pdf.fonttype": 3}.items():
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
    from entnet_core.threshold import crack_run

    run_crack = crack_run.run_crack

    def run_once(design, seed, report):
        if (design, seed) not in _CRACKS:
            _CRACKS[design, seed] = run_crack(design, seed, report)
        return _CRACKS[design, seed]

    monkeypatch.setattr(crack_run, "run_crack", run_once)
