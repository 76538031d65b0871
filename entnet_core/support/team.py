"""Threads that share the work on one sample.

Work is cut into parts that do not depend on the number of threads, and sums over the parts are taken in their order.
So the result is the same to the last digit, however many threads there are.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import numpy as np

from entnet_core.support.checks import whole

Result = TypeVar("Result")


class Team:
    """The calling thread and `threads` − 1 helpers. Kernels release the GIL, so they run side by side."""

    def __init__(self, threads: int = 1) -> None:
        self.threads = whole("threads", threads, 1)
        # The helpers start when they are first needed, and end when the team is dropped.
        self._helpers = ThreadPoolExecutor(max(1, self.threads - 1), "entnet")

    def map(self, kernel: Callable[..., Result], parts: Sequence[Any], *arguments: Any) -> list[Result]:
        """`kernel(*arguments, part)` for each part, in the parts' order."""
        if len(parts) == 1:
            return [kernel(*arguments, parts[0])]

        def work(portion: Sequence[Any]) -> list[Result]:
            return [kernel(*arguments, part) for part in portion]

        if self.threads == 1:
            return work(parts)
        own, *others = (parts[first:last] for first, last in self.ranges(len(parts)))
        futures = [self._helpers.submit(work, portion) for portion in others]
        return work(own) + [result for future in futures for result in future.result()]

    def take(self, rows: Any, chosen: Any, out: Any) -> Any:
        """out = rows[chosen], for indices that are known to be in range."""

        def copy(portion: tuple[int, int]) -> None:
            rows.take(chosen[slice(*portion)], axis=0, out=out[slice(*portion)], mode="clip")

        self.map(copy, self.ranges(len(chosen)))
        return out

    def ranges(self, count: int) -> list[tuple[int, int]]:
        """So many things in even ranges, one for each thread that has any."""
        members = min(self.threads, count)
        return [(count * k // members, count * (k + 1) // members) for k in range(members)]


def even_cuts(candidates: Any, total: int, count: int) -> Any:
    """The indices of those rising `candidates`, from 0 to `total`, that cut it into about `count` even parts."""
    return np.unique(np.searchsorted(candidates, np.linspace(0, total, count + 1)))
