"""Points sorted into the cells of a box, so that those near a place are found at once."""

import math
from typing import NamedTuple

import numpy as np

from entnet_core.model import periodic
from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.jit import inline, kernel
from entnet_core.support.triples import Triple, plus, row, times


class Grid(NamedTuple):
    """The points lie cell by cell, and wrapped into the box. Cells along the last axis follow each other."""

    box: Floats
    cells: Integers  # along each of the box's vectors
    reach: Integers  # how many cells to look each way
    first: Integers  # of each cell among the points, and at last their number
    source: Integers  # what each point stands for
    place: Floats
    cell: np.ndarray  # (points, 3)


def grid_of(points: Floats, index: Integers, box: Floats | None, distance: float) -> Grid:
    """For finding the points within this distance of another. With no box, one is made that is too wide to matter."""
    if box is None:
        box = np.diag(np.ptp(points, axis=0) + 2 * distance)
    heights = periodic.heights(box)
    cells = np.maximum(heights / max(distance, (heights.prod() / (4 * len(points))) ** (1 / 3)), 1).astype(np.int64)
    return _grid(points, index, np.array(box), np.minimum(cells, 4 * len(points)), distance)


def rectangular_grid(points: Floats, box: Floats, in_a_cell: int) -> Grid:
    """With about so many points in each cell. It is searched with `cells_near` and `run_in`."""
    sides = box.diagonal()
    cells = np.maximum(sides / (sides.prod() * in_a_cell / len(points)) ** (1 / 3), 1).astype(np.int64)
    return _grid(points, np.arange(len(points)), np.array(box), cells, 0.0)


def _grid(points: Floats, index: Integers, box: Floats, cells: Integers, distance: float) -> Grid:
    reach = np.ceil(distance * cells / periodic.heights(box)).astype(np.int64)
    # Coils have millions of beads. NumPy asks for large pages for such arrays, and a kernel would not.
    first = np.zeros(cells.prod() + 1, np.int64)
    place = np.array(points, order="C")
    cell = np.empty(points.shape, np.int32)
    number, order = np.zeros((2, len(points)), np.int64)
    _sort_into_cells(Grid(box, cells, reach, first, index, place, cell), np.linalg.inv(box), number, order)
    return Grid(box, cells, reach, first, index[order], place.take(order, axis=0), cell.take(order, axis=0))


@inline
def cells_near(place: float, reach: float, width: float) -> range:
    """Along one axis of a rectangular grid. Those beyond the box stand for its images."""
    return range(math.floor((place - reach) / width), math.floor((place + reach) / width) + 1)


@inline
def run_in(grid: Grid, a: int, b: int, c: int) -> tuple[int, int, Triple]:
    """The range of the points in a cell, which may lie beyond the box, and the shift to that image of them."""
    image_a, a = divmod(a, grid.cells[0])
    image_b, b = divmod(b, grid.cells[1])
    image_c, c = divmod(c, grid.cells[2])
    cell = (a * grid.cells[1] + b) * grid.cells[2] + c
    shift = plus(plus(times(image_a, row(grid.box, 0)), image_b, row(grid.box, 1)), image_c, row(grid.box, 2))
    return grid.first[cell], grid.first[cell + 1], shift


@inline
def cells_around(grid: Grid) -> int:
    """How many runs of points `run_around` gives."""
    return (2 * grid.reach[0] + 1) * (2 * grid.reach[1] + 1) * (2 * grid.reach[2] + 1)


@inline
def run_around(grid: Grid, point: int, count: int) -> tuple[int, int, Triple]:
    """The points in one of the cells around this point's, and the shift to that image of them."""
    count, c = divmod(count, 2 * grid.reach[2] + 1)
    a, b = divmod(count, 2 * grid.reach[1] + 1)
    a += grid.cell[point, 0] - grid.reach[0]
    b += grid.cell[point, 1] - grid.reach[1]
    c += grid.cell[point, 2] - grid.reach[2]
    return run_in(grid, a, b, c)


@kernel
def _sort_into_cells(grid: Grid, inverse: Floats, number: Integers, order: Integers) -> None:
    """Wrap the grid's points, and find each one's cell and its `number`. A counting sort then gives their `order`."""
    box, cells, _, first, _, place, cell = grid
    for k in range(len(place)):
        x, y, z = row(place, k)
        for axis in range(3):
            fraction = x * inverse[0, axis] + y * inverse[1, axis] + z * inverse[2, axis]
            cell[k, axis] = min(int((fraction - np.floor(fraction)) * cells[axis]), cells[axis] - 1)
            number[k] = number[k] * cells[axis] + cell[k, axis]
            for along in range(3):
                place[k, along] -= np.floor(fraction) * box[axis, along]
        first[number[k]] += 1
    for k in range(1, len(first)):
        first[k] += first[k - 1]
    # Each cell's mark is now at its end, and moves to its start as the cell fills.
    for k in range(len(place) - 1, -1, -1):
        first[number[k]] -= 1
        order[first[number[k]]] = k
