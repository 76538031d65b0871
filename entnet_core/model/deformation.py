"""Where the loading alone puts a network at the stretch λ, before its free nodes relax."""

from typing import NamedTuple

import numpy as np

from entnet_core.model import loadings
from entnet_core.model.network import Network
from entnet_core.support.arrays import Floats


class Placement(NamedTuple):
    positions: Floats
    box: Floats | None

    def vectors(self, network: Network) -> Floats:
        """Each segment's vector."""
        return network._vectors(self.positions, self.box)


def affine(network: Network, stretch: float) -> Placement:
    """Fixed coordinates follow the pull. Free ones are carried along by the box too."""
    pulled = network.positions + (stretch - 1) * network.pull
    if network.box is None:
        return Placement(pulled, None)
    gradient = loadings.gradient(network.loading, stretch, len(network.box))
    carried = network.positions @ (gradient - np.eye(len(gradient))).T
    return Placement(pulled + np.where(network.fixed, 0, carried), network.box @ gradient.T)


def affine_rate(network: Network, stretch: float) -> Placement:
    """The change of `affine` per unit of λ."""
    if network.box is None:
        return Placement(network.pull, None)
    rate = loadings.gradient_rate(network.loading, stretch, len(network.box))
    return Placement(network.pull + np.where(network.fixed, 0, network.positions @ rate.T), network.box @ rate.T)


def is_linear(network: Network) -> bool:
    """Whether the placement is linear in λ, so that its rate is the same at every stretch."""
    return network.box is None or network.loading in ("held", "shear")
