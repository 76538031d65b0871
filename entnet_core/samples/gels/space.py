"""The room in which a recipe is cured."""

import numpy as np

from entnet_core.model.network import Network
from entnet_core.samples.gels.coils import Coils
from entnet_core.samples.gels.reacting import Sites, sites_in_a_cube
from entnet_core.support.arrays import Floats, Integers


class Cube:
    """A periodic cube, in which everything has its true size. A graded specimen offers the same methods."""

    def __init__(self, box: Floats) -> None:
        self.box = box

    @property
    def volume(self) -> float:
        return float(np.linalg.det(self.box))

    def times(self, length: float) -> "Cube":
        """In another unit of length."""
        return Cube(length * self.box)

    def scatter(self, count: int, rng: np.random.Generator) -> Floats:
        """Random places, with shape (count, 3)."""
        return self.box[0, 0] * rng.random((count, 3))

    def sites(self, crosslinks: Floats, functionality: int, arm: Floats, longest: float) -> Sites:
        """Ready for the ends to react with. `longest` is the longest strand or arm that will look for them."""
        return sites_in_a_cube(crosslinks, float(self.box[0, 0]), functionality, arm, longest)

    def coils(self, network: Network, bonds: Integers, kuhn_length: Floats | float, rng: np.random.Generator) -> Coils:
        """The beads of strands whose ends are where the network has them."""
        return Coils(network, bonds, kuhn_length, rng)

    def free_coils(self, network: Network, bonds: Integers, rng: np.random.Generator) -> Coils:
        """The beads of chains that nothing holds yet, in Kuhn lengths."""
        return self.coils(network, bonds, 1.0, rng)
