"""One step of the interior-point method: factor the Newton system, predict, correct, and choose how far to go."""

import math
from typing import NamedTuple

import numpy as np

from entnet_core.solver.certificate import GAP
from entnet_core.solver.conic import directions, newton_system, steps
from entnet_core.solver.conic.directions import Search, Side
from entnet_core.solver.conic.steps import Boldness, Centre
from entnet_core.solver.linear.interface import Accuracy
from entnet_core.solver.problem import Direction, Iterate, Response, Scaling
from entnet_core.solver.system import System
from entnet_core.support.arrays import Floats
from entnet_core.support.simd import aligned_zeros

# While the gap is above this, a Newton direction needs only the digits of single precision.
ROUGH_GAP = 1e-5
_LEAST_ROUGH_REACH = 0.01  # a rough direction that leaves the cones sooner is found again in double precision
_FINISHING_GAP = 3 * GAP
# Taut segments would reach rounding error first if the aim fell far below the gap that is wanted.
_LEAST_AIM = 0.05 * GAP
_LEAST_KEPT = 0.03  # no step aims below this fraction of the complementarity
_OVERSTEP_COST = 3  # a bold step may end with so many times the complementarity that its direction promises

# Below this gap, a short step is blamed on an inexact direction, and conjugate gradients get a tenth of the slack.
# Gels with many broken chains need that: the hooks that those leave behind glide freely.
_SOFT_GAP, _SHORT_STEP, _LEAST_SLACKNESS = 1e-3, 0.5, 1e-3


class _Found(NamedTuple):
    """What is known of a direction."""

    reach: float  # the step at which it leaves the cones
    stretch_change: float


class PredictorCorrector:
    def __init__(self, system: System, iterate: Iterate, response: Response) -> None:
        self._system = system
        self._response = response
        problem = system.problem
        rows, segments = problem.pulled.shape
        chains = len(problem.length)
        w, self._excess, *direction = aligned_zeros(4, rows, segments)
        eta, condensed = aligned_zeros(2, segments)
        scaling = Scaling(w, eta, aligned_zeros(2, segments), np.zeros(chains), condensed)
        self._newton = newton_system.NewtonSystem(problem, iterate, scaling, Direction(*direction))
        self._move = steps.Move(problem.owner, iterate, self._newton.direction)
        self._side, self._per_stretch = (Side(np.zeros(problem.unknowns + 1), np.zeros(chains)) for _ in range(2))

    def begin(self, stretch: float, may_be_rough: bool) -> None:
        """The iterate is at a new start."""
        self.may_be_rough = may_be_rough
        self._last_change = stretch - 1
        self._least_aim = _LEAST_AIM
        self._slackness = 1.0

    def aim_lower(self) -> None:
        """The energy is proven, but a barely taut chain's force is known only to the square root of the gap."""
        self._least_aim /= 10

    def scale(self) -> float:
        """Prepare a step from the iterate as it is now. Returns its complementarity."""
        problem, iterate, scaling, _ = self._newton
        parts = self._system.each_block(newton_system.scale, problem, iterate, self._response, scaling)
        self._sums = newton_system.Sums(*map(sum, zip(*parts, strict=True)))
        return self._sums.complementarity

    def step(self, energy: float, boldness: Boldness, search: Search | None) -> float:
        """Move the iterate, which has this energy. Returns the change of λ that goes with that."""
        energy = max(energy, self._system.floor)
        if self._sums.complementarity < _FINISHING_GAP * energy:
            boldness = boldness.to_finish()
        found, aimed = self._predict_and_correct(energy, boldness, search)
        if self._is_rough and not (found.reach > _LEAST_ROUGH_REACH and math.isfinite(self._side.vector.sum())):
            self.may_be_rough = False
            found, aimed = self._predict_and_correct(energy, boldness, search)
        step = self._choose_step(found.reach, aimed, boldness)
        if step < _SHORT_STEP and self._sums.complementarity < _SOFT_GAP * energy:
            self._slackness = max(self._slackness / 10, _LEAST_SLACKNESS)
        directions.add_multiple(self._newton.iterate.shift, step, self._side.vector)
        self._system.each_block(steps.advance, self._move, step, boldness)
        return step * found.stretch_change

    def _predict_and_correct(self, energy: float, boldness: Boldness, search: Search | None) -> tuple[_Found, float]:
        """Find the corrector's direction. Returns it with the complementarity that it aims at."""
        self._factor(energy)
        # With the primal points as the excess, the direction aims at primal∘dual = 0.
        reach = self._find_direction(self._newton.iterate.primal, search, is_predictor=True).reach
        kept = min(max((1 - min(1, reach + boldness.overreach)) ** 3, _LEAST_KEPT), 1 - boldness.haste)
        aimed = max(kept * self._sums.complementarity, self._least_aim * energy)
        centre = Centre(aimed * (1 - boldness.by_tension), aimed * boldness.by_tension / self._sums.moment)
        self._system.each_block(steps.aim, self._newton, centre, boldness, self._excess)
        return self._find_direction(self._excess, search, is_predictor=False), aimed

    def _choose_step(self, reach: float, aimed: float, boldness: Boldness) -> float:
        """A handful of segments limit most steps, so a bold step goes past them and `advance` puts them back.

        Take the longest step for which that does not cost too much complementarity.
        """
        safe = min(1.0, 0.99 * reach)
        if safe == 1 or not boldness.overstep:
            return safe
        system = self._system
        present = self._sums.complementarity
        for fraction in (1, 0.7, 0.45, 0.25, 0.1):
            step = safe + fraction * boldness.overstep * (1 - safe)
            reached = sum(system.each_block(steps.complementarity_after, self._move, step, boldness, system.work))
            if reached <= _OVERSTEP_COST * (present + step * (aimed - present)):
                return step
        return safe

    def _factor(self, energy: float) -> None:
        system = self._system
        sums = self._sums
        segments = len(system.problem.owner)
        system.each_block(newton_system.assemble, system.problem, self._newton.scaling, system.values)
        gap = sums.complementarity / energy
        self._is_rough = self.may_be_rough and gap > ROUGH_GAP and system.linear.is_exact
        system.linear.factor(system.values, self._newton.scaling.pivot, sums.tension / sums.length, self._is_rough)
        # Looser than this, steps stay short. The imbalance must fall with the gap, or the proof lags behind.
        product, tension = sums.complementarity / segments, sums.tension / segments
        self._accuracy = Accuracy(energy=0.02 * self._slackness * product, mean=0.3 * gap * tension)

    def _right_side(self, excess: Floats, residual: float, side: Side) -> None:
        system = self._system
        wanted = self._response.law_length
        system.each_block(directions.segment_loads, self._newton, wanted, excess, residual, system.work, side)
        directions.gather_side(system.problem, system.work, side)

    def _find_direction(self, excess: Floats, search: Search | None, is_predictor: bool) -> _Found:
        system, side, accuracy = self._system, self._side, self._accuracy
        self._right_side(excess, 1.0, side)
        vectors = [side.vector]
        # The predictor only shapes the corrector's aim, so a rough one will do.
        accuracies = [Accuracy(10 * accuracy.energy) if is_predictor else accuracy._replace(resume=True)]
        if search and is_predictor:
            self._right_side(system.problem.pulled, 0.0, self._per_stretch)
            vectors.append(self._per_stretch.vector)
            # How the solution moves with λ changes little from step to step, and from break to break.
            per_change = accuracy.times(1 / max(abs(self._last_change), 1e-300))
            accuracies.append(per_change._replace(relative=1e-2, resume=True))
        system.linear.solve(vectors, accuracies)
        change = self._change_of_stretch(search) if search else 0.0
        exit_rates = system.each_block(directions.recover, self._newton, excess, side, change)
        return _Found(1 / max(*exit_rates, 1e-12), change)

    def _change_of_stretch(self, search: Search) -> float:
        """Add to the solution the change of λ that takes a watched chain to breaking. λ − 1 may halve or double."""
        side, per_stretch = self._side, self._per_stretch
        known = self._newton.problem, self._newton.scaling, self._response
        change = directions.change_to_break(*known, side, per_stretch, search)
        change = self._last_change = min(max(change, (1 - search.stretch) / 2), search.stretch - 1)
        directions.add_multiple(side.vector, change, per_stretch.vector)
        directions.add_multiple(side.per_chain, change, per_stretch.per_chain)
        return change
