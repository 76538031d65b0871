"""A = LDLᵀ without pivoting, front by front, and the solution of Ax = b.

A front takes updates only from its two children, and always in their order. So any thread may take it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from entnet_core.arrays import Floats, Integers
from entnet_core.jit import inline, kernel
from entnet_core.solver.linear.analysis import Entries, Fronts, analyse
from entnet_core.solver.linear.dense import Scratch, eliminate, scratch_for
from entnet_core.solver.linear.dissection import Tree
from entnet_core.solver.linear.schedule import plan_work
from entnet_core.solver.linear.substitution import Factor, backward, forward
from entnet_core.solver.simd import LANES, aligned_zeros, item, load, prefetch, splat, store
from entnet_core.solver.team import Team

# The factor is larger than the caches, so it is fetched this many entries before their turn.
_AHEAD = 1024


class _Updates(NamedTuple):
    """The upper triangle over its border that each front leaves for its parent, packed by rows."""

    start: Integers
    values: Floats


class Factorisation:
    """Analyses a pattern once, and factors it for any values. `sign` is +1 or −1, as each pivot must come out."""

    def __init__(self, entries: Entries, tree: Tree, sign: Floats, team: Team) -> None:
        self._fronts = fronts = analyse(entries, tree)
        self._sign, self._team = sign, team
        schedule = plan_work(fronts, team.threads)
        scratches = [scratch_for(int(fronts.stride.max())) for _ in range(max(map(len, schedule.waves)))]
        self._waves = [list(zip(wave, scratches, strict=False)) for wave in schedule.waves]
        self._updates = _Updates(schedule.update_start, aligned_zeros(schedule.update_room + LANES))
        self._factor = Factor(aligned_zeros(fronts.factor_start[-1] + LANES), np.zeros(len(sign) + 4))
        self._passed_up = np.zeros((2, len(fronts.border)))

    @property
    def flops(self) -> float:
        """The arithmetic of one factorisation: a pivot with c entries to its right costs c(c + 1)."""
        border = np.diff(self._fronts.border_start).astype(float)
        size = border + np.diff(self._fronts.start)
        return float(((size**3 - size) - (border**3 - border)).sum() / 3)

    def factor(self, values: Floats, diagonal: Floats) -> None:
        """The matrix is that of the entries, plus this diagonal."""
        for wave in self._waves:
            self._team.map(_factor, wave, self._fronts, values, diagonal, self._sign, self._factor, self._updates)

    def solve(self, vectors: Sequence[Floats]) -> None:
        """Overwrite one or two vectors with their solutions. Two share one pass over the factor."""
        both = vectors[0], vectors[-1]
        for wave in self._waves:
            self._team.map(forward, wave, self._fronts, self._factor, both, len(vectors), self._passed_up)
        for wave in reversed(self._waves):
            self._team.map(backward, wave, self._fronts, self._factor, both, len(vectors))


@kernel
def _factor(
    fronts: Fronts,
    values: Floats,
    diagonal: Floats,
    sign: Floats,
    factor: Factor,
    updates: _Updates,
    share: tuple[Integers, Scratch],
) -> None:
    order, scratch = share
    dense = scratch.dense
    for k in order:
        first, stride = fronts.start[k], fronts.stride[k]
        pivots = fronts.start[k + 1] - first
        size = pivots + fronts.border_start[k + 1] - fronts.border_start[k]
        for row in range((size + 3) // 4 * 4):
            for column in range(row // LANES * LANES, stride, LANES):
                store(dense, row * stride + column, splat(0.0))
        for row in range(pivots):
            dense[row * stride + row] = item(diagonal, first + row)
        for e in range(fronts.entry_start[k], fronts.entry_start[k + 1]):
            source = np.int64(item(fronts.entry_source, e))
            dense[item(fronts.entry_place, e)] += (1 - 2 * (source & 1)) * item(values, source >> 1)
        for child in fronts.children[k]:
            if child >= 0:
                places = fronts.border_place[fronts.border_start[child] : fronts.border_start[child + 1]]
                _add_update(dense, stride, updates.values[updates.start[child] :], places)
        eliminate(scratch, factor.inverse[first:], sign[first:], pivots, size, stride)
        _put_away(dense, stride, pivots, size, factor.inverse[first:], factor.lower[fronts.factor_start[k] :])
        _pass_on(dense, stride, pivots, size, updates.values[updates.start[k] :])


@inline
def _add_update(dense: Floats, stride: int, update: Floats, places: Integers) -> None:
    """Add a child's packed triangle into the rows and columns `places`."""
    at = 0
    for row in range(len(places)):
        target = dense[places[row] * stride :]
        for column in range(row, len(places)):
            target[item(places, column)] += item(update, at + column)
        at += len(places) - row - 1


@inline
def _put_away(dense: Floats, stride: int, pivots: int, size: int, inverse: Floats, lower: Floats) -> None:
    """Pack the pivots' rows into Lᵀ."""
    at = 0
    for row in range(pivots):
        scale = item(inverse, row)
        for column in range(0, size - row - 1, LANES):
            prefetch(lower, at + column + _AHEAD)
            store(lower, at + column, scale * load(dense, row * stride + row + 1 + column))
        at += size - row - 1


@inline
def _pass_on(dense: Floats, stride: int, pivots: int, size: int, update: Floats) -> None:
    """Pack the border's rows for the parent."""
    at = 0
    for row in range(pivots, size):
        for column in range(0, size - row, LANES):
            store(update, at + column, load(dense, row * stride + row + column))
        at += size - row
