"""A Dask client on local workers, on SLURM jobs of our own, or on the user's scheduler."""

import asyncio
import json
import logging
import math
import os
import shlex
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import dask
from distributed import Client, LocalCluster, Security
from distributed.comm import connect

from entnet_core.sweep import cost
from entnet_core.sweep.cluster_specs import Computing
from entnet_core.sweep.errors import UserError
from entnet_core.sweep.extras import require_slurm_extra
from entnet_core.sweep.memory import available_bytes, check_fits, needed_bytes
from entnet_core.sweep.plan import Plan
from entnet_core.version import __version__

CONNECT_SECONDS = 5
_LOOPBACK = "127.0.0.1:0"
_DASK_SETTINGS = {
    # The engine tries a lost task again by itself, so that it can tell the guilty sample from its neighbours.
    "distributed.scheduler.allowed-failures": 0,
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "500ms",
    "distributed.admin.tick.limit": "1h",
    # Dask's default returns every array to the system at once, and each sample would fault its pages in anew.
    "distributed.nanny.pre-spawn-environ": {
        "MALLOC_TRIM_THRESHOLD_": 64 * 2**20,
        "MALLOC_MMAP_THRESHOLD_": 16 * 2**20,
        "OMP_NUM_THREADS": 1,
        "OPENBLAS_NUM_THREADS": 1,
        "MKL_NUM_THREADS": 1,
    },
}


class Pool(NamedTuple):
    client: Client
    slots: int  # the samples that may run at once; more if the user's scheduler gains workers
    memory: float = math.inf  # for the samples in flight together
    patience: float = 120  # the seconds to wait while there is no worker


@contextmanager
def open_pool(settings: Computing, plan: Plan, largest: cost.Size, cores: int, folder: Path) -> Iterator[Pool]:
    """`folder` is shared with any SLURM jobs, for their keys and logs."""
    with dask.config.set(_DASK_SETTINGS), ExitStack() as stack:
        logging.getLogger("distributed").setLevel(logging.ERROR)
        if settings.dask.is_local:
            yield _local(stack, settings, plan, largest, cores)
        elif settings.dask.slurm:
            yield _on_slurm(stack, settings, plan, largest, folder)
        else:
            yield _existing(stack, settings, plan, largest)


def _closing(stack: ExitStack, resource: Any) -> Any:
    def close() -> None:
        # The work is in the journal by now, so a slow shutdown must not fail it.
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        with suppress(Exception):
            resource.close(timeout=20)

    stack.callback(close)
    return resource


def _local(stack: ExitStack, settings: Computing, plan: Plan, largest: cost.Size, cores: int) -> Pool:
    available = available_bytes(settings.memory)
    check_fits(plan, largest, needed_bytes(largest), available, "this machine")
    workers = min(cores, 1 + int((available - needed_bytes(largest)) // cost.WORKER_BYTES))
    cluster = LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": _LOOPBACK},
        memory_limit=0,
        silence_logs=logging.CRITICAL,
    )
    client = _closing(stack, Client(_closing(stack, cluster), set_as_default=False))
    return Pool(client, workers, available - (1 + workers) * cost.WORKER_BYTES)


def _on_slurm(stack: ExitStack, settings: Computing, plan: Plan, largest: cost.Size, folder: Path) -> Pool:
    require_slurm_extra("dask_jobqueue", "cryptography")
    from dask_jobqueue import SLURMCluster

    jobs = settings.dask.slurm
    assert jobs is not None
    # Dask pauses a worker at four fifths of its memory.
    each = needed_bytes(largest) / 0.8
    memory = jobs.memory or jobs.cores * each
    check_fits(plan, largest, each, memory, "a job of dask.slurm")
    # A worker that retires drops its sample, which would then start again for ever.
    if (longest := max(plan.seconds(stage, largest) for stage in plan.study.stages)) > jobs.walltime / 2:
        raise UserError(
            f"dask.slurm.walltime: {jobs.walltime} s is too short for a sample of {plan.name}, which takes about "
            f"{longest:.0f} s. Give at least twice that."
        )
    workers = min(jobs.cores, int(memory / each + 1e-9))
    # A job that submits jobs would pass its own allocation on to them.
    for name in [name for name in os.environ if name.startswith("SLURM_") and name != "SLURM_CONF"]:
        del os.environ[name]
    folder.mkdir(parents=True, exist_ok=True)
    lifetime = ["--lifetime", f"{int(0.8 * jobs.walltime)}s", "--lifetime-stagger", f"{int(0.05 * jobs.walltime)}s"]
    # Workers choose their own address, unless the scheduler's shows that all is on one machine.
    at_home = ["--host", "127.0.0.1"] * (jobs.host in ("127.0.0.1", "localhost") and not jobs.interface)
    cluster = SLURMCluster(
        cores=workers,
        processes=workers,
        memory=f"{math.ceil(memory / 2**20)}MiB",
        walltime=f"{jobs.walltime // 3600}:{jobs.walltime // 60 % 60:02}:{jobs.walltime % 60:02}",
        queue=settings.slurm.partition,
        account=settings.slurm.account,
        job_name="entnet-worker",
        job_extra_directives=[
            *jobs.directives,
            f'--output="{folder.resolve()}/dask-workers.log"',
            "--open-mode=append",
        ],
        python=f'"{sys.executable}"',
        interface=jobs.interface,
        security=jobs.tls or None,
        shared_temp_directory=_keys_folder(folder),
        worker_extra_args=[*lifetime, *at_home, "--no-dashboard", "--dashboard-address", _LOOPBACK],
        scheduler_options={"dashboard": False, "dashboard_address": _LOOPBACK}
        | ({"host": jobs.host} if jobs.host else {}),
    )
    client = _closing(stack, Client(_closing(stack, cluster), set_as_default=False))
    # Adaptive scaling only logs a refused submission, and would wait for ever.
    trial = subprocess.run(["sbatch", "--test-only"], input=cluster.job_script(), capture_output=True, text=True)
    if trial.returncode:
        raise UserError(f"dask.slurm: SLURM refused a worker job: {' '.join(trial.stderr.split())}")
    cluster.adapt(minimum_jobs=1, maximum_jobs=jobs.max_jobs, target_duration="100ms", wait_count=10)
    return Pool(client, workers * jobs.max_jobs, patience=math.inf)


def _keys_folder(folder: Path) -> str:
    """dask-jobqueue puts the keys' paths on a command line unquoted, so a path with spaces goes to the home folder."""
    return next((p for p in (str(folder.resolve()), str(Path.home())) if shlex.quote(p) == p), str(folder))


def _existing(stack: ExitStack, settings: Computing, plan: Plan, largest: cost.Size) -> Pool:
    """Closing a client leaves its scheduler and workers running."""
    client = _closing(stack, _connect(settings))

    # Defined here so that it travels by value, and runs where entnet is missing too.
    def installed_version() -> str:
        try:
            return __import__("entnet_core").__version__
        except ImportError:
            return "none"

    versions = {"the scheduler": client.run_on_scheduler(installed_version)}
    versions |= {f"the worker at {address}": version for address, version in client.run(installed_version).items()}
    for who, version in versions.items():
        if version != __version__:
            raise UserError(
                f"dask: {who} has entnet version {version}, but this run has {__version__}. Install that there."
            )
    workers = client.scheduler_info(n_workers=-1)["workers"]
    for address, worker in workers.items():
        needed = cost.WORKER_BYTES + cost.peak_bytes(largest)
        check_fits(plan, largest, needed, 0.8 * (worker["memory_limit"] or math.inf), f"the worker at {address}")
    return Pool(client, max(1, sum(worker["nthreads"] for worker in workers.values())))


def _connect(settings: Computing) -> Client:
    address, file, tls = settings.dask.scheduler, settings.dask.scheduler_file, settings.dask.tls
    if file:
        try:
            address = json.loads(Path(file).expanduser().read_text())["address"]
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise UserError(f"dask.scheduler_file: cannot read a scheduler's address from {file} ({error}).") from None
    security = None
    if tls:
        files = {key: str(Path(path).expanduser()) for key, path in tls.model_dump(exclude_none=True).items()}
        for key, path in files.items():
            if not Path(path).is_file():
                raise UserError(f"dask.tls.{key}: there is no file {path}.")
        security = Security(
            tls_ca_file=files["ca_file"],
            tls_client_cert=files["cert"],
            tls_client_key=files.get("key"),
            require_encryption=True,
        )
        address = address if "://" in str(address) else f"tls://{address}"
    try:
        asyncio.run(asyncio.wait_for(_greet(str(address), security or Security()), CONNECT_SECONDS + 1))
        return Client(address, security=security, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # Dask raises errors of many kinds for a wrong address, protocol or certificate
        cause = ["no answer"] if isinstance(error, TimeoutError) else str(error.__cause__ or error).splitlines()
        cause = cause or [type(error).__name__]
        raise UserError(
            f"dask: cannot reach the scheduler at {address} ({cause[0]}). Is it running, and do the TLS files match?"
        ) from None


async def _greet(address: str, security: Security) -> None:
    """A client waits for ever on a port that accepts its call and says nothing, as a dead tunnel does."""
    line = await connect(address, CONNECT_SECONDS, **security.get_connection_args("client"))
    await line.close()
