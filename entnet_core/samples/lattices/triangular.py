"""The triangular lattice, with bonds along x."""

import math

from entnet_core.model.network import Network
from entnet_core.samples.lattices.planar import PlanarFamily
from entnet_core.samples.tiling import lattice_of_cell

_RISE = math.sqrt(3) / 2


def triangular(n_x: int, n_y: int) -> Network:
    """A periodic triangular lattice of unit springs.

    Parameters
    ----------
    n_x, n_y
        How many cells of 1 × √3 lie along x and y. Each has two rows of nodes.

    Returns
    -------
    Network
    """
    return lattice_of_cell([(0.25, 0.5 * _RISE), (0.75, 1.5 * _RISE)], (1, 2 * _RISE), n_x, n_y)


class TriangularFamily(PlanarFamily):
    cell_rows, cell_nodes, cell_shape = 2, 2, 2 * _RISE

    def springs(self, n_x: int, n_y: int, seed: int) -> Network:
        return triangular(n_x, n_y)
