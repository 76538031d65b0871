"""A crack that grows, one broken chain after another."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from entnet_core.arrays import Floats, Integers
from entnet_core.checks import whole
from entnet_core.experiments.proof import Proof
from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network, check_network, segment_lengths
from entnet_core.solver.critical import critical_stretch
from entnet_core.solver.state import State, UnbreakableError


@dataclass(frozen=True, eq=False)
class CrackGrowth:
    """An entry per break, in order; fewer than were asked for if no watched chain could break any more.

    `stretch[n]` is the critical stretch once the first n chains are gone, and `chain[n]` indexes the original network.
    `place[n]` is the rest midpoint of that chain's most drawn-out segment. `state` is the one at the last break.
    """

    stretch: Floats
    chain: Integers
    place: Floats
    state: State | None
    gap: float
    converged: bool


def crack_growth(network: Network, law: Law, breaks: int, search: str = "newton", **options: Any) -> CrackGrowth:
    """Break up to `breaks` chains. The options are `critical_stretch`'s.

    A broken chain leaves the network. The chains that it held keep their rest lengths, and are free to straighten.
    """
    check_network(network)
    intact, proof, state = np.ones(len(network.chains), bool), Proof(), None
    stretch, chain, place = [], [], []
    for _ in range(min(whole("breaks", breaks, 1), len(intact))):
        left = without_chains(network, intact)
        try:
            critical = critical_stretch(left, law, search, **options)
        except UnbreakableError:
            break
        state, chains = proof.note(critical.state), left.chains
        segment = np.where(chains.owner == critical.chain, segment_lengths(chains, state.positions), -1).argmax()
        stretch.append(critical.stretch)
        chain.append(np.flatnonzero(intact)[critical.chain])
        place.append(network.positions[[chains.tail[segment], chains.head[segment]]].mean(axis=0))
        intact[chain[-1]] = False
    places = np.reshape(place, (len(place), network.positions.shape[1]))
    return CrackGrowth(np.array(stretch), np.array(chain, int), places, state, proof.gap, proof.converged)


def without_chains(network: Network, intact: Any) -> Network:
    """The network with only the chains that `intact` marks."""
    chains = network.chains.select(intact)
    return Network(network.positions, chains, network.fixed, network.pull, network.watched[intact])
