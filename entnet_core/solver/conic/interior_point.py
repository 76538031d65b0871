"""A primal-dual interior-point method for the equilibrium, which is a second-order cone program."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from entnet_core.model.deformation import affine, affine_rate, is_linear
from entnet_core.solver.base import Solver
from entnet_core.solver.certificate import GAP, IMBALANCE, OVERPULL, measure
from entnet_core.solver.conic import starts
from entnet_core.solver.conic.directions import Search
from entnet_core.solver.conic.predictor_corrector import PredictorCorrector
from entnet_core.solver.conic.steps import Boldness
from entnet_core.solver.problem import Iterate, Response
from entnet_core.solver.state import State
from entnet_core.solver.system import System
from entnet_core.support.arrays import Floats
from entnet_core.support.simd import aligned_zeros

MISS = 1e-7  # of the largest watched stretch from the breaking stretch, relatively
DRIFT = 4e-8  # of λ and of the largest watched stretch in one step, relatively
_UNRESOLVED = 1e-8  # a strain this near to 0
MAX_ITERATIONS = 100
PATIENCE = 10  # a search for λc gives up after so many steps that have not halved its error
_BOLD_PATIENCE = 3  # and after so many, each step is half as bold as the last
# Between these gaps λ may rest. Above them a stiff law's search would lose its way, and below them λ must settle.
_RESTING_GAPS = 1e-6, 1e-2
_RESOLVED = 0.3  # a gap resolves a change of λ − 1, relatively, of this many times its square root
# At this gap, a chain that is past its break by this fraction of its strain is so at the equilibrium too.
_TELLING_GAP, _CLEARLY_PAST = 1e-4, 2e-3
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
    error: float  # the worst of the gap, the imbalance, the overpull and the miss, each over its tolerance
    settled: bool = False


class InteriorPoint:
    def __init__(self, solver: Solver, system: System, is_near_locking: bool = False) -> None:
        """`is_near_locking` says that the chains about to break hold too little of the energy to show in the gap."""
        self._is_near_locking = is_near_locking
        self._solver, self._system, problem = solver, system, system.problem
        chains = len(problem.length)
        primal, dual = aligned_zeros(2, *problem.pulled.shape)
        self._iterate = Iterate(np.zeros(problem.unknowns + 1), primal, dual, np.zeros(chains))
        self._response = Response(*np.zeros((4, chains)))
        self._stepper = PredictorCorrector(system, self._iterate, self._response)
        self._break_strain = solver.break_stretch - solver.law.taut_from
        self.stopped_short = False  # whether the last solve ended on seeing a break
        self._solved_at: float | None = None  # the stretch at which the iterate is a solution

    def solve(
        self,
        stretch: float,
        critical: bool = False,
        settle: bool = False,
        warm: bool = False,
        until_break: bool = False,
    ) -> State:
        """The equilibrium at `stretch`. If `critical`, λ is one more unknown, and `stretch` only its first guess.

        The gap pins a single chain's stretch only to about its square root. Near breaking, `settle` and `critical`
        go on for a few steps that centre the iterate, until λ and the largest watched stretch stand still.
        `until_break` stops short, at a rough gap, if a watched chain is clearly past its break.
        """
        self._critical = critical
        self._settle = settle or critical
        self.stopped_short = False
        self._watched = np.flatnonzero(self._solver.watched)
        self._watched_segments = self._system.network.chains.first_segment[self._watched]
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
                if until_break and self._shows_a_break(quality):
                    self._forces = self._iterate.dual
                    state = self._state(quality, iterations - 1)
                    self.stopped_short = True
                    self._solved_at = stretch
                    return state
                if quality.error <= min(best, 1):
                    best = quality.error
                    proven = self._state(quality, iterations - 1)
                elif proven and iterations > proven.iterations + 6:
                    break  # settling has spoilt a proven iterate
            if proven:
                return proven
        self._forces = self._system.linear.balanced(self._iterate.dual, math.inf)
        gap = self._system.gap(quality.energy, self._iterate.primal, self._forces, self._response.law_strain)
        return self._state(quality._replace(gap=gap, error=math.inf), iterations - 1)

    def _iterates(self, stretch: float, attempt: Attempt) -> Iterator[_Quality]:
        self._start(stretch, attempt)
        boldness = attempt.boldness
        mark, marked_at = math.inf, 0
        change = 0.0
        for count in range(MAX_ITERATIONS + 1):
            quality = self._measure()
            yield quality
            if quality.error < mark / 2:
                mark, marked_at = quality.error, count
            is_stuck = (self._critical or attempt.warm) and count > marked_at + PATIENCE
            if is_stuck or count == MAX_ITERATIONS or not 0 < quality.complementarity < math.inf:
                return
            if count > marked_at + _BOLD_PATIENCE:
                boldness = boldness.times(0.5)
                self._stepper.may_be_rough = False
            # A start has no forces yet, which would mislead the search. So its first step leaves λ as it is.
            moves = self._critical and count > 0 and not self._may_rest(change, quality.gap)
            search = Search(self._stretch, self._watched_segments, self._break_strain) if moves else None
            if change := self._stepper.step(quality.energy, boldness, search):
                self._move_stretch(change)

    def _shows_a_break(self, quality: _Quality) -> bool:
        """The chain's length and its tension must both say so."""
        if not 1 < quality.error <= _TELLING_GAP / GAP:
            return False
        if self._is_near_locking:
            return self._forces_show_a_break()
        strain = np.minimum(self._response.strain, self._response.law_strain)[self._watched]
        return bool((strain > (1 + _CLEARLY_PAST) * self._break_strain[self._watched]).any())

    def _forces_show_a_break(self) -> bool:
        """Near breaking, each chain's tension must agree with its length to within the worst one's excess."""
        solver, response = self._solver, self._response
        by_tension = (self._iterate.tension / self._system.problem.stiffness)[self._watched]
        by_tension /= solver.break_force[self._watched]
        is_near = (by_tension > 0.8) | (response.strain[self._watched] > self._break_strain[self._watched])
        near = self._watched[is_near]
        by_length = solver.law.force(solver.law.taut_from + response.strain[near]) / solver.break_force[near]
        return bool(np.abs(by_length - by_tension[is_near]).max(initial=0) < by_tension.max(initial=0) - 1)

    def _may_rest(self, change: float, gap: float) -> bool:
        """Moving λ costs a solve. So after a change that is too small for this gap to resolve, λ rests for a step."""
        least, most = _RESTING_GAPS
        return least < gap < most and 0 < abs(change) < _RESOLVED * math.sqrt(gap) * (self._stretch - 1)

    def _start(self, stretch: float, attempt: Attempt) -> None:
        system, earlier = self._system, self._solved_at
        if attempt.warm and earlier is not None:
            starts.near_solution(system, self._iterate, self._response, stretch, earlier)
        else:
            starts.affine_state(system, self._iterate, self._response, stretch, attempt.least_strain)
        self._stretch = stretch
        self._reading = math.inf
        self._proofs = 0
        self._solved_at = None
        self._stepper.begin(stretch, may_be_rough=attempt.boldness != MEHROTRA)
        if self._critical:
            system.vectors(affine_rate(system.network, stretch), system.problem.pulled)

    def _measure(self) -> _Quality:
        system, iterate, response = self._system, self._iterate, self._response
        energy = sum(system.each_block(measure, system.problem, iterate, system.compiled_law, response, system.work))
        complementarity = self._stepper.scale()
        # The gap stays near the complementarity, so the proof is not worth its cost until that is small.
        estimate = min(complementarity, energy) / max(energy, system.floor)
        nearness = self._nearness() if self._settle and estimate <= 100 * GAP else 0
        drift = abs(self._reading - self._stretch * nearness)
        self._reading = self._stretch * nearness
        if not estimate <= 3 * GAP:
            return _Quality(energy, complementarity, estimate, estimate / GAP)
        miss = abs(nearness - 1) if self._critical else 0
        allowed = IMBALANCE * iterate.tension.max()
        # No forces at all prove that no energy is negative. For a slack network that is the whole proof.
        is_slack = energy <= GAP * system.floor
        self._forces = np.zeros_like(iterate.dual) if is_slack else system.linear.balanced(iterate.dual, allowed)
        gap = system.gap(energy, iterate.primal, self._forces, response.law_strain)
        overpull = system.overpull(self._forces, self._strain()) / OVERPULL
        if overpull > 1 and gap <= GAP:
            self._stepper.aim_lower()
        error = float(np.max([gap / GAP, system.imbalance(self._forces) / allowed, overpull, miss / MISS]))
        self._proofs += error <= 1
        settled = drift < DRIFT * self._stretch or abs(nearness - 1) > 1e-3 or self._proofs > 5
        return _Quality(energy, complementarity, gap, error, settled)

    def _strain(self) -> Floats:
        """A law that starts upright, as ε^0.1 does, has a large force at a strain that lengths cannot resolve.

        So for a chain that is just taut, its tension tells its strain.
        """
        measured, pulled = self._response.strain, self._response.law_strain
        is_just_taut = (np.abs(measured) < _UNRESOLVED) & (pulled < _UNRESOLVED) & self._forces[1:].any()
        return np.where(is_just_taut, np.maximum(pulled, measured), measured)

    def _nearness(self) -> float:
        """The largest stretch of a watched chain, over that at which it breaks."""
        stretch = self._solver.law.taut_from + self._response.strain[self._watched]
        return float((stretch / self._solver.break_stretch[self._watched]).max())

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
        found = self._stretch, self._iterate.shift, self._forces, self._strain()
        known: dict[str, Any] = {"energy": quality.energy, "gap": quality.gap, "iterations": iterations}
        return self._system.state(self._solver, *found, converged=converged, **known)
