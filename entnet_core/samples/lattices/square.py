"""The paper's lattice."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from entnet_core.samples.family import Size
from entnet_core.samples.lattices.cells import all_cells, cell_flags, cell_problem
from entnet_core.samples.lattices.grid_family import GridFamily
from entnet_core.samples.lattices.lattice import Lattice, turned
from entnet_core.support.arrays import Flags, Floats, Integers
from entnet_core.support.keys import Axis, unless
from entnet_core.support.sections import KeyProblem


class SquareLattice(Lattice):
    """The paper's lattice, between grips. `random` and `periodic` make the usual ones.

    Node j·n_x + i rests at (i, j). At an entanglement one chain joins the left and lower neighbours, and the other the
    right and upper ones.

    Parameters
    ----------
    slidable
        Which nodes are entanglements, with shape (n_y, n_x).
    mirrored
        With the same shape: which of those join left with upper, and right with lower. By default none.
    entangled_tip
        Whether both nodes of the segment at a notch's tip become entanglements.
    """

    _dimensions = 2

    @classmethod
    def random(cls, n_x: int, n_y: int, phi_s: float, seed: int, *, orientation: str = "aligned") -> Self:
        """A lattice in which each node is an entanglement by chance.

        Parameters
        ----------
        n_x, n_y
            Columns and rows of nodes.
        phi_s
            The probability φs of an entanglement.
        seed
            One seed gives nested networks as `phi_s` grows.
        orientation
            Of the entanglements: "aligned", "mirrored" or "random".

        Returns
        -------
        SquareLattice
        """
        return cls._random((n_y, n_x), phi_s, seed, orientation)

    @classmethod
    def periodic(cls, n_x: int, n_y: int, phi_s: float, *, orientation: str = "aligned", seed: int = 0) -> Self:
        """A lattice with one of the paper's patterns.

        Parameters
        ----------
        n_x, n_y
            Columns and rows of nodes.
        phi_s
            The fraction φs of entanglements: 0, 0.25, 0.5 or 0.75.
        orientation
            Of the entanglements: "aligned", "mirrored" or "random".
        seed
            Of a random orientation.

        Returns
        -------
        SquareLattice
        """
        return cls._periodic((n_y, n_x), phi_s, orientation, seed)

    def _positions(self) -> Floats:
        return np.column_stack([self._column, self._row]).astype(float)

    def _neighbours(self) -> Integers:
        nodes = np.full((self.n_y + 2, self.n_x + 2), -1)
        nodes[1:-1, 1:-1] = np.arange(self.slidable.size).reshape(self.slidable.shape)
        left, lower, right, upper = nodes[1:-1, :-2], nodes[:-2, 1:-1], nodes[1:-1, 2:], nodes[2:, 1:-1]
        return np.stack([left, lower, right, upper], axis=-1).reshape(-1, 4)

    def _walls(self) -> Flags:
        return np.outer((self._column == 0) | (self._column == self.n_x - 1), [True, False])

    def _tip_segment(self) -> tuple[int, int]:
        upper = self.n_y // 2 * self.n_x + self.n_x // 2
        return upper - self.n_x, upper

    @property
    def _column_section(self) -> float:
        return 1.0


class SquareFamily(GridFamily):
    cell: Annotated[str, unless(cell_problem), Axis] | None = Field(
        None, description="A drawn unit cell such as x./.x, in place of phi_s; or {all: [3, 3]}."
    )

    def lattice(self, seed: int) -> SquareLattice:
        if self.cell is None:
            make = getattr(SquareLattice, self.pattern)
            return make(self.n_x, self.N_y, phi_s=self.phi_s, seed=seed, orientation=self.orientation)
        flags = cell_flags(self.cell)
        row, column = np.indices((self.N_y, self.n_x))
        slidable = flags[row % flags.shape[0], column % flags.shape[1]]
        return SquareLattice(slidable, mirrored=turned(slidable.shape, self.orientation, seed))

    def size(self) -> Size:
        return Size(self.n_x * self.N_y)

    @classmethod
    def expand(cls, key: str, value: Any) -> Any:
        is_every_cell = key == "cell" and isinstance(value, dict) and list(value) == ["all"]
        return all_cells(value["all"]) if is_every_cell else value

    @classmethod
    def coordinates(cls, axes: dict[str, Any]) -> dict[str, tuple[str, list[float]]]:
        return {"phi_s": ("cell", [float(cell_flags(cell).mean()) for cell in axes["cell"]])} if "cell" in axes else {}

    @model_validator(mode="after")
    def _check_cell(self) -> Self:
        if self.cell is not None and self.phi_s is not None:
            raise KeyProblem("cell", "it sets the entanglements, so it cannot go with phi_s. Keep one.")
        return self
