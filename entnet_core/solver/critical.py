"""The stretch at which the first watched chain breaks."""

from dataclasses import replace

import numpy as np

from entnet_core.checks import choice, number
from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network
from entnet_core.solver.descent import MomentumDescent
from entnet_core.solver.interior_point import InteriorPoint
from entnet_core.solver.pieces import is_pulled_apart
from entnet_core.solver.relaxation import Solver, make_solver, warn_unless_converged
from entnet_core.solver.state import CriticalStretch, State, UnbreakableError

SEARCHES = ("newton", "bisection")

# Once other chains hold this many times the breaking strain, the watched ones count as out of the load's path.
_OVERLOAD = 100
_MAX_WIDENINGS = 60


def critical_stretch(
    network: Network,
    law: Law,
    search: str = "newton",
    *,
    tolerance: float = 1e-6,
    solver: str = "interior_point",
    push_back: bool = False,
) -> CriticalStretch:
    """The stretch λc at which the most stretched watched chain reaches the law's breaking stretch.

    `search="newton"` solves for λc together with the equilibrium, and falls back on bisection if that is not
    certified. `search="bisection"` is the paper's search, which finds λc to `tolerance`. Descent always bisects.
    Raises UnbreakableError, a ValueError, if no stretch breaks a watched chain.
    """
    choice("search", search, SEARCHES)
    tolerance = number("tolerance", tolerance, above=0)
    state = find_critical(make_solver(network, law, solver, push_back), search, tolerance)
    chain = int(np.where(network.watched, state.chain_stretch, -np.inf).argmax())
    return CriticalStretch(state.stretch, chain, warn_unless_converged(state))


def find_critical(solver: Solver, search: str, tolerance: float) -> State:
    if not solver.network.watched.any():
        raise UnbreakableError("watched: no chain is watched, so none can break.")
    if not is_pulled_apart(solver.network):
        raise UnbreakableError("pull: nothing pulls apart a piece with a watched chain, so none can break.")
    if search == "newton" and isinstance(solver, InteriorPoint):
        state = solver.solve(_first_guess(solver.network, solver.law), critical=True)
        if state.converged and not _overloaded(state, solver.law):
            return state
    return _bisect(solver, tolerance)


def _first_guess(network: Network, law: Law) -> float:
    """The stretch that would take a strip of this size halfway to breaking."""
    held = np.where(network.fixed, network.pull, network.pull[network.fixed.any(axis=1)][0])
    spans = np.ptp(held, axis=0)
    size = np.ptp(network.positions, axis=0)[spans.argmax()] or network.chain_length.mean()
    return float(1 + (law.break_stretch - 1) / 2 * size / spans.max())


def _overloaded(state: State, law: Law) -> bool:
    return bool(state.chain_stretch.max() - 1 > _OVERLOAD * (law.break_stretch - 1))


def _bisect(solver: Solver, tolerance: float) -> State:
    """Halve [1, 10], after widening it if λc lies beyond. The answer is proven only if every decision was."""
    sound = True

    def trial(stretch: float) -> tuple[State, bool]:
        nonlocal sound
        if isinstance(solver, MomentumDescent):
            state = solver.solve(stretch, stop_at_break=True)
        else:
            state = solver.solve(stretch, settle=True)
            sound &= state.converged
        return state, state.max_stretch >= solver.law.break_stretch

    low, high = 1.0, 10.0
    for widenings in range(_MAX_WIDENINGS + 1):
        state, broken = trial(high)
        if broken:
            break
        if _overloaded(state, solver.law) or widenings == _MAX_WIDENINGS:
            raise UnbreakableError(f"no watched chain breaks: at stretch {high:g} the most stretched is only at "
                                   f"{state.max_stretch:g}, so the load passes them by.")  # fmt: skip
        low, high = high, 2 * high
    while high - low > tolerance * min(1, high - 1) and low < (middle := (low + high) / 2) < high:
        low, high = (low, middle) if trial(middle)[1] else (middle, high)
    middle = (low + high) / 2
    state = solver.solve(middle) if isinstance(solver, MomentumDescent) else trial(middle)[0]
    return state if sound else replace(state, converged=False, certified=False)
