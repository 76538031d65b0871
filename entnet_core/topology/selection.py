"""Which strands of some beads have primitive paths, as ropes in the order of their lowest beads."""

from typing import NamedTuple

import numpy as np

from entnet_core.model.arms import chains_along
from entnet_core.model.chains import Chains
from entnet_core.support.arrays import Flags, Floats, Integers
from entnet_core.topology.ropes.mesh import Ropes
from entnet_core.topology.strands import Strands, trace_strands

# Beads at one place would never part, so each is moved by about this share of a bond.
_JITTER = 1e-7


class Selection(NamedTuple):
    ropes: Ropes
    bonds: Integers  # how many each has
    is_ring: Flags  # whether it is closed and free, with no crosslink
    is_network: bool
    spanning: int
    bond: float  # the median bond's length

    def held_nodes(self) -> Flags:
        """The crosslinks and the free ends. A ring's node is only where its list of beads starts."""
        return np.bincount(self.ropes.ends[~self.is_ring].ravel(), minlength=self.ropes.ends.max() + 1) > 0


def select(positions: Floats, bonds: Integers, box: Floats | None) -> Selection:
    """In a network: the strands that hold, and the free rings. The rest retracts or diffuses away. In a melt: all."""
    strands, arms = trace_strands(positions, bonds, box)
    is_ring, holding = _free_rings(strands), strands.holding()
    # A gel winds through its box. Where nothing does, a network is a piece with cycles that is most of the polymer.
    crosslinked = strands.bonds[holding & ~is_ring].sum()
    winds = strands.pieces().winds()[~is_ring].any()
    is_network = bool(winds or 2 * crosslinked > strands.bonds[~is_ring].sum())
    if is_network:
        bonds = bonds[arms[np.repeat(holding | is_ring, strands.bonds)] // 2]
        strands, arms = trace_strands(positions, bonds, box)

    lengths = np.linalg.norm(strands.steps, axis=1)
    bond = float(np.median(lengths[lengths > 0])) if lengths.any() else 0.0
    beads = chains_along(arms, np.append(strands.first_bond, len(arms)), bonds.ravel())
    ropes, order = _in_order(strands, beads, positions)
    inner = np.delete(np.arange(len(ropes.x)), np.concatenate([ropes.start[:-1], ropes.start[1:] - 1]))
    ropes.x[inner] += np.random.default_rng(0).normal(0, _JITTER * bond, (len(inner), 3))
    spanning = strands.pieces().spanning()
    return Selection(ropes, strands.bonds[order], _free_rings(strands)[order], is_network, spanning, bond)


def _in_order(strands: Strands, beads: Chains, positions: Floats) -> tuple[Ropes, Integers]:
    """The ropes, and the strand that each is. Each starts where its lower end is given, or runs as its beads count."""
    firsts, lowest = beads.start[:-1], np.minimum.reduceat(beads.nodes, beads.start[:-1])
    # Strands that meet at their lowest bead go by their next lowest.
    others = np.where(beads.nodes == np.repeat(lowest, strands.bonds + 1), beads.nodes.max(), beads.nodes)
    order = np.lexsort((np.minimum.reduceat(others, firsts), lowest))
    first, last = beads.ends.T
    is_backward = np.where(first == last, beads.total(np.sign(beads.head - beads.tail)) < 0, last < first)

    counts = strands.bonds[order] + 1
    start, strand = np.concatenate([[0], np.cumsum(counts)]), np.repeat(order, counts)
    along = np.arange(len(strand)) - np.repeat(start[:-1], counts)
    source = firsts[strand] + np.where(is_backward[strand], strands.bonds[strand] - along, along)
    x = strands.beads()[source]
    x += np.repeat(positions[beads.nodes[source[start[:-1]]]] - x[start[:-1]], counts, axis=0)
    return Ropes(x, start, np.where(is_backward[:, None], strands.ends[:, ::-1], strands.ends)[order]), order


def _free_rings(strands: Strands) -> Flags:
    first, last = strands.ends.T
    return (first == last) & (np.bincount(strands.ends.ravel())[first] == 2)
