"""The symbolic half of the factorisation: which unknowns each front holds, and where each entry goes."""

from typing import Any, NamedTuple

import numpy as np

from entnet_core.solver.linear.dissection import Tree
from entnet_core.solver.linear.entries import Entries
from entnet_core.support.arrays import Integers
from entnet_core.support.jit import allocating_kernel, helper, inline, kernel
from entnet_core.support.simd import LANES, item, put, signed, span


class Fronts(NamedTuple):
    """A front is a dense matrix over its pivots and then its border: the later unknowns that they touch."""

    start: Integers  # of each front's pivots among the unknowns
    parent: Integers
    children: Integers  # (fronts, 2): the two sides of its cut, or −1 for a leaf
    stride: Integers  # between the rows of its panel
    border_start: Integers
    border: Integers  # rising within each front
    border_place: Integers  # the row of each border unknown in the parent's front
    border_run: Integers  # how many from each on follow one another in the parent's front too, up to a few packs
    among_pivots: Integers  # how many of each front's border, from the first on, are its parent's pivots
    entry_start: Integers  # of each group of `Entries`
    entry_place: Integers  # in the panel
    entry_source: Integers


def analyse(entries: Entries, tree: Tree) -> Fronts:
    """This uses up the entries: their rows become their places."""
    pivots = np.diff(tree.start)
    count = len(tree.parent)
    children = np.full((count, 2), -1)
    pairs = np.argsort(tree.parent[:-1], kind="stable").reshape(-1, 2)
    children[tree.parent[pairs[:, 0]]] = pairs
    border_start, border = _find_borders(tree, children, entries)
    sizes = pivots + np.diff(border_start)
    if sizes.max() > 60_000:
        raise MemoryError(f"the network has no small cuts: it needs a dense matrix of {sizes.max():,} rows.")
    # Packs may start at any column, so the last of a row runs over its end.
    stride = in_whole_packs(sizes) + 2 * LANES
    borders = border_start, border, np.zeros_like(border), np.zeros(len(border), np.uint8), np.zeros(count, int)
    fronts = Fronts(tree.start, tree.parent, children, stride, *borders, entries.start, entries.row, entries.source)
    _find_places(fronts, entries.column, np.empty(tree.start[-1], np.uint32))
    return fronts


@helper
def in_whole_packs(count: Any) -> Any:
    """Rounded up, for either precision."""
    return (count + 2 * LANES - 1) // (2 * LANES) * (2 * LANES)


@allocating_kernel
def _find_borders(tree: Tree, children: Integers, entries: Entries) -> tuple[Integers, Integers]:
    """A border holds the later unknowns among the columns of a front's entries, and in its children's borders."""
    unknowns = tree.start[-1]
    border_start = np.zeros(len(tree.start), np.int64)
    border = np.empty(8 * unknowns, np.uint32)
    found = np.empty(unknowns + 1, np.uint32)
    seen_by = np.full(unknowns, -1, np.int32)
    for k in range(len(children)):
        first, later = border_start[k], tree.start[k + 1]
        if first + unknowns > len(border):
            border = np.concatenate((border, border))
        count = 0
        for child in children[k]:
            if child >= 0:
                count = _collect(border[border_start[child] : border_start[child + 1]], k, later, seen_by, found, count)
        columns = entries.column[entries.start[2 * k] : entries.start[2 * k + 2]]
        count = _collect(columns, k, later, seen_by, found, count)
        if count * count < 16 * (unknowns - later):
            _sort_few(found[:count], border[first : first + count])
        else:
            _list_seen(k, later, seen_by, border[first:])
        border_start[k + 1] = first + count
    return border_start, border[: border_start[-1]]


@inline
def _collect(unknowns: Integers, front: int, least: int, seen_by: Integers, found: Integers, count: int) -> int:
    """Add to `found` those from `least` on that this front has not yet seen. Returns how many there are now."""
    for unknown in unknowns:
        put(found, count, unknown)
        count += (unknown >= least) & (seen_by[unknown] != front)
        seen_by[unknown] = front
    return count


@inline
def _sort_few(values: Integers, ordered: Integers) -> None:
    """Each goes behind all the smaller ones. Counting them needs no branch, but its cost is quadratic."""
    for value in values:
        smaller = np.int32(0)
        for k in span(0, len(values)):
            smaller = np.int32(smaller + (values[k] < value))
        put(ordered, smaller, value)


@inline
def _list_seen(front: int, least: int, seen_by: Integers, ordered: Integers) -> None:
    """The unknowns from `least` on that this front has seen. For a large border that is faster than sorting."""
    count = 0
    for unknown in span(least, len(seen_by)):
        if seen_by[unknown] == front:
            ordered[count] = unknown
            count += 1


@kernel
def _find_places(fronts: Fronts, columns: Integers, place: Integers) -> None:
    """Turn each entry's row into its place in the panel, and fill in where each border lies in its parent."""
    for k in range(len(fronts.parent)):
        first, pivots = fronts.start[k], fronts.start[k + 1] - fronts.start[k]
        stride = fronts.stride[k]
        for row in range(pivots):
            put(place, first + row, row)
        for row, unknown in enumerate(fronts.border[fronts.border_start[k] : fronts.border_start[k + 1]]):
            place[unknown] = pivots + row
        for e in span(fronts.entry_start[2 * k], fronts.entry_start[2 * k + 2]):
            fronts.entry_place[e] = (signed(fronts.entry_place[e]) - first) * stride + signed(place[columns[e]])
        for child in fronts.children[k]:
            if child >= 0:
                run, following = 0, -1
                for i in range(fronts.border_start[child + 1] - 1, fronts.border_start[child] - 1, -1):
                    row = signed(place[item(fronts.border, i)])
                    run = min(1 + run * (row + 1 == following), 4 * LANES)
                    following = row
                    put(fronts.border_place, i, row)
                    put(fronts.border_run, i, run)
                    fronts.among_pivots[child] += row < pivots
