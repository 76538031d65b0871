"""A Dask client with what its workers can take, however they were started."""

import logging
import math
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, NamedTuple

import dask
from distributed import Client

LOOPBACK = "127.0.0.1:0"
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
def dask_settings() -> Iterator[None]:
    """Ours, and quiet, until the block ends."""
    logger = logging.getLogger("distributed")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        with dask.config.set(_DASK_SETTINGS):
            yield
    finally:
        logger.setLevel(level)


def closing_quietly(stack: ExitStack, resource: Any) -> Any:
    def close() -> None:
        # The work is in the journal by now, so a slow shutdown must not fail it.
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        with suppress(Exception):
            resource.close(timeout=20)

    stack.callback(close)
    return resource
