"""The solver that proves its answers. It picks the method and the linear solver, and falls back if either fails."""

import math
import weakref
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network
from entnet_core.solver.base import Solver
from entnet_core.solver.conic.interior_point import InteriorPoint
from entnet_core.solver.linear.choice import can_factor, choose_linear_solver
from entnet_core.solver.linear.direct import Direct
from entnet_core.solver.linear.interface import LinearSolver
from entnet_core.solver.mixed_newton import MixedNewton
from entnet_core.solver.smooth import SmoothNewton
from entnet_core.solver.state import State
from entnet_core.solver.system import System
from entnet_core.support.arrays import Integers
from entnet_core.support.team import Team


class CertifiedSolver(Solver):
    """Orders and analyses a network once, and then solves it at any stretch and after any break."""

    def __init__(
        self,
        network: Network,
        law: Law,
        threads: int = 1,
        linear: type[LinearSolver] | None = None,
        mixed: bool = False,
    ) -> None:
        """`mixed` tries `MixedNewton` first, as is done for any graded specimen."""
        super().__init__(network, law)
        mixed = law.taut_from == 0 and (mixed or network.is_graded)
        linear = linear or (Direct if mixed else choose_linear_solver(network, law))
        self._team = Team(threads)
        self.system = System(self, linear, self._team)
        # The methods refer back weakly, so that the factor is freed at once when the solver is dropped.
        self._weakly: Solver = weakref.proxy(self)
        self._is_near_locking = mixed
        self._mixed = MixedNewton(self._weakly, self.system) if mixed and not network.entangled.any() else None
        # With no entanglement and no slack range, the energy has no kink.
        self._smooth = SmoothNewton(self._weakly) if law.taut_from == 0 and not network.entangled.any() else None

    @cached_property
    def interior_point(self) -> InteriorPoint:
        return InteriorPoint(self._weakly, self.system, self._is_near_locking)

    def solve(self, stretch: float, *, settle: bool = False, warm: bool = False) -> State:
        if self._mixed and (state := self._mixed.solve(stretch, warm)).converged:
            return state
        if self._smooth and (state := self._smooth.solve(self.system, stretch, warm)).converged:
            return state
        return self._with_fallback(lambda: self.interior_point.solve(stretch, settle=settle, warm=warm))

    def solve_unless_broken(self, stretch: float) -> State:
        if self._mixed:
            state = self._mixed.solve(stretch, warm=True, until_break=True)
            return state if state.converged or math.isnan(state.energy) else self.solve(stretch)
        if not self._smooth:
            state = self.interior_point.solve(stretch, warm=True, until_break=True)
            if state.converged or (self.interior_point.stopped_short and self.nearness(state).max() > 1):
                return state
        return self.solve(stretch, warm=True)

    def search(self, guess: float, warm: bool = False) -> State:
        """One try at the state in which a watched chain is just breaking, with λ as one more unknown."""
        return self.interior_point.solve(guess, critical=True, warm=warm)

    def remove(self, chain: int | Integers) -> None:
        super().remove(chain)
        self.system.drop_broken(self)

    def _with_fallback(self, solve: Callable[[], State]) -> State:
        state = solve()
        if state.converged or isinstance(self.system.linear, Direct) or not can_factor(self.network):
            return state
        self.system = System(self, Direct, self._team)
        del self.interior_point
        again = solve()
        return replace(again, iterations=state.iterations + again.iterations)
