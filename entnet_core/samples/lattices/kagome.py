"""The kagome lattice, with straight lines of bonds along x."""

import math

from entnet_core.model.network import Network
from entnet_core.samples.lattices.planar import PlanarFamily
from entnet_core.samples.tiling import lattice_of_cell

_RISE = math.sqrt(3) / 2
_ROWS = ((0.25, 1.25), (0.75,), (0.25, 1.25), (1.75,))


def kagome(n_x: int, n_y: int) -> Network:
    """A periodic kagome lattice of unit springs.

    Parameters
    ----------
    n_x, n_y
        How many cells of 2 × 2√3 lie along x and y. Each has four rows of nodes.

    Returns
    -------
    Network
    """
    nodes = [(x, (row + 0.5) * _RISE) for row, places in enumerate(_ROWS) for x in places]
    return lattice_of_cell(nodes, (2, 4 * _RISE), n_x, n_y)


class KagomeFamily(PlanarFamily):
    cell_rows, cell_nodes, cell_shape = 4, 6, 2 * _RISE

    def springs(self, n_x: int, n_y: int, seed: int) -> Network:
        return kagome(n_x, n_y)
