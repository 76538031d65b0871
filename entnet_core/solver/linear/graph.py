"""The network as conjugate gradients take it: nodes and chains in an order that keeps neighbours together."""

from typing import NamedTuple

import numpy as np

from entnet_core.model import periodic
from entnet_core.model.network import Network
from entnet_core.support.arrays import Flags, Floats, Integers
from entnet_core.support.jit import kernel
from entnet_core.support.simd import item, prefetch, put, signed
from entnet_core.support.team import Team, even_cuts
from entnet_core.support.triples import apply, dot, plus, put_all, symmetric_at, triple_at

# Chains or nodes whose arrays stay in one core's cache from one loop over them to the next.
PART = 1024
# A large box does not fit the caches, so what a segment or an arm points to is fetched so many before its turn.
AHEAD = 32


class Graph(NamedTuple):
    """Vectors over the nodes have shape (nodes, 3). Arm 2s is segment s at its tail, and arm 2s + 1 at its head."""

    free: Floats  # (nodes, 3): 1 for a coordinate that can move
    ends: Integers  # (segments, 2): tail and head
    is_loop: Flags  # whether a segment's two ends are one node
    owner: Integers  # each segment's chain
    first_segment: Integers  # of each chain, and at last their number
    first_arm: Integers  # of each node among the `arms`
    arms: Integers
    source: Integers  # each segment's place in the network
    chain_source: Integers
    parts: Integers  # the first chain of each part


class Matrix(NamedTuple):
    """BᵀKB + Σ u·uᵀ/pivot over the chains, where u = Bᵀv over a chain's segments. The tensions are eliminated."""

    values: Floats  # (segments, 9): K, and then v
    inverse_pivot: Floats  # 0 for a chain of one segment, whose K holds that term already


class Product(NamedTuple):
    """What a multiplication by the matrix leaves."""

    forces: Floats  # on each segment. Their sum at the nodes is Ax.
    slides: Floats  # each chain's u·x
    sums: Floats  # each part's portion of the work that the forces do along x


def graph_of(network: Network) -> tuple[Graph, Integers]:
    """With each node's place in the graph."""
    chains, (nodes, dimensions) = network.chains, network.positions.shape
    order = _along_a_curve(network)
    place = np.empty(nodes, np.int64)
    place[order] = np.arange(nodes)
    chain_source = np.argsort(place[chains.nodes[(chains.start[:-1] + chains.start[1:]) // 2]], kind="stable")
    sizes = chains.segments[chain_source]
    first_segment = np.concatenate([[0], np.cumsum(sizes)])
    source = np.arange(len(chains.tail)) + np.repeat(chains.first_segment[chain_source] - first_segment[:-1], sizes)
    ends = place[np.column_stack([chains.tail, chains.head])[source]].astype(np.uint32)
    free = np.zeros((nodes, 3))
    free[:, :dimensions] = ~network.fixed[order]
    first_arm = np.concatenate([[0], np.cumsum(np.bincount(ends.ravel(), minlength=nodes))])
    arms = np.argsort(ends.ravel(), kind="stable").astype(np.uint32)
    parts = even_cuts(first_segment, len(source), 1 + len(source) // (2 * PART))
    owner = np.repeat(np.arange(len(sizes), dtype=np.uint32), sizes)
    is_loop = ends[:, 0] == ends[:, 1]
    return Graph(free, ends, is_loop, owner, first_segment, first_arm, arms, source, chain_source, parts), place


def _along_a_curve(network: Network) -> Integers:
    """The nodes in Morton's order, which interleaves the bits of the coordinates."""
    places = periodic.wrapped(network.positions, network.box)
    cells = ((places - places.min(axis=0)) * (1023.9 / (np.ptp(places, axis=0).max() or 1))).astype(np.int64)
    spread = sum(((np.arange(1024) >> bit) & 1) << 3 * bit for bit in range(10))
    return np.argsort(sum(np.take(spread, along) << axis for axis, along in enumerate(cells.T)), kind="stable")


def renumbered(graph: Graph, order: Integers, place: Integers, team: Team) -> Graph:
    """The same graph with its nodes in this order."""
    first_arm = np.concatenate([[0], np.cumsum(np.diff(graph.first_arm).take(order))])
    ends = team.take(place, graph.ends, np.empty_like(graph.ends))
    new = graph._replace(free=np.empty_like(graph.free), ends=ends, first_arm=first_arm, arms=np.empty_like(graph.arms))
    team.map(_move_nodes, team.ranges(len(order)), graph, order, new)
    return new


@kernel
def _move_nodes(graph: Graph, order: Integers, new: Graph, nodes: tuple[int, int]) -> None:
    for at in range(nodes[0], nodes[1]):
        node = signed(order[at])
        put_all(new.free, 3 * at, triple_at(graph.free, 3 * node))
        for k in range(new.first_arm[at + 1] - new.first_arm[at]):
            new.arms[new.first_arm[at] + k] = graph.arms[graph.first_arm[node] + k]


@kernel
def gather_matrix(graph: Graph, values: Floats, pivots: Floats, matrix: Matrix, parts: tuple[int, int]) -> None:
    """Copy the values, which lie row by row in the network's order, to lie segment by segment in the graph's."""
    dimensions = 2 if len(values) == 5 else 3
    triangle = len(values) - dimensions
    for chain in range(graph.parts[parts[0]], graph.parts[parts[1]]):
        first, last = graph.first_segment[chain], graph.first_segment[chain + 1]
        matrix.inverse_pivot[chain] = 1 / pivots[graph.chain_source[chain]] if last - first > 1 else 0.0
        for s in range(first, last):
            for row in range(len(values)):
                matrix.values[s, row if row < triangle else 6 + row - triangle] = values[row, graph.source[s]]


@kernel
def multiply(graph: Graph, matrix: Matrix, x: Floats, memory: float, product: Product, parts: tuple[int, int]) -> None:
    """Add the segments' forces for x to `memory` times the earlier ones.

    No loop runs over one chain's segments, since their number is random, and the processor would guess its end wrong.
    """
    forces, slides, sums = product
    for part in range(parts[0], parts[1]):
        chains = range(graph.parts[part], graph.parts[part + 1])
        total = 0.0
        segments = range(graph.first_segment[chains.start], graph.first_segment[chains.stop])
        for chain in chains:
            put(slides, chain, 0.0)
        for s in segments:
            later = 2 * min(s + AHEAD, len(graph.owner) - 1)
            prefetch(x, 3 * signed(item(graph.ends, later)))
            prefetch(x, 3 * signed(item(graph.ends, later + 1)))
            tail, head = 3 * signed(item(graph.ends, 2 * s)), 3 * signed(item(graph.ends, 2 * s + 1))
            change = plus(triple_at(x, head), -1.0, triple_at(x, tail))
            chain = signed(item(graph.owner, s))
            force = plus(apply(symmetric_at(matrix.values, 9 * s), change), memory, triple_at(forces, 3 * s))
            put(slides, chain, item(slides, chain) + dot(triple_at(matrix.values, 9 * s + 6), change))
            put_all(forces, 3 * s, force)
            total += dot(force, change)
        for chain in chains:
            total += item(slides, chain) ** 2 * item(matrix.inverse_pivot, chain)
        for s in segments:
            chain = signed(item(graph.owner, s))
            tension = item(slides, chain) * item(matrix.inverse_pivot, chain)
            put_all(forces, 3 * s, plus(triple_at(forces, 3 * s), tension, triple_at(matrix.values, 9 * s + 6)))
        sums[part] = total


@kernel
def spread_tensions(graph: Graph, matrix: Matrix, per_chain: Floats, forces: Floats, parts: tuple[int, int]) -> None:
    """Add v·`per_chain`/pivot to each segment's force: what eliminating the tensions adds to the right side."""
    for chain in range(graph.parts[parts[0]], graph.parts[parts[1]]):
        tension = per_chain[chain] * matrix.inverse_pivot[chain]
        for s in range(graph.first_segment[chain], graph.first_segment[chain + 1]):
            put_all(forces, 3 * s, plus(triple_at(forces, 3 * s), tension, triple_at(matrix.values, 9 * s + 6)))


@kernel
def recover_tensions(graph: Graph, matrix: Matrix, x: Floats, per_chain: Floats, parts: tuple[int, int]) -> None:
    """Overwrite the lower half of the right side with the changes of tension that go with x."""
    for chain in range(graph.parts[parts[0]], graph.parts[parts[1]]):
        slide = 0.0
        for s in range(graph.first_segment[chain], graph.first_segment[chain + 1]):
            tail, head = 3 * signed(graph.ends[s, 0]), 3 * signed(graph.ends[s, 1])
            slide += dot(triple_at(matrix.values, 9 * s + 6), plus(triple_at(x, head), -1.0, triple_at(x, tail)))
        per_chain[chain] = (slide - per_chain[chain]) * matrix.inverse_pivot[chain]
