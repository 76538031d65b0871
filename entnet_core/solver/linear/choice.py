"""Which linear solver is the cheaper, from the arithmetic that each is expected to take."""

import numpy as np

from entnet_core.model import periodic
from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network
from entnet_core.solver.linear.direct import Direct
from entnet_core.solver.linear.interface import LinearSolver
from entnet_core.solver.linear.iterative import Iterative
from entnet_core.support.cores import usable_memory

# The operations of a factorisation that take as long as one iteration's conjugate gradients take on one segment.
# Chains that can go slack have soft modes, which take far more products.
_FLOPS_PER_SEGMENT = {"taut": 4e4, "slack": 2e6}


def choose_linear_solver(network: Network, law: Law) -> type[LinearSolver]:
    widest, cuts = _separators(network)
    flops_per_segment = _FLOPS_PER_SEGMENT["slack" if law.taut_from else "taut"]
    return Iterative if 3 * cuts * widest**3 > flops_per_segment * len(network.chains.tail) else Direct


def can_factor(network: Network) -> bool:
    widest, cuts = _separators(network)
    return 60 * cuts * widest**2 < usable_memory()


def _separators(network: Network) -> tuple[float, float]:
    """The unknowns on a cut across the longest side, and how many such cuts lie along it. They rule the cost."""
    chains = network.chains
    places = periodic.wrapped(network.positions, network.box)
    sides = np.array([np.ptp(along) for along in places.T])
    along = places[:, sides.argmax()]
    is_beyond = along > np.median(along)
    crossing = np.flatnonzero(is_beyond[chains.tail] != is_beyond[chains.head])
    near_ends = np.where(is_beyond[chains.tail[crossing]], chains.head[crossing], chains.tail[crossing])
    longest, second = np.sort(sides)[::-1][:2]
    return float(len(sides) * len(np.unique(near_ends))), float(min(longest / second, len(along))) if second else 1.0
