"""A sample whose chains break: which are gone and where, whether it has parted, and the work that was done on it."""

import math
from collections.abc import Callable

import numpy as np

from entnet_core.experiments.proof import Proof
from entnet_core.model import periodic, rewiring
from entnet_core.model.network import Network
from entnet_core.model.pieces import find_grips, stretched_axes
from entnet_core.solver.base import Solver
from entnet_core.solver.critical import breaking_chain
from entnet_core.solver.state import State
from entnet_core.support.arrays import Flags, Floats, Integers

# Of the chains that are past their break, this fraction goes at once, the worst first. They relieve many of the others.
BATCH_FRACTION = 0.3


class Damage:
    """One solver serves every break, so the matrix is ordered and analysed once.

    With `follow`, the chains near each break become watched, so that a crack can leave the place where it began.
    """

    def __init__(self, solver: Solver, follow: bool = True, batch: float = BATCH_FRACTION) -> None:
        network = solver.network
        self.solver = solver
        self.proof = Proof()
        self.work = 0.0
        self.broken: list[int] = []  # the chains, in the order of their breaking
        self.place = np.full((len(network.chains), network.positions.shape[1]), np.nan)  # of each chain's break
        self._grips = find_grips(network)
        self._follows = follow
        self._batch = batch

    def has_parted(self) -> bool:
        """Whether no path joins the grips, or winds through the box along the loading."""
        return self.solver.pieces.has_parted(self._grips)

    def add_work(self, energy_before: float, state: State) -> None:
        """The loading has led to this state, and nothing broke on the way. So its work is the gain in energy."""
        self.work += state.energy - energy_before

    def remove(self, state: State, chains: Integers) -> None:
        """Break these chains of this state."""
        self.broken += chains.tolist()
        self.place[chains] = break_places(state, chains)
        self.solver.remove(chains)
        if self._follows:
            self._watch_around(self.place[chains])

    def avalanche(self, state: State, exact: bool = False, until: Callable[[], bool] = lambda: False) -> State:
        """At this state's stretch, break chains and relax until none is past its break, or the sample has parted.

        With `exact`, only the one that is furthest past goes each time. It ends early once `until()` holds.
        The state that is left is proven.
        """
        solver = self.solver
        while len(chains := self.next_to_break(state, exact)):
            self.remove(state, chains)
            if self.has_parted() or until():
                return self.proof.note(solver.solve(state.stretch, warm=True))
            if exact:
                state = solver.solve(state.stretch, settle=True, warm=True)
            else:
                state = solver.solve_unless_broken(state.stretch)
        return self.proof.note(state)

    def next_to_break(self, state: State, exact: bool = False) -> Integers:
        """The worst of the chains that are past their break."""
        nearness = self.solver.nearness(state)
        past = np.flatnonzero(nearness >= 1)
        if exact and len(past):
            return np.array([breaking_chain(self.solver, state)])
        worst_first = past[np.argsort(-nearness[past], kind="stable")]
        return worst_first[: math.ceil(self._batch * len(past))]

    def _watch_around(self, places: Floats) -> None:
        """Watch the chains that have a node, at rest, within a quarter of the grips' distance of one of the places."""
        solver, grips = self.solver, self._grips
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


def break_places(state: State, chains: Integers) -> Floats:
    """For each of these chains, the rest midpoint of its most drawn-out segment."""
    network, first = state.network, state.network.chains.first_segment
    vectors = state.segment_vector
    segment = [first[k] + np.linalg.norm(vectors[first[k] : first[k + 1]], axis=1).argmax() for k in chains]
    middle = network.positions[network.chains.tail[segment]] + network.segment_vector[segment] / 2
    return np.where(network.images[segment].any(axis=1, keepdims=True), periodic.wrapped(middle, network.box), middle)


def without_chains(network: Network, intact: Flags) -> Network:
    """The network with only the chains that `intact` marks."""
    return network.replace(**rewiring.only_chains(network, intact))


def break_coordinates(places: Floats) -> dict[str, Floats]:
    """As a Dataset holds them. A flat network's z is 0."""
    return dict(
        zip(("break_x", "break_y", "break_z"), np.pad(places, ((0, 0), (0, 3 - places.shape[1]))).T, strict=True)
    )


def distance_from_chains(network: Network, chains: Integers, places: Floats) -> float:
    """How far these breaks lie from a segment of their chains at most, in mean segments. It is 0 if they are its."""
    if not len(chains):
        return 0.0
    if chains.max() >= len(network.chains):
        return np.inf
    is_broken = np.isin(network.chains.owner, chains)
    owner = network.chains.owner[is_broken]
    place_of = np.zeros((len(network.chains), places.shape[1]))
    place_of[chains] = places
    middles = (network.positions[network.chains.tail] + network.segment_vector / 2)[is_broken]
    away = middles - np.pad(place_of[owner], ((0, 0), (0, 1)))[:, : middles.shape[1]]
    nearest = np.full(len(network.chains), np.inf)
    np.minimum.at(nearest, owner, np.linalg.norm(periodic.shortest(away, network.box)[:, : places.shape[1]], axis=1))
    return float(nearest[chains].max() / np.median(network.segment_extent[is_broken]))
