"""The pairs of segments that may touch before the list is made again."""

from typing import NamedTuple

import numpy as np

from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.jit import allocating_kernel, inline
from entnet_core.support.team import Team
from entnet_core.support.triples import Triple, minus, plus, row, set_row, square
from entnet_core.topology.grid import Grid, cells_around, grid_of, run_around
from entnet_core.topology.ropes.geometry import closest
from entnet_core.topology.ropes.mesh import Ropes

# Segments that are joined by a short piece of rope must touch. So they push only within this fraction of its length.
# That is too much for a knot to shrink away, since somewhere a knot is five times as far along as across.
_FRACTION_OF_ROPE = 0.5


class Pairs(NamedTuple):
    segments: Integers  # (pairs, 2), the lower first
    shift: Floats  # (pairs, 3): to the second one's image
    thickness: Floats  # within which they push
    due: Floats  # they cannot come within the whole thickness until their vertices have travelled this far in all


class _Measured(NamedTuple):
    ropes: Ropes
    owner: Integers  # of each vertex
    arcs: Floats


def near_pairs(ropes: Ropes, box: Floats | None, thickness: float, margin: float, team: Team) -> Pairs:
    """Those that are apart by less than the `thickness` and the `margin`. Segments with a common vertex are none."""
    lengths = ropes.segment_lengths()
    segments = np.delete(np.arange(len(lengths)), ropes.start[1:] - 1)
    middles = (ropes.x[segments] + ropes.x[segments + 1]) / 2
    grid = grid_of(middles, segments, box, lengths.max() + thickness + margin)
    known = _Measured(ropes, ropes.owner(), ropes.arcs()), grid, lengths[grid.source] / 2, thickness, margin
    found = team.map(_find, team.ranges(len(segments)), *known)
    return Pairs(*found[0]) if len(found) == 1 else Pairs(*map(np.concatenate, zip(*found, strict=True)))


@allocating_kernel
def _find(
    measured: _Measured, grid: Grid, half: Floats, thickness: float, margin: float, points: tuple[int, int]
) -> tuple[Integers, Floats, Floats, Floats]:
    """`half` is half the length of the segment at each point of the grid."""
    x = measured.ropes.x
    room = 16 * (points[1] - points[0]) + 64
    while True:
        segments, shifts = np.empty((room, 2), np.uint32), np.empty((room, 3))
        own, due = np.empty(room), np.empty(room)
        found = 0
        for point in range(points[0], points[1]):
            for count in range(cells_around(grid) // 2, cells_around(grid)):  # the other half finds this one
                first, last, image = run_around(grid, point, count)
                image = minus(image, row(grid.place, point))
                for near in range(point + 1 if count == cells_around(grid) // 2 else first, last):
                    between = plus(row(grid.place, near), 1.0, image)
                    if square(between) > (half[point] + half[near] + thickness + margin) ** 2:
                        continue
                    i, j = grid.source[point], grid.source[near]
                    if i > j:
                        i, j, between = j, i, minus((0.0, 0.0, 0.0), between)
                    u, v = minus(row(x, i + 1), row(x, i)), minus(row(x, j + 1), row(x, j))
                    start = plus(plus(plus(row(x, i), 0.5, u), 1.0, between), -0.5, v)
                    distance = np.sqrt(square(closest(row(x, i), u, start, v)[2]))
                    if distance > thickness + margin:
                        continue
                    shift = minus(start, row(x, j))
                    reach = min(thickness, _FRACTION_OF_ROPE * _rope_between(measured, i, j, shift, thickness))
                    if reach > 1e-9 * thickness:
                        if found < room:
                            segments[found, 0], segments[found, 1] = i, j
                            own[found] = reach
                            due[found] = distance - thickness
                            set_row(shifts, found, shift)
                        found += 1
        if found <= room:
            return segments[:found], shifts[:found], own[:found], due[:found]
        room = found


@inline
def _rope_between(measured: _Measured, i: int, j: int, shift: Triple, thickness: float) -> float:
    """The length from segment i to j, along their rope or through a node that they share; else infinity."""
    ropes, owner, arcs = measured
    one, other = owner[i], owner[j]
    same = (1e-6 * thickness) ** 2
    shortest = arcs[j] - arcs[i + 1] if one == other and square(shift) < same else np.inf
    for end in range(2):
        for other_end in range(2):
            if ropes.ends[one, end] == ropes.ends[other, other_end]:
                a, b = ropes.start[one + end] - end, ropes.start[other + other_end] - other_end
                if square(minus(row(ropes.x, a), plus(row(ropes.x, b), 1.0, shift))) < same:
                    shortest = min(shortest, abs(arcs[a] - arcs[i + end]) + abs(arcs[b] - arcs[j + other_end]))
    return shortest
