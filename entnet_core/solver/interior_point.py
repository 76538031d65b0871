"""A primal-dual interior-point method for the equilibrium, which is a second-order cone program."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network
from entnet_core.solver import directions, newton_system
from entnet_core.solver.certificate import lower_bound, measure
from entnet_core.solver.ordering import number_unknowns
from entnet_core.solver.pieces import free_coordinates
from entnet_core.solver.problem import Direction, Iterate, Response, Scaling, pose
from entnet_core.solver.simd import aligned_zeros
from entnet_core.solver.sparse.ldl import Factorisation
from entnet_core.solver.state import State

GAP = 1e-8
IMBALANCE = 1e-9  # the largest net force on a free coordinate, over the largest tension
MISS = 1e-7  # of the largest watched stretch from the breaking stretch, relatively
DRIFT = 4e-8  # of λ and of the largest watched stretch in one step, relatively
FLOOR_STRAIN = 1e-4  # an energy below that of every chain at this strain is measured against the latter
MAX_ITERATIONS = 100

# Each attempt is a boldness and the least strain to start from. At boldness 0 the method is Mehrotra's.
_ATTEMPTS = ((1.0, 1e-4), (0.0, 1e-4), (0.0, 0.1))


class _Quality(NamedTuple):
    energy: float
    complementarity: float
    gap: float
    error: float  # the worst of the gap, the imbalance and the miss, each over its tolerance
    settled: bool = False


class InteriorPoint:
    """Orders and analyses a network once, and then solves it at any stretch."""

    def __init__(self, network: Network, law: Law) -> None:
        self.network, self.law = network, law
        self._compiled_law = law._compiled()
        self._numbering = numbering = number_unknowns(network, free_coordinates(network))
        self._problem = problem = pose(network, numbering)
        sign = np.ones(problem.unknowns + 1)
        sign[problem.tension] = -1
        self._factorisation = Factorisation(newton_system.matrix_entries(problem), numbering.tree, sign[:-1])
        self._floor = max(float(network.chain_length.sum() * law.energy(1 + FLOOR_STRAIN)), 1e-300)
        self._watched = np.flatnonzero(network.watched)
        self._watched_segments = network.chains.start[self._watched] - self._watched

        (rows, segments), chains = problem.rest.shape, len(problem.length)
        primal, dual, w, goal, d_primal, d_dual, self._work = aligned_zeros(7, rows, segments)
        self._iterate = Iterate(np.zeros(problem.unknowns + 1), primal, dual, np.zeros(chains))
        self._response = Response(*np.zeros((3, chains)))
        eta, condensed = aligned_zeros(2, segments)
        self._scaling = Scaling(w, eta, aligned_zeros(2, segments), np.zeros(chains), condensed)
        self._direction = Direction(goal, d_primal, d_dual)
        self._values = aligned_zeros(2, newton_system.value_rows(rows - 1), segments)
        # Row 0 is the direction at hand, and row 1 its change per unit of λ.
        self._vectors, self._per_chain = np.zeros((2, problem.unknowns + 1)), np.zeros((2, chains))

    def solve(self, stretch: float, critical: bool = False, settle: bool = False) -> State:
        """The equilibrium at `stretch`. If `critical`, λ is one more unknown, and `stretch` only its first guess.

        The gap pins a single chain's stretch only to about its square root. Near breaking, `settle` and `critical`
        go on for a few steps that centre the iterate, until λ and the largest watched stretch stand still.
        """
        self._critical, self._settle = critical, settle or critical
        iterations, best = 0, (math.inf, _ATTEMPTS[0], 0)
        for attempt in _ATTEMPTS:
            for count, quality in enumerate(self._iterates(stretch, *attempt)):
                if quality.error <= 1 and quality.settled:
                    return self._state(quality, iterations + count)
                if quality.error < best[0]:
                    best = quality.error, attempt, count
                elif best[0] <= 1 and count > best[2] + 5:
                    break  # settling has spoilt a proven iterate
            iterations += count
            if best[0] <= 1:
                break
        # Walking to the best iterate again is rare; copying every iterate would slow each solve.
        _, attempt, count = best
        quality = next(islice(self._iterates(stretch, *attempt), count, None))
        return self._state(quality._replace(gap=self._gap(quality.energy)), iterations)

    def _iterates(self, stretch: float, boldness: float, least_strain: float) -> Iterator[_Quality]:
        self._start(stretch, least_strain)
        before = math.inf
        for count in range(MAX_ITERATIONS + 1):
            quality = self._measure()
            yield quality
            if not 0 < quality.complementarity < math.inf:
                return
            if count > 2 and quality.complementarity > 0.9 * before:
                boldness /= 2
            before = quality.complementarity
            self._step(quality, boldness)

    def _start(self, stretch: float, least_strain: float) -> None:
        """The affine state, with room to spare in every segment, one tension in every chain, and no forces."""
        problem, (shift, primal, dual, tension) = self._problem, self._iterate
        self._stretch, self._reading, self._proofs = stretch, math.inf, 0
        directions.add_multiple(problem.rest.ravel(), stretch - 1, problem.pulled.ravel(), primal.ravel())
        lengths = np.sqrt(np.einsum("as,as->s", primal[1:], primal[1:]))
        strain = np.abs(lengths - problem.rest[0]).sum() / problem.length.sum() + least_strain
        primal[0] = lengths + 0.6 * strain * (problem.length / np.bincount(problem.owner))[problem.owner]
        self._response.law_strain[:] = strain
        tension[:] = dual[0] = self.law.force(1 + strain)
        shift[:] = dual[1:] = 0

    def _measure(self) -> _Quality:
        problem, iterate, response = self._problem, self._iterate, self._response
        energy = measure(problem, iterate, self._compiled_law, response, self._work)
        complementarity = newton_system.scale(problem, iterate, response, self._scaling)
        # The gap stays near the complementarity, so the proof is not worth its cost until that is small.
        estimate = min(complementarity, energy) / max(energy, self._floor)
        if estimate > 1000 * GAP:
            return _Quality(energy, complementarity, estimate, estimate / GAP)
        net_force = self._vectors[0]
        directions.sum_at_nodes(problem, iterate.dual, net_force)
        imbalance = np.abs(net_force).max() / iterate.tension.max()
        gap = self._gap(energy)
        broken = (1 + response.strain[self._watched].max()) / self.law.break_stretch if self._settle else 0
        error = np.max([gap / GAP, imbalance / IMBALANCE, self._critical * abs(broken - 1) / MISS])
        drift, self._reading = abs(self._reading - self._stretch * broken), self._stretch * broken
        self._proofs += error <= 1
        settled = drift < DRIFT * self._stretch or abs(broken - 1) > 1e-3 or self._proofs > 5
        return _Quality(energy, complementarity, gap, error, settled)

    def _gap(self, energy: float) -> float:
        bound = lower_bound(self._problem, self._iterate, self._compiled_law, self._response, self._work)
        # No energy is negative, so zero is a bound too.
        return abs(energy - max(bound, 0)) / max(energy, self._floor)

    def _step(self, quality: _Quality, boldness: float) -> None:
        """A predictor sets the centring, and a corrector takes the step."""
        problem, iterate, scaling, direction = self._problem, self._iterate, self._scaling, self._direction
        newton_system.assemble(scaling, self._values)
        self._factorisation.factor(self._values.ravel())

        if self._critical:
            np.negative(problem.pulled, out=direction.goal)
            self._right_side(1)
        np.negative(iterate.primal, out=direction.goal)
        reach, _ = self._find_direction(rows=1 + self._critical)

        # Taut segments would reach rounding error first if the aim fell far below the gap that is wanted.
        least = 0.1 * GAP * max(quality.energy, self._floor)
        centre = max((1 - min(1, reach + 0.1 * boldness)) ** 3 * quality.complementarity, least)
        directions.aim(iterate, scaling, direction, centre / len(problem.owner))
        reach, stretch_change = self._find_direction(rows=1)

        # A handful of segments limit most steps, so a bold step goes past them and `advance` puts them back.
        step = min(1.0, 0.99 * reach + boldness * min(reach, 0.4))
        self._stretch += step * stretch_change
        directions.add_multiple(iterate.shift, step, self._vectors[0], iterate.shift)
        directions.advance(problem, iterate, direction, step, 0.05 * boldness)

    def _right_side(self, row: int) -> None:
        known = self._problem, self._iterate, self._response, self._scaling, self._direction.goal
        directions.right_side(*known, 1.0 - row, self._work, self._vectors[row], self._per_chain[row])

    def _find_direction(self, rows: int) -> tuple[float, float]:
        """Solve for the direction to the goal. Returns the step at which it leaves the cones, and its change of λ."""
        problem, scaling, vectors, per_chain = self._problem, self._scaling, self._vectors, self._per_chain
        self._right_side(0)
        self._factorisation.solve(vectors[:rows])
        change = 0.0
        if self._critical:
            candidates = self._watched_segments, float(self.law.break_stretch)
            change = directions.change_to_break(problem, scaling, self._response, vectors, per_chain, *candidates)
            change = min(max(change, (1 - self._stretch) / 2), self._stretch - 1)
            directions.add_multiple(vectors[0], change, vectors[1], vectors[0])
            directions.add_multiple(per_chain[0], change, per_chain[1], per_chain[0])
        rate = directions.recover(problem, self._iterate, scaling, vectors[0], per_chain[0], change, self._direction)
        return 1 / max(rate, 1e-12), change

    def _state(self, quality: _Quality, iterations: int) -> State:
        network, iterate, converged = self.network, self._iterate, bool(quality.error <= 1)
        chain_stretch = 1 + self._response.strain[: len(network.chains)]
        tension, energy = self.law._evaluate(chain_stretch)
        affine = network.positions + (self._stretch - 1) * network.pull
        return State(
            network=network,
            stretch=self._stretch,
            positions=affine + iterate.shift[self._numbering.coordinate],
            energy=quality.energy,
            chain_stretch=chain_stretch,
            chain_energy=network.chain_length * energy,
            tension=tension,
            segment_force=np.ascontiguousarray(0 - iterate.dual[1:, : len(network.chains.tail)].T),
            gap=quality.gap,
            converged=converged,
            certified=converged,
            iterations=iterations,
        )
