"""A = LDLᵀ without pivoting, front by front, and the solution of Ax = b."""

from typing import NamedTuple

import numpy as np

from entnet_core.arrays import Floats, Integers
from entnet_core.jit import inline, kernel
from entnet_core.solver.simd import LANES, Pack, aligned_zeros, item, lane_sum, load, prefetch, splat, store
from entnet_core.solver.sparse.analysis import Entries, Fronts, analyse, update_sizes
from entnet_core.solver.sparse.dissection import Tree

# Pivots applied in one sweep over a front: few enough for their rows to stay in the cache.
_DEPTH = 48
# A pivot this far below its diagonal entry is rounding error.
_LOST = 1e-15
# The factor is larger than the caches, so it is fetched this many entries before their turn.
_AHEAD = 1024


class _Numbers(NamedTuple):
    """Rows are read and written in whole packs, so each array has room to run over its end."""

    sign: Floats  # of each pivot
    lower: Floats
    inverse: Floats  # 1/D
    dense: Floats  # the front at hand: its upper triangle, by rows
    stack: Floats
    waiting: Integers  # the fronts whose updates are on the stack
    multipliers: Floats
    local: Floats  # the part of a vector that one front holds


class Factorisation:
    """Analyses a pattern once, and factors it for any values. `sign` is +1 or −1, as each pivot must come out."""

    def __init__(self, entries: Entries, tree: Tree, sign: Floats) -> None:
        self._fronts = fronts = analyse(entries, tree)
        widest = int(fronts.stride.max())
        self._numbers = _Numbers(
            sign=sign,
            lower=aligned_zeros(fronts.factor_start[-1] + LANES),
            inverse=np.zeros(len(sign) + 4),
            dense=aligned_zeros((widest + 4) * widest + LANES),
            stack=aligned_zeros((fronts.update_start + update_sizes(fronts)).max() + LANES),
            waiting=np.zeros(len(fronts.parent), np.int64),
            multipliers=np.zeros(4 * _DEPTH),
            local=aligned_zeros(widest + 2 * LANES),
        )

    @property
    def flops(self) -> float:
        """The arithmetic of one factorisation: a pivot with c entries to its right costs c(c + 1)."""
        border = np.diff(self._fronts.border_start).astype(float)
        size = border + np.diff(self._fronts.start)
        return float(((size**3 - size) - (border**3 - border)).sum() / 3)

    def factor(self, values: Floats) -> None:
        _factor(self._fronts, self._numbers, values)

    def solve(self, vectors: Floats) -> None:
        """Overwrite each row of `vectors` with its solution. Several share one pass over the factor."""
        _solve(self._fronts, self._numbers, vectors)


@kernel
def _factor(fronts: Fronts, numbers: _Numbers, values: Floats) -> None:
    dense, top = numbers.dense, 0
    for k in range(len(fronts.parent)):
        first, stride = fronts.start[k], fronts.stride[k]
        pivots = fronts.start[k + 1] - first
        size = pivots + fronts.border_start[k + 1] - fronts.border_start[k]
        for row in range((size + 3) // 4 * 4):
            for column in range(row // LANES * LANES, stride, LANES):
                store(dense, row * stride + column, splat(0.0))
        for e in range(fronts.entry_start[k], fronts.entry_start[k + 1]):
            dense[item(fronts.entry_place, e)] += values[item(fronts.entry_source, e)]
        for _ in range(fronts.children[k]):
            top -= 1
            child = numbers.waiting[top]
            places = fronts.border_place[fronts.border_start[child] : fronts.border_start[child + 1]]
            _add_update(dense, stride, numbers.stack[fronts.update_start[child] :], places)
        _eliminate(numbers, first, pivots, size, stride)
        _put_away(numbers, first, pivots, size, stride, fronts.factor_start[k], fronts.update_start[k])
        numbers.waiting[top] = k
        top += 1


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
def _eliminate(numbers: _Numbers, first: int, pivots: int, size: int, stride: int) -> None:
    """Turn the pivots' rows into DLᵀ and the other rows into the update, four rows at a time."""
    dense, inverse, diagonal = numbers.dense, numbers.inverse[first:], numbers.local
    for k in range(pivots):
        diagonal[k] = item(dense, k * stride + k)
    for begin in range(0, pivots, _DEPTH):
        end = min(begin + _DEPTH, pivots)
        for row in range(begin, size, 4):
            if row > begin:
                _subtract_products(dense, stride, inverse, numbers.multipliers, begin, min(row, end), row)
            if row < end:
                _eliminate_four(dense, stride, inverse, numbers.sign[first:], diagonal, row, end)


@inline
def _subtract_products(
    dense: Floats, stride: int, inverse: Floats, multipliers: Floats, begin: int, end: int, row: int
) -> None:
    """F[row + r, :] −= Σ F[k, row + r]/D[k] · F[k, :] over the pivots k, for four rows r.

    Nearly all of the arithmetic is here. A tile of four rows by two packs stays in registers for the whole sum.
    """
    for k in range(end - begin):
        for r in range(4):
            multipliers[np.uint64(4 * k + r)] = item(dense, (begin + k) * stride + row + r) * item(inverse, begin + k)
    column = row // LANES * LANES
    if (stride - column) // LANES % 2:
        at = row * stride + column
        a, b, c, d = _load_four(dense, at, stride)
        for k in range(end - begin):
            x = load(dense, (begin + k) * stride + column)
            a, b = a - item(multipliers, 4 * k) * x, b - item(multipliers, 4 * k + 1) * x
            c, d = c - item(multipliers, 4 * k + 2) * x, d - item(multipliers, 4 * k + 3) * x
        _store_four(dense, at, stride, a, b, c, d)
        column += LANES
    for left in range(column, stride, 2 * LANES):
        at = row * stride + left
        a, b, c, d = _load_four(dense, at, stride)
        e, f, g, h = _load_four(dense, at + LANES, stride)
        for k in range(end - begin):
            x, y = load(dense, (begin + k) * stride + left), load(dense, (begin + k) * stride + left + LANES)
            m = item(multipliers, 4 * k)
            a, e = a - m * x, e - m * y
            m = item(multipliers, 4 * k + 1)
            b, f = b - m * x, f - m * y
            m = item(multipliers, 4 * k + 2)
            c, g = c - m * x, g - m * y
            m = item(multipliers, 4 * k + 3)
            d, h = d - m * x, h - m * y
        _store_four(dense, at, stride, a, b, c, d)
        _store_four(dense, at + LANES, stride, e, f, g, h)


@inline
def _eliminate_four(
    dense: Floats, stride: int, inverse: Floats, sign: Floats, diagonal: Floats, row: int, end: int
) -> None:
    """Factor the 4 × 4 block on the diagonal, and apply it along its rows. Rows from `end` on are no pivots."""
    r0, r1, r2, r3 = row * stride + row, (row + 1) * stride + row, (row + 2) * stride + row, (row + 3) * stride + row
    a01, a02, a03 = item(dense, r0 + 1), item(dense, r0 + 2), item(dense, r0 + 3)
    i0 = _invert(item(dense, r0), inverse, sign, diagonal, row, end)
    l1, l2, l3 = a01 * i0, a02 * i0, a03 * i0
    a12, a13 = item(dense, r1 + 2) - l1 * a02, item(dense, r1 + 3) - l1 * a03
    i1 = _invert(item(dense, r1 + 1) - l1 * a01, inverse, sign, diagonal, row + 1, end)
    m2, m3 = a12 * i1, a13 * i1
    a23 = item(dense, r2 + 3) - l2 * a03 - m2 * a13
    n3 = a23 * _invert(item(dense, r2 + 2) - l2 * a02 - m2 * a12, inverse, sign, diagonal, row + 2, end)
    _invert(item(dense, r3 + 3) - l3 * a03 - m3 * a13 - n3 * a23, inverse, sign, diagonal, row + 3, end)
    for at in range(row * stride + row // LANES * LANES, (row + 1) * stride, LANES):
        a, b, c, d = _load_four(dense, at, stride)
        b = b - l1 * a
        c = c - l2 * a - m2 * b
        _store_four(dense, at, stride, a, b, c, d - l3 * a - m3 * b - n3 * c)


@inline
def _invert(pivot: float, inverse: Floats, sign: Floats, diagonal: Floats, k: int, end: int) -> float:
    """Record 1/pivot. One that rounding has swamped takes the size of that error, and its proper sign.

    That damps its unknown. Holding it still would leave a force on its node that no later step removes.
    """
    if k >= end:
        return 0.0
    size = max(abs(pivot), _LOST * abs(item(diagonal, k)))
    inverse[k] = item(sign, k) / size if size > 0 else 0.0
    return inverse[k]


@inline
def _load_four(dense: Floats, at: int, stride: int) -> tuple[Pack, Pack, Pack, Pack]:
    return load(dense, at), load(dense, at + stride), load(dense, at + 2 * stride), load(dense, at + 3 * stride)


@inline
def _store_four(dense: Floats, at: int, stride: int, a: Pack, b: Pack, c: Pack, d: Pack) -> None:
    store(dense, at, a)
    store(dense, at + stride, b)
    store(dense, at + 2 * stride, c)
    store(dense, at + 3 * stride, d)


@inline
def _put_away(numbers: _Numbers, first: int, pivots: int, size: int, stride: int, to_lower: int, to_stack: int) -> None:
    """Pack the pivots' rows into Lᵀ, and the other rows onto the stack."""
    for row in range(pivots):
        scale = item(numbers.inverse, first + row)
        for column in range(0, size - row - 1, LANES):
            prefetch(numbers.lower, to_lower + column + _AHEAD)
            store(numbers.lower, to_lower + column, scale * load(numbers.dense, row * stride + row + 1 + column))
        to_lower += size - row - 1
    for row in range(pivots, size):
        for column in range(0, size - row, LANES):
            store(numbers.stack, to_stack + column, load(numbers.dense, row * stride + row + column))
        to_stack += size - row


@kernel
def _solve(fronts: Fronts, numbers: _Numbers, vectors: Floats) -> None:
    for k in range(len(fronts.parent)):
        border = fronts.border[fronts.border_start[k] : fronts.border_start[k + 1]]
        for v in range(len(vectors)):
            _forward(numbers, fronts.start[k], fronts.start[k + 1], border, fronts.factor_start[k], vectors[v])
    for k in range(len(fronts.parent) - 1, -1, -1):
        border = fronts.border[fronts.border_start[k] : fronts.border_start[k + 1]]
        for v in range(len(vectors)):
            _backward(numbers, fronts.start[k], fronts.start[k + 1], border, fronts.factor_start[k + 1], vectors[v])


@inline
def _forward(numbers: _Numbers, first: int, last: int, border: Integers, at: int, x: Floats) -> None:
    """One front's part of x ← D⁻¹L⁻¹x."""
    local, pivots = numbers.local, last - first
    size = pivots + len(border)
    for k in range(0, size, LANES):
        store(local, k, splat(0.0))
    for row in range(pivots):
        value = item(x, first + row) + item(local, row)
        x[first + row] = value * item(numbers.inverse, first + row)
        for k in range(row + 1, size, LANES):
            prefetch(numbers.lower, at + k - row + _AHEAD)
            store(local, k, load(local, k) - value * load(numbers.lower, at + k - row - 1))
        at += size - row - 1
    for k in range(len(border)):
        x[border[k]] += item(local, pivots + k)


@inline
def _backward(numbers: _Numbers, first: int, last: int, border: Integers, at: int, x: Floats) -> None:
    """One front's part of x ← L⁻ᵀx."""
    local, pivots = numbers.local, last - first
    size = pivots + len(border)
    for k in range(len(border)):
        local[pivots + k] = x[border[k]]
    store(local, size, splat(0.0))  # cancels what a pack reads past the end of a row
    for row in range(pivots - 1, -1, -1):
        at -= size - row - 1
        total = splat(0.0)
        for k in range(row + 1, size, LANES):
            prefetch(numbers.lower, at + size - k - _AHEAD)
            total = total + load(local, k) * load(numbers.lower, at + k - row - 1)
        local[row] = x[first + row] = item(x, first + row) - lane_sum(total)
