"""Where the values that `newton_system.assemble` writes go in the matrix."""

from typing import NamedTuple

import numpy as np

from entnet_core.solver.problem import Problem, value_rows
from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.jit import inline, kernel
from entnet_core.support.simd import item, put, signed

_PLUS, _MINUS = 0, 1


class Entries(NamedTuple):
    """A symmetric matrix: entry e lies at (row[e], column[e]), with row ≤ column.

    It adds or subtracts `values[source[e]]` there. Each front has the entries of its pivots' rows: first a group of
    those that add, and then a group of those that subtract.
    """

    start: Integers  # of each group
    row: Integers
    column: Integers
    source: Integers

    def of(self, values: Floats) -> Floats:
        """What each entry adds."""
        return values[self.source] * np.repeat((-1) ** np.arange(len(self.start) - 1), np.diff(self.start))


class _Listing(NamedTuple):
    entries: Entries  # empty while they are only counted
    front_of: Integers  # each unknown
    following: Integers  # the place of each group's next entry


def matrix_entries(problem: Problem, first_pivot: Integers) -> Entries:
    """For the fronts whose pivots start at these unknowns. One pass counts their entries, and another writes them."""
    fronts = len(first_pivot) - 1
    rows = value_rows(len(problem.tail))
    front_of = np.repeat(np.arange(fronts, dtype=np.uint32), np.diff(first_pivot))
    start = np.zeros(2 * fronts + 1, np.int64)
    _list_entries(problem, rows, _Listing(Entries(start, *np.empty((3, 0), np.uint32)), front_of, start[1:]))
    start = np.cumsum(start)
    entries = Entries(start, *(np.empty(start[-1], np.uint32) for _ in range(3)))
    _list_entries(problem, rows, _Listing(entries, front_of, start[:-1].copy()))
    return entries


@kernel
def _list_entries(problem: Problem, rows: int, listing: _Listing) -> None:
    dimensions, n = problem.tail.shape
    for s in range(n):
        tension = problem.tension[problem.owner[s]]
        for a in range(dimensions):
            tail, head = problem.tail[a, s], problem.head[a, s]
            for b in range(dimensions):
                k = (max(a, b) * (max(a, b) + 1) // 2 + min(a, b)) * n + s
                _note(listing, tail, problem.head[b, s], k, _MINUS)
                if b >= a:
                    _note(listing, tail, problem.tail[b, s], k, _PLUS)
                    _note(listing, head, problem.head[b, s], k, _PLUS)
            v = (rows - dimensions + a) * n + s
            _note(listing, head, tension, v, _PLUS)
            _note(listing, tail, tension, v, _MINUS)


@inline
def _note(listing: _Listing, i: int, j: int, source: int, sign: int) -> None:
    """An entry counts only if both i and j are unknowns."""
    row, column = min(i, j), max(i, j)
    if column < len(listing.front_of):
        group = 2 * signed(listing.front_of[row]) + sign
        e = item(listing.following, group)
        put(listing.following, group, e + 1)
        if len(listing.entries.row):
            put(listing.entries.row, e, row)
            put(listing.entries.column, e, column)
            put(listing.entries.source, e, source)
