"""The machine of a tensile test. Between the steps that are asked for, it takes those that the breaks need."""

import math
from typing import NamedTuple

import numpy as np

from entnet_core.experiments.damage import Damage
from entnet_core.solver.base import Solver
from entnet_core.solver.relaxation import warn_if_slack
from entnet_core.solver.state import State, tube_term

# Chains break at the stretches that are asked for, and at whole powers of this one. A greater overshoot would break
# chains that the first few would have relieved.
RUNG = 1.004


class Step(NamedTuple):
    stretch: float
    slope: float  # dU/dλ
    energy: float
    broken: int
    dissipated: float
    gap: float


class TestingMachine:
    """Each solve starts from the one before."""

    def __init__(self, solver: Solver, exact: bool) -> None:
        self.solver = solver
        self.damage = Damage(solver)
        if self.damage.has_parted():
            raise ValueError(
                "network: it cannot be pulled, since no path joins its grips or winds through its box along the "
                "loading. It is in two pieces, or has no grips; Strip(network) finds some."
            )
        self.steps: list[Step] = []
        self.broken_at = np.full(len(solver.network.chains), -1)
        self.parted_at: int | None = None
        self.peak_slopes: list[float] = []  # dU/dλ as each avalanche begins
        self._exact = exact
        self._state: State | None = None  # the last in which no chain was past its break
        self._dissipated = 0.0
        self._known: dict[float, Step] = {}  # the steps since the last break, which unloading and reloading retrace
        self._most_loaded: State | None = None

    def go_to(self, stretch: float) -> None:
        if self.parted_at is not None:
            self.steps.append(self.steps[-1]._replace(stretch=stretch))
            return
        if stretch not in self._known:
            state = self._pulled_to(stretch)
            slope, energy = state.energy_slope, state.energy
            if self.parted_at is not None:  # the tube has gone with it
                tube = tube_term(state.network, state.stretch).energy
                slope, energy, self._dissipated = 0.0, energy - tube, self._dissipated + tube
            self._known[stretch] = Step(stretch, slope, energy, len(self.damage.broken), self._dissipated, state.gap)
        self.steps.append(self._known[stretch])

    def warn_of_what_misleads(self) -> None:
        self.damage.proof.warn_unless_converged()
        if self._most_loaded:
            warn_if_slack(self._most_loaded)

    def _pulled_to(self, stretch: float) -> State:
        """It leaps over the rungs at which nothing would break, and goes back where a leap was too far."""
        rungs = _rungs(self._state.stretch if self._state else 1.0, stretch)
        leap = len(rungs)
        while True:
            leap = min(leap, len(rungs))
            if leap > 1:
                state = self.solver.solve_unless_broken(rungs[leap - 1])
            else:
                state = self.solver.solve(rungs[0], settle=self._exact, warm=self._state is not None)
            is_whole = self.solver.nearness(state).max() < 1
            if not is_whole and leap > 1:
                leap = min(self._rungs_to_the_break(state), leap - 1) if self._state else leap // 2
                continue
            self.damage.proof.note(state)
            if self._most_loaded is None or state.max_stretch > self._most_loaded.max_stretch:
                self._most_loaded = state
            rungs = rungs[leap:]
            self._state = state if is_whole else self._after_avalanche(state)
            if not rungs or self.parted_at is not None:
                return self._state
            leap = min(self._rungs_ahead(self._state), 2 * leap + 8)

    def _after_avalanche(self, arriving: State) -> State:
        damage, before = self.damage, self._state
        if before is None:
            self.peak_slopes.append(arriving.energy_slope)
        else:
            loads = self.solver.load(before), self.solver.load(arriving)
            self.peak_slopes.append(float(np.interp(1, loads, [before.energy_slope, arriving.energy_slope])))
        broken_before = len(damage.broken)
        state = damage.avalanche(arriving, self._exact)
        self._dissipated += arriving.energy - state.energy
        self._known.clear()
        self.broken_at[damage.broken[broken_before:]] = len(self.steps)
        if damage.has_parted():
            self.parted_at = len(self.steps)
        return state

    def _rungs_ahead(self, state: State) -> int:
        """To just past the next break, if chains stretched as the sample does. Those near locking stretch less."""
        nearest = max(float(self.solver.nearness(state).max()), 1e-9)
        return 1 + int(-math.log(nearest) / math.log(RUNG))

    def _rungs_to_the_break(self, broken: State) -> int:
        """To just short of it, from the last whole state and this one."""
        assert self._state is not None
        whole, past = (float(self.solver.nearness(state).max()) for state in (self._state, broken))
        between = abs(math.log(broken.stretch / self._state.stretch, RUNG))
        return max(1, int(between * np.clip((1 - whole) / (past - whole), 0.1, 0.8)))


def _rungs(start: float, end: float) -> list[float]:
    """Those between two stretches, in their order, and then the second stretch."""
    low, high = sorted(math.log(stretch, RUNG) for stretch in (start, end))
    between = [RUNG**k for k in range(math.floor(low + 1e-6) + 1, math.ceil(high - 1e-6))]
    return [*(between if end > start else between[::-1]), end]
