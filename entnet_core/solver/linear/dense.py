"""LDLᵀ of one dense front, without pivoting."""

from typing import NamedTuple

import numpy as np

from entnet_core.arrays import Floats
from entnet_core.jit import inline
from entnet_core.solver.simd import LANES, Pack, aligned_zeros, item, lanes_of, load, store

# Pivots applied in one sweep over a front: few enough for their rows to stay in the cache.
_DEPTH = 48
# A pivot this far below its diagonal entry is rounding error, in double and in single precision.
_LOST, _LOST_IN_SINGLE = 1e-15, 5e-7


class Scratch(NamedTuple):
    """One thread's room. Rows are read and written in whole packs, so each array may be run over at its end."""

    dense: Floats  # the front at hand: its upper triangle, by rows
    multipliers: Floats
    local: Floats  # the part of a vector that one front holds


def scratch_for(widest: int) -> Scratch:
    return Scratch(*(aligned_zeros(size) for size in ((widest + 5) * widest, 4 * _DEPTH, widest + 4 * LANES)))


@inline
def eliminate(scratch: Scratch, inverse: Floats, sign: Floats, pivots: int, size: int, stride: int) -> None:
    """Turn the pivots' rows into DLᵀ and the other rows into the update, four rows at a time."""
    dense, diagonal = scratch.dense, scratch.local
    for k in range(pivots):
        diagonal[k] = item(dense, k * stride + k)
    for begin in range(0, pivots, _DEPTH):
        end = min(begin + _DEPTH, pivots)
        for row in range(begin, size, 4):
            if row > begin:
                _subtract_products(dense, stride, size, inverse, scratch.multipliers, begin, min(row, end), row)
            if row < end:
                _eliminate_four(dense, stride, size, inverse, sign, diagonal, row, end)


@inline
def _subtract_products(
    dense: Floats, stride: int, size: int, inverse: Floats, multipliers: Floats, begin: int, end: int, row: int
) -> None:
    """F[row + r, :] −= Σ F[k, row + r]/D[k] · F[k, :] over the pivots k, for four rows r.

    Nearly all of the arithmetic is here. A tile of four rows by two packs stays in registers for the whole sum.
    """
    for k in range(end - begin):
        for r in range(4):
            multipliers[np.uint64(4 * k + r)] = item(dense, (begin + k) * stride + row + r) * item(inverse, begin + k)
    lanes = lanes_of(dense)
    column = row // lanes * lanes
    if (size - column + lanes - 1) // lanes % 2:
        at = row * stride + column
        a, b, c, d = _load_four(dense, at, stride)
        for k in range(end - begin):
            x = load(dense, (begin + k) * stride + column)
            a, b = a - item(multipliers, 4 * k) * x, b - item(multipliers, 4 * k + 1) * x
            c, d = c - item(multipliers, 4 * k + 2) * x, d - item(multipliers, 4 * k + 3) * x
        _store_four(dense, at, stride, a, b, c, d)
        column += lanes
    for left in range(column, size, 2 * lanes):
        at = row * stride + left
        a, b, c, d = _load_four(dense, at, stride)
        e, f, g, h = _load_four(dense, at + lanes, stride)
        for k in range(end - begin):
            x, y = load(dense, (begin + k) * stride + left), load(dense, (begin + k) * stride + left + lanes)
            m = item(multipliers, 4 * k)
            a, e = a - m * x, e - m * y
            m = item(multipliers, 4 * k + 1)
            b, f = b - m * x, f - m * y
            m = item(multipliers, 4 * k + 2)
            c, g = c - m * x, g - m * y
            m = item(multipliers, 4 * k + 3)
            d, h = d - m * x, h - m * y
        _store_four(dense, at, stride, a, b, c, d)
        _store_four(dense, at + lanes, stride, e, f, g, h)


@inline
def _eliminate_four(
    dense: Floats, stride: int, size: int, inverse: Floats, sign: Floats, diagonal: Floats, row: int, end: int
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
    lanes = lanes_of(dense)
    for at in range(row * stride + row // lanes * lanes, row * stride + size, lanes):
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
        return inverse.dtype.type(0)  # type: ignore[return-value]
    size = max(abs(pivot), (_LOST if lanes_of(diagonal) == LANES else _LOST_IN_SINGLE) * abs(item(diagonal, k)))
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
