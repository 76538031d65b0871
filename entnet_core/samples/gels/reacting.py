"""Ends that react one at a time with the free sites of crosslinks. Lengths are in Kuhn lengths."""

import math
from typing import NamedTuple

import numpy as np

from entnet_core.samples.gels.linking import REACH, cells_near, sorted_into_cells
from entnet_core.support.arrays import Flags, Floats, Integers
from entnet_core.support.jit import inline, kernel
from entnet_core.support.triples import Triple
from entnet_core.topology.ropes.geometry import minus, row, set_row, square

_CROSSLINKS_IN_A_CELL = 6


class Sites(NamedTuple):
    """The crosslinks, cell by cell, and arrays to weigh those near a place in."""

    crosslinks: Floats
    room: Integers  # each one's free sites
    is_taken: Flags  # for each site, crosslink by crosslink
    arm: Floats  # what each adds to the length of a strand that ends on it
    longest_arm: float
    members: Integers  # (cells, the most in any): −1 beyond a cell's own
    cells: int  # along a side
    width: float  # of a cell
    weights: Floats  # the running sum, over the candidates
    candidates: Integers
    spans: Floats


def sites_of(crosslinks: Floats, side: float, functionality: int, arm: Floats, longest: float) -> Sites:
    grid = sorted_into_cells(crosslinks, side, _CROSSLINKS_IN_A_CELL)
    in_reach = int(2 * REACH * math.sqrt(longest + arm.max()) / grid.width + 2) ** 3 * grid.members.shape[1]
    free = np.full(len(crosslinks), functionality), np.zeros(len(crosslinks) * functionality, bool)
    to_weigh = np.empty(in_reach), np.empty(in_reach, np.int64), np.empty((in_reach, 3))
    return Sites(crosslinks, *free, arm, float(arm.max()), grid.members, grid.cells, grid.width, *to_weigh)


@kernel
def react_ends(
    sites: Sites, lengths: Floats, order: Integers, any_site: Integers, lots: Floats, joined: Integers, spans: Floats
) -> None:
    """End 2s + 1 is the last of strand s. A strand's first to react takes any free site, and its second one nearby.

    `any_site` lists the sites in a random order.
    """
    next_site = 0
    for end in order:
        strand, other = end // 2, joined[end ^ 1]
        if other >= 0:
            joined[end] = _take_nearby(sites, row(sites.crosslinks, other), lengths[strand], lots[end], spans, strand)
            for axis in range(3):
                spans[strand, axis] *= 2 * (end % 2) - 1
            continue
        while next_site < len(any_site) and joined[end] < 0:
            if not sites.is_taken[any_site[next_site]]:
                joined[end] = _take(sites, any_site[next_site])
            next_site += 1


@kernel
def react_arms(
    sites: Sites, centres: Floats, lengths: Floats, stars: Integers, lots: Floats, joined: Integers, spans: Floats
) -> None:
    """One arm after another, each of one of these `stars`, joins a star of the other kind nearby."""
    for arm, star in enumerate(stars):
        joined[arm] = _take_nearby(sites, row(centres, star), lengths[star], lots[arm], spans, arm)


@inline
def _take_nearby(sites: Sites, here: Triple, length: float, lot: float, spans: Floats, strand: int) -> int:
    """A free site, by the Gaussian weight of the span to it; −1 if none is in reach. No strand outspans its contour."""
    cells, longest = sites.cells, length + sites.longest_arm
    reach, side, total, count = min(REACH * math.sqrt(longest), longest), cells * sites.width, 0.0, 0
    for i in cells_near(here[0], reach, sites.width):
        left_by_x = reach * reach - _outside(here[0], i, sites.width) ** 2
        for j in cells_near(here[1], math.sqrt(max(left_by_x, 0.0)), sites.width):
            left_by_y = left_by_x - _outside(here[1], j, sites.width) ** 2
            for k in cells_near(here[2], math.sqrt(max(left_by_y, 0.0)), sites.width):
                cell = (i % cells * cells + j % cells) * cells + k % cells
                origin = minus(here, (i // cells * side, j // cells * side, k // cells * side))
                for place in range(sites.members.shape[1]):
                    crosslink = sites.members[cell, place]
                    if crosslink < 0:
                        break
                    span, whole = minus(row(sites.crosslinks, crosslink), origin), length + sites.arm[crosslink]
                    if sites.room[crosslink] and square(span) <= min(REACH * REACH, whole) * whole:
                        gaussian = math.exp(-1.5 * square(span) / whole)
                        total += sites.room[crosslink] * gaussian / (whole * math.sqrt(whole))
                        sites.weights[count], sites.candidates[count] = total, crosslink
                        set_row(sites.spans, count, span)
                        count += 1
    for candidate in range(count):
        if sites.weights[candidate] >= lot * total:
            set_row(spans, strand, row(sites.spans, candidate))
            site = sites.candidates[candidate] * (len(sites.is_taken) // len(sites.room))
            while sites.is_taken[site]:
                site += 1
            return _take(sites, site)
    return -1


@inline
def _take(sites: Sites, site: int) -> int:
    """Returns its crosslink."""
    crosslink = site // (len(sites.is_taken) // len(sites.room))
    sites.is_taken[site] = True
    sites.room[crosslink] -= 1
    return crosslink


@inline
def _outside(place: float, cell: int, width: float) -> float:
    """How far a place lies from a cell, along one axis."""
    return max(cell * width - place, place - (cell + 1) * width, 0.0)
