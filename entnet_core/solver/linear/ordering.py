"""Which unknown of a network comes when."""

import itertools
from typing import Any

import numpy as np

from entnet_core.model import periodic
from entnet_core.model.network import Network
from entnet_core.solver.linear.dissection import Tree, dissect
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
    keys = _keys(network)
    low = np.full((len(keys), len(weight)), np.inf, np.float32)
    high = -low
    low[:, :nodes] = high[:, :nodes] = keys
    _spans(chains.tail, chains.head, chains.owner + nodes, weight, low, high)
    spans = low.take(vertices, axis=1), high.take(vertices, axis=1)
    order, start, parent = dissect(*spans, weight[vertices], _LEAF_UNKNOWNS)

    ordered = vertices[order]
    first = np.concatenate([[0], np.cumsum(weight[ordered])])
    count = int(first[-1])
    place = np.full(len(weight), count)
    place[ordered] = first[:-1]
    coordinate = np.where(free, place[:nodes, None] + np.cumsum(free, axis=1) - 1, count)
    return Numbering(coordinate, place[nodes:], count), Tree(first[start], parent)


def _keys(network: Network) -> Floats:
    """Coordinates to cut along, with shape (directions, nodes): the diagonals, which chains follow, and the axes."""
    nodes, dimensions = network.positions.shape
    positions = periodic.wrapped(network.positions, network.box)
    axes = np.array([along - along.min() for along in positions.T])
    spacing = axes.max() / nodes ** (1 / dimensions)
    if network.is_graded:
        axes = _rings_unrolled(positions[:, :2])
    elif network.segment_extent.mean() > 4 * spacing:
        axes = _graph_coordinates(network)
    directions = [d for d in itertools.product((1, -1, 0), repeat=len(axes)) if d > (0,) * len(axes)]
    directions.sort(key=lambda direction: direction.count(0))
    return np.einsum("da,an->dn", np.array(directions, float), axes / max(axes.max(), 1e-300))


def _rings_unrolled(positions: Floats) -> Floats:
    """A graded network is a tube, with as many nodes in each ring. These are places on that tube."""
    away = positions - np.median(positions, axis=0)
    distance = np.hypot(*away.T)
    along = np.argsort(np.argsort(distance)) / len(distance)
    around = away.T / np.maximum(distance, np.quantile(distance, 0.05))
    return np.vstack([along, 0.1 * (1 + around)])


def _graph_coordinates(network: Network) -> Floats:
    """Where segments reach far past their neighbours, steps from distant nodes say more than positions do."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import dijkstra

    chains, (nodes, dimensions) = network.chains, network.positions.shape
    ends = chains.tail.astype(np.int32), chains.head.astype(np.int32)
    graph = coo_array((np.ones(len(chains.tail)), ends), shape=(nodes, nodes)).tocsr()
    steps = []
    landmark = chains.tail[0]
    for _ in range(dimensions + 2):
        steps.append(np.nan_to_num(dijkstra(graph, directed=False, indices=landmark, unweighted=True), posinf=-1))
        landmark = np.min(steps[1:] or steps, axis=0).argmax()
    return np.array([steps[1], *steps[3:]])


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
