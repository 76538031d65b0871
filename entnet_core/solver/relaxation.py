"""The equilibrium at a given stretch."""

import math

from entnet_core.model.laws.base import Law, check_law
from entnet_core.model.network import Network, check_network
from entnet_core.solver.base import Solver
from entnet_core.solver.certificate import GAP
from entnet_core.solver.certified import CertifiedSolver
from entnet_core.solver.descent import MomentumDescent
from entnet_core.solver.state import State
from entnet_core.support.checks import choice, number, whole
from entnet_core.support.errors import ConvergenceWarning, warn

SOLVERS = ("interior_point", "descent")


def relax(
    network: Network,
    law: Law,
    stretch: float,
    *,
    solver: str = "interior_point",
    push_back: bool = False,
    threads: int = 1,
) -> State:
    """The network's equilibrium at this stretch, with its energy proven to within 1e-8 of the least.

    `solver="descent"` is the paper's momentum descent, which is not certified. Only it can let chains `push_back`.
    More `threads` are faster on a large network, and change no digit.
    """
    stretch = number("stretch", stretch, above=0)
    return warn_unless_converged(make_solver(network, law, solver, push_back, threads).solve(stretch))


def make_solver(
    network: Network, law: Law, solver: str = "interior_point", push_back: bool = False, threads: int = 1
) -> Solver:
    """A solver for this network at any number of stretches."""
    check_network(network)
    check_law(law)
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
        warn(ConvergenceWarning(message), stacklevel=3)
    return state
