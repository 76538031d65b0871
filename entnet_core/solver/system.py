"""A network as arrays, with the linear solver for its Newton systems. Both certified methods work on it."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from entnet_core.model.deformation import Placement, affine
from entnet_core.model.laws.compiled import CompiledLaw
from entnet_core.solver.base import Solver
from entnet_core.solver.certificate import FLOOR_STRAIN, lower_bound, overpull
from entnet_core.solver.linear.interface import LinearSolver
from entnet_core.solver.problem import Problem, blocks_of, sum_at_nodes, value_rows
from entnet_core.solver.state import State
from entnet_core.support.arrays import Floats
from entnet_core.support.simd import aligned_zeros
from entnet_core.support.team import Team


class Springs(NamedTuple):
    """Strands with no entanglement, as the kernels of Newton's methods take them."""

    problem: Problem
    law: CompiledLaw
    placed: Floats  # each strand's vector while the nodes are at their affine places
    forces: Floats  # (tension, −force)
    values: Floats  # of the Newton matrix


class System:
    """What a Newton method needs of one network, from solve to solve and from break to break.

    Vectors and forces are held as points of the cone, with shape (1 + dimensions, segments): row 0 is a length or a
    tension, and the other rows are the vector. A segment is idle if it has broken, or only pads the arrays.
    """

    def __init__(self, solver: Solver, linear: type[LinearSolver], team: Team) -> None:
        network, law = solver.network, solver.law
        self.network = network
        self.law = law
        self.compiled_law = law._compiled()
        self.linear = linear(network, solver.pieces, team)
        self.problem = self.linear.problem
        self._team = team
        self._blocks = blocks_of(self.problem)

        dimensions, padded_segments = self.problem.tail.shape
        self._idle = np.arange(len(network.chains.tail), padded_segments)
        self.values = aligned_zeros(value_rows(dimensions), padded_segments)  # of the Newton matrix
        self.work = aligned_zeros(1 + dimensions, padded_segments)  # scratch room for the kernels
        self._net_force = np.zeros(self.problem.unknowns + 1)

        # The gap is relative to the energy, but never to less than that of a barely strained network.
        barely_strained = law.energy(law.taut_from + FLOOR_STRAIN)
        self.floor = max(float((network.stiffness * network.chain_length).sum() * barely_strained), 1e-300)
        # A measured law may be in any unit, so one whose mean slope is below 1 has that for its unit.
        mean_slope = law.break_force / (law.break_stretch - law.taut_from)
        self._unit_force = float(network.stiffness.min()) * min(1.0, mean_slope)
        if not solver.intact.all():
            self.drop_broken(solver)

    def each_block(self, kernel: Callable[..., Any], *arguments: Any) -> list[Any]:
        """Run a kernel on each block of chains, on the team's threads. The block is its last argument."""
        return self._team.map(kernel, self._blocks, *arguments)

    def drop_broken(self, solver: Solver) -> None:
        """Make the broken chains idle. The matrix keeps its pattern, so nothing is ordered or analysed again."""
        problem = self.problem
        broken = np.flatnonzero(~solver.intact[self.network.chains.owner])
        problem.tail[:, broken] = problem.head[:, broken] = problem.unknowns
        problem.joins[broken] = 0
        self._idle = np.union1d(self._idle, broken)
        self.linear.hold(solver.pieces)

    def vectors(self, placement: Placement, points: Floats) -> None:
        """Write each segment's vector into `points`, from row 1 on."""
        points[1:, : len(self.network.chains.tail)] = placement.vectors(self.network).T
        self.clear_idle(points)

    def clear_idle(self, points: Floats) -> None:
        points[1:, self._idle] = 0

    def imbalance(self, forces: Floats) -> float:
        """The largest net force on a free coordinate."""
        sum_at_nodes(self.problem, forces, self._net_force)
        return float(max(self._net_force.max(), -self._net_force.min()))

    def gap(self, energy: float, vectors: Floats, forces: Floats, strains: Floats) -> float:
        """The energy less the lower bound that these balanced forces prove, over the energy.

        `strains` are positive, and near those at which the law gives the forces.
        """
        bound = sum(self.each_block(lower_bound, self.problem, vectors, forces, self.compiled_law, strains, self.work))
        return abs(energy - bound) / max(energy, self.floor)

    def overpull(self, forces: Floats, strains: Floats) -> float:
        """The most by which a segment pulls harder than its law allows, over the largest tension or the law's unit."""
        parts = self.each_block(overpull, self.problem, forces, self.compiled_law, strains, self.work)
        excess, largest = np.max(parts, axis=0)
        return float(excess / max(largest, self._unit_force))

    def state(
        self, solver: Solver, stretch: float, shift: Floats, forces: Floats, strain: Floats, **known: Any
    ) -> State:
        """The result of a solve, in which each unknown coordinate has this `shift` from its affine place."""
        return solver.state(
            strain,
            stretch=stretch,
            positions=affine(self.network, stretch).positions + shift[self.linear.numbering.coordinate],
            segment_force=np.ascontiguousarray(0 - forces[1:, : len(self.network.chains.tail)].T),
            certified=known["converged"],
            **known,
        )
