"""Stores and figures are judged by their content, and a run says little."""

import shutil

import pytest

from tests.support.networks import ROOT
from tests.support.runs import RUN, assert_undisturbed, configure, fault, hanging_worker, run, started, store

STATUS = "entnet", "status", "config.yaml"


@pytest.mark.parametrize("trick", ["copy", "touch"])
def test_an_interrupted_change_never_passes_for_done(tmp_path, trick):
    folder = tmp_path / "first"
    folder.mkdir()
    configure(folder, {"seeds": 2})
    run(folder)
    configure(folder)
    with started(folder, env=fault(folder, "hang")):
        hanging_worker(folder)
    if trick == "copy":
        folder = shutil.copytree(folder, tmp_path / "copy", copy_function=shutil.copy)
        (folder / "results/sweep.zarr").touch()
    else:
        assert "is stale" in run(folder, *RUN, "--touch")
    assert "is stale" in run(folder, *STATUS)
    run(folder, *RUN, "results/sweep.zarr")
    assert store(folder).sizes["seed"] == 6
    assert_undisturbed(store(folder))
    assert "stale" not in run(folder, *STATUS)


def test_a_figure_of_an_earlier_store_is_drawn_again(tmp_path):
    figure = tmp_path / "results/figures/sweep/summary.png"
    configure(tmp_path, {"seeds": 2, "figures": "summary"})
    run(tmp_path)
    earlier = figure.read_bytes()
    configure(tmp_path, {"seeds": 3, "figures": "summary"})
    run(tmp_path, *RUN, "stores")
    run(tmp_path, *RUN, "--touch")
    run(tmp_path)
    assert figure.read_bytes() != earlier
    assert "Nothing to be done" in run(tmp_path, *RUN, "-n")


def test_eight_small_studies_are_quiet(tmp_path):
    command = "entnet", "run", ROOT / "tests" / "data" / "small_studies.yaml"
    output = run(tmp_path, *command)
    assert len(output.splitlines()) <= 30
    assert all(
        f"{name}, " in output for name in ("tough", "wide", "slab", "soft", "opening", "growth", "pair", "turned")
    )
    assert "localrule aggregate" in next((tmp_path / ".snakemake/log").iterdir()).read_text()
    assert "localrule aggregate" in run(tmp_path, *command, "--verbose", "-R", "aggregate", "--until", "store")


@pytest.mark.parametrize("flags", [["-j", "1"], ["-j1"], ["--jobs=1"], ["-c1"]])
def test_one_core_is_one_core(tmp_path, flags):
    configure(tmp_path, {"seeds": 1})
    assert "Provided cores: 1 " in run(tmp_path, "entnet", "run", *flags, "config.yaml", "--verbose")


def test_a_strict_run_fails_with_its_samples(tmp_path):
    broken = {"sample": "honeycomb", "phi_s": 0, "dilution": [0, 0.9], "seeds": 1}
    configure(tmp_path, broken)
    assert "1 failed" in run(tmp_path)
    assert "the run is strict" in run(tmp_path, *RUN, "--strict", succeeds=False)
    configure(tmp_path, broken, strict=True)
    plain = "snakemake", "-s", ROOT / "workflow" / "Snakefile", "-c1", "--configfile", "config.yaml"
    assert "the run is strict" in run(tmp_path, *plain, succeeds=False)
    configure(tmp_path, strict=True)
    assert "failed" not in run(tmp_path)
