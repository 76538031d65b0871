"""Dask workers in SLURM jobs of our own."""

import getpass
import math
import os
import re
import shlex
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from distributed import Client

from entnet_core.run.cluster.extras import require_slurm_extra
from entnet_core.run.cluster.memory import Demand
from entnet_core.run.cluster.pool import LOOPBACK, SCHEDULER, Pool, closing_quietly
from entnet_core.studies.config.computing import Computing
from entnet_core.support.errors import UserError

_LOOK_SECONDS = 10
_MOST_IN_VAIN = 5
_ASKS_FOR_MEMORY = re.compile(r"--mem(-per-cpu|-per-gpu)?[= ]")
_START_AND_END_SECONDS = 30  # of a worker, which its lifetime does not count


def slurm_pool(stack: ExitStack, settings: Computing, largest: Demand, folder: Path) -> Pool:
    """`folder` is shared with the jobs, for their keys and logs."""
    require_slurm_extra("dask_jobqueue", "cryptography")
    from dask_jobqueue import SLURMCluster

    jobs = settings.dask.slurm
    assert jobs is not None
    # Dask pauses a worker at four fifths of its memory.
    each = largest.job_bytes() / 0.8
    memory = jobs.memory or jobs.cores * each
    largest.check_fits(each, memory, "a job of dask.slurm")
    retirement = max(jobs.walltime - max(0.2 * jobs.walltime, _START_AND_END_SECONDS), jobs.walltime / 2)
    # A worker that retires drops its sample, which would then start again for ever.
    if largest.seconds > 0.625 * retirement:
        raise UserError(
            f"dask.slurm.walltime: {jobs.walltime} s is too short for a sample of {largest.study}, which takes about "
            f"{largest.seconds:.0f} s. Give twice that, and a minute more."
        )
    workers = min(jobs.cores, int(memory / each + 1e-9))
    # A job that submits jobs would pass its own allocation on to them.
    for name in [name for name in os.environ if name.startswith("SLURM_") and name != "SLURM_CONF"]:
        del os.environ[name]
    folder.mkdir(parents=True, exist_ok=True)
    log = folder / "dask-workers.log"
    lifetime = ["--lifetime", f"{int(retirement)}s", "--lifetime-stagger", f"{int(0.05 * jobs.walltime)}s"]
    # Workers choose their own address, unless the scheduler's shows that all is on one machine.
    at_home = ["--host", "127.0.0.1"] if jobs.host in ("127.0.0.1", "localhost") and not jobs.interface else []
    by_cpu = [f"--mem-per-cpu={settings.slurm.mem_per_cpu // 2**20}M"] if settings.slurm.mem_per_cpu else []
    cluster = SLURMCluster(
        cores=workers,
        processes=workers,
        job_cpu=settings.slurm.cpus_for(workers, memory),
        job_directives_skip=["--mem="] if by_cpu or _ASKS_FOR_MEMORY.search(" ".join(jobs.directives)) else [],
        memory=f"{math.ceil(memory / 2**20)}MiB",
        walltime=f"{jobs.walltime // 3600}:{jobs.walltime // 60 % 60:02}:{jobs.walltime % 60:02}",
        queue=settings.slurm.partition,
        account=settings.slurm.account,
        job_name="entnet-worker",
        job_extra_directives=[*by_cpu, *jobs.directives, f'--output="{log.resolve()}"', "--open-mode=append"],
        python=f'"{sys.executable}"',
        interface=jobs.interface,
        security=jobs.tls or None,
        shared_temp_directory=_keys_folder(folder),
        worker_extra_args=[*lifetime, *at_home, "--no-dashboard", "--dashboard-address", LOOPBACK],
        scheduler_options=SCHEDULER | ({"host": jobs.host} if jobs.host else {}),
    )
    client = closing_quietly(stack, Client(closing_quietly(stack, cluster), set_as_default=False))
    # Adaptive scaling only logs a refused submission, and would wait for ever.
    trial = subprocess.run(["sbatch", "--test-only"], input=cluster.job_script(), capture_output=True, text=True)
    if trial.returncode:
        raise UserError(f"dask.slurm: SLURM refused a worker job: {' '.join(trial.stderr.split())}")
    # To retire one worker cancels its job, so the workers of a job retire together or not at all.
    job_of = {"worker_key": lambda worker: str(worker.name).rpartition("-")[0]} if workers > 1 else {}
    cluster.adapt(minimum_jobs=1, maximum_jobs=jobs.max_jobs, target_duration="100ms", wait_count=10, **job_of)
    keeper = _Keeper(cluster, client, log, jobs.directives)
    return Pool(client, workers * jobs.max_jobs, patience=math.inf, tend=keeper.tend)


class _Keeper:
    """Tells the cluster of the jobs that have ended, so that it submits others.

    Dask forgets a job by itself only if that had one worker, and the worker had connected. Otherwise it counts on the
    job for ever.
    """

    def __init__(self, cluster: Any, client: Client, log: Path, directives: list[str]) -> None:
        self._cluster = cluster
        self._client = client
        self._log = log
        self._directives = directives
        self._looked = time.monotonic()
        self._in_vain = 0

    def tend(self) -> None:
        if time.monotonic() - self._looked < _LOOK_SECONDS:
            return
        self._looked = time.monotonic()
        if workers := len(self._client.nthreads()):
            self._in_vain = 0
        if workers < len(self._cluster.plan) and (ended := self._ended()):
            self._cluster.sync(self._cluster.scale_down, ended)
            self._in_vain += workers == 0
        if self._in_vain > _MOST_IN_VAIN:
            raise UserError(f"dask.slurm: job after job ends before its workers connect. See {self._log}.")

    def _ended(self) -> list[str]:
        jobs = {name: str(job.job_id) for name, job in dict(self._cluster.workers).items() if job.job_id}
        queued = queued_jobs(self._directives)
        return [] if queued is None else [name for name, job in jobs.items() if job not in queued]


def queued_jobs(directives: list[str]) -> list[str] | None:
    """The ids of the user's jobs that wait or run, wherever these directives send them; None if SLURM does not say."""
    # By default squeue leaves out hidden partitions and other clusters, and obeys the filters in a user's variables.
    command = ["squeue", "--all", "--noheader", "--format=%i", f"--user={getpass.getuser()}"]
    named = re.findall(r"(?:^|\s)(?:--clusters?[= ]+|-M *)(\S+)", " ".join(directives))
    if clusters := named[-1] if named else os.environ.get("SBATCH_CLUSTERS"):
        command.append(f"--clusters={shlex.split(clusters)[0]}")
    environment = {name: value for name, value in os.environ.items() if not name.startswith("SQUEUE_")}
    queue = subprocess.run(command, capture_output=True, text=True, env=environment)
    return None if queue.returncode else queue.stdout.split()


def _keys_folder(folder: Path) -> str:
    """dask-jobqueue puts the keys' paths on a command line unquoted, so a path with spaces goes to the home folder."""
    return next((p for p in (str(folder.resolve()), str(Path.home())) if shlex.quote(p) == p), str(folder))
