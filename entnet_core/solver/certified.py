"""The solver that proves its answers. It picks the method and the linear solver, and falls back if either fails."""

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
        is_held_apart = network.positions.shape[1] == 3 and network.fixed[:, 2].all()
        can_mix = mixed and (is_held_apart or not network.entangled.any())
        self._mixed = MixedNewton(self._weakly, self.system) if can_mix else None
        # With no entanglement and no slack range, the energy has no kink.
        self._smooth = SmoothNewton(self._weakly) if law.taut_from == 0 and not network.entangled.any() else None

    @cached_property
    def interior_point(self) -> InteriorPoint:
        return InteriorPoint(self._weakly, self.system, self._is_near_locking)

    def solve(self, stretch: float, *, settle: bool = False, warm: bool = False) -> State:
        state = self._mixed and self._mixed.solve(stretch, warm)
        return state or self._solve_safely(stretch, settle, warm)

    def estimate(self, stretch: float, until_break: bool = False) -> State:
        """A warm solve that may stop unproven: once the forces have a few digits, or a chain clearly breaks."""
        state = self._mixed and self._mixed.solve(stretch, warm=True, until_break=until_break, rough=True)
        return state or self._solve_safely(stretch, settle=False, warm=True)

    def solve_near(self, estimate: State) -> State:
        """The proven state at the stretch of another solver's estimate, from which it starts."""
        if self._mixed:
            self._mixed.resume_from(estimate)
        return self.solve(estimate.stretch, warm=True)

    def solve_unless_broken(self, stretch: float) -> State:
        if self._mixed:
            state = self._mixed.solve(stretch, warm=True, until_break=True)
            return state or self._solve_safely(stretch, settle=False, warm=False)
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

    def _solve_safely(self, stretch: float, settle: bool, warm: bool) -> State:
        """By the methods that are safeguarded."""
        warm = warm and not self._mixed
        state = self._smooth and self._smooth.solve(self.system, stretch, warm)
        if not (state and state.converged):
            state = self._with_fallback(lambda: self.interior_point.solve(stretch, settle=settle, warm=warm))
        if self._mixed:
            self._mixed.resume_from(state)
        return state

    def _with_fallback(self, solve: Callable[[], State]) -> State:
        state = solve()
        if state.converged or isinstance(self.system.linear, Direct) or not can_factor(self.network):
            return state
        self.system = System(self, Direct, self._team)
        del self.interior_point
        again = solve()
        return replace(again, iterations=state.iterations + again.iterations)
