"""A primal-dual interior-point method for the equilibrium, which is a second-order cone program."""

import math
from typing import NamedTuple

import numpy as np

from entnet_core.arrays import Floats, Integers
from entnet_core.jit import kernel
from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network
from entnet_core.solver import newton_system as system
from entnet_core.solver.certificate import measure
from entnet_core.solver.ordering import number_unknowns
from entnet_core.solver.pieces import free_coordinates
from entnet_core.solver.problem import Direction, Iterate, Problem, Response, Scaling, pose
from entnet_core.solver.simd import aligned_zeros
from entnet_core.solver.sparse.ldl import Factorisation
from entnet_core.solver.state import State

GAP = 1e-8
IMBALANCE = 1e-8  # the largest net force on a free coordinate, over the largest tension
MISS = 1e-7  # of the largest watched stretch from the breaking stretch, relatively
FLOOR_STRAIN = 1e-3  # energies below that of every chain at this strain are measured against it
MAX_ITERATIONS = 120
P = dict(slack=.3, slack0=.05, frac=.99, power=3, cand=.5, curv=1., verbose=0, fmin=.05, even=0, lam0=.5, refine=1e-9, gondzio=0, floor=.1)


class _Quality(NamedTuple):
    energy: float
    excess: float  # of the energy over the bound
    imbalance: float
    miss: float


class InteriorPoint:
    """Orders and analyses a network once, and then solves it at any stretch."""

    def __init__(self, network: Network, law: Law) -> None:
        self.network, self.law = network, law
        self._compiled_law = law._compiled()
        self._numbering = numbering = number_unknowns(network, free_coordinates(network))
        self._problem = problem = pose(network, numbering)
        sign = np.ones(problem.unknowns + 1)
        sign[problem.tension] = -1
        self._factorisation = Factorisation(system.matrix_entries(problem), numbering.tree, sign[:-1])
        self._floor = float(network.chain_length.sum() * law.energy(1 + FLOOR_STRAIN))
        self._watched = np.flatnonzero(network.watched)
        self._first_segment = network.chains.start[self._watched] - self._watched

        (rows, segments), chains = problem.rest.shape, len(problem.length)
        primal, dual, w, goal, d_primal, d_dual, self._work = aligned_zeros(7, rows, segments)
        self._iterate = Iterate(np.zeros(problem.unknowns + 1), primal, dual, np.zeros(chains))
        self._response = Response(*np.zeros((3, chains)))
        eta, condensed = aligned_zeros(2, segments)
        self._scaling = Scaling(w, eta, aligned_zeros(2, segments), np.zeros(chains), condensed)
        self._direction = Direction(goal, d_primal, d_dual, np.zeros(chains))
        self._values = aligned_zeros(2, system.value_rows(rows - 1), segments)
        # Row 0 is the direction at hand, row 1 its change per unit of λ.
        self._vectors, self._per_chain = np.zeros((2, problem.unknowns + 1)), np.zeros((2, chains))

    def solve(self, stretch: float, critical: bool = False) -> State:
        """The equilibrium at `stretch`. If `critical`, λ is one more unknown, and `stretch` only its first guess."""
        self._stretch, self._critical = stretch, critical
        self._start()
        best, best_error, stalled = None, math.inf, 0
        for iteration in range(MAX_ITERATIONS):
            quality = self._measure()
            gap = abs(quality.excess) / max(quality.energy, self._floor)
            error = max(gap / GAP, quality.imbalance / IMBALANCE, quality.miss / MISS)
            if P['verbose']: print(iteration, f"{self._stretch:.8f} U {quality.energy:.9g} gap {gap:.1e} imb {quality.imbalance:.1e} miss {quality.miss:.1e}", getattr(self,'dbg',''))
            if error <= 1:
                return self._state(quality, iteration, True)
            if not self._step(quality):
                break
        return self._state(quality, iteration, False)

    def _start(self) -> None:
        """The affine state, with room to spare in every segment and no force on any."""
        problem, (shift, primal, dual, tension) = self._problem, self._iterate
        system.add_multiple(problem.rest.ravel(), self._stretch - 1, problem.pulled.ravel(), primal.ravel())
        lengths = np.sqrt(np.einsum("as,as->s", primal[1:], primal[1:]))
        strain = np.abs(lengths - problem.rest[0]).sum() / problem.length.sum()
        even = (problem.length / np.bincount(problem.owner))[problem.owner]
        primal[0] = lengths + (2 * P['slack'] * strain + P['slack0']) * even
        self._response.law_strain[:] = np.maximum(np.bincount(problem.owner, primal[0]) / problem.length - 1, P['fmin'])
        if P['even']: self._response.law_strain[:] = P['even'] * strain + P['fmin']
        tension[:] = self.law.force(1 + self._response.law_strain)
        shift[:], dual[0], dual[1:] = 0, tension[problem.owner], 0

    def _measure(self) -> _Quality:
        problem, iterate, net_force = self._problem, self._iterate, self._vectors[0]
        energy, bound = measure(problem, iterate, self._compiled_law, self._response, self._work)
        system.sum_at_nodes(problem, iterate.dual, net_force)
        imbalance = max(net_force.max(), -net_force.min()) / iterate.tension.max()
        miss = abs((1 + self._response.strain[self._watched].max()) / self.law.break_stretch - 1) if self._critical else 0
        # No energy is negative, so zero is a bound too.
        return _Quality(energy, energy - max(bound, 0), imbalance, miss)

    def _step(self, quality: _Quality) -> bool:
        problem, iterate, scaling, direction = self._problem, self._iterate, self._scaling, self._direction
        complementarity = system.scale(problem, iterate, self._response, scaling)
        if not 0 < complementarity < math.inf:
            return False
        system.assemble(scaling, self._values)
        self._factorisation.factor(self._values.ravel())

        if self._critical:
            np.negative(problem.pulled, out=direction.goal)
            self._right_side(1)
        np.negative(iterate.primal, out=direction.goal)
        reach, _ = self._find_direction(1 + self._critical)

        centre = max((1 - min(1, reach)) ** P['power'] * complementarity, P['floor'] * GAP * max(quality.energy, self._floor))
        system.aim(iterate, scaling, direction, centre / len(problem.owner), 1.0 if reach > P['curv']-1 else reach)
        r0 = reach
        reach, stretch_change = self._find_direction(1)
        step = min(1.0, P['frac'] * reach)
        self.dbg = f"aff {r0:.2f} step {step:.2f} comp {complementarity/max(quality.energy,1e-300):.1e}"
        self._stretch += step * stretch_change
        for value, change in zip(iterate, (self._vectors[0], *direction[1:]), strict=True):
            system.add_multiple(value.ravel(), step, change.ravel(), value.ravel())
        return True

    def _right_side(self, row: int) -> None:
        known = self._problem, self._iterate, self._response, self._scaling, self._direction.goal
        system.right_side(*known, 1.0 - row, self._work, self._vectors[row], self._per_chain[row])

    def _find_direction(self, rows: int) -> tuple[float, float]:
        """Solve for the direction to the goal. Returns the step at which it leaves the cones, and its change of λ."""
        problem, vectors, per_chain = self._problem, self._vectors, self._per_chain
        self._right_side(0)
        self._factorisation.solve(vectors[:rows])
        change = 0.0
        if self._critical:
            change = _change_to_break(
                problem, self._scaling, self._response, vectors, per_chain, self._first_segment, self.law.break_stretch, P['cand']
            )
            change = min(max(change, -0.5 * (self._stretch - 1)), self._stretch - 1)
            system.add_multiple(vectors[0], change, vectors[1], vectors[0])
            system.add_multiple(per_chain[0], change, per_chain[1], per_chain[0])
        rate = system.recover(problem, self._iterate, self._scaling, vectors[0], per_chain[0], change, self._direction)
        return 1 / max(rate, 1e-12), change

    def _state(self, quality: _Quality, iterations: int, converged: bool) -> State:
        network, iterate = self.network, self._iterate
        chain_stretch = 1 + self._response.strain[: len(network.chains)]
        return State(
            network=network,
            stretch=self._stretch,
            positions=network.positions + (self._stretch - 1) * network.pull + iterate.shift[self._numbering.coordinate],
            energy=quality.energy,
            chain_stretch=chain_stretch,
            chain_energy=network.chain_length * self.law.energy(chain_stretch),
            tension=self.law.force(chain_stretch),
            segment_force=np.ascontiguousarray(-iterate.dual[1:, : len(network.chains.tail)].T),
            gap=abs(quality.excess) / max(quality.energy, self._floor),
            converged=converged,
            certified=converged,
            iterations=iterations,
        )


@kernel
def _change_to_break(
    problem: Problem,
    scaling: Scaling,
    response: Response,
    vectors: Floats,
    per_chain: Floats,
    first_segments: Integers,
    break_stretch: float,
    cand: float,
) -> float:
    """The least change of λ that, to first order, takes one of the most stretched watched chains to breaking."""
    most, change = 0.0, np.inf
    for s in first_segments:
        most = max(most, response.law_strain[problem.owner[s]])
    for s in first_segments:
        strain, compliance = response.law_strain[problem.owner[s]], response.compliance[problem.owner[s]]
        if strain >= cand * most:
            per_stretch = system.tension_change(problem, scaling, vectors[1], per_chain[1], s)
            if per_stretch > 0:
                anyway = system.tension_change(problem, scaling, vectors[0], per_chain[0], s)
                change = min(change, ((break_stretch - 1 - strain) / compliance - anyway) / per_stretch)
    return change
