"""Solving with a factor: x ← D⁻¹L⁻¹x from the leaves up, and then x ← L⁻ᵀx from the root down."""

from typing import NamedTuple

from entnet_core.arrays import Floats, Integers
from entnet_core.jit import inline, kernel
from entnet_core.solver.linear.analysis import Fronts
from entnet_core.solver.linear.dense import Scratch
from entnet_core.solver.simd import LANES, item, lane_sum, load, prefetch, splat, store

_AHEAD = 1024


class Factor(NamedTuple):
    lower: Floats
    inverse: Floats  # 1/D


@kernel
def forward(
    fronts: Fronts,
    factor: Factor,
    vectors: tuple[Floats, Floats],
    count: int,
    passed_up: Floats,
    share: tuple[Integers, Scratch],
) -> None:
    """`passed_up` holds what each front adds to its border, for each of the `count` vectors."""
    order, scratch = share
    for k in order:
        for v in range(count):
            _forward(fronts, factor, k, vectors[v], passed_up[v], scratch.local)


@kernel
def backward(
    fronts: Fronts, factor: Factor, vectors: tuple[Floats, Floats], count: int, share: tuple[Integers, Scratch]
) -> None:
    order, scratch = share
    for k in order[::-1]:
        for v in range(count):
            _backward(fronts, factor, k, vectors[v], scratch.local)


@inline
def _forward(fronts: Fronts, factor: Factor, k: int, x: Floats, passed_up: Floats, local: Floats) -> None:
    first, at, border = fronts.start[k], fronts.factor_start[k], fronts.border_start[k]
    pivots = fronts.start[k + 1] - first
    size = pivots + fronts.border_start[k + 1] - border
    for i in range(0, size, LANES):
        store(local, i, splat(0.0))
    for child in fronts.children[k]:
        if child >= 0:
            for i in range(fronts.border_start[child], fronts.border_start[child + 1]):
                local[item(fronts.border_place, i)] += item(passed_up, i)
    for row in range(pivots):
        value = item(x, first + row) + item(local, row)
        x[first + row] = value * item(factor.inverse, first + row)
        for i in range(row + 1, size, LANES):
            prefetch(factor.lower, at + i - row + _AHEAD)
            store(local, i, load(local, i) - value * load(factor.lower, at + i - row - 1))
        at += size - row - 1
    for i in range(size - pivots):
        passed_up[border + i] = item(local, pivots + i)


@inline
def _backward(fronts: Fronts, factor: Factor, k: int, x: Floats, local: Floats) -> None:
    first, at, border = fronts.start[k], fronts.factor_start[k + 1] - LANES, fronts.border_start[k]
    pivots = fronts.start[k + 1] - first
    size = pivots + fronts.border_start[k + 1] - border
    for i in range(size - pivots):
        local[pivots + i] = x[item(fronts.border, border + i)]
    store(local, size, splat(0.0))  # cancels what a pack reads past the end of a row
    for row in range(pivots - 1, -1, -1):
        at -= size - row - 1
        total = splat(0.0)
        for i in range(row + 1, size, LANES):
            prefetch(factor.lower, at + size - i - _AHEAD)
            total = total + load(local, i) * load(factor.lower, at + i - row - 1)
        local[row] = x[first + row] = item(x, first + row) - lane_sum(total)
