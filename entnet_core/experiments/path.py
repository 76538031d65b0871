"""Lists of stretches: checking them, making cycles, and solving along them."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from entnet_core.experiments.proof import Proof
from entnet_core.solver.base import Solver, is_past_breaking
from entnet_core.solver.relaxation import warn_if_slack
from entnet_core.solver.state import State
from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.checks import number

MAX_STEPS = 100_000

Measure = Callable[[State], Any]


def checked_stretches(given: Any, name: str = "stretches", below: float = math.inf) -> list[float]:
    if not np.size(given):
        raise ValueError(f"{name}: the list is empty. Give at least one value.")
    return [number(name, stretch, above=0, below=below) for stretch in np.atleast_1d(given).tolist()]


def along(solver: Solver, stretches: Sequence[float], proof: Proof) -> Iterator[State]:
    """Each solve starts from the one before, if its strain is within a factor of two."""
    before = 1.0
    for stretch in stretches:
        is_near = before != 1 and 0.5 <= (stretch - 1) / (before - 1) <= 2
        yield proof.note(solver.solve(stretch, warm=is_near))
        before = stretch


def curves(
    solver: Solver, stretches: Sequence[float], proof: Proof, measures: Mapping[str, Measure], can_break: bool = True
) -> dict[str, list[Any]]:
    """Each measure's value at each stretch; but for `max_stretch`, NaN once a chain would have broken."""
    rows = []
    for stretch in stretches:
        state = proof.note(solver.solve(stretch))
        factor = np.nan if can_break and is_past_breaking(state) else 1.0
        rows.append([measure(state) * (1.0 if name == "max_stretch" else factor) for name, measure in measures.items()])
        if stretch == max(stretches):
            warn_if_slack(state)
    return {name: [row[k] for row in rows] for k, name in enumerate(measures)}


def cycles(peaks: ArrayLike, step: float) -> Floats:
    """The stretches of a cyclic test: from 1 up to each peak, and back.

    Parameters
    ----------
    peaks
        The largest stretch of each cycle, above 1.
    step
        The fraction by which each stretch exceeds the one before, such as 0.02.

    Returns
    -------
    ndarray
        For `tensile_test`. Every rise and fall passes the same stretches, apart from its peak.

    Examples
    --------
    >>> en.cycles([2], step=0.5).tolist()
    [1.0, 1.5, 2.0, 1.5, 1.0]
    """
    tops = checked_steps(peaks, "peaks")
    step = number("step", step, above=0)
    if tops.min() <= 1:
        raise ValueError(f"peaks: {tops.min():g} is not above 1. A stretch is 1 at rest.")
    counts = np.maximum(np.ceil(np.log(tops) / math.log1p(step) - 1e-9), 1)
    if 1 + 2 * counts.sum() > MAX_STEPS:
        raise ValueError(f"step: {step:g} makes {1 + 2 * counts.sum():,.0f} steps, past the limit of {MAX_STEPS:,}.")
    rungs = (1 + step) ** np.arange(counts.max())
    path = [np.ones(1)]
    for top, count in zip(tops, counts.astype(int), strict=True):
        path += [rungs[1:count], np.array([top]), rungs[:count][::-1]]
    return np.concatenate(path)


def cycle_ends(stretch: Floats) -> Integers:
    """The steps at which the stretch turns from falling to rising, and the last."""
    moves = np.flatnonzero(np.diff(stretch))
    is_rising = np.diff(stretch)[moves] > 0
    return np.append(moves[1:][is_rising[1:] & ~is_rising[:-1]], len(stretch) - 1)


def checked_steps(given: Any, name: str = "stretch") -> Floats:
    count = len(given) if isinstance(given, range) else np.size(given)
    if count > MAX_STEPS:
        raise ValueError(f"{name}: {count:,} steps are past the limit of {MAX_STEPS:,}.")
    return np.array(checked_stretches(given, name, below=1e6))
