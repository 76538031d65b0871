"""Which sites the ends of the strands are linked to.

A strand of N bonds starts at a free site, and picks another free one with the weight exp(−1.5r²/N). The last few
strands find none within their reach. Such a strand takes an occupied site, whose strand gives way and picks again.
So no strand is stretched across the box, and the time grows about as the number of strands.
"""

import math
from typing import NamedTuple

import numpy as np

from entnet_core.support.arrays import Flags, Floats, Integers
from entnet_core.support.jit import allocating_kernel, inline

# In root-mean-square spans. The weight there is a millionth.
REACH = 3.0
_MOST_PICKS_PER_STRAND = 1000


class _Grid(NamedTuple):
    """The crosslinks, sorted into cubic cells."""

    crosslinks: Floats
    members: Integers  # (cells, the most in any): −1 beyond a cell's own
    cells: int  # along a side
    width: float  # of a cell


def link_ends(
    crosslinks: Floats, side: float, functionality: int, bonds: Integers, is_linked: Flags, rng: np.random.Generator
) -> tuple[Integers, Floats]:
    """Each strand's two crosslinks, which mean nothing where an end is not linked, and its end-to-end vector."""
    holder = np.full(len(crosslinks) * functionality, -1)  # for each site: 2·strand + end
    site, spans = np.zeros(is_linked.shape, np.int64), rng.normal(size=(len(bonds), 3)) * np.sqrt(bonds / 3)[:, None]
    bridging, grid = np.flatnonzero(is_linked[:, 1]), sorted_into_cells(crosslinks, side, 2)
    if not _link(grid, bonds, bridging, rng.permutation(len(holder)), holder, site, spans, int(rng.integers(2**32))):
        raise ValueError(
            "density: the crosslinks lie too far apart for these strands. Raise it, or lower `conversion`."
        )
    dangling = np.flatnonzero(is_linked[:, 0] & ~is_linked[:, 1])
    site[dangling, 0] = rng.permutation(np.flatnonzero(holder < 0))[: len(dangling)]
    return site // functionality, spans


def sorted_into_cells(crosslinks: Floats, side: float, in_a_cell: int) -> _Grid:
    cells = max(1, int((len(crosslinks) / in_a_cell) ** (1 / 3)))
    cell = np.ravel_multi_index(tuple((crosslinks * cells / side).astype(int).T), (cells,) * 3, mode="clip")
    order = np.argsort(cell, kind="stable")
    place = np.arange(len(cell)) - np.searchsorted(cell[order], cell[order])
    members = np.full((cells**3, place.max() + 1), -1, np.int32)
    members[cell[order], place] = order
    return _Grid(crosslinks, members, cells, side / cells)


@allocating_kernel
def _link(
    grid: _Grid,
    bonds: Integers,
    bridging: Integers,
    starts: Integers,
    holder: Integers,
    site: Integers,
    spans: Floats,
    seed: int,
) -> bool:
    """Link both ends of each bridging strand, from the next free one of the `starts`. False if that finds no end."""
    np.random.seed(seed)  # noqa: NPY002
    picks = next_start = 0
    for strand in bridging:
        while holder[starts[next_start]] >= 0:
            next_start += 1
        site[strand, 0], holder[starts[next_start]] = starts[next_start], 2 * strand
        seeking = 2 * strand + 1
        while seeking >= 0:
            mover, end = seeking // 2, seeking % 2
            picked = _pick(grid, holder, site[mover, 1 - end], bonds[mover], spans[mover], True)
            if picked < 0:
                picked = _pick(grid, holder, site[mover, 1 - end], bonds[mover], spans[mover], False)
            for axis in range(3):
                spans[mover, axis] *= 2 * end - 1
            site[mover, end] = picked
            holder[picked], seeking = seeking, holder[picked]
            picks += 1
            if picks > _MOST_PICKS_PER_STRAND * (len(bonds) + 100):
                return False
    return True


@inline
def _pick(grid: _Grid, holder: Integers, anchor: int, bonds: int, span: Floats, only_free: bool) -> int:
    """Another site near the anchor, by its weight; −1 if there is none. Leaves the vector to it in `span`."""
    cells, functionality = grid.cells, len(holder) // len(grid.crosslinks)
    x, y, z = grid.crosslinks[anchor // functionality]
    reach, side, total, picked = REACH * math.sqrt(bonds), cells * grid.width, 0.0, -1
    for i in cells_near(x, reach, grid.width):
        for j in cells_near(y, reach, grid.width):
            for k in cells_near(z, reach, grid.width):
                for crosslink in grid.members[(i % cells * cells + j % cells) * cells + k % cells]:
                    if crosslink < 0:
                        break
                    there = grid.crosslinks[crosslink]
                    away = (
                        there[0] + i // cells * side - x,
                        there[1] + j // cells * side - y,
                        there[2] + k // cells * side - z,
                    )
                    square = away[0] ** 2 + away[1] ** 2 + away[2] ** 2
                    if square > reach * reach:
                        continue
                    weight = math.exp(-1.5 * square / bonds)
                    for site in range(crosslink * functionality, (crosslink + 1) * functionality):
                        if site != anchor and (holder[site] < 0 or not only_free):
                            # Each site replaces the pick so far by its share of the weight so far.
                            total += weight
                            if np.random.random() * total < weight:  # noqa: NPY002
                                picked, (span[0], span[1], span[2]) = site, away
    return picked


@inline
def cells_near(place: float, reach: float, width: float) -> range:
    """Along one axis. Those beyond the box stand for its images."""
    return range(math.floor((place - reach) / width), math.floor((place + reach) / width) + 1)
