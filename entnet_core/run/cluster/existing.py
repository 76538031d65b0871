"""A scheduler that the user has started."""

import asyncio
import json
import math
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from distributed import Client, Security
from distributed.comm import connect

from entnet_core.run.cluster.memory import WORKER_BYTES, Demand
from entnet_core.run.cluster.pool import Pool
from entnet_core.studies.config.computing import Computing
from entnet_core.support.errors import UserError
from entnet_core.version import __version__

CONNECT_SECONDS = 5


def existing_pool(client: Client, largest: Demand) -> Pool:
    """Check that the client's scheduler and workers can take the study."""

    # Defined here so that they travel by value, and run where entnet is missing too.
    def installed_version() -> str:
        try:
            return __import__("entnet_core").__version__
        except ImportError:
            return "none"

    def resources(dask_worker: Any) -> dict[str, Any]:
        return {"memory_limit": dask_worker.memory_manager.memory_limit, "nthreads": dask_worker.state.nthreads}

    versions = {"the scheduler": client.run_on_scheduler(installed_version)}
    versions |= {f"the worker at {address}": version for address, version in client.run(installed_version).items()}
    for who, version in versions.items():
        if version != __version__:
            raise UserError(
                f"dask: {who} has entnet version {version}, but this run has {__version__}. Install that there."
            )
    workers = client.run(resources)
    for address, worker in workers.items():
        needed = WORKER_BYTES + largest.peak_bytes
        largest.check_fits(needed, 0.8 * (worker["memory_limit"] or math.inf), f"the worker at {address}")
    return Pool(client, max(1, sum(worker["nthreads"] for worker in workers.values())))


def connect_to(settings: Computing) -> Client:
    """Closing the client leaves its scheduler and workers running."""
    address = settings.dask.scheduler
    if file := settings.dask.scheduler_file:
        try:
            address = json.loads(Path(file).expanduser().read_text())["address"]
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise UserError(f"dask.scheduler_file: cannot read a scheduler's address from {file} ({error}).") from None
    security = None
    if tls := settings.dask.tls:
        files = {key: str(Path(path).expanduser()) for key, path in tls.model_dump(exclude_none=True).items()}
        for key, path in files.items():
            if not Path(path).is_file():
                raise UserError(f"dask.tls.{key}: there is no file {path}.")
        own = {"tls_client_cert": files["cert"], "tls_client_key": files.get("key")}
        security = Security(tls_ca_file=files["ca_file"], require_encryption=True, **own)
        address = address if "://" in str(address) else f"tls://{address}"
    try:
        # In a thread of its own, since Snakemake runs an event loop in this one.
        with ThreadPoolExecutor(1) as thread:
            greeting = asyncio.wait_for(_greet(str(address), security or Security()), CONNECT_SECONDS + 1)
            thread.submit(asyncio.run, greeting).result()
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
