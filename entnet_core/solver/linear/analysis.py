"""The symbolic half of the factorisation: which unknowns each front holds, and where each entry goes."""

from typing import NamedTuple

import numpy as np

from entnet_core.arrays import Integers
from entnet_core.jit import kernel
from entnet_core.solver.linear.dissection import Tree
from entnet_core.solver.simd import LANES


class Entries(NamedTuple):
    """A symmetric matrix: entry e lies at (row[e], column[e]), with row ≤ column.

    It adds `values[source[e] // 2]` there, or subtracts that if `source[e]` is odd.
    """

    row: Integers
    column: Integers
    source: Integers


class Fronts(NamedTuple):
    """A front is a dense matrix over its pivots and then its border: the later unknowns that they touch."""

    start: Integers  # of each front's pivots among the unknowns
    parent: Integers
    children: Integers  # (fronts, 2): the two sides of its cut, or −1 for a leaf
    stride: Integers  # between the rows of the dense matrix: whole packs, in either precision
    border_start: Integers
    border: Integers  # rising within each front
    border_place: Integers  # the row of each border unknown in the parent's front
    entry_start: Integers
    entry_place: Integers  # in the dense matrix
    entry_source: Integers


def analyse(entries: Entries, tree: Tree) -> Fronts:
    pivots, count = np.diff(tree.start), len(tree.parent)
    front_of = np.repeat(np.arange(count, dtype=np.uint32), pivots)
    column_start = _starts(np.bincount(entries.column, minlength=len(front_of)))
    by_column = np.empty(len(entries.row), np.uint32)
    _sort_by_column(entries.column, column_start[:-1].copy(), by_column)

    # The first walk only counts; the second writes into arrays of the sizes that it found.
    nothing, zeros = np.empty(0, np.uint32), np.zeros(count + 1, np.int64)
    children, pairs = np.full((count, 2), -1), np.argsort(tree.parent[:-1], kind="stable").reshape(-1, 2)
    children[tree.parent[pairs[:, 0]]] = pairs
    fronts = Fronts(tree.start, tree.parent, children, zeros, zeros, nothing, nothing, zeros, nothing, nothing)
    borders, filled = np.zeros((2, count), np.int64)
    _walk(entries, by_column, column_start, front_of, fronts, borders, filled, np.full(count, -1), False)
    sizes = pivots + borders
    if sizes.max() > 60_000:
        raise MemoryError(f"the network has no small cuts: it needs a dense matrix of {sizes.max():,} rows.")
    fronts = fronts._replace(
        stride=-(-sizes // (2 * LANES)) * 2 * LANES,
        border_start=_starts(borders),
        border=np.empty(borders.sum(), np.uint32),
        border_place=np.empty(borders.sum(), np.uint32),
        entry_start=_starts(filled),
        entry_place=np.empty(len(by_column), np.uint32),
        entry_source=np.empty(len(by_column), np.uint32),
    )
    _walk(entries, by_column, column_start, front_of, fronts, 0 * borders, 0 * filled, np.full(count, -1), True)
    return fronts


def _starts(sizes: Integers) -> Integers:
    return np.concatenate([[0], np.cumsum(sizes)])


@kernel
def _sort_by_column(column: Integers, place: Integers, by_column: Integers) -> None:
    for e in range(len(column)):
        by_column[place[column[e]]] = e
        place[column[e]] += 1


@kernel
def _walk(
    entries: Entries,
    by_column: Integers,
    column_start: Integers,
    front_of: Integers,
    fronts: Fronts,
    borders: Integers,
    filled: Integers,
    latest: Integers,
    write: bool,
) -> None:
    """An entry puts its column in the border of every front from its row's up to, but not in, the column's own."""
    start = fronts.start
    for column in range(len(front_of)):
        home = np.int64(front_of[column])
        for e in by_column[column_start[column] : column_start[column + 1]]:
            first = k = np.int64(front_of[entries.row[e]])
            while k != home and latest[k] != column:
                above = fronts.parent[k]
                if write:
                    slot = fronts.border_start[k] + borders[k]
                    in_border = start[above + 1] - start[above] + borders[above] - (latest[above] == column)
                    fronts.border[slot] = column
                    fronts.border_place[slot] = column - start[home] if above == home else in_border
                latest[k] = column
                borders[k] += 1
                k = above
            if write:
                slot = fronts.entry_start[first] + filled[first]
                place = column - start[home] if first == home else start[first + 1] - start[first] + borders[first] - 1
                fronts.entry_place[slot] = (entries.row[e] - start[first]) * fronts.stride[first] + place
                fronts.entry_source[slot] = entries.source[e]
            filled[first] += 1
