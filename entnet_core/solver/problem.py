"""A network in the form that the solver's kernels take, and the arrays that they work in.

Arrays over segments have shape (segments,) or, for points of the cone, (1 + dimensions, segments).
"""

from typing import NamedTuple

import numpy as np

from entnet_core.model.network import Network
from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.jit import kernel
from entnet_core.support.simd import LANES, aligned_zeros, span
from entnet_core.support.team import even_cuts

# A thread takes at least this many segments at a time, beside which handing them over costs little.
_BLOCK_SEGMENTS = 15_000
_MOST_BLOCKS = 24


class Numbering(NamedTuple):
    """Places among the unknowns. Whatever is not an unknown has the place `unknowns`, just past the end."""

    coordinate: Integers  # (nodes, dimensions)
    tension: Integers  # (chains,)
    unknowns: int


class Problem(NamedTuple):
    """What stays the same during a solve. Idle chains, which join nothing, pad the segments to whole packs."""

    tail: Integers  # (dimensions, segments): the unknown of each coordinate of the first node
    head: Integers
    owner: Integers
    joins: Floats  # 1 for a segment between two nodes; 0 for one that is idle, broken, or a loop
    mean_length: Floats  # the mean rest length of its chain's segments
    weight: Floats  # the segment's weight in the barrier; the weights add up to 1
    pulled: Floats  # how the vector changes with λ while the unknowns stay
    length: Floats  # each chain's rest length
    stiffness: Floats
    tension: Integers  # each chain's unknown
    unknowns: int  # also the place of whatever is no unknown


class Block(NamedTuple):
    """A range of whole chains whose segments fill whole packs."""

    first: int
    last: int
    first_chain: int
    last_chain: int


class Iterate(NamedTuple):
    """A point strictly inside the cones."""

    shift: Floats  # of each unknown coordinate from its affine place
    primal: Floats  # (t, d): a length of at least |d|, and the segment's vector
    dual: Floats  # (f, q): the chain's tension, and minus the segment's force
    tension: Floats  # f, for each chain


class Response(NamedTuple):
    """The law at an iterate, for each chain. A strain counts from the stretch at which the law is taut."""

    strain: Floats  # of Σ|d|
    law_strain: Floats  # at which the law gives the tension f
    law_length: Floats  # at that strain
    compliance: Floats  # the change of that strain with f, or a chord's slope while the chain is far from its law


class Scaling(NamedTuple):
    """Nesterov and Todd's W = η·boost(w, ·), with W·dual = W⁻¹·primal."""

    w: Floats
    eta: Floats
    inverse_norms: Floats  # (2, segments): 1/√det of the primal and the dual point
    pivot: Floats  # Σc + L·g′, for each chain
    condensed: Floats  # 1/pivot for a segment that is a whole chain, and 0 for the others


class Direction(NamedTuple):
    """A Newton direction. It removes an excess: Δprimal + W²·Δdual = r = −excess."""

    primal: Floats
    dual: Floats


def pose(network: Network, numbering: Numbering) -> Problem:
    chains = network.chains
    dimensions = network.positions.shape[1]
    count = len(chains.tail)
    none = numbering.unknowns
    idle = -count % LANES
    joins, mean_length, weight = aligned_zeros(3, count + idle)
    joins[:count] = chains.tail != chains.head
    tail, head = np.full((2, dimensions, count + idle), none, np.uint32)
    for axis, unknown in enumerate(numbering.coordinate.T):
        tail[axis, :count], head[axis, :count] = unknown[chains.tail], unknown[chains.head]
    tail[:, joins == 0] = head[:, joins == 0] = none
    owner = np.concatenate([chains.owner, len(chains) + np.arange(idle)]).astype(np.uint32)
    length = np.concatenate([network.chain_length, np.full(idle, network.segment_length.mean())])
    stiffness = np.concatenate([network.stiffness, np.full(idle, network.stiffness.mean())])
    mean_length[:] = (length / np.bincount(owner))[owner]
    # An even barrier would put a huge tension on a tiny segment, such as a foam has. This one strains all alike.
    weight[:] = stiffness[owner] * mean_length
    weight /= weight.sum()
    tension = np.concatenate([numbering.tension, np.full(idle, none)]).astype(np.uint32)
    pulled = aligned_zeros(1 + dimensions, count + idle)
    return Problem(tail, head, owner, joins, mean_length, weight, pulled, length, stiffness, tension, none)


def blocks_of(problem: Problem) -> list[Block]:
    segments = len(problem.owner)
    count = min(_MOST_BLOCKS, 2 * (segments // (2 * _BLOCK_SEGMENTS)))
    if not count:
        return [Block(0, segments, 0, len(problem.length))]
    first_segment = np.append(np.flatnonzero(np.diff(problem.owner.astype(np.int64), prepend=-1)), segments)
    chain = np.flatnonzero(first_segment % LANES == 0)
    chain = chain[even_cuts(first_segment[chain], segments, count)].tolist()
    first = first_segment[chain].tolist()
    return [Block(first[k], first[k + 1], chain[k], chain[k + 1]) for k in range(len(chain) - 1)]


def value_rows(dimensions: int) -> int:
    """The matrix's values have shape (rows, segments): K's lower triangle by rows, and then v."""
    return dimensions * (dimensions + 3) // 2


@kernel
def sum_at_nodes(problem: Problem, points: Floats, vector: Floats) -> None:
    """vector = Bᵀ·(the tails of `points`)."""
    for k in range(len(vector)):
        vector[k] = 0
    for a in range(len(problem.tail)):
        head, tail, along = problem.head[a], problem.tail[a], points[1 + a]
        for s in span(0, len(along)):
            vector[head[s]] += along[s]
            vector[tail[s]] -= along[s]
    vector[problem.unknowns] = 0


@kernel
def place_tensions(tension: Integers, factor: float, per_chain: Floats, vector: Floats) -> None:
    """Write a multiple of each chain's value at its `tension`'s place among the unknowns, if it has one."""
    for chain in span(0, len(per_chain)):
        vector[tension[chain]] = factor * per_chain[chain]
    vector[-1] = 0
