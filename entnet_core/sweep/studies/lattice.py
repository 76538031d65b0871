"""What the studies of lattices share."""

from collections.abc import Sequence
from typing import Annotated, Any, Self

from pydantic import model_validator

from entnet_core.model.diamond import DiamondLattice
from entnet_core.model.lattice import ORIENTATIONS, Lattice, periodic_problem
from entnet_core.model.network import MAX_NODES
from entnet_core.model.square import SquareLattice
from entnet_core.sweep.cost import Size
from entnet_core.sweep.fields import (
    AS_LIST,
    DISTINCT,
    Count,
    Fraction,
    KeyProblem,
    Positive,
    Seeds,
    Whole,
    at_least,
    at_most,
    one_of,
    unless,
)
from entnet_core.sweep.studies.base import Cell, Study

LATTICES: dict[str, Any] = {"square": SquareLattice, "diamond": DiamondLattice}

_EVEN = unless(lambda n: f"{n} is odd, but the notch lies between two middle rows. Use {n - 1} or {n + 1}." * (n % 2))


class LatticeStudy(Study):
    size_axes = ("N_y", "aspect_ratio")

    pattern: Annotated[str, one_of(("random", "periodic"))] = "random"
    phi_s: Annotated[list[Fraction], AS_LIST, DISTINCT]
    N_y: Annotated[list[Annotated[Whole, at_most(MAX_NODES), at_least(4), _EVEN]], AS_LIST, DISTINCT]
    seeds: Seeds = 1
    aspect_ratio: Annotated[list[Annotated[Positive, at_most(MAX_NODES)]], AS_LIST, DISTINCT] = [4.0]  # noqa: RUF012
    lattice: Annotated[str, one_of(LATTICES)] = "square"
    thickness: Annotated[Count, at_least(2)] | None = None
    orientation: Annotated[str, one_of(ORIENTATIONS)] = "aligned"

    def axes(self) -> dict[str, Sequence[Any]]:
        seeds = range(self.seeds) if isinstance(self.seeds, int) else self.seeds
        if self.pattern == "periodic" and self.orientation != "random":
            seeds = [0]
        return {"phi_s": self.phi_s, "N_y": self.N_y, "law": self.law, "seed": seeds, "aspect_ratio": self.aspect_ratio}

    def size(self, cell: Cell, files: dict[str, Any]) -> Size:
        n_x, n_y, *n_z = sides = self._sides(cell["N_y"], cell["aspect_ratio"])
        return Size(n_x * n_y * n_z[0], min(sides)) if n_z else Size(n_x * n_y)

    def sample(self, cell: Cell) -> Lattice:
        make = getattr(LATTICES[self.lattice], self.pattern)
        sides = self._sides(cell["N_y"], cell.get("aspect_ratio", self.aspect_ratio[0]))
        return make(*sides, phi_s=cell["phi_s"], seed=cell["seed"], orientation=self.orientation)

    def _layers(self) -> range:
        return range(1, max(self.N_y) // 2 + 1)

    def _sides(self, n_y: int, aspect_ratio: float) -> list[int]:
        return [round(aspect_ratio * n_y), n_y] + [self.thickness or 8] * (self.lattice == "diamond")

    @model_validator(mode="after")
    def _check_lattice(self) -> Self:
        for phi_s in self.phi_s:
            if self.pattern == "periodic" and (problem := periodic_problem(phi_s)):
                raise KeyProblem("phi_s", problem)
        if self.thickness and self.lattice == "square":
            raise KeyProblem("thickness", f"{self.thickness} sheets need `lattice: diamond`; a square lattice is flat.")
        for n_y in self.N_y:
            for ratio in self.aspect_ratio:
                n_x = self._sides(n_y, ratio)[0]
                if abs(n_x - ratio * n_y) > 1e-6 or n_x % 2 or n_x < 4:
                    raise KeyProblem(
                        "aspect_ratio", f"{ratio:g} × {n_y} rows is {ratio * n_y:g} columns, not an even number from 4."
                    )
                if (nodes := self.size({"N_y": n_y, "aspect_ratio": ratio}, {}).nodes) > MAX_NODES:
                    raise KeyProblem(
                        "N_y",
                        f"{n_y} at aspect_ratio {ratio:g} makes {nodes:,} nodes, past the limit of {MAX_NODES:,}.",
                    )
        return self
