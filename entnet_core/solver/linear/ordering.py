"""Which unknown of a network comes when."""

import itertools
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from entnet_core.model import periodic
from entnet_core.model.network import Network
from entnet_core.solver.linear.dissection import Tree, dissect
from entnet_core.solver.linear.graph_dissection import dissect_graph
from entnet_core.solver.problem import Numbering
from entnet_core.support.arrays import Flags, Floats, Integers
from entnet_core.support.jit import kernel

# Regions of this many unknowns are cut no further: a small dense front costs less than the bookkeeping of two.
_LEAF_UNKNOWNS = 24


def number_unknowns(network: Network, free: Flags) -> tuple[Numbering, Tree]:
    """Number the free coordinates, and the tensions of the chains of several segments, by nested dissection.

    The tension of a single segment is eliminated at once. That of a longer chain would couple all its nodes.
    """
    chains = network.chains
    nodes = len(free)
    weight: Any = np.concatenate([free.sum(axis=1), chains.segments > 1])
    vertices = np.flatnonzero(weight)
    if len(vertices) > _LEAF_UNKNOWNS and _reaches_far(network):
        order, start, parent = dissect_graph(
            _couplings(network)[vertices][:, vertices], weight[vertices], _LEAF_UNKNOWNS
        )
    else:
        low, high = (ends.take(vertices, axis=1) for ends in _spans_in_space(network, weight))
        order, start, parent = dissect(low, high, weight[vertices], _LEAF_UNKNOWNS)

    ordered = vertices[order]
    first = np.concatenate([[0], np.cumsum(weight[ordered])])
    count = int(first[-1])
    place = np.full(len(weight), count)
    place[ordered] = first[:-1]
    coordinate = np.where(free, place[:nodes, None] + np.cumsum(free, axis=1) - 1, count)
    return Numbering(coordinate, place[nodes:], count), Tree(first[start], parent)


def _reaches_far(network: Network) -> bool:
    """Whether some segments reach far past their neighbours. Then no straight cut is a small one."""
    nodes, dimensions = network.positions.shape
    spacing = np.ptp(periodic.wrapped(network.positions, network.box), axis=0).max() / nodes ** (1 / dimensions)
    extent = network.segment_extent
    return bool(extent.mean() > 4 * spacing or extent.max() > 5 * np.median(extent))


def _couplings(network: Network) -> csr_array:
    """Which vertices share a segment: its two nodes, and its chain's tension."""
    chains, nodes = network.chains, len(network.positions)
    tension = nodes + chains.owner
    one, other = np.hstack([(chains.tail, chains.head), (chains.tail, tension), (chains.head, tension)])
    graph = csr_array((one != other, (one, other)), shape=(nodes + len(chains),) * 2)
    return graph + graph.T


def _spans_in_space(network: Network, weight: Integers) -> tuple[Floats, Floats]:
    """What `dissect` takes, to cut along the diagonals, which chains follow, and the axes."""
    chains, positions = network.chains, periodic.wrapped(network.positions, network.box)
    axes = np.array([along - along.min() for along in positions.T])
    directions = [d for d in itertools.product((1, -1, 0), repeat=len(axes)) if d > (0,) * len(axes)]
    directions.sort(key=lambda direction: direction.count(0))
    keys = np.einsum("da,an->dn", np.array(directions, float), axes / max(axes.max(), 1e-300))
    low = np.full((len(keys), len(weight)), np.inf, np.float32)
    high = -low
    low[:, : len(positions)] = high[:, : len(positions)] = keys
    _spans(chains.tail, chains.head, chains.owner + len(positions), weight, low, high)
    return low, high


@kernel
def _spans(tail: Integers, head: Integers, chain: Integers, weight: Integers, low: Floats, high: Floats) -> None:
    """Widen the vertices' keys into the spans that `dissect` takes.

    A node reaches up to its highest neighbour. A tension straddles a cut only if its chain has nodes on both sides.
    """
    for d in range(len(low)):
        for s in range(len(tail)):
            a, b = tail[s], head[s]
            if weight[a] and weight[b]:
                high[d, a], high[d, b] = max(high[d, a], low[d, b]), max(high[d, b], low[d, a])
        for s in range(len(tail)):
            for node in (tail[s], head[s]):
                if weight[node]:
                    low[d, chain[s]] = min(low[d, chain[s]], high[d, node])
                    high[d, chain[s]] = max(high[d, chain[s]], low[d, node])
        for s in range(len(tail)):
            if low[d, chain[s]] == np.inf:
                low[d, chain[s]] = high[d, chain[s]] = low[d, tail[s]]
