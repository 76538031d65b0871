"""What every experiment that breaks chains needs: where a break lies, which chains to watch next, and what is left."""

import numpy as np

from entnet_core.model import periodic, rewiring
from entnet_core.model.network import Network
from entnet_core.model.pieces import Grips, stretched_axes
from entnet_core.solver.base import Solver
from entnet_core.solver.state import State
from entnet_core.support.arrays import Flags, Floats, Integers


def break_places(state: State, chains: Integers) -> Floats:
    """For each of these chains, the rest midpoint of its most drawn-out segment."""
    network, first = state.network, state.network.chains.first_segment
    segment = [
        first[k] + np.linalg.norm(state.segment_vector[first[k] : first[k + 1]], axis=1).argmax() for k in chains
    ]
    middle = network.positions[network.chains.tail[segment]] + network.segment_vector[segment] / 2
    return np.where(network.images[segment].any(axis=1, keepdims=True), periodic.wrapped(middle, network.box), middle)


def follow_the_crack(solver: Solver, grips: Grips | None, places: Floats) -> None:
    """Watch the chains that have a node, at rest, within a quarter of the grips' distance of one of these breaks."""
    network, chains = solver.network, solver.network.chains
    if (solver.watched == solver.intact).all():
        return
    if grips is not None:
        distance = np.ptp(network.positions[grips.lower | grips.upper, grips.axis])
    else:
        distance = np.abs(np.asarray(network.box)[:, stretched_axes(network)]).max(initial=0)
    is_near = np.zeros(len(network.positions), bool)
    for place in places:
        away = periodic.shortest(network.positions - place, network.box)
        is_near |= np.linalg.norm(away, axis=1) <= (1 + 1e-9) * distance / 4
    solver.watched |= solver.intact & (chains.total(is_near[chains.tail] | is_near[chains.head]) > 0)


def without_chains(network: Network, intact: Flags) -> Network:
    """The network with only the chains that `intact` marks."""
    return network._changed(**rewiring.only_chains(network, intact))
