"""The program of a local worker. It reads its scheduler's address from standard input, and ends when that closes."""

import asyncio
import gc
import logging
import os
import sys
from typing import Any

from entnet_core.support import processes


def main(scratch: str) -> None:
    processes.leave_interrupts_to_the_parent()
    gc.set_threshold(50_000)
    import dask
    from distributed import Worker

    from entnet_core.cluster.pool import LOOPBACK, WORKER_SETTINGS

    async def work(address: str) -> None:
        options: dict[str, Any] = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": LOOPBACK}
        async with Worker(address, nthreads=1, memory_limit=0, local_directory=scratch, **options) as worker:
            await worker.finished()

    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    dask.config.set(WORKER_SETTINGS)
    if address := sys.stdin.readline().strip():
        processes.end_with_the_parent()
        asyncio.run(work(address))
    os._exit(0)  # without waiting for a sample in hand


if __name__ == "__main__":
    main(sys.argv[1])
