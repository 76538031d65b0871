"""Equilibria along a list of stretches."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from entnet_core.experiments.proof import Proof
from entnet_core.solver.base import Solver
from entnet_core.solver.relaxation import warn_if_slack
from entnet_core.solver.state import State
from entnet_core.support.checks import number

Measure = Callable[[State], Any]


def checked_stretches(stretches: Any) -> list[float]:
    if not np.size(stretches):
        raise ValueError("stretches: the list is empty. Give at least one.")
    return [number("stretches", stretch, above=0) for stretch in np.atleast_1d(stretches).tolist()]


def along(solver: Solver, stretches: Sequence[float], proof: Proof) -> Iterator[State]:
    """Each solve starts from the one before, if its strain is within a factor of two."""
    before = 1.0
    for stretch in stretches:
        is_near = before != 1 and 0.5 <= (stretch - 1) / (before - 1) <= 2
        yield proof.note(solver.solve(stretch, warm=is_near))
        before = stretch


def curves(solver: Solver, stretches: Sequence[float], proof: Proof, **measures: Measure) -> dict[str, list[Any]]:
    """Each measure's value at each stretch. No chain is removed, and no solve depends on another."""
    rows = []
    for stretch in stretches:
        state = proof.note(solver.solve(stretch))
        rows.append([measure(state) for measure in measures.values()])
        if stretch == max(stretches):
            warn_if_slack(state)
    return {name: [row[k] for row in rows] for k, name in enumerate(measures)}
