"""The program of a local worker. It reads its scheduler's address from standard input, and ends when that closes."""

import asyncio
import gc
import logging
import os
import signal
import sys
import threading
from typing import Any


def main(scratch: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the run, which then ends its workers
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
        threading.Thread(target=_end_with_the_run, daemon=True).start()
        asyncio.run(work(address))
    os._exit(0)  # without waiting for a sample in hand


def _end_with_the_run() -> None:
    sys.stdin.read()
    os._exit(0)


if __name__ == "__main__":
    main(sys.argv[1])
