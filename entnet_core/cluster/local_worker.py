"""The program of a local worker. Standard input gives its scheduler and its folder, and ends it by closing."""

import asyncio
import json
import logging
import os
import sys
from importlib import import_module
from typing import Any

from entnet_core.support import processes


def main() -> None:
    processes.leave_interrupts_to_the_parent()
    import dask
    from distributed import Worker

    from entnet_core.cluster.pool import LOOPBACK, WORKER_SETTINGS

    import_module("entnet_core.sweep.worker")  # what the first task needs, while we wait for it

    async def work(address: str, scratch: str) -> None:
        options: dict[str, Any] = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": LOOPBACK}
        async with Worker(address, nthreads=1, memory_limit=0, local_directory=scratch, **options) as worker:
            await worker.finished()

    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    dask.config.set(WORKER_SETTINGS)
    if line := sys.stdin.readline().strip():
        processes.end_with_the_parent()
        asyncio.run(work(*json.loads(line)))
    os._exit(0)  # without waiting for a sample in hand


if __name__ == "__main__":
    main()
