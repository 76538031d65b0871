"""A row of the benchmark's table, and the ways of measuring that all parts share."""

import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import entnet_core as en


class Row(NamedTuple):
    what: str
    measured: str

    def __str__(self) -> str:
        return f"| {self.what} | {self.measured} |"


def timed(work: Callable[..., Any], *arguments: Any, repeats: int = 3, **options: Any) -> tuple[float, Any]:
    """The median seconds, and the result."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work(*arguments, **options)
        seconds.append(time.perf_counter() - start)
    return sorted(seconds)[repeats // 2], result


def in_new_process(code: str, **options: Any) -> list[float]:
    """The numbers that `code` prints. It can use `en`, `time`, and `peak()` for its most bytes in memory so far."""
    # getrusage would count the memory of the process that started this one.
    peak = "lambda: 1024 * int(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    script = f"import time, entnet_core as en\npeak = {peak}\n{code}"
    return [float(word) for word in subprocess.check_output([sys.executable, "-c", script], **options).split()]


def lattice(n_y: int, phi_s: float) -> en.SquareLattice:
    return en.SquareLattice.random(4 * n_y, n_y, phi_s, seed=0)
