"""Ends that react one at a time with the free sites of crosslinks. Lengths are in Kuhn lengths."""

import math
from typing import NamedTuple

import numpy as np

from entnet_core.support.arrays import Flags, Floats, Integers
from entnet_core.support.jit import inline, kernel
from entnet_core.support.triples import Triple, minus, row, set_row, square
from entnet_core.topology.grid import Grid, cells_near, rectangular_grid, run_in

_CROSSLINKS_IN_A_CELL = 6
_REACH = 3.0  # in root-mean-square spans. The weight there is a millionth.


class Candidates(NamedTuple):
    """Room to weigh the crosslinks that are near one place."""

    weight: Floats  # the running sum
    crosslink: Integers
    span: Floats


class Reactions(NamedTuple):
    """Of each end or arm that is to react."""

    random_numbers: Floats
    joined: Integers  # its crosslink, or −1
    spans: Floats  # of each strand or arm


class Sites(NamedTuple):
    """The crosslinks, and which of their sites are still free."""

    crosslinks: Floats
    room: Integers  # each one's free sites
    is_taken: Flags  # for each site, crosslink by crosslink
    arm: Floats  # what each adds to the length of a strand that ends on it
    longest_arm: float
    grid: Grid
    candidates: Candidates


def free_sites(crosslinks: Floats, box: Floats, functionality: int, arm: Floats, longest: float) -> Sites:
    """Of crosslinks in a rectangular box. `longest` is the longest strand or arm that will look for them."""
    grid = rectangular_grid(crosslinks, box, _CROSSLINKS_IN_A_CELL)
    cells_across = (2 * _REACH * math.sqrt(longest + arm.max()) * grid.cells / box.diagonal() + 2).astype(int)
    most_in_reach = cells_across.prod() * np.diff(grid.first).max()
    room = np.full(len(crosslinks), functionality)
    candidates = Candidates(np.empty(most_in_reach), np.empty(most_in_reach, np.int64), np.empty((most_in_reach, 3)))
    return Sites(crosslinks, room, np.zeros(room.sum(), bool), arm, float(arm.max()), grid, candidates)


@kernel
def react_ends(sites: Sites, lengths: Floats, order: Integers, any_site: Integers, reactions: Reactions) -> None:
    """End 2s + 1 is the last of strand s. A strand's first to react takes any free site, and its second one nearby.

    `any_site` lists the sites in a random order.
    """
    random_numbers, joined, spans = reactions
    next_site = 0
    for end in order:
        strand = end // 2
        if joined[end ^ 1] >= 0:
            other_end = row(sites.crosslinks, joined[end ^ 1])
            joined[end] = _take_nearby(sites, other_end, lengths[strand], random_numbers[end], spans, strand)
            for axis in range(3):
                spans[strand, axis] *= 2 * (end % 2) - 1
            continue
        while next_site < len(any_site) and joined[end] < 0:
            if not sites.is_taken[any_site[next_site]]:
                joined[end] = _take(sites, any_site[next_site])
            next_site += 1


@kernel
def react_arms(sites: Sites, centres: Floats, lengths: Floats, stars: Integers, reactions: Reactions) -> None:
    """One arm after another, each of one of these `stars`, joins a star of the other kind nearby."""
    random_numbers, joined, spans = reactions
    for arm, star in enumerate(stars):
        joined[arm] = _take_nearby(sites, row(centres, star), lengths[star], random_numbers[arm], spans, arm)


@inline
def _take_nearby(sites: Sites, here: Triple, length: float, random_number: float, spans: Floats, strand: int) -> int:
    """A free site, by the Gaussian weight of the span to it; −1 if none is in reach. No strand outspans its contour."""
    longest = length + sites.longest_arm
    near = sites.candidates
    reach = min(_REACH * math.sqrt(longest), longest)
    count = _weigh_nearby(sites, here, length, reach)
    for candidate in range(count):
        if near.weight[candidate] >= random_number * near.weight[count - 1]:
            set_row(spans, strand, row(near.span, candidate))
            site = near.crosslink[candidate] * (len(sites.is_taken) // len(sites.room))
            while sites.is_taken[site]:
                site += 1
            return _take(sites, site)
    return -1


@inline
def _weigh_nearby(sites: Sites, here: Triple, length: float, reach: float) -> int:
    """List the candidates in the cells that a sphere of this reach meets. Returns their number."""
    grid = sites.grid
    count = 0
    width = grid.box[0, 0] / grid.cells[0], grid.box[1, 1] / grid.cells[1], grid.box[2, 2] / grid.cells[2]
    for i in cells_near(here[0], reach, width[0]):
        left_by_x = reach * reach - _outside(here[0], i, width[0]) ** 2
        for j in cells_near(here[1], math.sqrt(max(left_by_x, 0.0)), width[1]):
            left_by_y = left_by_x - _outside(here[1], j, width[1]) ** 2
            for k in cells_near(here[2], math.sqrt(max(left_by_y, 0.0)), width[2]):
                first, last, shift = run_in(grid, i, j, k)
                origin = minus(here, shift)
                for point in range(first, last):
                    span = minus(row(grid.place, point), origin)
                    count = _weigh(sites, grid.source[point], length, square(span), span, count)
    return count


@inline
def _weigh(sites: Sites, crosslink: int, length: float, distance_squared: float, span: Triple, count: int) -> int:
    """Add a crosslink to so many candidates, if it has a free site within reach. Returns their new number."""
    whole = length + sites.arm[crosslink]
    near = sites.candidates
    if not sites.room[crosslink] or distance_squared > min(_REACH * _REACH, whole) * whole:
        return count
    weight = sites.room[crosslink] * math.exp(-1.5 * distance_squared / whole) / (whole * math.sqrt(whole))
    near.weight[count] = weight + (near.weight[count - 1] if count else 0.0)
    near.crosslink[count] = crosslink
    set_row(near.span, count, span)
    return count + 1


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
