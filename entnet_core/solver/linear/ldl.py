"""A = LDLᵀ without pivoting, front by front, and the solution of Ax = b.

A front takes updates only from its two children, and always in their order. So any thread may take it.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from entnet_core.arrays import Floats, Integers
from entnet_core.jit import inline, kernel
from entnet_core.solver.linear.analysis import Entries, Fronts, analyse
from entnet_core.solver.linear.dense import Scratch, eliminate, scratch_for
from entnet_core.solver.linear.dissection import Tree
from entnet_core.solver.linear.schedule import plan_work
from entnet_core.solver.linear.substitution import Factor, backward, factor_starts, forward, put_away
from entnet_core.solver.simd import LANES, aligned_zeros, first_lanes, item, lanes_of, load, store, zeros_for
from entnet_core.solver.team import Team


class _Updates(NamedTuple):
    """The upper triangle over its border that each front leaves for its parent, packed by rows."""

    start: Integers
    values: Floats
    run: Integers  # for each border unknown: how many from it on follow one another in the parent's front too


class _Numbers(NamedTuple):
    """What the kernels work in, in one precision."""

    factor: Factor
    updates: _Updates
    passed_up: Floats
    waves: list[list[tuple[Integers, Scratch]]]


class Factorisation:
    """Analyses a pattern once, and factors it for any values. `sign` is +1 or −1, as each pivot must come out."""

    def __init__(self, entries: Entries, tree: Tree, sign: Floats, team: Team) -> None:
        self._fronts = fronts = analyse(entries, tree)
        self._sign, self._team = sign, team
        schedule, run = plan_work(fronts, team.threads), _runs(fronts)
        scratches = [scratch_for(int(fronts.stride.max())) for _ in range(max(map(len, schedule.waves)))]
        starts = {np.float64: factor_starts(fronts, LANES), np.float32: factor_starts(fronts, 2 * LANES)}
        lower = aligned_zeros(max(starts[np.float64][-1], starts[np.float32][-1] // 2 + 1))
        updates = aligned_zeros(schedule.update_room + LANES)

        def numbers(kind: Any) -> _Numbers:
            """The two precisions take turns, so they share their memory."""
            rooms = [Scratch(*(array.view(kind) for array in scratch)) for scratch in scratches]
            return _Numbers(
                Factor(starts[kind], lower.view(kind), np.zeros(len(sign) + 4, kind)),
                _Updates(schedule.update_start, updates.view(kind), run),
                np.zeros((2, len(fronts.border)), kind),
                [list(zip(wave, rooms, strict=False)) for wave in schedule.waves],
            )

        self._double, self._single = numbers(np.float64), numbers(np.float32)
        self._numbers = self._double

    @property
    def flops(self) -> float:
        """The arithmetic of one factorisation: a pivot with c entries to its right costs c(c + 1)."""
        border = np.diff(self._fronts.border_start).astype(float)
        size = border + np.diff(self._fronts.start)
        return float(((size**3 - size) - (border**3 - border)).sum() / 3)

    def factor(self, values: Floats, diagonal: Floats, single: bool = False) -> None:
        """The matrix is that of the entries, plus this diagonal. `single` precision is faster, with few digits."""
        self._numbers = factor, updates, _, waves = self._single if single else self._double
        for wave in waves:
            self._team.map(_factor, wave, self._fronts, values, diagonal, self._sign, factor, updates)

    def solve(self, vectors: Sequence[Floats]) -> None:
        """Overwrite one or two vectors with their solutions. Two share one pass over the factor."""
        both, (factor, _, passed_up, waves) = (vectors[0], vectors[-1]), self._numbers
        for wave in waves:
            self._team.map(forward, wave, self._fronts, factor, both, len(vectors), passed_up)
        for wave in reversed(waves):
            self._team.map(backward, wave, self._fronts, factor, both, len(vectors))


def _runs(fronts: Fronts) -> Integers:
    is_last = np.diff(fronts.border_place, append=np.uint32(0)) != 1
    is_last[fronts.border_start[fronts.border_start > 0] - 1] = True
    lasts = np.flatnonzero(is_last)
    return (np.repeat(lasts + 1, np.diff(lasts, prepend=-1)) - np.arange(len(is_last))).astype(np.int32)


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
    dense, lanes = scratch.dense, lanes_of(scratch.dense)
    for k in order:
        first, stride = fronts.start[k], fronts.stride[k]
        pivots = fronts.start[k + 1] - first
        size = pivots + fronts.border_start[k + 1] - fronts.border_start[k]
        for row in range((size + 3) // 4 * 4):
            for column in range(row // lanes * lanes, size, lanes):
                store(dense, row * stride + column, zeros_for(dense))
        for row in range(pivots):
            dense[row * stride + row] = item(diagonal, first + row)
        for e in range(fronts.entry_start[k], fronts.entry_start[k + 1]):
            source = np.int64(item(fronts.entry_source, e))
            dense[item(fronts.entry_place, e)] += (1 - 2 * (source & 1)) * item(values, source >> 1)
        for child in fronts.children[k]:
            if child >= 0:
                border = slice(fronts.border_start[child], fronts.border_start[child + 1])
                _add_update(
                    dense,
                    stride,
                    updates.values[updates.start[child] :],
                    fronts.border_place[border],
                    updates.run[border],
                )
        eliminate(scratch, factor.inverse[first:], sign[first:], pivots, size, stride)
        put_away(dense, stride, pivots, size, factor.inverse[first:], factor.lower[factor.start[k] :])
        _pass_on(dense, stride, pivots, size, updates.values[updates.start[k] :])


@inline
def _add_update(dense: Floats, stride: int, update: Floats, places: Integers, run: Integers) -> None:
    """Add a child's packed triangle into the rows and columns `places`, a pack of neighbouring columns at a time.

    Each pack goes down all its rows, so that no store overlaps the load that follows it.
    """
    column, count = 0, len(places)
    while column < count:
        width, place, at = min(item(run, column), lanes_of(dense)), np.int64(item(places, column)), column
        for row in range(column + 1):
            target = item(places, row) * stride + place
            store(dense, target, load(dense, target) + first_lanes(load(update, at), width))
            at += count - row - 1
        # The rows that start within the pack.
        for inside in range(1, width):
            target = (place + inside) * (stride + 1)
            store(dense, target, load(dense, target) + first_lanes(load(update, at + inside), width - inside))
            at += count - column - inside - 1
        column += width


@inline
def _pass_on(dense: Floats, stride: int, pivots: int, size: int, update: Floats) -> None:
    """Pack the border's rows for the parent."""
    at = 0
    for row in range(pivots, size):
        for column in range(0, size - row, lanes_of(dense)):
            store(update, at + column, load(dense, row * stride + row + column))
        at += size - row
