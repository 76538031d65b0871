"""What the sweep engine needs of a kind of study."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from typing import Annotated, Any, ClassVar, NamedTuple, Self

from pydantic import model_validator

from entnet_core.experiments.proof import Proof
from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network
from entnet_core.solver.critical import SEARCHES
from entnet_core.solver.relaxation import SOLVERS
from entnet_core.sweep.cost import Size
from entnet_core.sweep.fields import AS_LIST, DISTINCT, MAX_SAMPLES, KeyProblem, Positive, Section, one_of

MAX_VALUES = 500_000_000  # in one variable of a store

Cell = dict[str, Any]  # a value for each axis
Values = dict[str, Any]


class Case(NamedTuple):
    """One sample, as a worker gets it."""

    cell: Cell
    law: Law
    saved: Network | None  # the network of the cell's `file`
    earlier: Values  # what the stage before gave


class Study(Section):
    """A grid of samples. Each goes through the `stages`, which give the `variables` over their inner dimensions."""

    stages: ClassVar[tuple[str, ...]] = ("simulate",)
    variables: ClassVar[dict[str, tuple[str, ...]]]
    size_axes: ClassVar[tuple[str, ...]] = ()

    kind: str
    law: Annotated[list[str], AS_LIST, DISTINCT] = ["linear"]  # noqa: RUF012
    solver: Annotated[str, one_of(SOLVERS)] = "interior_point"
    push_back: bool = False
    figures: Annotated[str, one_of(("summary", "all", "none"))] = "summary"

    @abstractmethod
    def axes(self) -> dict[str, Sequence[Any]]:
        """The dimensions that tell the samples apart."""

    @abstractmethod
    def inner_axes(self) -> dict[str, Sequence[Any]]:
        """The dimensions within a sample."""

    @abstractmethod
    def size(self, cell: Cell, files: dict[str, Any]) -> Size:
        """From a cell that holds only the `size_axes`."""

    @abstractmethod
    def solves(self, stage: str) -> float:
        """The cost of a stage, in equilibria."""

    @abstractmethod
    def compute(self, stage: str, case: Case) -> tuple[Values, Proof]:
        """Run one stage of one sample."""

    @abstractmethod
    def restore(self, case: Case) -> tuple[Network, float]:
        """The network and the stretch behind a stored cell, whose coordinates and values are in `case.cell`."""

    @property
    def count(self) -> int:
        return math.prod(map(len, self.axes().values()))

    def settings(self) -> dict[str, Any]:
        """What decides a result, apart from its cell. Defaults are left out, so that a new option keeps old keys."""
        return self.model_dump(exclude_defaults=True, exclude={*self.axes(), "seeds", "aspect_ratio", "figures"})

    def for_workers(self) -> Self:
        """Without a long list of seeds, which every task would otherwise carry."""
        return self.model_copy(update={"seeds": 1} if hasattr(self, "seeds") else None)

    def options(self) -> dict[str, Any]:
        """The solver's keyword arguments."""
        return {"solver": self.solver, "push_back": self.push_back}

    @model_validator(mode="after")
    def _check_study(self) -> Self:
        if self.push_back and self.solver != "descent":
            raise KeyProblem("push_back", "true makes the energy non-convex, which needs `solver: descent`.")
        if self.count > MAX_SAMPLES:
            sizes = " × ".join(f"{len(values)} {name}" for name, values in self.axes().items())
            raise ValueError(f"{sizes} are {self.count:,} samples, past the limit of {MAX_SAMPLES:,} in a study.")
        inner = self.inner_axes()
        values = self.count * max(math.prod(len(inner[d]) for d in dims) for dims in self.variables.values())
        if values > MAX_VALUES:
            raise ValueError(f"a variable would hold {values:,} values, past the limit of {MAX_VALUES:,}.")
        return self

    def _equilibrium_solves(self) -> float:
        return 15 if self.solver == "descent" else 1


class SearchingStudy(Study):
    """A study that looks for the stretch at which a chain breaks."""

    search: Annotated[str, one_of(SEARCHES)] = "newton"
    tolerance: Positive = 1e-6

    def search_options(self) -> dict[str, Any]:
        return self.options() | {"search": self.search, "tolerance": self.tolerance}

    def _search_solves(self) -> float:
        if self.search == "newton" and self.solver != "descent":
            return 1.4
        return self._equilibrium_solves() * max(2, 2 + math.log2(9 / self.tolerance))


def split(result: Any) -> tuple[Values, Proof]:
    """An experiment's named tuple, as its values and its proof."""
    values = result._asdict()
    return values, values.pop("proof")
