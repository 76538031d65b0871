"""The material far from the crack, as a regular mesh of springs whose cells grow with the distance.

The nodes lie on confocal ellipses, at x + iy = centre + focus·cosh(ξ + iη). That map keeps angles, so each cell is a
square, and the count of nodes grows with the logarithm of the height. The notch is the slit η = ±π.

A cell has a spring along each side and each diagonal. Their stiffness gives the mesh the gel's modulus, and their
contour the gel's locking stretch. A random network of a few huge strands would pass a random part of the load on.
"""

import math
from typing import NamedTuple

import numpy as np

from entnet_core.support.arrays import Floats, Integers

ANGLES = 32  # cells in a ring
_STEP = 2 * math.pi / ANGLES
_CONTOUR_RINGS = 3
# A cell's springs, by its corners. Each of the four directions stands for a quarter of it, which two sides share.
_SPRINGS = np.array([(0, 1), (3, 2), (0, 3), (1, 2), (0, 2), (1, 3)])
_SHARES = np.array([1, 1, 1, 1, 2, 2]) / 8


class Continuum(NamedTuple):
    """What the mesh takes from the gel."""

    modulus: float  # the nominal stress over a small stretch, in Pa
    locking: float  # the stretch at which its springs are straight


class Ellipse(NamedTuple):
    """The core, within which the network is the real one. Its longer axis lies on y = 0."""

    centre: float
    half_length: float
    half_height: float

    @property
    def focus(self) -> float:
        return math.sqrt(self.half_length**2 - self.half_height**2)

    def unit_circle(self, points: Floats) -> Floats:
        """The points in coordinates in which the ellipse is the unit circle."""
        return (points - (self.centre, 0)) / (self.half_length, self.half_height)

    def depth(self, points: Floats) -> Floats:
        """Roughly how far inside it each point lies."""
        return self.half_height * (1 - np.linalg.norm(self.unit_circle(points), axis=1))

    def nearest_node(self, points: Floats) -> Integers:
        """Of the mesh's first ring, for points on the ellipse."""
        x, y = self.unit_circle(points).T
        return np.rint((np.arctan2(y, x) + math.pi) / _STEP).astype(np.int64)


class Mesh(NamedTuple):
    """Its nodes lie ring by ring, with ANGLES + 1 in each, since both faces of the notch have their own."""

    positions: Floats
    cells: Integers  # the four corners of each, in turn
    ends: Integers  # of each spring, with shape (springs, 2)
    springs: Integers  # the six of each cell

    @property
    def span(self) -> Floats:
        """Of each spring."""
        return np.linalg.norm(np.diff(self.positions[self.ends], axis=1)[:, 0], axis=1)

    @property
    def cell_area(self) -> Floats:
        return np.abs(np.linalg.det(_diagonals(self.positions, self.cells))) / 2

    @property
    def spring_area(self) -> Floats:
        """That each spring stands for."""
        return np.bincount(self.springs.ravel(), np.outer(self.cell_area, _SHARES).ravel()).astype(float)

    def stiffness(self, continuum: Continuum, thickness: float) -> Floats:
        """A Gaussian spring holds 3k/2Λ times its span per squared stretch, and the gel holds G/2 per volume."""
        return 2 / 3 * continuum.modulus * continuum.locking * thickness * self.spring_area / self.span

    def j_integral(self, places: Floats, forces: Floats, energies: Floats, rings: int = _CONTOUR_RINGS) -> float:
        """Rice's J round the core, times the thickness, from the nodes' places and each spring's force and energy.

        It is the integral of (P·∂y/∂x − W·eₓ)·∇q over the first rings, across which the weight q falls from 1 to 0.
        """
        cells, springs = self.cells[: rings * ANGLES], self.springs[: rings * ANGLES]
        weight = 1 - np.arange(len(self.positions)) // (ANGLES + 1) / rings
        at_rest = _diagonals(self.positions, cells)
        along_x = np.linalg.solve(at_rest, _diagonals(np.column_stack([places, weight]), cells))[:, 0]
        share = np.outer(self.cell_area[: len(cells)], _SHARES) / self.spring_area[springs]
        across_spring = np.diff(weight[self.ends[springs]])[..., 0]
        work = np.einsum("csa,ca->cs", forces[springs], along_x[:, :2]) * across_spring
        return float(np.sum(share * (work - energies[springs] * along_x[:, 2:])))


def mesh_around(core: Ellipse, reach: float) -> Mesh:
    """From the core, out to at least this distance."""
    first = math.atanh(core.half_height / core.half_length)
    rings = math.ceil((math.asinh(reach / core.focus) - first) / _STEP) + 1
    xi, eta = np.meshgrid(first + _STEP * np.arange(rings), _STEP * np.arange(ANGLES + 1) - math.pi, indexing="ij")
    places = (core.centre + core.focus * np.cosh(xi + 1j * eta)).ravel()
    node = np.arange(len(places)).reshape(xi.shape)
    cells = np.stack([node[:-1, :-1], node[1:, :-1], node[1:, 1:], node[:-1, 1:]], axis=-1).reshape(-1, 4)
    ends, springs = np.unique(cells[:, _SPRINGS].reshape(-1, 2), axis=0, return_inverse=True)
    return Mesh(np.column_stack([places.real, places.imag]), cells, ends, springs.reshape(len(cells), -1))


def _diagonals(at_nodes: Floats, cells: Integers) -> Floats:
    """How some values change along each cell's two diagonals, with shape (cells, 2, values)."""
    return at_nodes[cells[:, 2:]] - at_nodes[cells[:, :2]]
