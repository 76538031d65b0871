"""Dask workers on this machine, which listen on loopback only and leave nothing behind.

They are plain subprocesses. Dask's own would start through `multiprocessing`, which runs the user's main script again,
sets variables in our environment, leaves a helper process, and is refused inside a `multiprocessing.Pool`.
"""

import json
import os
import subprocess
import sys
import tempfile
import threading
from contextlib import ExitStack, suppress
from typing import Any

from entnet_core.support.compiling import QUIET
from entnet_core.support.errors import UserError

_ENVIRONMENT = {
    # The allocator's default returns every array to the system at once, and each sample would fault its pages in anew.
    "MALLOC_TRIM_THRESHOLD_": str(64 * 2**20),
    "MALLOC_MMAP_THRESHOLD_": str(16 * 2**20),
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
}
_CANNOT_START = 1  # Python's exit status after an exception


def _started(number: int) -> "subprocess.Popen[bytes]":
    """It imports what we would. Only the first one says that it is compiling."""
    path = os.pathsep.join(str(folder) or os.curdir for folder in sys.path)
    environment = os.environ | _ENVIRONMENT | (QUIET if number > 0 else {}) | {"PYTHONPATH": path}
    command = [sys.executable, "-P", "-m", "entnet_core.run.cluster.local_worker"]
    return subprocess.Popen(command, stdin=subprocess.PIPE, bufsize=0, env=environment)


class LocalWorkers:
    """The processes start first, so that they import Dask while this one does."""

    def __init__(self, stack: ExitStack, count: int) -> None:
        self._scratch = stack.enter_context(tempfile.TemporaryDirectory(prefix="entnet-", ignore_cleanup_errors=True))
        self._processes = [_started(k) for k in range(count)]
        self.count = count
        self._failures = 0
        self._turn = threading.Lock()
        stack.callback(self._stop)

        from distributed import Client, LocalCluster

        from entnet_core.run.cluster.pool import SCHEDULER, closing_quietly, quiet_dask

        stack.enter_context(quiet_dask())
        options = SCHEDULER | {"local_directory": self._scratch}
        cluster = LocalCluster(
            n_workers=0, host="127.0.0.1", dashboard_address=None, scheduler_kwargs=options, silence_logs=False
        )
        self.client: Any = closing_quietly(stack, Client(closing_quietly(stack, cluster), set_as_default=False))
        for process in self._processes:
            self._call(process)

    def tend(self) -> None:
        """Replace the workers that have died."""
        with self._turn:
            for k, process in enumerate(self._processes):
                if process.poll() is None:
                    continue
                process.communicate()
                self._failures += process.returncode == _CANNOT_START
                if self._failures > 10 * self.count:
                    raise UserError("dask: the workers on this machine keep failing. Their errors are above.")
                self._processes[k] = _started(k)
                self._call(self._processes[k])

    def _call(self, process: "subprocess.Popen[bytes]") -> None:
        assert process.stdin is not None
        with suppress(OSError):  # it has died, and `tend` will see that
            process.stdin.write(f"{json.dumps([self.client.scheduler.address, self._scratch])}\n".encode())

    def _stop(self) -> None:
        for process in self._processes:
            process.kill()
            process.communicate()
