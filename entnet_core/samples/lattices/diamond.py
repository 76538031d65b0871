"""A slab of the diamond lattice, whose nodes have four neighbours in three dimensions."""

import math
from typing import Annotated, Self

import numpy as np
from pydantic import Field

from entnet_core.samples.family import Size
from entnet_core.samples.lattices.grid_family import GridFamily
from entnet_core.samples.lattices.lattice import Lattice
from entnet_core.support.arrays import Flags, Floats, Integers
from entnet_core.support.keys import Count, at_least

# With segments of unit length: between neighbours in a row, and between rows.
_SPACING, _RISE = math.sqrt(8 / 3), math.sqrt(1 / 3)


class DiamondLattice(Lattice):
    """The paper's 3D lattice, as a slab between grips. `random` and `periodic` make the usual ones.

    Node (k·n_y + j)·n_x + i is in column i, row j and sheet k. y runs along the crystal's [001]. Segments from an even
    row up to the next lean along ±x, and those from an odd row along ±z. At an entanglement one chain joins the −x and
    −z neighbours, and the other the +x and +z ones.

    Parameters
    ----------
    slidable
        Which nodes are entanglements, with shape (n_z, n_y, n_x).
    mirrored
        With the same shape: which of those join −x with +z, and +x with −z. By default none.
    entangled_tip
        Whether both nodes of the segment at a notch's tip become entanglements.
    """

    _dimensions = 3

    @classmethod
    def random(cls, n_x: int, n_y: int, n_z: int, phi_s: float, seed: int, *, orientation: str = "aligned") -> Self:
        """A slab in which each node is an entanglement by chance.

        Parameters
        ----------
        n_x, n_y, n_z
            Columns, rows and sheets of nodes.
        phi_s
            The probability φs of an entanglement.
        seed
            One seed gives nested networks as `phi_s` grows.
        orientation
            Of the entanglements: "aligned", "mirrored" or "random".

        Returns
        -------
        DiamondLattice
        """
        return cls._random((n_z, n_y, n_x), phi_s, seed, orientation)

    @classmethod
    def periodic(
        cls, n_x: int, n_y: int, n_z: int, phi_s: float, *, orientation: str = "aligned", seed: int = 0
    ) -> Self:
        """A slab with the square lattice's pattern, with i + k in place of i.

        Parameters
        ----------
        n_x, n_y, n_z
            Columns, rows and sheets of nodes.
        phi_s
            The fraction φs of entanglements: 0, 0.25, 0.5 or 0.75.
        orientation
            Of the entanglements: "aligned", "mirrored" or "random".
        seed
            Of a random orientation.

        Returns
        -------
        DiamondLattice
        """
        return cls._periodic((n_z, n_y, n_x), phi_s, orientation, seed)

    @property
    def n_z(self) -> int:
        """The number of sheets through the thickness."""
        return self.slidable.shape[0]

    def _half_steps(self) -> tuple[Integers, Integers]:
        """x and z in units of half the spacing. Rows are offset in a cycle of four."""
        sheet = np.arange(self.slidable.size) // (self.n_x * self.n_y)
        return 2 * self._column + (self._row + 1) // 2 % 2, 2 * sheet + self._row // 2 % 2

    def _positions(self) -> Floats:
        x, z = self._half_steps()
        return np.column_stack([x * _SPACING / 2, self._row * _RISE, z * _SPACING / 2])

    def _neighbours(self) -> Integers:
        x, z = (steps + 1 for steps in self._half_steps())
        y, up = self._row + 1, 1 - 2 * (self._row % 2)
        nodes = np.full((2 * self.n_x + 2, self.n_y + 2, 2 * self.n_z + 2), -1)
        nodes[x, y, z] = np.arange(self.slidable.size)
        ports = [(x - 1, y + up, z), (x, y - up, z - 1), (x + 1, y + up, z), (x, y - up, z + 1)]
        return np.column_stack([nodes[port] for port in ports])

    def _walls(self) -> Flags:
        x, z = self._half_steps()
        return np.column_stack([(x == 0) | (x == x.max()), np.zeros(len(x), bool), (z == 0) | (z == z.max())])

    def _tip_segment(self) -> tuple[int, int]:
        lower = (self.n_z // 2 * self.n_y + self.n_y // 2 - 1) * self.n_x + self.n_x // 2
        return lower, next(n for n in self._neighbours()[lower] if n >= 0 and self._row[n] == self.n_y // 2)

    @property
    def _column_section(self) -> float:
        return _SPACING * (self.n_z - 0.5) * _SPACING


class DiamondFamily(GridFamily):
    thickness: Annotated[Count, at_least(2)] | None = Field(None, description="Sheets through the slab; 8 by default.")

    def lattice(self, seed: int) -> DiamondLattice:
        make = getattr(DiamondLattice, self.pattern)
        return make(*self._sides(), phi_s=self.phi_s, seed=seed, orientation=self.orientation)

    def size(self) -> Size:
        return Size(math.prod(self._sides()), min(self._sides()))

    def _sides(self) -> tuple[int, int, int]:
        return self.n_x, self.N_y, self.thickness or 8
