"""The Newton system by preconditioned conjugate gradients, for large boxes, which have no small cuts."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from entnet_core.model.network import Network
from entnet_core.model.pieces import Pieces
from entnet_core.solver.linear.clusters import Clusters
from entnet_core.solver.linear.graph import (
    AHEAD,
    Graph,
    Matrix,
    Product,
    gather_matrix,
    graph_of,
    multiply,
    recover_tensions,
    spread_tensions,
)
from entnet_core.solver.linear.interface import Accuracy, LinearSolver
from entnet_core.solver.linear.laplacian import solve_laplacian
from entnet_core.solver.linear.preconditioner import Blocks, Preconditioner, precondition
from entnet_core.solver.problem import Numbering, pose, sum_at_nodes
from entnet_core.support.arrays import Floats
from entnet_core.support.jit import inline, kernel
from entnet_core.support.simd import item, prefetch, signed
from entnet_core.support.team import Team
from entnet_core.support.triples import Triple, plus, put_all, triple_at

MAX_PRODUCTS = 2000
_PLAIN_EVERY = 5  # products at first. The pauses grow, since soft modes need long runs of directions.
# Fewer segments than this are multiplied before a second thread has started.
_LEAST_SHARED = 40_000


class _Vectors(NamedTuple):
    """Their nodes lie in the preconditioner's order, so that each pass runs straight through memory."""

    x: Floats
    residual: Floats
    better: Floats  # the preconditioned residual
    search: Floats
    forces: Floats  # on each segment


class Iterative(LinearSolver):
    """The unknowns are three coordinates for each node, and then the tensions. Loose pieces need no anchor."""

    is_exact = False

    def __init__(self, network: Network, pieces: Pieces, team: Team) -> None:
        graph, place = graph_of(network)
        self._graph = graph
        nodes, dimensions = network.positions.shape
        chains = len(network.chains)
        self._team = team if len(graph.source) >= _LEAST_SHARED else Team(1)
        self._tensions = slice(3 * nodes, 3 * nodes + chains)
        none = 3 * nodes + chains
        tension = np.empty(chains, np.int64)
        tension[graph.chain_source] = np.arange(3 * nodes, none)
        coordinate = np.where(network.fixed, none, 3 * place[:, None] + np.arange(dimensions))
        self.numbering = Numbering(coordinate, np.where(network.chains.segments > 1, tension, none), none)
        self.problem = pose(network, self.numbering)

        self._matrix = Matrix(np.zeros((len(graph.source), 9)), np.zeros(chains))
        self._product = Product(np.zeros(3 * len(graph.source)), np.zeros(chains), np.zeros(len(graph.parts) - 1))
        self._vectors = _Vectors._make([*np.zeros((4, 3 * nodes)), self._product.forces])
        self._chain_portions = self._team.ranges(len(graph.parts) - 1)
        self._preconditioner = Preconditioner(graph, self._team)
        self._solutions: dict[int, Floats] = {}  # the last for each place among the vectors

    def factor(self, values: Floats, pivots: Floats, usual_stiffness: float, rough: bool = False) -> None:
        self._team.map(gather_matrix, self._chain_portions, self._graph, values, pivots, self._matrix)
        self._preconditioner.factor(self._matrix, usual_stiffness)

    def solve(self, vectors: Sequence[Floats], accuracies: Sequence[Accuracy]) -> None:
        known = (self._preconditioner.ordered, self._matrix)
        clusters = self._preconditioner.clusters
        work = self._vectors
        for k, (vector, accuracy) in enumerate(zip(vectors, accuracies, strict=True)):
            at_nodes = vector[: len(work.x)].reshape(-1, 3)
            self._team.take(at_nodes, clusters.order, work.residual.reshape(-1, 3))
            # The residual is the right side, with the tensions eliminated, less the matrix times the start.
            work.x[:] = work.forces[:] = 0
            if accuracy.resume and k in self._solutions:
                self._team.take(self._solutions[k], clusters.order, work.x.reshape(-1, 3))
                self._multiply(work.x)
            self._team.map(spread_tensions, self._chain_portions, *known, -vector[self._tensions], work.forces)
            self._converge(accuracy)
            self._team.take(work.x.reshape(-1, 3), clusters.place, at_nodes)
            self._team.map(recover_tensions, self._chain_portions, *known, work.x, vector[self._tensions])
            self._solutions[k] = at_nodes.copy()

    def solve_isotropic(self, stiffness: Floats, vector: Floats, largest: float) -> None:
        coordinates = slice(self._tensions.start)
        vector[coordinates] = solve_laplacian(self._graph, stiffness, vector[coordinates], largest, self._team)

    def balanced(self, forces: Floats, allowed: float) -> Floats:
        """The nearest forces that balance every node: one solve with the graph's Laplacian."""
        problem = self.problem
        shift = np.zeros(problem.unknowns + 1)
        sum_at_nodes(problem, forces, shift)
        self.solve_isotropic(problem.joins, shift, 0.5 * allowed)
        moved = forces.copy()
        moved[1:] -= shift.take(problem.head) - shift.take(problem.tail)
        return moved

    def _multiply(self, x: Floats, memory: float = 0.0) -> float:
        """The segments' forces become those for p = x + memory·(the last p). Returns x·Ap."""
        graph = self._preconditioner.ordered
        self._team.map(multiply, self._chain_portions, graph, self._matrix, x, memory, self._product)
        return float(self._product.sums.sum())

    def _converge(self, accuracy: Accuracy) -> None:
        """The forces turn with the search direction p, so p itself can wait for the next pass over the nodes.

        That spares a pass, and a meeting of the threads. Since p is conjugate to the last, better·Ap is p·Ap.

        Forces within very stiff clusters cost no energy, so conjugate gradients let them grow. Once only they are left,
        a plain step x += M⁻¹r now and then clears them, since M is exact there. The directions then start afresh.
        """
        work, team, own = self._vectors, self._team, self._preconditioner
        graph, clusters, blocks = own.ordered, own.clusters, own.blocks
        node_portions = team.ranges(len(clusters.parts) - 1)
        sizes = np.zeros((3, len(clusters.parts) - 1))
        work.better[:] = work.search[:] = 0
        memory = 0.0
        step = 1.0
        size = np.inf
        next_plain = _PLAIN_EVERY
        for count in range(MAX_PRODUCTS):
            team.map(_descend, node_portions, graph, clusters, blocks, work, memory, step, sizes)
            before, size = size, float(sizes[0].sum())
            if count == 0:
                wanted = min(accuracy.energy, accuracy.relative * size)
            if not size > 0:
                return
            if size <= wanted and sizes[1].sum() <= accuracy.mean * len(work.x) and sizes[2].max() <= accuracy.largest:
                return
            if is_plain := size <= wanted and count >= next_plain:
                next_plain = count + _PLAIN_EVERY + count // 2
            memory = 0.0 if is_plain else size / before
            if not (curvature := self._multiply(work.better, memory)) > 0:
                return
            step, size = (1.0, np.inf) if is_plain else (size / curvature, size)


@kernel
def _descend(
    graph: Graph,
    clusters: Clusters,
    blocks: Blocks,
    work: _Vectors,
    memory: float,
    step: float,
    sizes: Floats,
    parts: tuple[int, int],
) -> None:
    """Take a step along the next search direction, update the residual, and precondition it.

    `sizes` gets each part's r·M⁻¹r, Σ|r| and max|r|.
    """
    for part in range(parts[0], parts[1]):
        total = largest = 0.0
        for node in range(clusters.parts[part], clusters.parts[part + 1]):
            _turn_and_move(work, memory, step, node)
            r = plus(triple_at(work.residual, 3 * node), step, _net_force(graph, work.forces, node))
            free = triple_at(graph.free, 3 * node)
            r = r[0] * free[0], r[1] * free[1], r[2] * free[2]
            put_all(work.residual, 3 * node, r)
            put_all(work.better, 3 * node, r)
            total += abs(r[0]) + abs(r[1]) + abs(r[2])
            largest = max(largest, max(abs(r[0]), abs(r[1]), abs(r[2])))
        sizes[0, part] = precondition(clusters, blocks, part, work.better)
        sizes[1, part], sizes[2, part] = total, largest


@inline
def _turn_and_move(work: _Vectors, memory: float, step: float, node: int) -> None:
    search = plus(triple_at(work.better, 3 * node), memory, triple_at(work.search, 3 * node))
    put_all(work.search, 3 * node, search)
    put_all(work.x, 3 * node, plus(triple_at(work.x, 3 * node), step, search))


@inline
def _net_force(graph: Graph, forces: Floats, node: int) -> Triple:
    """A segment's force pulls its tail forwards, and its head back."""
    net = 0.0, 0.0, 0.0
    for k in range(item(graph.first_arm, node), item(graph.first_arm, node + 1)):
        prefetch(forces, 3 * (signed(item(graph.arms, min(k + 2 * AHEAD, len(graph.arms) - 1))) >> 1))
        arm = signed(item(graph.arms, k))
        net = plus(net, 1.0 - 2 * (arm & 1), triple_at(forces, 3 * (arm >> 1)))
    return net
