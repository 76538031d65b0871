"""The preconditioner M of conjugate gradients.

Segments that shrink to a point grow stiff without bound, but they form small clusters, so M factors them exactly.
That includes the sliding of each chain through a run of them: a cluster that a chain passes straight through glides
along it freely, and M must know that. All else enters by its 3 × 3 block at each node.
"""

from typing import NamedTuple

import numpy as np

from entnet_core.solver.linear.clusters import (
    LINKS_PER_NODE,
    LOOSE,
    Clusters,
    find_clusters,
    node_at,
    run_through,
    stop_of,
)
from entnet_core.solver.linear.graph import Graph, Matrix, renumbered
from entnet_core.support.arrays import Floats
from entnet_core.support.jit import inline, kernel
from entnet_core.support.simd import item, signed
from entnet_core.support.team import Team
from entnet_core.support.triples import (
    Square,
    Symmetric,
    Triple,
    added,
    dot,
    factored,
    lower_triangle,
    outer,
    plus,
    product,
    put_all,
    rows,
    rows_at,
    solved,
    symmetric_at,
    transposed,
    triple_at,
)  # fmt: skip

# Over the usual stiffness: that from which a segment counts as stiff, and that of the spring that keeps M regular.
# The latter must be weaker than a node that slides along straight chains, or that motion converges slowly.
_STIFF, _GROUND = 1.2, 1e-11
# Clusters are found anew once they leave out one very stiff segment, or too many stiff ones by fraction or by number.
_VERY_STIFF, _MISSED_FRACTION, _MOST_MISSED = 36, 0.01, 300
# Over a node's own stiffness: a spring that outweighs the rounding errors of eliminating it.
_ROUNDING = 2e-15


class Blocks(NamedTuple):
    """During the factoring, `diagonal` holds a place's block S and `link` minus the block B to a later node."""

    diagonal: Floats  # (nodes, 6): S, factored
    link: Floats  # (links, 9): −S⁻¹B by rows


class Preconditioner:
    """`ordered` is the graph with its nodes in the order in which the `clusters` eliminate them."""

    ordered: Graph
    clusters: Clusters

    def __init__(self, graph: Graph, team: Team) -> None:
        self._graph = graph
        self._team = team
        nodes = len(graph.free)
        self.blocks = Blocks(np.empty((nodes, 6)), np.empty((LINKS_PER_NODE * nodes, 9)))

    def factor(self, matrix: Matrix, usual_stiffness: float) -> None:
        """The clusters and their order are kept from step to step, and from solve to solve, while they serve."""
        across = (matrix.values[:, 0] + matrix.values[:, 2] + matrix.values[:, 5]) / (2 * usual_stiffness)
        if not (hasattr(self, "clusters") and _misses_little(self.clusters, across)):
            self._find_clusters(across)
        portions = self._team.ranges(len(self.clusters.parts) - 1)
        ground = _GROUND * usual_stiffness
        self._team.map(_factor, portions, self.ordered, matrix, ground, self.clusters, self.blocks)

    def _find_clusters(self, across: Floats) -> None:
        graph, threshold = self._graph, _STIFF
        while (clusters := find_clusters(graph, (across > threshold) | graph.is_loop, self._team)) is None:
            threshold *= 2
        self.clusters = clusters
        self.ordered = renumbered(graph, clusters.order, clusters.place, self._team)


def _misses_little(clusters: Clusters, across: Floats) -> bool:
    """Each stiff segment that the clusters leave out slows conjugate gradients a little, and a very stiff one much."""
    missed = across[(across > 2 * _STIFF) & (clusters.bond == LOOSE)]
    return len(missed) <= min(_MISSED_FRACTION * len(across), _MOST_MISSED) and not (missed > _VERY_STIFF).any()


@kernel
def _factor(
    graph: Graph, matrix: Matrix, ground: float, clusters: Clusters, blocks: Blocks, parts: tuple[int, int]
) -> None:
    for part in range(parts[0], parts[1]):
        for node in range(clusters.parts[part], clusters.parts[part + 1]):
            _assemble_segments(graph, matrix, ground, clusters, blocks, node)
            _assemble_sliding(graph, matrix, clusters, blocks, node)
        for node in range(clusters.parts[part], clusters.parts[part + 1]):
            _eliminate(graph, clusters, blocks, node)


@inline
def _assemble_segments(
    graph: Graph, matrix: Matrix, ground: float, clusters: Clusters, blocks: Blocks, node: int
) -> None:
    """Start a node's block and its links from each arm's K, and a weak spring to the `ground`."""
    for k in range(9 * signed(clusters.links[node, 0]), 9 * signed(clusters.links[node, 1]), 3):
        put_all(blocks.link, k, (0.0, 0.0, 0.0))
    block: Symmetric = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    for arm in graph.arms[graph.first_arm[node] : graph.first_arm[node + 1]]:
        s, other = signed(arm >> 1), signed(item(graph.ends, signed(arm) ^ 1))
        stiffness = symmetric_at(matrix.values, 9 * s)
        block = added(block, 1.0, stiffness)
        if clusters.bond[s] != LOOSE and other > node:
            _add_to_link(clusters, blocks, node, other, 1.0, rows(stiffness))
    spring = ground + _ROUNDING * (block[0] + block[2] + block[5])
    put_all(blocks.diagonal, 6 * node, added(block, spring, (1.0, 0.0, 1.0, 0.0, 0.0, 1.0)))


@inline
def _assemble_sliding(graph: Graph, matrix: Matrix, clusters: Clusters, blocks: Blocks, node: int) -> None:
    """Add u·uᵀ/pivot between each of the node's stops and those in the same run."""
    block = symmetric_at(blocks.diagonal, 6 * node)
    for arm in graph.arms[graph.first_arm[node] : graph.first_arm[node + 1]]:
        chain, stop, is_last = stop_of(graph, signed(arm))
        if is_last:
            own = _pull(graph, matrix, chain, stop)
            weight = item(matrix.inverse_pivot, chain)
            for other_stop in run_through(graph, clusters.bond, chain, stop):
                other = node_at(graph, chain, other_stop)
                if other >= node:
                    coupling = outer(own, _pull(graph, matrix, chain, other_stop))
                    if other == node:
                        block = added(block, weight, lower_triangle(coupling))
                    else:
                        _add_to_link(clusters, blocks, node, other, -weight, coupling)
    put_all(blocks.diagonal, 6 * node, block)


@inline
def _pull(graph: Graph, matrix: Matrix, chain: int, stop: int) -> Triple:
    """u at a stop: the v of the segment that ends there, less that of the one that starts there."""
    pull = 0.0, 0.0, 0.0
    if stop > item(graph.first_segment, chain):
        pull = triple_at(matrix.values, 9 * stop - 3)
    if stop < item(graph.first_segment, chain + 1):
        pull = plus(pull, -1.0, triple_at(matrix.values, 9 * stop + 6))
    return pull


@inline
def _eliminate(graph: Graph, clusters: Clusters, blocks: Blocks, node: int) -> None:
    """Take Bᵀ·S⁻¹·B from the blocks among the node's neighbours."""
    factor = factored(symmetric_at(blocks.diagonal, 6 * node), triple_at(graph.free, 3 * node))
    put_all(blocks.diagonal, 6 * node, factor)
    last = signed(clusters.links[node, 1])
    for link in range(signed(clusters.links[node, 0]), last):
        a = signed(clusters.linked[link, 1])
        own = rows_at(blocks.link, 9 * link)
        x, y, z = transposed(own)
        columns = solved(factor, x), solved(factor, y), solved(factor, z)  # of S⁻¹B
        reduced = added(symmetric_at(blocks.diagonal, 6 * a), -1.0, lower_triangle(product(columns, own)))
        put_all(blocks.diagonal, 6 * a, reduced)
        for later in range(link + 1, last):
            b = signed(clusters.linked[later, 1])
            fill = product(columns, rows_at(blocks.link, 9 * later))
            _add_to_link(clusters, blocks, min(a, b), max(a, b), 1.0, fill if a < b else transposed(fill))
        x, y, z = transposed(columns)
        put_all(blocks.link, 9 * link, x + y + z)


@inline
def _add_to_link(clusters: Clusters, blocks: Blocks, node: int, later: int, weight: float, block: Square) -> None:
    link = signed(clusters.links[node, 0])
    while item(clusters.linked, 2 * link + 1) != later:
        link += 1
    for row in range(3):
        put_all(blocks.link, 9 * link + 3 * row, plus(triple_at(blocks.link, 9 * link + 3 * row), weight, block[row]))


@inline
def precondition(clusters: Clusters, blocks: Blocks, part: int, z: Floats) -> float:
    """z ← M⁻¹z over one part's clusters. Returns the part's portion of z·M⁻¹z."""
    first, last = clusters.parts[part], clusters.parts[part + 1]
    size = 0.0
    first_link, last_link = signed(clusters.links[first, 0]), signed(clusters.links[last - 1, 1])
    for link in range(first_link, last_link):
        node, later = 3 * signed(item(clusters.linked, 2 * link)), 3 * signed(item(clusters.linked, 2 * link + 1))
        own = triple_at(z, node)
        x, y, w = rows_at(blocks.link, 9 * link)
        put_all(z, later, plus(plus(plus(triple_at(z, later), own[0], x), own[1], y), own[2], w))
    for node in range(first, last):
        own = triple_at(z, 3 * node)
        scaled = solved(symmetric_at(blocks.diagonal, 6 * node), own)
        put_all(z, 3 * node, scaled)
        size += dot(own, scaled)
    for link in range(last_link - 1, first_link - 1, -1):
        node, later = 3 * signed(item(clusters.linked, 2 * link)), 3 * signed(item(clusters.linked, 2 * link + 1))
        known = triple_at(z, later)
        x, y, w = rows_at(blocks.link, 9 * link)
        put_all(z, node, plus(triple_at(z, node), 1.0, (dot(x, known), dot(y, known), dot(w, known))))
    return size
