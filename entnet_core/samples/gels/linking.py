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
from entnet_core.support.triples import minus, plus, row, square
from entnet_core.topology.grid import Grid, cells_near, cubic_grid, run_in

# In root-mean-square spans. The weight there is a millionth.
REACH = 3.0
_MOST_PICKS_PER_STRAND = 1000


class _Sites(NamedTuple):
    grid: Grid
    crosslinks: Floats
    holder: Integers  # of each site: 2·strand + end, or −1


def link_ends(
    crosslinks: Floats, side: float, functionality: int, bonds: Integers, is_linked: Flags, rng: np.random.Generator
) -> tuple[Integers, Floats]:
    """Each strand's two crosslinks, which mean nothing where an end is not linked, and its end-to-end vector."""
    sites = _Sites(cubic_grid(crosslinks, side, 2), crosslinks, np.full(len(crosslinks) * functionality, -1))
    site = np.zeros(is_linked.shape, np.int64)
    spans = rng.normal(size=(len(bonds), 3)) * np.sqrt(bonds / 3)[:, None]
    bridging = np.flatnonzero(is_linked[:, 1])
    starts = rng.permutation(len(sites.holder))
    if not _link(sites, bonds, bridging, starts, site, spans, int(rng.integers(2**32))):
        raise ValueError(
            "density: the crosslinks lie too far apart for these strands. Raise it, or lower `conversion`."
        )
    dangling = np.flatnonzero(is_linked[:, 0] & ~is_linked[:, 1])
    site[dangling, 0] = rng.permutation(np.flatnonzero(sites.holder < 0))[: len(dangling)]
    return site // functionality, spans


@allocating_kernel
def _link(
    sites: _Sites, bonds: Integers, bridging: Integers, starts: Integers, site: Integers, spans: Floats, seed: int
) -> bool:
    """Link both ends of each bridging strand, from the next free one of the `starts`. False if that finds no end."""
    np.random.seed(seed)  # noqa: NPY002
    picks = next_start = 0
    for strand in bridging:
        while sites.holder[starts[next_start]] >= 0:
            next_start += 1
        site[strand, 0] = starts[next_start]
        sites.holder[starts[next_start]] = 2 * strand
        seeking = 2 * strand + 1
        while seeking >= 0:
            mover, end = seeking // 2, seeking % 2
            picked = _pick(sites, site[mover, 1 - end], bonds[mover], spans[mover], True)
            if picked < 0:
                picked = _pick(sites, site[mover, 1 - end], bonds[mover], spans[mover], False)
            for axis in range(3):
                spans[mover, axis] *= 2 * end - 1
            site[mover, end] = picked
            sites.holder[picked], seeking = seeking, sites.holder[picked]
            picks += 1
            if picks > _MOST_PICKS_PER_STRAND * (len(bonds) + 100):
                return False
    return True


@inline
def _pick(sites: _Sites, anchor: int, bonds: int, span: Floats, only_free: bool) -> int:
    """Another site near the anchor, by its weight; −1 if there is none. Leaves the vector to it in `span`."""
    grid, crosslinks, holder = sites
    functionality = len(holder) // len(crosslinks)
    here = row(crosslinks, anchor // functionality)
    reach = REACH * math.sqrt(bonds)
    width = grid.box[0, 0] / grid.cells[0]
    total, picked = 0.0, -1
    for i in cells_near(here[0], reach, width):
        for j in cells_near(here[1], reach, width):
            for k in cells_near(here[2], reach, width):
                first, last, shift = run_in(grid, i, j, k)
                for crosslink in grid.source[first:last]:
                    away = minus(plus(row(crosslinks, crosslink), 1.0, shift), here)
                    if square(away) > reach * reach:
                        continue
                    weight = math.exp(-1.5 * square(away) / bonds)
                    for site in range(crosslink * functionality, (crosslink + 1) * functionality):
                        if site != anchor and (holder[site] < 0 or not only_free):
                            # A site replaces the pick so far with the chance of its weight over the weight so far.
                            total += weight
                            if np.random.random() * total < weight:  # noqa: NPY002
                                picked = site
                                span[0], span[1], span[2] = away
    return picked
