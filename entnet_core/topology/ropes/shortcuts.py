"""Cutting a rope's corners wherever nothing passes through them. This spares most of the work of pulling it tight."""

from typing import NamedTuple

import numpy as np

from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.jit import inline, kernel
from entnet_core.support.triples import minus, plus, row, square
from entnet_core.topology.grid import Grid, cells_around, grid_of, run_around
from entnet_core.topology.ropes.geometry import closest, pierces
from entnet_core.topology.ropes.mesh import LEAST_SEGMENTS, Ropes

_SAME_PLACE = 1e-10  # of the longest chord


class _Links(NamedTuple):
    """Each vertex's neighbours along its rope: −1 at an end, and on both sides once it is dropped."""

    before: Integers
    after: Integers
    owner: Integers
    spare: Integers  # for each rope, how many vertices it may still lose


def with_shortcuts(ropes: Ropes, box: Floats | None, longest: float, clearance: float) -> Ropes:
    """Drop each vertex whose triangle is free, if its chord is short and keeps its clearance.

    The shortest chords go first, so the beads' numbering does not matter. Segments must not exceed `longest`.
    """
    vertices = np.arange(len(ropes.x))
    before, after = vertices - 1, vertices + 1
    before[ropes.start[:-1]] = after[ropes.start[1:] - 1] = -1
    inner = vertices[(before >= 0) & (after >= 0)]
    chords = np.linalg.norm(ropes.x[inner + 1] - ropes.x[inner - 1], axis=1)
    order = inner[np.argsort(chords)[: np.count_nonzero(chords <= longest)]]
    # Every point of a triangle lies within `longest` of its vertex, and one end of a segment within half of that.
    grid = grid_of(ropes.x, vertices, box, 1.5 * longest + clearance)
    point = np.empty_like(vertices)
    point[grid.source] = vertices
    links = _Links(before, after, ropes.owner(), spare=np.diff(ropes.start) - 1 - LEAST_SEGMENTS)
    _cut(ropes.x, grid, point[order], links, longest, clearance)
    return ropes.keeping((before >= 0) | (after >= 0))


@kernel
def _cut(x: Floats, grid: Grid, points: Integers, links: _Links, longest: float, clearance: float) -> None:
    before, after, owner, spare = links
    for point in points:
        k = grid.source[point]
        is_short = square(minus(row(x, after[k]), row(x, before[k]))) <= longest * longest
        if is_short and spare[owner[k]] > 0 and _is_free(x, grid, point, links, longest, clearance):
            after[before[k]], before[after[k]] = after[k], before[k]
            before[k] = after[k] = -1
            spare[owner[k]] -= 1


@inline
def _is_free(x: Floats, grid: Grid, point: int, links: _Links, longest: float, clearance: float) -> bool:
    """Whether no segment pierces the vertex's triangle or comes near its chord. The vertex is the origin here."""
    k = grid.source[point]
    same = (_SAME_PLACE * longest) ** 2
    one, other = minus(row(x, links.before[k]), row(x, k)), minus(row(x, links.after[k]), row(x, k))
    chord = minus(other, one)
    middle = plus(one, 0.5, chord)
    radius = np.sqrt(max(square(middle), square(chord) / 4)) + clearance
    for count in range(cells_around(grid)):
        first, last, shift = run_around(grid, point, count)
        shift = minus(shift, row(grid.place, point))
        for near in range(first, last):
            start = plus(row(grid.place, near), 1.0, shift)
            if square(minus(start, middle)) > radius * radius + longest * (longest / 4 + radius):
                continue
            j = grid.source[near]
            for neighbour in (links.before[j], links.after[j]):
                if neighbour < 0:
                    continue
                along = minus(row(x, neighbour), row(x, j))
                end = plus(start, 1.0, along)
                to_start, to_end = square(minus(start, middle)), square(minus(end, middle))
                if to_end < to_start * (1 - 1e-9):
                    continue  # it is looked at from its nearer end
                touching = min(square(minus(start, one)), square(minus(start, other)))
                touching = min(touching, square(minus(end, one)), square(minus(end, other)))
                if touching > same and (
                    pierces(start, along, one, other)
                    or square(closest(one, chord, start, along)[2]) < clearance * clearance
                ):
                    return False
    return True
