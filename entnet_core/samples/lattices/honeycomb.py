"""The honeycomb, with bonds along y."""

import math

from entnet_core.model.network import Network
from entnet_core.samples.lattices.planar import PlanarFamily
from entnet_core.samples.tiling import lattice_of_cell

_WIDTH = math.sqrt(3)


def honeycomb(n_x: int, n_y: int) -> Network:
    """A periodic honeycomb of unit springs.

    Parameters
    ----------
    n_x, n_y
        How many cells of √3 × 3 lie along x and y. Each has four rows of nodes.

    Returns
    -------
    Network
    """
    left, right = 0.25 * _WIDTH, 0.75 * _WIDTH
    return lattice_of_cell([(left, 0.5), (right, 1), (right, 2), (left, 2.5)], (_WIDTH, 3), n_x, n_y)


class HoneycombFamily(PlanarFamily):
    cell_rows, cell_nodes, cell_shape = 4, 4, 3 / _WIDTH
    can_entangle = False

    def springs(self, n_x: int, n_y: int, seed: int) -> Network:
        return honeycomb(n_x, n_y)
