"""Dask workers on this machine, which listen on loopback only and leave nothing behind."""

import logging
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing import resource_tracker
from typing import Any

import dask
from distributed import Client, LocalCluster

from entnet_core.cluster.pool import LOOPBACK, closing_quietly


def local_client(stack: ExitStack, workers: int) -> Client:
    stack.enter_context(_spawning_cleanly())
    scratch = stack.enter_context(tempfile.TemporaryDirectory(prefix="entnet-", ignore_cleanup_errors=True))
    stack.enter_context(dask.config.set({"temporary-directory": scratch}))
    cluster = LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": LOOPBACK},
        memory_limit=0,
        silence_logs=logging.CRITICAL,
    )
    return closing_quietly(stack, Client(closing_quietly(stack, cluster), set_as_default=False))


@contextmanager
def _spawning_cleanly() -> Iterator[None]:
    """A spawned process runs the main script again, unless that has no file. And Python leaves a helper process."""
    main, tracker = vars(sys.modules["__main__"]), getattr(resource_tracker, "_resource_tracker", None)
    hidden: dict[str, Any] = {name: main.pop(name) for name in ("__file__", "__spec__") if name in main}
    main["__spec__"] = None
    had_tracker, environment = getattr(tracker, "_pid", None) is not None, dict(os.environ)
    try:
        yield
    finally:
        main.update(hidden)
        # Dask sets its workers' variables in our own environment.
        for name in os.environ.keys() - environment.keys():
            del os.environ[name]
        os.environ.update(environment)
        if tracker is not None and not had_tracker:
            with suppress(Exception):
                tracker._stop()
