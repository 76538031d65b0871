"""The connected pieces of a network, what holds them, and whether the loading pulls them apart."""

from typing import NamedTuple

import numpy as np

from entnet_core.model import loadings
from entnet_core.model.connections import Connections
from entnet_core.model.network import Network
from entnet_core.support.arrays import Flags, Floats


class Grips(NamedTuple):
    """The nodes that are fixed along the pull, in two sides that the middle of the pull's range divides."""

    lower: Flags
    upper: Flags
    axis: int
    parting: float  # how far they move apart per unit of λ


def find_grips(network: Network) -> Grips | None:
    """None if no fixed coordinates move against each other."""
    pulls = [pull[held] for pull, held in zip(network.pull.T, network.fixed.T, strict=True)]
    spans = [np.ptp(pull) if len(pull) else 0.0 for pull in pulls]
    if not any(spans):
        return None
    axis = int(np.argmax(spans))
    is_upper = network.pull[:, axis] > pulls[axis].min() + spans[axis] / 2
    held = network.fixed[:, axis]
    return Grips(held & ~is_upper, held & is_upper, axis, float(np.linalg.norm(spans)))


class Pieces(Connections):
    """The pieces that the `intact` chains form; by default all do."""

    def __init__(self, network: Network, intact: Flags | None = None) -> None:
        self._network, chains = network, network.chains
        kept = slice(None) if intact is None else intact[chains.owner]
        images = None if network.box is None else network.images[kept]
        super().__init__(len(network.positions), chains.tail[kept], chains.head[kept], images)

    def anchors(self) -> Flags:
        """For each coordinate, whether it is the first of a piece that nothing holds along that axis.

        Holding it changes no energy, since such a piece can move as a whole, and it keeps the linear systems regular.
        """
        is_first = self.first == np.arange(len(self.first))
        is_held = [np.bincount(self.first, fixed, len(self.first)) > 0 for fixed in self._network.fixed.T]
        return is_first[:, None] & ~np.column_stack(is_held)

    def pulled_apart(self) -> Flags:
        """For each node, whether its piece has fixed coordinates that move apart, or winds along the loading."""
        found = self._winding()
        for fixed, pull in zip(self._network.fixed.T, self._network.pull.T, strict=True):
            piece = self.first[fixed]
            one_pull = np.zeros(len(self.first))
            one_pull[piece] = pull[fixed]
            found[piece[pull[fixed] != one_pull[piece]]] = True
        return found[self.first]

    def has_parted(self, grips: Grips | None) -> bool:
        """Whether no path joins the grips' two sides, and no cycle winds through the box along the loading."""
        is_joined = grips is not None and np.isin(self.first[grips.lower], self.first[grips.upper]).any()
        return not (is_joined or self._winding().any())

    def _winding(self) -> Flags:
        """For each first node, whether its piece has a cycle that extends along an axis that the loading stretches."""
        found = np.zeros(len(self.first), bool)
        if (box := self._network.box) is not None:
            cycles = self.cycles() @ box
            is_along = np.abs(cycles[:, stretched_axes(self._network)]) > 1e-9 * np.abs(box).max()
            found[self.first[self.tail[is_along.any(axis=1)]]] = True
        return found


def stretched_axes(network: Network) -> Flags:
    gradient: Floats = loadings.gradient(network.loading, 2.0, network.positions.shape[1])
    return np.linalg.norm(gradient, axis=0) > 1 + 1e-9
