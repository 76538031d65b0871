"""Runs that are killed, or that meet another."""

import os
import signal

import pytest

from tests.support.runs import (
    assert_undisturbed,
    configure,
    family_of,
    fault,
    hanging_worker,
    has_ended,
    kill_family,
    listening,
    records,
    run,
    started,
    store,
    wait_for,
)


@pytest.mark.parametrize(
    ("stage", "how"),
    [
        ("critical_stretch", "kill -9"),
        ("relax_twin", "Ctrl-C"),
        ("relax_twin", "SIGTERM"),
        ("relax_twin", "kill -9 the parent"),
    ],
)
def test_a_stopped_run_goes_on_and_keeps_its_samples(tmp_path, stage, how):
    configure(tmp_path)
    with started(tmp_path, env=fault(tmp_path, "hang", stage)) as process:
        hanging_worker(tmp_path)
        wait_for(lambda: len(records(tmp_path, stage)) >= 8)
        family = family_of(process)
        assert hanging_worker(tmp_path) in [member.pid for member in family]
        if how == "Ctrl-C":
            os.killpg(process.pid, signal.SIGINT)
            assert process.wait(120) != 0
        elif how == "SIGTERM":
            process.terminate()
            assert process.wait(120) != 0
        elif how == "kill -9":
            kill_family(process)
        else:
            process.kill()
            process.wait()
        wait_for(lambda: all(map(has_ended, family)))
    kept = records(tmp_path, stage)
    assert not (tmp_path / "results" / "sweep.zarr").exists()
    assert f"{stage}: {12 - len(kept)} of 12 samples computed" in run(tmp_path)
    assert records(tmp_path, stage)[: len(kept)] == kept
    assert_undisturbed(store(tmp_path))


@pytest.mark.parametrize("sign", [".work/sweep/draft-*/store/*", "figures/sweep"])
def test_a_run_killed_while_it_writes_leaves_a_whole_store(tmp_path, sign):
    configure(tmp_path, {"seeds": 2})
    run(tmp_path)
    configure(tmp_path, {"seeds": 3, "figures": "summary"})
    with started(tmp_path):
        wait_for(lambda: next((tmp_path / "results").glob(sign), None), pause=0.002)
    assert_undisturbed(store(tmp_path))
    run(tmp_path)
    assert (store(tmp_path).sizes["seed"], len(records(tmp_path))) == (3, 6)
    assert (tmp_path / "results/figures/sweep/summary.png").stat().st_size > 10_000


def test_a_live_run_keeps_its_folder_stays_on_loopback_and_outlives_a_worker(tmp_path):
    configure(tmp_path)
    with started(tmp_path, env=fault(tmp_path, "hang", "relax_twin")) as process:
        worker = hanging_worker(tmp_path)
        assert listening(process) == {"127.0.0.1"}
        assert f"another run (process {process.pid}" in run(tmp_path, succeeds=False)
        _, samples, done, failed, left, *_ = run(tmp_path, "entnet", "status", "config.yaml").split("\n")[1].split()
        assert (samples, failed, int(done) + int(left)) == ("12", "0", 12)
        assert int(left) > 0
        os.kill(worker, signal.SIGKILL)
        (tmp_path / "go").touch()
        assert process.wait(300) == 0
    assert_undisturbed(store(tmp_path))
