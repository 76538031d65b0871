"""Inside another program or another workflow, and under Snakemake's own options."""

import shutil
import sys
import threading
import warnings

import pytest

import entnet_core as en
from entnet_core.support.errors import gathered_warnings
from tests.support.networks import ROOT
from tests.support.runs import RUN, STUDY, assert_undisturbed, configure, fault, hanging_worker, run, started, store

HOST = f"""
import multiprocessing, os, sys, threading, time, warnings
from multiprocessing import resource_tracker
import dask, distributed, xarray, zarr, entnet_core as en

def sweep(_=None):
    return int(en.run_study(cores=2, progress=False, output="out", **{STUDY}).converged.sum())

def host():
    ours = [entry for entry in warnings.filters if entry[0] == "ignore" and entry[1:3] == (None, Warning)]
    return __file__, dict(os.environ), resource_tracker._resource_tracker._pid, ours

if sys.argv[1] == "pool":
    with multiprocessing.get_context("fork").Pool(1) as pool:
        print(pool.map(sweep, [0]))
else:
    before, changes, found = host(), 0, []
    thread = threading.Thread(target=lambda: found.append(sweep()))
    thread.start()
    while thread.is_alive():
        changes += host()[:3] != before[:3]
        time.sleep(0.002)
    print(found if not changes and host() == before else "changed")
"""
BROKEN = STUDY | {"sample": "honeycomb", "phi_s": 0, "dilution": [0, 0.9], "seeds": 1}


@pytest.mark.parametrize("where", ["thread", "pool"])
def test_a_study_on_workers_leaves_its_host_alone(tmp_path, where):
    (tmp_path / "host.py").write_text(HOST)
    command = sys.executable, "host.py", where
    assert run(tmp_path, *command, env=fault(tmp_path, "none")) == "[12]\n"


def test_one_threads_gathering_silences_no_other():
    melt, inside, leave = en.end_linked(50, conversion=0.1), threading.Event(), threading.Event()

    def gather():
        with gathered_warnings():
            inside.set()
            leave.wait()

    (thread := threading.Thread(target=gather)).start()
    inside.wait()
    with warnings.catch_warnings(record=True, action="always") as caught:
        en.shear_modulus(melt, en.GaussianLaw())
    leave.set()
    thread.join()
    assert [warning.category for warning in caught] == [en.AssumptionWarning]
    assert not [file for file in (ROOT / "entnet_core").rglob("*.py") if "catch_warnings(" in file.read_text()]


def as_module(folder, config, target="results/sweep.zarr", more=""):
    (folder / "Snakefile").write_text(f"""
rule all:
    input: {target!r}
    default_target: True

module entnet:
    snakefile: {str(ROOT / "workflow" / "Snakefile")!r}
    config: {config}
    {more}

use rule * from entnet as entnet_*

onsuccess:
    print("the host's own")
""")
    return "snakemake", "--cores", "2", "--nolock"


def test_a_module_with_a_prefix(tmp_path):
    config = {"studies": {"sweep": STUDY | {"figures": "summary"}}}
    command = as_module(tmp_path, config, "inner/results/figures/sweep/summary.png", 'prefix: "inner"')
    assert "the host's own" in run(tmp_path, *command)
    assert_undisturbed(store(tmp_path / "inner"))
    assert "Nothing to be done" in run(tmp_path, *command)
    assert not (tmp_path / "results").exists()


def test_a_module_is_strict_and_checks_the_memory(tmp_path):
    command = as_module(tmp_path, {"strict": True, "studies": {"sweep": BROKEN}})
    assert "the run is strict" in run(tmp_path, *command, succeeds=False)
    as_module(tmp_path, {"memory": "600MB", "studies": {"sweep": STUDY | {"N_y": 400}}})
    output = run(tmp_path, *command, succeeds=False)
    assert "of memory" in output
    assert "localrule" not in output


def test_a_module_holds_the_lock_and_its_jobs_outlive_an_edit(tmp_path):
    configure(tmp_path)
    command = *as_module(tmp_path, "config"), "--configfile", "config.yaml"
    with started(tmp_path, *command, env=fault(tmp_path, "hang")) as process:
        hanging_worker(tmp_path)
        assert "another run" in run(tmp_path, succeeds=False)
        (tmp_path / "config.yaml").write_text("studies: [half typed")
        (tmp_path / "go").touch()
        assert process.wait(300) == 0, (tmp_path / "run.log").read_text()
    assert_undisturbed(store(tmp_path))


def test_a_report_packs_nothing_stale_and_forcing_says_what_it_does(tmp_path):
    configure(tmp_path, {"seeds": 2, "figures": "summary"})
    run(tmp_path)
    configure(tmp_path, {"seeds": 3, "figures": "summary"})
    assert "is stale" in run(tmp_path, *RUN, "--report", "report.html", succeeds=False)
    assert "not computed again" in run(tmp_path, *RUN, "stores", "--forcerun", "critical_stretch")
    assert "is stale" in run(tmp_path, *RUN, "--report", "report.html", succeeds=False)
    assert not (tmp_path / "report.html").exists()


@pytest.mark.parametrize(
    "command", [RUN, ("snakemake", "-s", ROOT / "Snakefile", "-c1", "--configfile", "config.yaml")]
)
def test_another_directory_keeps_a_relative_file(tmp_path, command):
    shutil.copy(ROOT / "examples" / "fabric.json", tmp_path)
    study = {"kind": "network", "file": "fabric.json", "stretch": 2, "figures": "none"}
    configure(tmp_path, studies={"sweep": study})
    assert str(tmp_path / "away" / "results") in run(tmp_path, *command, "--directory", "away")
    assert en.restore(store(tmp_path / "away"))[1].certified


def test_with_the_compiler_off_the_cause_is_named(tmp_path):
    code = "import entnet_core as en\ntry: en.LinearLaw().force(2)\nexcept ValueError as e: print(e)"
    assert "NUMBA_DISABLE_JIT is set" in run(tmp_path, sys.executable, "-c", code, env={"NUMBA_DISABLE_JIT": 1})
