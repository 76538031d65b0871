"""A network in the form that the interior-point kernels take, and the arrays that they work in.

Arrays over segments have shape (segments,) or, for points of the cone, (1 + dimensions, segments).
"""

from typing import NamedTuple

import numpy as np

from entnet_core.arrays import Floats, Integers
from entnet_core.model.network import Network
from entnet_core.solver.ordering import Numbering
from entnet_core.solver.simd import LANES, aligned_zeros


class Problem(NamedTuple):
    """What stays the same during a solve. Slack chains between fixed points pad the segments to whole packs."""

    tail: Integers  # (dimensions, segments): the unknown of each coordinate of the first node
    head: Integers
    owner: Integers
    rest: Floats  # each segment's rest length and vector
    pulled: Floats  # how the vector changes with λ while the unknowns stay
    length: Floats  # each chain's rest length
    tension: Integers  # each chain's unknown
    unknowns: int  # also the place of whatever is no unknown


class Iterate(NamedTuple):
    """A point strictly inside the cones."""

    shift: Floats  # of each unknown coordinate from positions + (λ − 1)·pull
    primal: Floats  # (t, d): a length of at least |d|, and the segment's vector
    dual: Floats  # (f, q): the chain's tension, and minus the segment's force
    tension: Floats  # f, for each chain


class Response(NamedTuple):
    """The law at an iterate, for each chain."""

    strain: Floats  # Σ|d|/L − 1
    law_strain: Floats  # g(f) − 1, at which the law gives the tension f
    compliance: Floats  # g′(f), or a chord's slope while the chain is far from its law


class Scaling(NamedTuple):
    """Nesterov and Todd's W = η·boost(w, ·), with W·dual = W⁻¹·primal."""

    w: Floats
    eta: Floats
    inverse_norms: Floats  # (2, segments): 1/√det of the primal and the dual point
    pivot: Floats  # Σc + L·g′, for each chain
    condensed: Floats  # 1/pivot for a segment that is a whole chain, and 0 for the others


class Direction(NamedTuple):
    """A Newton direction."""

    goal: Floats  # r, in Δprimal + W²·Δdual = r
    primal: Floats
    dual: Floats


def pose(network: Network, numbering: Numbering) -> Problem:
    chains, dimensions = network.chains, network.positions.shape[1]
    count = len(chains.tail)
    padding = -count % LANES
    rest, pulled = aligned_zeros(2, 1 + dimensions, count + padding)
    tail, head = np.full((2, dimensions, count + padding), numbering.unknowns, np.uint32)
    for axis in range(dimensions):
        position, pull, unknown = network.positions[:, axis], network.pull[:, axis], numbering.coordinate[:, axis]
        rest[1 + axis, :count] = position[chains.head] - position[chains.tail]
        pulled[1 + axis, :count] = pull[chains.head] - pull[chains.tail]
        tail[axis, :count], head[axis, :count] = unknown[chains.tail], unknown[chains.head]
    rest[0, :count], rest[0, count:] = network.segment_length, network.segment_length.mean()
    return Problem(
        tail=tail,
        head=head,
        owner=np.concatenate([chains.owner, len(chains) + np.arange(padding)]).astype(np.uint32),
        rest=rest,
        pulled=pulled,
        length=np.concatenate([network.chain_length, rest[0, count:]]),
        tension=np.concatenate([numbering.tension, np.full(padding, numbering.unknowns)]).astype(np.uint32),
        unknowns=numbering.unknowns,
    )
