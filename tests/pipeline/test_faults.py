"""Samples that fail, disks that fill, and memory that does not suffice."""

import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

from tests.support.networks import ROOT
from tests.support.runs import assert_undisturbed, configure, environment, fault, records, run, store


@pytest.mark.parametrize(("kind", "words"), [("raise", "ArithmeticError: a planted fault"), ("die", "its worker died")])
def test_a_bad_sample_is_named_and_tried_again(tmp_path, kind, words):
    configure(tmp_path, {"figures": "summary"})
    line = f"phi_s=0.7, N_y=8, law=linear, seed=4, aspect_ratio=4.0: {words}"
    assert line in run(tmp_path, env=fault(tmp_path, kind)).split("The results are in")[1]
    assert line in run(tmp_path, "entnet", "status", "config.yaml")
    first = store(tmp_path)
    assert first.converged.sum() == 11
    assert np.isnan(first[["lambda_c", "gamma0", "l_tip"]].sel(phi_s=0.7, seed=4).to_array()).all()
    assert "failed" not in run(tmp_path)
    assert len(records(tmp_path)) == 12
    assert_undisturbed(store(tmp_path))


def test_a_torn_record_is_computed_again(tmp_path):
    configure(tmp_path)
    run(tmp_path)
    journal = tmp_path / "results/journal/sweep/relax_twin-0-0.log"
    os.truncate(journal, journal.stat().st_size - 40)
    shutil.rmtree(tmp_path / "results/sweep.zarr")
    run(tmp_path)
    assert_undisturbed(store(tmp_path))
    assert (len(records(tmp_path)), len(records(tmp_path, "relax_twin"))) == (12, 12)


def test_a_full_disk_stops_the_run_and_spares_the_earlier_store(tmp_path):
    configure(tmp_path)
    run(tmp_path)
    earlier = store(tmp_path)
    configure(tmp_path, {"seeds": 20})
    # No file may grow past 10 kB, which the journal reaches within a record.
    output = run(tmp_path, succeeds=False, largest_file=10_000)
    assert "critical_stretch-0-0.log: File too large. Finished samples are kept" in output
    assert store(tmp_path).identical(earlier)
    assert 12 < len(records(tmp_path)) < 40
    run(tmp_path)
    assert len(records(tmp_path)) == 40
    assert_undisturbed(store(tmp_path))


def test_a_store_that_cannot_be_finished_spares_the_earlier_one(tmp_path):
    configure(tmp_path)
    run(tmp_path)
    earlier = store(tmp_path)
    configure(tmp_path, {"seeds": 5})
    # The store's metadata is the only file that this run writes past 5 kB.
    output = run(tmp_path, succeeds=False, largest_file=5_000)
    assert "Error in rule aggregate" in output
    assert store(tmp_path).identical(earlier)


def test_a_sample_that_cannot_fit_is_refused_before_any_job(tmp_path):
    configure(tmp_path, {"N_y": [8, 1000]}, memory="2GB")
    assert "a sample of 4,000,000 nodes needs about" in run(tmp_path, succeeds=False)
    assert not (tmp_path / "results" / "journal").exists()


def test_large_samples_take_turns_when_memory_is_short(tmp_path):
    # That is room for two workers, but for only one of these samples.
    configure(tmp_path, {"N_y": 60, "phi_s": 0.5, "seeds": 3}, memory="820MB")
    run(tmp_path, env=fault(tmp_path, "none"))
    spans = sorted((record.finished_at - record.seconds, record.finished_at) for _, record in records(tmp_path))
    assert len(spans) == 3
    assert (np.diff(np.ravel(spans)) > 0).all()


# Any kernels would race alike. A force needs only one, and the law's callbacks, so it compiles quickly.
FORCE = (
    "import entnet_core as en; from entnet_core.model.laws.power import LinearLaw; "
    "from entnet_core.model.laws.compiled import evaluate; "
    "print(LinearLaw().force(5.0), len(evaluate.stats.cache_hits), en.__file__)"
)


def test_many_processes_start_at_once_on_a_cold_cache_in_a_read_only_install(tmp_path):
    package = shutil.copytree(ROOT / "entnet_core", tmp_path / "entnet_core", ignore=shutil.ignore_patterns("__pyc*"))
    # Permissions do not bind root, but a file in the place of each cache's folder binds everyone.
    for source in list(package.rglob("__init__.py")):
        source.with_name("__pycache__").touch()
    changes = {"HOME": tmp_path / "home", "XDG_CACHE_HOME": tmp_path / "home", "TMPDIR": tmp_path}
    changes |= {"NUMBA_CACHE_DIR": ""}
    options = {"cwd": tmp_path, "env": environment(**changes), "stdout": subprocess.PIPE, "text": True}
    crowd = [subprocess.Popen([sys.executable, "-c", FORCE], **options) for _ in range(4)]
    assert [process.communicate()[0].split()[0] for process in crowd] == ["4.0"] * 4
    assert run(tmp_path, sys.executable, "-c", FORCE, env=changes) == f"4.0 1 {package / '__init__.py'}\n"
