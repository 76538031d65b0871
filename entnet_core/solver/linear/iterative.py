"""The Newton system by preconditioned conjugate gradients, for large boxes, which have no small cuts."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from entnet_core.arrays import Floats
from entnet_core.jit import kernel
from entnet_core.model.network import Network
from entnet_core.model.pieces import Pieces
from entnet_core.solver.directions import sum_at_nodes
from entnet_core.solver.linear.clusters import Clusters
from entnet_core.solver.linear.graph import (
    Graph,
    Matrix,
    gather_matrix,
    graph_of,
    multiply,
    recover_tensions,
    spread_tensions,
)
from entnet_core.solver.linear.interface import Accuracy, LinearSolver
from entnet_core.solver.linear.laplacian import solve_laplacian
from entnet_core.solver.linear.preconditioner import Blocks, factor_clusters, precondition, room_for_blocks
from entnet_core.solver.linear.triples import plus, put_all, triple_at
from entnet_core.solver.problem import Numbering, pose
from entnet_core.solver.simd import item, signed
from entnet_core.solver.team import Team

MAX_PRODUCTS = 2000
# Fewer segments than this are multiplied before a second thread has started.
_LEAST_SHARED = 40_000


class _Vectors(NamedTuple):
    x: Floats
    residual: Floats
    better: Floats  # the preconditioned residual
    search: Floats
    forces: Floats  # on each segment


class Iterative(LinearSolver):
    """The unknowns are three coordinates for each node, and then the tensions. Loose pieces need no anchor."""

    is_exact = False

    def __init__(self, network: Network, pieces: Pieces, team: Team) -> None:
        self._graph, place = graph_of(network)
        graph, (nodes, dimensions), chains = self._graph, network.positions.shape, len(network.chains)
        self._team = team if len(graph.source) >= _LEAST_SHARED else Team(1)
        self._tensions, none = slice(3 * nodes, 3 * nodes + chains), 3 * nodes + chains
        tension = np.empty(chains, np.int64)
        tension[graph.chain_source] = np.arange(3 * nodes, none)
        coordinate = np.where(network.fixed, none, 3 * place[:, None] + np.arange(dimensions))
        self.numbering = Numbering(coordinate, np.where(network.chains.segments > 1, tension, none), none)
        self.problem = pose(network, self.numbering)

        self._matrix = Matrix(np.zeros((len(graph.source), 9)), np.zeros(chains))
        self._vectors = _Vectors._make([*np.zeros((4, 3 * nodes)), np.zeros(3 * len(graph.source))])
        self._chain_shares, self._sums = self._team.shares(len(graph.parts) - 1), np.zeros(len(graph.parts) - 1)
        self._blocks = room_for_blocks(nodes)
        self._first_solution = np.zeros(3 * nodes)
        self.products = 0

    def hold(self, pieces: Pieces) -> None:
        pass

    def factor(self, values: Floats, pivots: Floats, usual_stiffness: float, rough: bool = False) -> None:
        self._team.map(gather_matrix, self._chain_shares, self._graph, values, pivots, self._matrix)
        self._clusters = factor_clusters(self._graph, self._matrix, usual_stiffness, self._blocks, self._team)

    def solve(self, vectors: Sequence[Floats], accuracies: Sequence[Accuracy]) -> None:
        known, work = (self._graph, self._matrix), self._vectors
        for vector, accuracy in zip(vectors, accuracies, strict=True):
            work.residual[:] = vector[: len(work.x)]
            work.x[:] = self._first_solution if accuracy.resume else 0
            # The residual is the right side, with the tensions eliminated, less the matrix times the start.
            self._team.map(multiply, self._chain_shares, *known, work.x, work.forces, self._sums)
            self._team.map(spread_tensions, self._chain_shares, *known, -vector[self._tensions], work.forces)
            self._converge(accuracy)
            vector[: len(work.x)] = work.x
            self._team.map(recover_tensions, self._chain_shares, *known, work.x, vector[self._tensions])
            if vector is vectors[0]:
                self._first_solution[:] = work.x

    def solve_isotropic(self, stiffness: Floats, vector: Floats, largest: float) -> None:
        coordinates = slice(self._tensions.start)
        vector[coordinates] = solve_laplacian(self._graph, stiffness, vector[coordinates], largest)

    def balanced(self, forces: Floats, allowed: float) -> Floats:
        """The nearest forces that balance every node: one solve with the graph's Laplacian."""
        problem, shift = self.problem, np.zeros(self.problem.unknowns + 1)
        sum_at_nodes(problem, forces, shift)
        self.solve_isotropic(problem.joins, shift, 0.5 * allowed)
        moved = forces.copy()
        moved[1:] -= shift[problem.head] - shift[problem.tail]
        return moved

    def _converge(self, accuracy: Accuracy) -> None:
        graph, clusters, work, team = self._graph, self._clusters, self._vectors, self._team
        node_shares, sizes = team.shares(len(clusters.parts) - 1), np.zeros((3, len(clusters.parts) - 1))
        ranges = team.shares(len(work.x))
        work.search[:], step, size = 0, 1.0, np.inf
        for count in range(MAX_PRODUCTS):
            team.map(_descend, node_shares, graph, clusters, self._blocks, work, step, sizes)
            before, size = size, float(sizes[0].sum())
            if count == 0:
                wanted = min(accuracy.energy, accuracy.relative * size)
            is_small = sizes[1].sum() <= accuracy.mean * len(work.x) and sizes[2].max() <= accuracy.largest
            if not size > 0 or (size <= wanted and is_small):
                return
            team.map(_turn, ranges, work, size / before)
            team.map(multiply, self._chain_shares, graph, self._matrix, work.search, work.forces, self._sums)
            self.products += 1
            if not (curvature := float(self._sums.sum())) > 0:
                return
            step = size / curvature


@kernel
def _descend(
    graph: Graph, clusters: Clusters, blocks: Blocks, work: _Vectors, step: float, sizes: Floats, parts: tuple[int, int]
) -> None:
    """Step along the search direction, and precondition the residual. `sizes` gets r·M⁻¹r, Σ|r| and max|r|."""
    for part in range(parts[0], parts[1]):
        nodes, total, largest = clusters.order[clusters.parts[part] : clusters.parts[part + 1]], 0.0, 0.0
        for node in nodes:
            at, r = 3 * signed(node), triple_at(work.residual, 3 * signed(node))
            for k in range(item(graph.first_arm, signed(node)), item(graph.first_arm, signed(node) + 1)):
                arm = signed(item(graph.arms, k))
                r = plus(r, step * (1 - 2 * (arm & 1)), triple_at(work.forces, 3 * (arm >> 1)))
            free = triple_at(graph.free, at)
            r = r[0] * free[0], r[1] * free[1], r[2] * free[2]
            put_all(work.residual, at, r)
            put_all(work.better, at, r)
            put_all(work.x, at, plus(triple_at(work.x, at), step, triple_at(work.search, at)))
            total, largest = (
                total + (abs(r[0]) + abs(r[1]) + abs(r[2])),
                max(largest, max(abs(r[0]), abs(r[1]), abs(r[2]))),
            )
        sizes[0, part], sizes[1, part], sizes[2, part] = (
            precondition(clusters, blocks, part, work.better),
            total,
            largest,
        )


@kernel
def _turn(work: _Vectors, memory: float, part: tuple[int, int]) -> None:
    """The next search direction, which is conjugate to the last."""
    search, better = work.search[part[0] : part[1]], work.better[part[0] : part[1]]
    for k in range(len(search)):
        search[k] = better[k] + memory * search[k]
