"""The stretch at which the first watched chain breaks."""

from dataclasses import replace

import numpy as np

from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network
from entnet_core.model.pieces import find_grips
from entnet_core.model.subjects import BuildsNetwork, law_of, network_of
from entnet_core.solver import brackets
from entnet_core.solver.base import Solver
from entnet_core.solver.certified import CertifiedSolver
from entnet_core.solver.relaxation import make_solver, warn_unless_converged
from entnet_core.solver.state import CriticalStretch, State, UnbreakableError
from entnet_core.support.checks import choice, number
from entnet_core.support.errors import warn_of_assumption

SEARCHES = ("newton", "bisection")

# Chains this close to the most stretched one count as equally stretched. Of those, the first in the network breaks.
TIE = 5e-7


def critical_stretch(
    network: Network | BuildsNetwork,
    law: Law | None = None,
    search: str = "newton",
    *,
    tolerance: float = 1e-6,
    solver: str = "interior_point",
    push_back: bool = False,
    threads: int = 1,
) -> CriticalStretch:
    """The stretch λc at which the first watched chain reaches its breaking stretch.

    If a chain is past breaking at rest, λc is 1, with an `AssumptionWarning`.

    Parameters
    ----------
    network
        A box or a gripped network; or a lattice or a `Strip`, which stands for its notched network.
    law
        The chains' force law; with None, the network's own.
    search
        "newton" solves for λc together with the equilibrium, and falls back on secants if that is not certified.
        "bisection" is the paper's search. Momentum descent always bisects.
    tolerance
        Of a bisection's λc.
    solver, push_back, threads
        As in `relax`.

    Returns
    -------
    CriticalStretch

    Raises
    ------
    UnbreakableError
        If no stretch breaks a watched chain.
    """
    check_search(search, tolerance)
    notched = network_of(network, notch=True)
    law = law_of(notched, law, breaking=True)
    return first_break(make_solver(notched, law, solver, push_back, threads), search, tolerance)


def first_break(solver: Solver, search: str, tolerance: float) -> CriticalStretch:
    state = find_critical(solver, search, tolerance)
    chain = breaking_chain(solver, state)
    if state.stretch == 1:
        warn_of_assumption(
            f"chain {chain} is past breaking at rest, with the stretch {state.chain_stretch[chain]:.4g}, so λc is 1."
        )
    return CriticalStretch(state.stretch, chain, warn_unless_converged(state))


def check_search(search: str, tolerance: float) -> None:
    choice("search", search, SEARCHES)
    number("tolerance", tolerance, above=0)


def breaking_chain(solver: Solver, state: State) -> int:
    nearness = solver.nearness(state)
    return int(np.argmax(nearness >= (1 - TIE) * nearness.max()))


def find_critical(solver: Solver, search: str, tolerance: float, near: float | None = None) -> State:
    """The state at λc. Its `iterations` count the whole search. `near` is the λc before the latest break."""
    _check_breakable(solver)
    trials = brackets.Trials(solver)
    # Strands that pull at rest may be past breaking there. After a break, the search finds that out by itself.
    if is_prestressed(solver) and near in (None, 1) and trials.is_broken(trials.at(1.0)):
        return trials.answer(trials.last)
    if search == "bisection" or not isinstance(solver, CertifiedSolver):
        return brackets.bisect(trials, tolerance)
    guess = near if near is not None and near > 1 else _first_guess(solver)
    state = solver.search(guess, warm=guess == near)
    if state.converged and not trials.is_overloaded(state):
        return replace(state, iterations=trials.iterations + state.iterations)
    trials.iterations += state.iterations
    return brackets.by_secants(trials, state.stretch if 1 < state.stretch < 100 * guess else guess, tolerance)


def is_prestressed(solver: Solver) -> bool:
    """Whether some chain may pull at λ = 1."""
    network = solver.network
    is_taut = network.chains.total(network.segment_extent) > (1 + 1e-12) * solver.law.taut_from * network.chain_length
    return callable(network.loading) or bool(is_taut.any())


def _check_breakable(solver: Solver) -> None:
    if not solver.watched.any():
        raise UnbreakableError("watched: no chain is watched, so none can break.")
    if not solver.pieces.pulled_apart()[solver.network.chains.ends[solver.watched, 0]].any():
        raise UnbreakableError(
            "pull: nothing pulls apart a piece with a watched chain, so none can break. The network "
            "is in two pieces, or has no grips; Strip(network) finds some."
        )


def _first_guess(solver: Solver) -> float:
    """The stretch that would take a strip of this size halfway to breaking."""
    network = solver.network
    spanned = network.segment_extent.sum() / network.segment_length.sum()
    strain = max(float(np.median(solver.break_stretch)) / (spanned or 1) - 1, 0.01) / 2
    if (grips := find_grips(network)) is None:
        return 1 + strain
    size = np.ptp(network.positions[:, grips.axis]) or network.chain_length.mean()
    return float(1 + strain * size / grips.parting)
