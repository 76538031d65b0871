"""Searches for λc that solve one equilibrium for each trial."""

import math
from dataclasses import replace

import numpy as np

from entnet_core.solver.base import Solver
from entnet_core.solver.conic.interior_point import MISS
from entnet_core.solver.descent import MomentumDescent
from entnet_core.solver.state import State, UnbreakableError

# Once other chains hold this many times the breaking strain, the watched ones count as out of the load's path.
_OVERLOAD = 100
_MAX_STRETCH = 1e19
_MAX_TRIALS = 200


class Trials:
    """The equilibria of one search. Its answer is proven only if every one of them was."""

    def __init__(self, solver: Solver) -> None:
        self.solver = solver
        self.iterations = 0
        self._sound = True

    def at(self, stretch: float, warm: bool = False) -> State:
        if isinstance(self.solver, MomentumDescent):
            self.last = self.solver.solve(stretch, stop_at_break=True)
        else:
            self.last = self.solver.solve(stretch, settle=True, warm=warm)
            self._sound &= self.last.converged
        self.iterations += self.last.iterations
        return self.last

    def is_broken(self, state: State) -> bool:
        return bool(self.solver.nearness(state).max() >= 1)

    def is_overloaded(self, state: State) -> bool:
        taut_from = self.solver.law.taut_from
        return bool((state.chain_stretch - taut_from > _OVERLOAD * (self.solver.break_stretch - taut_from)).any())

    def check_hope(self, state: State) -> None:
        """For an unbroken state, before the search looks beyond it."""
        if self.is_overloaded(state) or state.stretch > _MAX_STRETCH:
            most = state.chain_stretch[self.solver.watched].max()
            raise UnbreakableError(
                f"no watched chain breaks: at stretch {state.stretch:g} the most stretched is only at "
                f"{most:g}. They are floppy, and the load passes them by."
            )

    def answer(self, state: State) -> State:
        if isinstance(self.solver, MomentumDescent):
            return self.solver.solve(state.stretch)
        state = replace(state, iterations=self.iterations)
        return state if self._sound else replace(state, converged=False, certified=False)


def bisect(trials: Trials, tolerance: float) -> State:
    """The paper's search: halve [1, 10], after widening it if λc lies beyond."""
    low, high = 1.0, 10.0
    while not trials.is_broken(trials.at(high)):
        trials.check_hope(trials.last)
        low, high = high, 2 * high
    while high - low > tolerance * min(1, high - 1) and low < (middle := (low + high) / 2) < high:
        low, high = (low, middle) if trials.is_broken(trials.at(middle)) else (middle, high)
    return trials.answer(trials.at((low + high) / 2))


def by_secants(trials: Trials, guess: float, tolerance: float) -> State:
    """Follow each watched chain's strain along the line through its last two values, and go to the first break.

    The largest stretch has a kink wherever another chain takes the lead, but each chain's own is smooth, so this
    converges superlinearly. A step that would leave the bracket, or is no shorter than the one before last, halves it.
    """
    solver, taut_from = trials.solver, trials.solver.law.taut_from
    breaking = solver.break_stretch[solver.watched] - taut_from
    # Until there are two trials, the other point is the network at rest.
    earlier_stretch, earlier = taut_from, 0 * breaking
    low, high = 1.0, math.inf
    stretch = guess
    steps = [math.inf, math.inf]
    for count in range(_MAX_TRIALS):
        state = trials.at(stretch, warm=count > 0)
        miss = solver.nearness(state).max() - 1
        low, high = (low, stretch) if miss >= 0 else (stretch, high)
        if abs(miss) <= MISS or high - low <= 0.1 * tolerance * min(1, high - 1):
            return trials.answer(state)
        if high == math.inf:
            trials.check_hope(state)
        fraction = np.maximum(state.chain_stretch[solver.watched] - taut_from, 0) / breaking
        rate = (fraction - earlier) / (stretch - earlier_stretch)
        is_leading = (rate > 0) & (fraction > 0.5 * min(1, fraction.max()))
        target = stretch + float(np.min((1 - fraction[is_leading]) / rate[is_leading], initial=math.inf))
        if high == math.inf:
            target = min(target, 1 + 4 * (stretch - 1) + 0.1)
        elif low == 1 and (target <= 1 or count == 8) and trials.is_broken(trials.at(1.0)):
            return trials.answer(trials.last)
        elif not low < target < high or abs(target - stretch) > steps[-2]:
            target = (low + high) / 2
        steps.append(abs(target - stretch))
        earlier_stretch, earlier, stretch = stretch, fraction, target
    return replace(trials.answer(state), converged=False, certified=False)
