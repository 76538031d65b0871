"""A primal-dual interior-point method for the equilibrium, which is a second-order cone program."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from entnet_core.model.deformation import affine, affine_rate, is_linear
from entnet_core.solver import directions, newton_system, starts, steps
from entnet_core.solver.base import Solver
from entnet_core.solver.certificate import GAP, IMBALANCE, measure
from entnet_core.solver.directions import Side
from entnet_core.solver.linear.interface import Accuracy
from entnet_core.solver.problem import Direction, Iterate, Response, Scaling
from entnet_core.solver.simd import aligned_zeros
from entnet_core.solver.state import State
from entnet_core.solver.steps import Boldness, Centre
from entnet_core.solver.system import System

MISS = 1e-7  # of the largest watched stretch from the breaking stretch, relatively
DRIFT = 4e-8  # of λ and of the largest watched stretch in one step, relatively
MAX_ITERATIONS = 100
PATIENCE = 10  # a search for λc gives up after so many steps that have not halved its error
# While the gap is above this, a Newton direction needs only the digits of single precision.
ROUGH_GAP = 3e-5
_LEAST_ROUGH_REACH = 0.01  # a rough direction that leaves the cones sooner is found again in double precision


_TOL, _SMIN = 1.85, 0.05
MEHROTRA = Boldness().times(0)


class Attempt(NamedTuple):
    boldness: Boldness
    least_strain: float  # to start from
    warm: bool = False


_ATTEMPTS = [Attempt(Boldness(), 1e-4), Attempt(MEHROTRA, 1e-4), Attempt(MEHROTRA, 0.1)]


class _Quality(NamedTuple):
    energy: float
    complementarity: float
    gap: float
    error: float  # the worst of the gap, the imbalance and the miss, each over its tolerance
    settled: bool = False


class InteriorPoint:
    def __init__(self, solver: Solver, system: System) -> None:
        self._solver, self._system, problem = solver, system, system.problem
        (rows, segments), chains = problem.pulled.shape, len(problem.length)
        primal, dual, w, goal, d_primal, d_dual = aligned_zeros(6, rows, segments)
        self._iterate = Iterate(np.zeros(problem.unknowns + 1), primal, dual, np.zeros(chains))
        self._response = Response(*np.zeros((3, chains)))
        eta, condensed = aligned_zeros(2, segments)
        self._scaling = Scaling(w, eta, aligned_zeros(2, segments), np.zeros(chains), condensed)
        self._direction = Direction(goal, d_primal, d_dual)
        self._side, self._per_stretch = (Side(np.zeros(problem.unknowns + 1), np.zeros(chains)) for _ in range(2))
        self._break_strain = solver.break_stretch - solver.law.taut_from
        self._solved_at: float | None = None  # the stretch at which the iterate is a solution

    def solve(self, stretch: float, critical: bool = False, settle: bool = False, warm: bool = False) -> State:
        """The equilibrium at `stretch`. If `critical`, λ is one more unknown, and `stretch` only its first guess.

        The gap pins a single chain's stretch only to about its square root. Near breaking, `settle` and `critical`
        go on for a few steps that centre the iterate, until λ and the largest watched stretch stand still.
        """
        self._critical, self._settle = critical, settle or critical
        self._watched = np.flatnonzero(self._solver.watched)
        # A search that fails has a better fallback than starting again.
        attempts = _ATTEMPTS[:1] if critical else _ATTEMPTS
        if warm and self._solved_at is not None:
            attempts = [attempts[0]._replace(warm=True), *attempts]
        iterations, best, proven = 0, math.inf, None
        for attempt in attempts:
            for quality in self._iterates(stretch, attempt):
                iterations += 1
                if quality.error <= 1 and quality.settled:
                    return self._state(quality, iterations - 1)
                if quality.error <= min(best, 1):
                    best, proven = quality.error, self._state(quality, iterations - 1)
                elif proven and iterations > proven.iterations + 6:
                    break  # settling has spoilt a proven iterate
            if proven:
                return proven
        forces = self._system.linear.balanced(self._iterate.dual, math.inf)
        gap = self._system.gap(quality.energy, self._iterate.primal, forces, self._response.law_strain)
        self._forces = forces
        return self._state(quality._replace(gap=gap, error=math.inf), iterations - 1)

    def _iterates(self, stretch: float, attempt: Attempt) -> Iterator[_Quality]:
        self._start(stretch, attempt)
        boldness, before, mark, marked_at = attempt.boldness, math.inf, math.inf, 0
        for count in range(MAX_ITERATIONS + 1):
            quality = self._measure()
            yield quality
            if quality.error < mark / 2:
                mark, marked_at = quality.error, count
            is_stuck = (self._critical or attempt.warm) and count > marked_at + PATIENCE
            if is_stuck or count == MAX_ITERATIONS or not 0 < quality.complementarity < math.inf:
                return
            if count > 2 and quality.complementarity > 0.9 * before:
                boldness, self._may_be_rough = boldness.times(0.5), False
            before = quality.complementarity
            # A start has no forces yet, which would mislead the search. So its first step leaves λ as it is.
            self._moves_stretch = self._critical and count > 0
            self._step(quality, boldness)

    def _start(self, stretch: float, attempt: Attempt) -> None:
        system, earlier = self._system, self._solved_at
        if attempt.warm and earlier is not None:
            starts.near_solution(system, self._iterate, self._response, stretch, earlier)
        else:
            starts.affine_state(system, self._iterate, self._response, stretch, attempt.least_strain)
        self._stretch, self._reading, self._proofs, self._solved_at = stretch, math.inf, 0, None
        self._may_be_rough = attempt.boldness != MEHROTRA
        if self._critical:
            system.vectors(affine_rate(system.network, stretch), system.problem.pulled)
            self._last_change = stretch - 1

    def _measure(self) -> _Quality:
        system, problem, iterate, response = self._system, self._system.problem, self._iterate, self._response
        energy = sum(system.each_block(measure, problem, iterate, system.compiled_law, response, system.work))
        complementarity = sum(system.each_block(newton_system.scale, problem, iterate, response, self._scaling))
        # The gap stays near the complementarity, so the proof is not worth its cost until that is small.
        estimate = min(complementarity, energy) / max(energy, system.floor)
        if not estimate <= (30 if system.linear.is_exact else 3) * GAP:
            return _Quality(energy, complementarity, estimate, estimate / GAP)
        allowed = IMBALANCE * iterate.tension.max()
        self._forces = system.linear.balanced(iterate.dual, allowed)
        gap = system.gap(energy, iterate.primal, self._forces, response.law_strain)
        nearness = self._nearness() if self._settle else 0
        miss = abs(nearness - 1) if self._critical else 0
        error = float(np.max([gap / GAP, system.imbalance(self._forces) / allowed, miss / MISS]))
        drift, self._reading = abs(self._reading - self._stretch * nearness), self._stretch * nearness
        self._proofs += error <= 1
        settled = drift < DRIFT * self._stretch or abs(nearness - 1) > 1e-3 or self._proofs > 5
        return _Quality(energy, complementarity, gap, error, settled)

    def _nearness(self) -> float:
        """The largest stretch of a watched chain, over that at which it breaks."""
        stretch = self._solver.law.taut_from + self._response.strain[self._watched]
        return float((stretch / self._solver.break_stretch[self._watched]).max())

    def _step(self, quality: _Quality, boldness: Boldness) -> None:
        system, iterate = self._system, self._iterate
        reach, stretch_change, total = self._predict_and_correct(quality, boldness)
        if self._is_rough and not (reach > _LEAST_ROUGH_REACH and math.isfinite(self._side.vector.sum())):
            self._may_be_rough = False
            reach, stretch_change, total = self._predict_and_correct(quality, boldness)
        step = self._choose_step(reach, quality.complementarity, total, boldness)
        directions.add_multiple(iterate.shift, step, self._side.vector)
        system.each_block(steps.advance, system.problem, iterate, self._direction, step, boldness)
        if stretch_change:
            self._move_stretch(step * stretch_change)

    def _predict_and_correct(self, quality: _Quality, boldness: Boldness) -> tuple[float, float, float]:
        """Mehrotra's direction. Returns its reach, its change of λ, and the complementarity that it aims at."""
        system, problem, iterate, direction = self._system, self._system.problem, self._iterate, self._direction
        self._factor(quality)
        if self._moves_stretch:
            system.each_block(directions.aim_against, problem.pulled, direction)
            self._right_side(self._per_stretch, residual=0.0)
        system.each_block(directions.aim_against, iterate.primal, direction)
        reach, _ = self._find_direction(is_predictor=True)

        # Taut segments would reach rounding error first if the aim fell far below the gap that is wanted.
        least = 0.1 * GAP * max(quality.energy, system.floor)
        total = max(max((1 - min(1, reach + boldness.overreach)) ** 3, _SMIN) * quality.complementarity, least)
        centre = Centre(total * (1 - boldness.by_tension), total * boldness.by_tension / self._moment)
        system.each_block(steps.aim, problem, iterate, self._scaling, direction, centre, boldness)
        return *self._find_direction(is_predictor=False), total

    def _choose_step(self, reach: float, present: float, aimed: float, boldness: Boldness) -> float:
        """A handful of segments limit most steps, so a bold step goes past them and `advance` puts them back.

        Take the longest step for which that costs little of the complementarity that it gains.
        """
        system, safe = self._system, min(1.0, 0.99 * reach)
        for share in (1, 0.7, 0.45, 0.25, 0.1) if boldness.overstep and safe < 1 else ():
            step = safe + share * boldness.overstep * (1 - safe)
            trial = system.problem, self._iterate, self._direction, step, boldness, system.work
            reached = sum(system.each_block(steps.complementarity_after, *trial))
            if reached <= _TOL * (present + step * (aimed - present)):
                return step
        return safe

    def _factor(self, quality: _Quality) -> None:
        system, problem, iterate = self._system, self._system.problem, self._iterate
        system.each_block(newton_system.assemble, problem, self._scaling, system.values)
        length, force, self._moment = map(sum, zip(*system.each_block(steps.totals, problem, iterate), strict=True))
        length, force = length / len(problem.owner), force / len(problem.owner)
        total, relative = quality.complementarity, quality.complementarity / max(quality.energy, system.floor)
        self._is_rough = self._may_be_rough and relative > ROUGH_GAP and system.linear.is_exact
        system.linear.factor(system.values, self._scaling.pivot, force / length, self._is_rough)
        self._wanted = problem.length * (system.law.taut_from + self._response.law_strain)
        # Looser than this, steps stay short. The imbalance must fall with the gap, or the proof lags behind.
        self._accuracy = Accuracy(energy=0.02 * total / len(problem.owner), mean=0.3 * relative * force)

    def _right_side(self, side: Side, residual: float) -> None:
        system, problem = self._system, self._system.problem
        known = problem, self._iterate, self._scaling, self._wanted, self._direction.goal
        system.each_block(directions.segment_loads, *known, residual, system.work, side.per_chain)
        directions.sum_at_nodes(problem, system.work, side.vector)
        directions.place_tensions(problem, side.per_chain, side.vector)

    def _find_direction(self, is_predictor: bool) -> tuple[float, float]:
        """Solve for the direction to the goal. Returns the step at which it leaves the cones, and its change of λ."""
        system, problem, side = self._system, self._system.problem, self._side
        self._right_side(side, residual=1.0)
        # The predictor only sets the centring, so a rough one will do.
        rough, fine = Accuracy(energy=10 * self._accuracy.energy), self._accuracy._replace(resume=True)
        vectors, accuracies = [side.vector], [rough if is_predictor else fine]
        if self._moves_stretch and is_predictor:
            vectors.append(self._per_stretch.vector)
            accuracies.append(self._accuracy.times(1 / max(abs(self._last_change), 1e-300))._replace(relative=1e-4))
        system.linear.solve(vectors, accuracies)
        change = self._change_of_stretch() if self._moves_stretch else 0.0
        rates = system.each_block(
            directions.recover, problem, self._iterate, self._scaling, side, change, self._direction
        )
        return 1 / max(*rates, 1e-12), change

    def _change_of_stretch(self) -> float:
        """Add to the solution the change of λ that takes a watched chain to breaking. λ − 1 may halve or double."""
        system, side, per_stretch = self._system, self._side, self._per_stretch
        candidates = system.network.chains.first_segment[self._watched], self._break_strain
        change = directions.change_to_break(
            system.problem, self._scaling, self._response, side, per_stretch, *candidates
        )
        change = self._last_change = min(max(change, (1 - self._stretch) / 2), self._stretch - 1)
        directions.add_multiple(side.vector, change, per_stretch.vector)
        directions.add_multiple(side.per_chain, change, per_stretch.per_chain)
        return change

    def _move_stretch(self, change: float) -> None:
        """The step has followed the tangent of the loading. Where that is curved, add what the tangent left out."""
        system, primal, before = self._system, self._iterate.primal, self._stretch
        self._stretch += change
        if not is_linear(system.network):
            system.vectors(affine(system.network, before), system.work)
            lacking = -system.work[1:] - change * system.problem.pulled[1:]
            system.vectors(affine(system.network, self._stretch), system.work)
            lacking += system.work[1:]
            primal[1:] += lacking
            primal[0] += np.linalg.norm(lacking, axis=0)
            system.vectors(affine_rate(system.network, self._stretch), system.problem.pulled)

    def _state(self, quality: _Quality, iterations: int) -> State:
        converged = bool(quality.error <= 1)
        self._solved_at = self._stretch if converged else None
        found = self._stretch, self._iterate.shift, self._forces, self._response.strain
        known: dict[str, Any] = {"energy": quality.energy, "gap": quality.gap, "iterations": iterations}
        return self._system.state(self._solver, *found, converged=converged, **known)
