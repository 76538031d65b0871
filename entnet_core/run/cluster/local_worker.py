"""The program of a local worker. Standard input gives its scheduler and its folder, and ends it by closing."""

import asyncio
import json
import logging
import os
import signal
import sys
import threading
from importlib import import_module
from typing import Any


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent
    import dask
    from distributed import Worker

    from entnet_core.run.cluster.pool import LOOPBACK, WORKER_SETTINGS

    import_module("entnet_core.run.worker")  # what the first task needs, while we wait for it

    async def work(address: str, scratch: str) -> None:
        options: dict[str, Any] = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": LOOPBACK}
        async with Worker(address, nthreads=1, memory_limit=0, local_directory=scratch, **options) as worker:
            await worker.finished()

    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    dask.config.set(WORKER_SETTINGS)
    if line := sys.stdin.readline().strip():
        threading.Thread(target=_end_with_the_parent, daemon=True).start()
        asyncio.run(work(*json.loads(line)))
    os._exit(0)  # without waiting for a sample in hand


def _end_with_the_parent() -> None:
    """Standard input closes however the parent ends, even if it is killed."""
    while os.read(sys.stdin.fileno(), 1):
        pass
    os._exit(0)


if __name__ == "__main__":
    main()
