"""The equilibrium at a given stretch."""

import math

from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network
from entnet_core.model.subjects import BuildsNetwork, law_of, network_of
from entnet_core.solver.base import Solver
from entnet_core.solver.certificate import GAP
from entnet_core.solver.certified import CertifiedSolver
from entnet_core.solver.descent import MomentumDescent
from entnet_core.solver.state import State
from entnet_core.support.checks import choice, number, whole
from entnet_core.support.errors import ConvergenceWarning, warn, warn_of_assumption

SOLVERS = ("interior_point", "descent")


def relax(
    network: Network | BuildsNetwork,
    law: Law | None,
    stretch: float,
    *,
    solver: str = "interior_point",
    push_back: bool = False,
    threads: int = 1,
) -> State:
    """The equilibrium at one stretch, with its energy proven to within 1e-8 of the least. No chain breaks.

    Parameters
    ----------
    network
        A box or a gripped network; or a lattice or a `Strip`, which stands for its network with no notch.
    law
        The chains' force law; with None, the network's own.
    stretch
        λ, which is 1 at rest.
    solver
        "interior_point", or "descent" for the paper's momentum descent, which proves nothing.
    push_back
        Let a chain that is shorter than its rest length push. Only "descent" accepts that.
    threads
        More are faster on a large network, and change no digit.

    Returns
    -------
    State

    Examples
    --------
    >>> en.relax(en.SquareLattice.random(16, 8, phi_s=0.5, seed=0), en.LinearLaw(), 2).certified
    True
    """
    stretch = number("stretch", stretch, above=0)
    state = make_solver(network_of(network), law, solver, push_back, threads).solve(stretch)
    warn_if_slack(state)
    return warn_unless_converged(state)


def warn_if_slack(state: State) -> None:
    """A fibre's law on a polymer's coils gives a proven equilibrium, but one in which nothing pulls."""
    network, law = state.network, state.law
    if law is None or law.taut_from == 0 or not network.is_coiled:
        return
    is_slack = state.chain_stretch <= law.taut_from
    if is_slack.mean() > 0.95:
        warn_of_assumption(
            f"law: {type(law).__name__} is slack up to a chain stretch of {law.taut_from:g}, but these strands are "
            f"coils, so {is_slack.mean():.0%} of them bear nothing. The stress is "
            f"{'the tube’s alone' if network.tube else 'all but 0'}. Give a polymer's law: gaussian, freely_jointed "
            "or worm_like."
        )


def make_solver(
    network: Network, law: Law | None, solver: str = "interior_point", push_back: bool = False, threads: int = 1
) -> Solver:
    """A solver for this network at any number of stretches."""
    law = law_of(network, law)
    whole("threads", threads, 1)
    if choice("solver", solver, SOLVERS) == "descent":
        return MomentumDescent(network, law, push_back)
    if push_back:
        raise ValueError("push_back: True makes the energy non-convex, which only solver='descent' accepts.")
    return CertifiedSolver(network, law, threads)


def warn_unless_converged(state: State) -> State:
    if not state.converged:
        if math.isnan(state.gap):
            reason = "it was still descending"
        elif state.gap > GAP:
            reason = f"its gap is {state.gap:.1e}, against {GAP:g}"
        else:
            reason = "its gap is small, but its forces are not proven"
        message = f"the solve at stretch {state.stretch:g} did not converge in {state.iterations} iterations: {reason}."
        warn(ConvergenceWarning(message))
    return state
