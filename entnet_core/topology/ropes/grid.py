"""Points sorted into the cells of a box, so that those near a place are found at once."""

from typing import NamedTuple

import numpy as np

from entnet_core.model import periodic
from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.jit import allocating_kernel, inline
from entnet_core.support.triples import Triple, plus, times
from entnet_core.topology.ropes.geometry import row


class Grid(NamedTuple):
    """The points lie cell by cell, and wrapped into the box. Cells along the last axis follow each other."""

    box: Floats
    cells: Integers  # along each of the box's vectors
    reach: Integers  # how many cells to look each way
    first: Integers  # of each cell among the points, and at last their number
    source: Integers  # what each point stands for
    place: Floats
    cell: Integers  # (points, 3)


def grid_of(points: Floats, index: Integers, box: Floats | None, distance: float) -> Grid:
    """For finding the points within this distance of another. With no box, one is made that is too wide to matter."""
    if box is None:
        box = np.diag(np.ptp(points, axis=0) + 2 * distance)
    heights = periodic.heights(box)
    cells = np.maximum(heights / max(distance, (heights.prod() / (4 * len(points))) ** (1 / 3)), 1).astype(np.int64)
    cells = np.minimum(cells, 4 * len(points))
    reach = np.ceil(distance * cells / heights).astype(np.int64)
    box = np.array(box)
    return Grid(box, cells, reach, *_sorted_into_cells(points, index, box, np.linalg.inv(box), cells))


@inline
def cells_around(grid: Grid) -> int:
    """How many runs of points `run_around` gives."""
    return (2 * grid.reach[0] + 1) * (2 * grid.reach[1] + 1) * (2 * grid.reach[2] + 1)


@inline
def run_around(grid: Grid, point: int, count: int) -> tuple[int, int, Triple]:
    """The points in one of the cells around this point's, and the shift to that image of them."""
    count, c = divmod(count, 2 * grid.reach[2] + 1)
    a, b = divmod(count, 2 * grid.reach[1] + 1)
    image_a, a = divmod(grid.cell[point, 0] + a - grid.reach[0], grid.cells[0])
    image_b, b = divmod(grid.cell[point, 1] + b - grid.reach[1], grid.cells[1])
    image_c, c = divmod(grid.cell[point, 2] + c - grid.reach[2], grid.cells[2])
    cell = (a * grid.cells[1] + b) * grid.cells[2] + c
    shift = plus(plus(times(image_a, row(grid.box, 0)), image_b, row(grid.box, 1)), image_c, row(grid.box, 2))
    return grid.first[cell], grid.first[cell + 1], shift


@allocating_kernel
def _sorted_into_cells(
    points: Floats, index: Integers, box: Floats, inverse: Floats, cells: Integers
) -> tuple[Integers, Integers, Floats, Integers]:
    place, cell = points.copy(), np.zeros((len(points), 3), np.int64)
    number, first = np.zeros(len(points), np.int64), np.zeros(cells[0] * cells[1] * cells[2] + 1, np.int64)
    for k in range(len(points)):
        for axis in range(3):
            share = points[k, 0] * inverse[0, axis] + points[k, 1] * inverse[1, axis] + points[k, 2] * inverse[2, axis]
            cell[k, axis] = min(int((share - np.floor(share)) * cells[axis]), cells[axis] - 1)
            number[k] = number[k] * cells[axis] + cell[k, axis]
            for along in range(3):
                place[k, along] -= np.floor(share) * box[axis, along]
        first[number[k] + 1] += 1
    for k in range(1, len(first)):
        first[k] += first[k - 1]
    filled, order = first.copy(), np.empty_like(index)
    sorted_place, sorted_cell = np.empty_like(place), np.empty_like(cell)
    for k in range(len(points)):
        at = filled[number[k]]
        filled[number[k]] += 1
        order[at] = index[k]
        for axis in range(3):
            sorted_place[at, axis], sorted_cell[at, axis] = place[k, axis], cell[k, axis]
    return first, order, sorted_place, sorted_cell
