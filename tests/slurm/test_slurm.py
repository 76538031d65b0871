"""Both ways onto SLURM, on the one that one_machine.sh starts."""

import os
import re
import subprocess
from ipaddress import ip_address
from pathlib import Path

import psutil
import pytest

from tests.support import runs
from tests.support.runs import (
    RUN,
    assert_undisturbed,
    configure,
    fault,
    hanging_worker,
    listening,
    records,
    store,
    wait_for,
)

pytestmark = pytest.mark.slurm

# A job on a cluster starts the very Python that submitted it.
run, started = runs.run, runs.started

SLURM = {"partition": "test"}
# This SLURM keeps no accounts.
PROFILE = "--profile", "slurm", "--slurm-status-command", "squeue", "--slurm-no-account"
PROFILE += "--slurm-init-seconds-before-status-checks", "2"
WORKERS = {"slurm": {"cores": 1, "max_jobs": 2, "walltime": "0:10:00", "host": "127.0.0.1"}}


@pytest.fixture(autouse=True)
def daemons():
    """These tests cancel jobs, so they run on no other cluster."""
    assert "ENTNET_TEST_SLURM" in os.environ, "run these with `make test-slurm`"
    return [psutil.Process(int(pid)) for pid in os.environ["ENTNET_TEST_SLURM"].split()]


def jobs(folder, states="all"):
    """The id, partition, state and megabytes of each job that was submitted from this folder."""
    lines = subprocess.check_output(["squeue", "-h", "-t", states, "-o", "%i %P %T %m %Z"], text=True).splitlines()
    return sorted((line.split()[:4] for line in lines if line.endswith(str(folder))), key=lambda job: int(job[0]))


def on_loopback(process):
    return {ip_address(address).is_loopback for address in listening(process)} == {True}


def cancel_the_hanging_job(folder):
    worker = psutil.Process(hanging_worker(folder))
    job = next(parent for parent in worker.parents() if parent.name() == "slurmstepd")
    assert on_loopback(job)
    run(folder, "scancel", worker.environ()["SLURM_JOB_ID"])
    wait_for(lambda: not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE)
    (folder / "go").touch()


def test_slurm_is_on_loopback_and_a_second_script_leaves_it_alone(tmp_path, daemons):
    assert all(map(on_loopback, daemons[1:]))
    before = Path("/etc/slurm/slurm.conf").read_text()
    assert "left alone" in run(tmp_path, Path(__file__).with_name("one_machine.sh"), "true", succeeds=False)
    assert Path("/etc/slurm/slurm.conf").read_text() == before


def test_the_profile_shards_a_study_and_retries_a_cancelled_job(tmp_path):
    configure(tmp_path, slurm=SLURM, shards=2)
    with started(tmp_path, *RUN[:3], *PROFILE, env=fault(tmp_path, "hang")) as process:
        hanging_worker(tmp_path)
        (tmp_path / "config.yaml").write_text("studies: [half typed")  # which the jobs to come must not read
        cancel_the_hanging_job(tmp_path)
        assert process.wait(900) == 0, (tmp_path / "run.log").read_text()
    assert_undisturbed(store(tmp_path))
    assert len(records(tmp_path)) == 12
    _, partitions, states, memory = zip(*jobs(tmp_path), strict=True)
    assert (set(partitions), len(states), states.count("CANCELLED")) == ({"test"}, 5, 1)
    assert len(set(memory)) > 1, "the retry asked for no more memory"


def test_dask_starts_workers_over_tls_and_replaces_a_cancelled_one(tmp_path):
    configure(tmp_path, slurm=SLURM, dask=WORKERS)
    with started(tmp_path, env=fault(tmp_path, "hang")) as process:
        command = " ".join(psutil.Process(hanging_worker(tmp_path)).parent().cmdline())
        assert re.search(r"tls://127\.0\.0\.1:.*--lifetime 480s", command)
        assert listening(process) == {"127.0.0.1"}
        cancel_the_hanging_job(tmp_path)
        assert process.wait(900) == 0, (tmp_path / "run.log").read_text()
    assert_undisturbed(store(tmp_path))
    assert {job[1] for job in jobs(tmp_path)} == {"test"}
    wait_for(lambda: not jobs(tmp_path, "running,pending"), pause=1)


@pytest.mark.parametrize("cores", [1, 2])
def test_workers_retire_before_their_wall_time(tmp_path, cores):
    short = {"cores": cores, "max_jobs": 1, "walltime": "0:01:00"}
    configure(tmp_path, {"seeds": 5 * cores}, slurm=SLURM, dask={"slurm": WORKERS["slurm"] | short})
    run(tmp_path, env=fault(tmp_path, "dawdle"))
    assert_undisturbed(store(tmp_path))
    assert "worker-lifetime-reached" in (tmp_path / "results/logs/sweep/dask-workers.log").read_text()
    assert "TIMEOUT" not in [job[2] for job in jobs(tmp_path)]


def test_a_wall_time_that_no_sample_fits_in_is_refused(tmp_path):
    study = {"N_y": 200, "search": "bisection"}
    configure(tmp_path, study, dask={"slurm": WORKERS["slurm"] | {"walltime": "0:01:00"}})
    assert "dask.slurm.walltime: 60 s is too short" in run(tmp_path, succeeds=False)


def test_a_worker_job_that_slurm_refuses_is_reported(tmp_path):
    configure(tmp_path, slurm={"partition": "absent"}, dask=WORKERS)
    assert "SLURM refused a worker job" in run(tmp_path, succeeds=False)


@pytest.mark.parametrize("way", ["profile", "dask"])
def test_a_site_that_gives_memory_by_the_cpu(tmp_path, way):
    """A gel's job needs more memory than one CPU brings, so it asks for several."""
    gel = {"kind": "bulk", "strands": 300, "entanglements": 2, "law": "gaussian", "stretch": 2, "figures": "none"}
    sections = {"slurm": SLURM | {"mem_per_cpu": "500MiB"}, "studies": {"sweep": gel}}
    configure(tmp_path, **sections | ({"dask": WORKERS} if way == "dask" else {}))
    run(tmp_path, *(RUN if way == "dask" else (*RUN[:3], *PROFILE)))
    assert store(tmp_path).certified.all()
    job = run(tmp_path, "scontrol", "show", "job", jobs(tmp_path)[0][0])
    assert "MinMemoryCPU=500M" in job
    assert int(re.search(r"CPUs/Task=(\d+)", job)[1]) > 1
