"""Polymer strands, bead by bead, and the network that they make once some are entangled."""

from typing import NamedTuple

import numpy as np

from entnet_core.arrays import Floats, Integers
from entnet_core.checks import number, whole
from entnet_core.jit import allocating_kernel
from entnet_core.model import periodic
from entnet_core.model.chains import Chains
from entnet_core.model.network import Network

# Two beads are close within this many root-mean-square bonds: the first shell of neighbours in a melt.
CLOSE = 1.3


class Strands(NamedTuple):
    box: Floats
    nodes: Floats  # the crosslinks and the free ends
    ends: Integers  # (strands, 2)
    bonds: Integers  # how many each strand has
    steps: Floats  # every bond's vector, strand by strand


def rms_bond(strands: Strands) -> float:
    return float(np.sqrt(np.einsum("ba,ba->", strands.steps, strands.steps) / len(strands.steps)))


def strand_network(strands: Strands, bond_length: float, entanglements: float, seed: int) -> Network:
    """A chain for each strand, with `entanglements` on each on average. Each is a node midway between two beads."""
    if number("entanglements", entanglements) < 0:
        raise ValueError(f"entanglements: {entanglements:g} is negative.")
    wanted, rng = round(entanglements * len(strands.bonds) / 2), np.random.default_rng([whole("seed", seed, 0), 2])
    # A strand of N bonds has N + 1 beads, of which the first and the last are nodes.
    first = np.cumsum(strands.bonds + 1) - strands.bonds - 1
    last, strand = first + strands.bonds, np.repeat(np.arange(len(first)), strands.bonds + 1)
    beads = np.cumsum(np.insert(strands.steps, first - np.arange(len(first)), 0, axis=0), axis=0)
    beads += (strands.nodes[strands.ends[:, 0]] - beads[first])[strand]
    node = np.full(len(beads), -1)
    node[first], node[last] = strands.ends.T

    positions = strands.nodes
    if wanted:
        one, other, between = _draw_pairs(strands, beads, strand, np.flatnonzero(node < 0), wanted, rng)
        node[one] = node[other] = len(positions) + np.arange(wanted)
        beads[one] += between / 2
        beads[other] -= between / 2
        positions = np.vstack([positions, periodic.wrapped(beads[one], strands.box)])

    stops = np.flatnonzero(node >= 0)
    chains = Chains(node[stops], np.append(np.searchsorted(stops, first), len(stops)))
    tail, head = np.delete(stops, chains.start[1:] - 1), np.delete(stops, chains.start[:-1])
    around = beads[head] - beads[tail] - (positions[chains.head] - positions[chains.tail])
    images = periodic.images_of(around, strands.box)
    return Network(positions, chains, box=strands.box, images=images, lengths=bond_length * (head - tail))


def _draw_pairs(
    strands: Strands, beads: Floats, strand: Integers, inner: Integers, wanted: int, rng: np.random.Generator
) -> tuple[Integers, Integers, Floats]:
    """Close beads of different strands, each in one pair at most, and the vector from the one to the other."""
    reach = CLOSE * rms_bond(strands)
    one, other, between = periodic.close_pairs(beads[inner], strands.box, reach)
    differ = strand[inner[one]] != strand[inner[other]]
    one, other, between = inner[one[differ]], inner[other[differ]], between[differ]
    # A pair's lot comes from the later digits of its distance, so that the beads' numbering does not matter.
    lot = (rng.uniform(50, 100) * np.linalg.norm(between, axis=1) / reach + rng.random()) % 1
    chosen = _first_come(one, other, np.argsort(lot + 1e-11 * rng.random(len(lot))), len(beads))
    if len(chosen) < wanted:
        raise ValueError(
            f"entanglements: {wanted} are asked for, but there are too few close pairs of beads on different "
            f"strands: {len(chosen)}, or {2 * len(chosen) / len(strands.bonds):.3g} a strand."
        )
    return one[chosen[:wanted]], other[chosen[:wanted]], between[chosen[:wanted]]


@allocating_kernel
def _first_come(one: Integers, other: Integers, order: Integers, beads: int) -> Integers:
    """The pairs, in this order, whose beads are both still free."""
    is_taken, chosen, count = np.zeros(beads, np.bool_), np.empty(beads // 2, np.int64), 0
    for pair in order:
        if not (is_taken[one[pair]] or is_taken[other[pair]]):
            is_taken[one[pair]] = is_taken[other[pair]] = True
            chosen[count] = pair
            count += 1
    return chosen[:count]
