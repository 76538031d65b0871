"""Nested dissection: an order of elimination that keeps the factor sparse."""

from typing import Any, NamedTuple

import numpy as np

from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.jit import allocating_kernel, inline

_BINS = 256
_Ruler = tuple[float, float, int]  # the origin, the bins per unit and the number of bins


class Tree(NamedTuple):
    """Fronts in the order of elimination, children first. Front k eliminates `start[k]` to `start[k + 1] − 1`."""

    start: Integers
    parent: Integers  # −1 at the root


def dissect(
    low: Floats, high: Floats, weight: Integers, leaf_weight: int, ranks: bool = False
) -> tuple[Integers, Integers, Integers]:
    """The vertices in the order of elimination, and the `start` and `parent` of their tree.

    Each vertex spans `low[direction, vertex]` to `high[direction, vertex]`, such that a vertex wholly below any cut
    is never coupled to one wholly above it. Those that straddle a cut separate the two sides, and go last.
    If the spans are in `ranks`, a cut is tried between any two of those.
    """
    order = np.arange(len(weight), dtype=np.uint32)
    start, parent = _cut_regions(low, high, weight, leaf_weight, ranks, order)
    parent = len(parent) - 1 - parent[::-1]
    parent[-1] = -1
    return order, np.append(start[::-1], len(order)), parent


@allocating_kernel
def _cut_regions(low: Floats, high: Floats, weight: Integers, leaf_weight: int, ranks: bool, order: Integers) -> Tree:
    """Sort `order`. Returns the fronts from the last to the first."""
    start, parent = np.empty((2, 2 * len(order) + 1), np.int64)
    # Those still to cut: the first and the last place in the order, and the parent.
    regions = np.empty((len(order) + 1, 3), np.int64)
    bins = np.empty((2, (len(order) if ranks else _BINS) + 1), np.int64)
    side, spare = np.empty(len(order), np.uint8), np.empty_like(order)
    regions[0, 0], regions[0, 1], regions[0, 2] = 0, len(order), -1
    pending, fronts = 1, 0
    while pending:
        pending -= 1
        first, last = regions[pending, 0], regions[pending, 1]
        parent[fronts] = regions[pending, 2]
        members = order[first:last]
        total = 0
        for vertex in members:
            total += weight[vertex]
        best, best_direction, best_cut = np.inf, 0, 0
        for direction in range(len(low) if total > leaf_weight else 0):
            ruler = _ruler(low[direction], members, ranks)
            cost, cut = _best_cut(low[direction], high[direction], ruler, weight, members, total, bins)
            if cost < best:
                best, best_direction, best_cut = cost, direction, cut
        if best < np.inf:
            ruler = _ruler(low[best_direction], members, ranks)
            below, above = _split(low[best_direction], high[best_direction], ruler, members, best_cut, side, spare)
            for size in (below, above):
                regions[pending, 0], regions[pending, 1], regions[pending, 2] = first, first + size, fronts
                pending += 1
                first += size
        start[fronts] = first
        fronts += 1
    return Tree(start[:fronts], parent[:fronts])


@inline
def _ruler(low: Floats, members: Integers, ranks: bool) -> _Ruler:
    """The bins that cover these vertices."""
    least = most = low[members[0]]
    for vertex in members:
        least, most = min(least, low[vertex]), max(most, low[vertex])
    # A bin should be thinner than a row of a lattice, so that a cut can pick the best row.
    count = int(most - least) + 1 if ranks else min(_BINS, int(4 * np.sqrt(len(members))) + 1)
    return least, (count - 0.5) / (most - least) if most > least else 0.0, count


@inline
def _span(low: float, high: float, ruler: _Ruler) -> tuple[Any, Any]:
    """The first and last bin of a vertex. One that may go to either side of a cut goes above."""
    origin, density, count = ruler
    return np.uint32((low - origin) * density), np.uint32(min((max(low, high) - origin) * density, count))


@inline
def _best_cut(
    low: Floats, high: Floats, ruler: _Ruler, weight: Integers, members: Integers, total: int, bins: Integers
) -> tuple[float, int]:
    """The cut between two bins with the least separator for the product of its two sides, and that ratio."""
    for k in range(ruler[2] + 1):
        bins[0, k] = bins[1, k] = 0
    for vertex in members:
        first, last = _span(low[vertex], high[vertex], ruler)
        own = weight[vertex]
        bins[0, first] += own
        bins[1, last] += own
    best, best_cut = np.inf, 0
    below, above = 0, total
    for cut in range(1, ruler[2]):
        above -= bins[0, cut - 1]
        below += bins[1, cut - 1]
        if below and above:
            cost = (total - below - above + 1) / (below * above)
            if cost < best:
                best, best_cut = cost, cut
    return best, best_cut


@inline
def _split(
    low: Floats, high: Floats, ruler: _Ruler, members: Integers, cut: int, side: Integers, spare: Integers
) -> tuple[int, int]:
    """Sort `members` into those below the cut, those above and the separator. Returns the first two counts."""
    below = above = 0
    for k in range(len(members)):
        spare[k] = members[k]
        first, last = _span(low[members[k]], high[members[k]], ruler)
        side[k] = 0 if last < cut else 1 if first >= cut else 2
        below, above = below + (side[k] == 0), above + (side[k] == 1)
    low_place, high_place, last_place = 0, below, below + above
    for k in range(len(members)):
        members[low_place if side[k] == 0 else high_place if side[k] == 1 else last_place] = spare[k]
        low_place, high_place = low_place + (side[k] == 0), high_place + (side[k] == 1)
        last_place += side[k] == 2
    return below, above
