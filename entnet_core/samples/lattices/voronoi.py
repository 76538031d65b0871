"""A foam: the walls between the cells around random points."""

import numpy as np

from entnet_core.model import periodic
from entnet_core.model.network import Network, check_size
from entnet_core.samples.lattices.planar import PlanarFamily
from entnet_core.support.checks import number, whole

# Points farther than this beyond a face shape no cell within the box.
_MARGIN = 8


def voronoi(width: float, height: float, seed: int) -> Network:
    """A periodic foam of springs, with one random cell per unit area.

    Parameters
    ----------
    width, height
        Of its box.
    seed
        Of the cells.

    Returns
    -------
    Network
    """
    from scipy.spatial import KDTree, Voronoi

    sides = np.array([number("width", width, above=1), number("height", height, above=1)])
    check_size(2 * sides.prod(), 3 * sides.prod())
    centres = np.random.default_rng(whole("seed", seed, 0)).random((round(sides.prod()), 2)) * sides
    reach = np.ceil(_MARGIN / sides).astype(int)
    shifts = np.indices(2 * reach + 1).reshape(2, -1).T - reach
    copies = (centres + (shifts * sides)[:, None]).reshape(-1, 2)
    diagram = Voronoi(copies[(np.abs(copies - sides / 2) < sides / 2 + _MARGIN).all(axis=1)])

    box = np.diag(sides)
    walls = np.array(diagram.ridge_vertices)
    ends = diagram.vertices[walls[(walls >= 0).all(axis=1)]]
    ends = ends[~periodic.cell_of(ends.mean(axis=1), box).any(axis=1)]  # one copy of each wall
    nodes = diagram.vertices[~periodic.cell_of(diagram.vertices, box).any(axis=1)]
    springs = KDTree(nodes).query(periodic.wrapped(ends, box))[1]
    cells = periodic.cell_of(ends, box)
    return Network(nodes, springs, box=sides, images=cells[:, 1] - cells[:, 0])


class VoronoiFamily(PlanarFamily):
    cell_rows, cell_nodes, cell_shape = 1, 2, 1.0
    can_entangle = False

    def springs(self, n_x: int, n_y: int, seed: int) -> Network:
        return voronoi(self.aspect_ratio * n_y, n_y, seed)
