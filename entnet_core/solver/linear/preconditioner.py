"""The preconditioner M of conjugate gradients.

Segments that shrink to a point grow stiff without bound, but they form small clusters, so M factors them exactly.
All else enters by its exact 3 × 3 block at each node.
"""

from typing import NamedTuple

import numpy as np

from entnet_core.arrays import Flags, Floats
from entnet_core.jit import inline, kernel
from entnet_core.solver.linear.clusters import LINKS_PER_NODE, Clusters, find_clusters
from entnet_core.solver.linear.graph import Graph, Matrix
from entnet_core.solver.linear.triples import (
    Rows,
    Symmetric,
    added,
    apply,
    dot,
    inverse,
    lower_triangle,
    outer,
    plus,
    product,
    put_all,
    rows,
    rows_at,
    symmetric_at,
    transposed,
    triple_at,
)  # fmt: skip
from entnet_core.solver.simd import item, signed
from entnet_core.solver.team import Team

# Over the usual stiffness: that from which a segment counts as stiff, and that of the spring that keeps M regular.
# The latter must be weaker than a node that slides along straight chains, or that motion converges slowly.
_STIFF, _GROUND = 1.2, 1e-9


class Blocks(NamedTuple):
    """During the factoring, `diagonal` holds a place's block S and `link` minus the block B to a later node."""

    diagonal: Floats  # (nodes, 6): S⁻¹
    link: Floats  # (links, 9): −S⁻¹B by rows


def room_for_blocks(nodes: int) -> Blocks:
    return Blocks(np.empty((nodes, 6)), np.empty((LINKS_PER_NODE * nodes, 9)))


def factor_clusters(graph: Graph, matrix: Matrix, usual_stiffness: float, blocks: Blocks, team: Team) -> Clusters:
    across = (matrix.values[:, 0] + matrix.values[:, 2] + matrix.values[:, 5]) / 2
    threshold = _STIFF * usual_stiffness
    while (clusters := find_clusters(graph, is_stiff := across > threshold, team)) is None:
        threshold *= 2
    team.map(
        _factor,
        team.shares(len(clusters.parts) - 1),
        graph,
        matrix,
        is_stiff,
        _GROUND * usual_stiffness,
        clusters,
        blocks,
    )
    return clusters


@kernel
def _factor(
    graph: Graph,
    matrix: Matrix,
    is_stiff: Flags,
    ground: float,
    clusters: Clusters,
    blocks: Blocks,
    parts: tuple[int, int],
) -> None:
    for part in range(parts[0], parts[1]):
        for at in range(clusters.parts[part], clusters.parts[part + 1]):
            _assemble(graph, matrix, is_stiff, ground, clusters, blocks, at)
        for at in range(clusters.parts[part], clusters.parts[part + 1]):
            _eliminate(graph, clusters, blocks, at)


@inline
def _assemble(
    graph: Graph, matrix: Matrix, is_stiff: Flags, ground: float, clusters: Clusters, blocks: Blocks, at: int
) -> None:
    """A node's own block, with a weak spring to the `ground` that keeps it regular; and its stiff segments' links."""
    node = signed(clusters.order[at])
    for k in range(9 * signed(clusters.links[at, 0]), 9 * signed(clusters.links[at, 1]), 3):
        put_all(blocks.link, k, (0.0, 0.0, 0.0))
    block: Symmetric = (ground, 0.0, ground, 0.0, 0.0, ground)
    pull, weight, chain = (0.0, 0.0, 0.0), 0.0, -1
    # The arms come in order, so those of one chain follow one another.
    for arm in graph.arms[graph.first_arm[node] : graph.first_arm[node + 1]]:
        s, other = signed(arm >> 1), signed(item(graph.ends, signed(arm) ^ 1))
        stiffness = symmetric_at(matrix.values, 9 * s)
        block = added(block, 1.0, stiffness)
        if is_stiff[s] and clusters.place[other] > at:
            _add_to_link(clusters, blocks, at, other, rows(stiffness))
        if graph.owner[s] != chain:
            block, pull, chain = added(block, weight, outer(pull)), (0.0, 0.0, 0.0), signed(graph.owner[s])
            weight = matrix.inverse_pivot[chain]
        pull = plus(pull, 1.0 if arm & 1 else -1.0, triple_at(matrix.values, 9 * s + 6))
    put_all(blocks.diagonal, 6 * at, added(block, weight, outer(pull)))


@inline
def _eliminate(graph: Graph, clusters: Clusters, blocks: Blocks, at: int) -> None:
    """Take Bᵀ·S⁻¹·B from the blocks among the node's neighbours."""
    inverted = inverse(symmetric_at(blocks.diagonal, 6 * at), triple_at(graph.free, 3 * signed(clusters.order[at])))
    put_all(blocks.diagonal, 6 * at, inverted)
    last = signed(clusters.links[at, 1])
    for link in range(signed(clusters.links[at, 0]), last):
        a, own = signed(clusters.linked[link]), rows_at(blocks.link, 9 * link)
        solved, place_a = product(rows(inverted), own), signed(clusters.place[a])
        reduced = added(
            symmetric_at(blocks.diagonal, 6 * place_a), -1.0, lower_triangle(product(transposed(solved), own))
        )
        put_all(blocks.diagonal, 6 * place_a, reduced)
        for later in range(link + 1, last):
            b, fill = signed(clusters.linked[later]), product(transposed(solved), rows_at(blocks.link, 9 * later))
            if place_a < clusters.place[b]:
                _add_to_link(clusters, blocks, place_a, b, fill)
            else:
                _add_to_link(clusters, blocks, signed(clusters.place[b]), a, transposed(fill))
        put_all(blocks.link, 9 * link, solved[0] + solved[1] + solved[2])


@inline
def _add_to_link(clusters: Clusters, blocks: Blocks, at: int, node: int, block: Rows) -> None:
    link = signed(clusters.links[at, 0])
    while clusters.linked[link] != node:
        link += 1
    for row in range(3):
        put_all(blocks.link, 9 * link + 3 * row, plus(triple_at(blocks.link, 9 * link + 3 * row), 1.0, block[row]))


@inline
def precondition(clusters: Clusters, blocks: Blocks, part: int, z: Floats) -> float:
    """z ← M⁻¹z over one part's clusters. Returns the part's share of z·M⁻¹z."""
    first, last, size = clusters.parts[part], clusters.parts[part + 1], 0.0
    for at in range(first, last):
        node = 3 * signed(item(clusters.order, at))
        own = triple_at(z, node)
        for link in range(signed(item(clusters.links, 2 * at)), signed(item(clusters.links, 2 * at + 1))):
            other, (x, y, w) = 3 * signed(item(clusters.linked, link)), rows_at(blocks.link, 9 * link)
            put_all(z, other, plus(plus(plus(triple_at(z, other), own[0], x), own[1], y), own[2], w))
        scaled = apply(symmetric_at(blocks.diagonal, 6 * at), own)
        put_all(z, node, scaled)
        size += dot(own, scaled)
    for at in range(last - 1, first - 1, -1):
        node = 3 * signed(item(clusters.order, at))
        total = triple_at(z, node)
        for link in range(signed(item(clusters.links, 2 * at)), signed(item(clusters.links, 2 * at + 1))):
            known, (x, y, w) = triple_at(z, 3 * signed(item(clusters.linked, link))), rows_at(blocks.link, 9 * link)
            total = plus(total, 1.0, (dot(x, known), dot(y, known), dot(w, known)))
        put_all(z, node, total)
    return size
