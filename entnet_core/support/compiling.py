"""Saying that Numba is compiling, and keeping that time out of a sample's cost."""

import os
import sys
import threading
from functools import cache

from numba.core import event

# In the environment of a worker that leaves it to another to announce the compiling.
QUIET = {"ENTNET_COMPILES_ALONE": "1"}


class _Stopwatch(threading.local, event.TimingListener):
    """Times how long each thread holds Numba's lock, or waits for it."""


_stopwatch = _Stopwatch()


def seconds_compiling() -> float:
    """How long this thread has waited for kernels, whether they were compiled or came from the cache."""
    return _stopwatch.duration if _stopwatch.done else 0.0


class _Announcer(event.Listener):
    def on_start(self, compiling: event.Event) -> None:
        kernel = compiling.data["dispatcher"]
        if kernel.py_func.__module__.startswith("entnet_core.") and getattr(kernel.stats, "cache_path", None):
            _announce()

    def on_end(self, _: event.Event) -> None:
        pass


@cache
def _announce() -> None:
    if sys.stderr and not QUIET.keys() <= os.environ.keys():
        # On a new line, since a progress bar may hold the present one.
        message = "compiling its kernels for this processor, which takes about half a minute. Later runs start at once."
        print(f"\nentnet: {message}", file=sys.stderr)


def listen() -> None:
    event.register("numba:compiler_lock", _stopwatch)
    event.register("numba:compile", _Announcer())
