"""LDLᵀ of one dense front, without pivoting. Only upper triangles count; what lies below them is never used.

The pivots' rows form the panel. Eliminating them leaves an update over the border, which goes to the parent.
"""

from typing import NamedTuple

from entnet_core.solver.linear.products import Rows, entry, load_four, part, store_four, subtract_product
from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.jit import inline
from entnet_core.support.simd import LANES, aligned_zeros, item, lanes_of, prefetch_four, put

CORNER = 8  # the room for the six entries of Lᵀ among a group of four pivots
# Pivots applied in one sweep over a front: few enough for their rows to stay in the cache.
_DEPTH = 64
# A pivot this far below its diagonal entry is rounding error, in double and in single precision.
_LOST, _LOST_IN_SINGLE = 1e-15, 5e-7
# The factor is larger than the caches, so it is fetched this many entries before their turn.
AHEAD = 1024


class Scratch(NamedTuple):
    """One thread's room."""

    panel: Floats  # the pivots' rows of the front at hand, which become DLᵀ
    scaled: Floats  # Lᵀ, for the pivots of one sweep
    local: Floats  # a number for each row of the front


class Front(NamedTuple):
    pivots: int
    size: int  # with the border
    panel: Rows
    update: Rows
    sign: Floats  # that each pivot must have
    inverse: Floats  # where 1/D goes
    lower: Floats  # where Lᵀ goes, as `substitution` reads it


def scratch_for(pivots: Integers, stride: Integers) -> Scratch:
    """Room for the largest of these fronts."""
    sizes = ((pivots + 4) * stride).max(), (_DEPTH + 1) * stride.max(), stride.max() + 4 * LANES
    return Scratch(*(aligned_zeros(int(size)) for size in sizes))


@inline
def eliminate(front: Front, scratch: Scratch) -> None:
    """Factor the panel four rows at a time, and write −L·D·Lᵀ over the border into the update."""
    pivots, size, panel = front.pivots, front.size, front.panel
    at = 0
    lanes = lanes_of(panel.values)
    scaled = Rows(scratch.scaled, 0, panel.stride)
    for k in range(pivots):
        put(scratch.local, k, entry(panel, k, k))
    for begin in range(0, max(pivots, 1), _DEPTH):
        end = min(begin + _DEPTH, pivots)
        for row in range(begin, pivots, 4):
            if row > begin:
                left, right = part(scaled, 0, row), part(panel, begin, row)
                subtract_product(part(panel, row, row), left, right, min(row, end) - begin, size - row, False)
            if row < end:
                at = _eliminate_four(front, scratch.local, row, part(scaled, row - begin, row), at)
        for row in range(0, size - pivots, 4):
            column = row // lanes * lanes
            left, right = part(scaled, 0, pivots + row), part(panel, begin, pivots + column)
            target = part(front.update, row, column)
            subtract_product(target, left, right, end - begin, size - pivots - column, begin == 0)


@inline
def _eliminate_four(front: Front, diagonal: Floats, row: int, scaled: Rows, at: int) -> int:
    """Factor a 4 × 4 block on the diagonal, and apply it along its rows.

    Their Lᵀ goes to `scaled`, and to the factor from `at` on. Returns where the factor's next rows go.
    """
    rows = part(front.panel, row, row)
    lanes = lanes_of(diagonal)
    a01, a02, a03 = entry(rows, 0, 1), entry(rows, 0, 2), entry(rows, 0, 3)
    i0 = _invert(entry(rows, 0, 0), front, diagonal, row)
    l1, l2, l3 = a01 * i0, a02 * i0, a03 * i0
    a12, a13 = entry(rows, 1, 2) - l1 * a02, entry(rows, 1, 3) - l1 * a03
    i1 = _invert(entry(rows, 1, 1) - l1 * a01, front, diagonal, row + 1)
    m2, m3 = a12 * i1, a13 * i1
    a23 = entry(rows, 2, 3) - l2 * a03 - m2 * a13
    i2 = _invert(entry(rows, 2, 2) - l2 * a02 - m2 * a12, front, diagonal, row + 2)
    n3 = a23 * i2
    i3 = _invert(entry(rows, 3, 3) - l3 * a03 - m3 * a13 - n3 * a23, front, diagonal, row + 3)
    corner = (0, 1, a01, l1), (0, 2, a02, l2), (0, 3, a03, l3), (1, 2, a12, m2), (1, 3, a13, m3), (2, 3, a23, n3)
    for k, (i, j, value, multiplier) in enumerate(corner):
        put(rows.values, rows.at + i * rows.stride + j, value)
        put(scaled.values, scaled.at + i * scaled.stride + j, multiplier)
        put(front.lower, at + k, multiplier)
    at += CORNER
    for column in range(4, front.size - row, lanes):
        a, b, c, d = load_four(part(rows, 0, column), 0)
        b = b - l1 * a
        c = c - l2 * a - m2 * b
        d = d - l3 * a - m3 * b - n3 * c
        store_four(part(rows, 0, column), 0, (a, b, c, d))
        store_four(part(scaled, 0, column), 0, (i0 * a, i1 * b, i2 * c, i3 * d))
        store_four(Rows(front.lower, at, lanes), 0, (i0 * a, i1 * b, i2 * c, i3 * d))
        prefetch_four(front.lower, at + AHEAD)
        at += 4 * lanes
    return at


@inline
def _invert(pivot: float, front: Front, diagonal: Floats, k: int) -> float:
    """Record 1/pivot. One that rounding has swamped takes the size of that error, and its proper sign.

    That damps its unknown. Holding it still would leave a force on its node that no later step removes.
    A row that only fills up the last four gets 0.
    """
    number = diagonal.dtype.type
    if k >= front.pivots:
        return number(0)  # type: ignore[return-value]
    size = max(abs(pivot), number(_LOST if lanes_of(diagonal) == LANES else _LOST_IN_SINGLE) * abs(item(diagonal, k)))
    inverse = number(item(front.sign, k)) / size if size > 0 else number(0)
    put(front.inverse, k, inverse)
    return inverse  # type: ignore[return-value]
