"""A Dask client with what its workers can take, however they were started."""

import logging
import math
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, NamedTuple

from distributed import Client

LOOPBACK = "127.0.0.1:0"
# The engine tries a lost task again by itself, so that it can tell the guilty sample from its neighbours.
SCHEDULER = {"allowed_failures": 0, "dashboard": False, "dashboard_address": LOOPBACK}
WORKER_SETTINGS = {
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "500ms",
    "distributed.admin.tick.limit": "1h",
}


class Pool(NamedTuple):
    client: Client
    slots: int  # the samples that may run at once; more if the user's scheduler gains workers
    memory: float = math.inf  # for the samples in flight together
    patience: float = 120  # the seconds to wait while there is no worker
    tend: Callable[[], None] = lambda: None  # to be called often: it replaces the workers that have gone


@contextmanager
def quiet_dask() -> Iterator[None]:
    """Dask logs no lost worker until the block ends, since the engine deals with those."""
    logger = logging.getLogger("distributed")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)


def closing_quietly(stack: ExitStack, resource: Any) -> Any:
    def close() -> None:
        # The work is in the journal by now, so a slow shutdown must not fail it.
        with suppress(Exception):
            resource.close(timeout=20)

    stack.callback(close)
    return resource
