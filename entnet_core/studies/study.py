"""What a kind of study gives: its keys, its variables, its cost, how to compute a sample, and its figures."""

import math
from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import Annotated, Any, ClassVar, NamedTuple, Self

import numpy as np
from pydantic import Field, PrivateAttr, model_validator

from entnet_core.experiments.proof import Proof
from entnet_core.model.composition import Composition
from entnet_core.model.network import Network
from entnet_core.samples.family import Family, Size
from entnet_core.solver.critical import SEARCHES
from entnet_core.solver.relaxation import SOLVERS
from entnet_core.solver.state import State
from entnet_core.studies.case import Case, Values, Witness
from entnet_core.studies.sample_keys import SampleKeys
from entnet_core.support.keys import AS_LIST, DISTINCT, Positive, Seeds, one_of
from entnet_core.support.sections import KeyProblem, Section
from entnet_core.support.variables import Variable


class Open(NamedTuple):
    """A dimension that counts from `first`, as far as the samples' values reach."""

    first: int = 0


class Study(Section):
    """An experiment on a grid of samples. A subclass has its keys as fields, and gives `variables` and `compute`.

    Attributes
    ----------
    kind, sample
        The names of the study and of its family of samples.
    law
        The names of its laws.
    seeds
        A count, for the seeds from 0; or a list.
    solver, push_back
        As in `relax`.
    figures
        "summary", "all" or "none".
    """

    variables: ClassVar[dict[str, Variable]]
    stages: ClassVar[tuple[str, ...]] = ("simulate",)
    default_sample: ClassVar[str] = "square"
    default_law: ClassVar[str | None] = None  # for recipes, in place of their family's
    # The one family that a study without the key `sample` takes.
    own_family: ClassVar[type[Family] | None] = None
    # The variable that the study is for, on which the viewer opens. By default the first.
    main: ClassVar[str | None] = None
    drawn_by: ClassVar[str | None] = (
        None  # for a built-in one: the "module:function" in `figures.pages` with its figures
    )
    has_law: ClassVar[bool] = True
    needs_proof: ClassVar[bool] = False  # of every equilibrium, so that it takes no other solver
    needs_coils: ClassVar[bool] = False  # strands that pull at any length, under a law with no slack range
    takes_loading: ClassVar[bool] = True
    breaks_chains: ClassVar[bool] = False  # whether it removes the chains that break

    kind: str
    sample: str = Field("", description="The family of samples.")
    law: Annotated[list[str], AS_LIST, DISTINCT] = Field(["linear"], description="Laws, by name.")
    seeds: Seeds = Field(1, description="A count, for the seeds from 0; or a list.")
    solver: Annotated[str, one_of(SOLVERS)] = "interior_point"
    push_back: bool = Field(False, description="Lets short chains push, with `solver: descent`.")
    figures: Annotated[str, one_of(("summary", "all", "none"))] = "summary"

    _keys: SampleKeys = PrivateAttr()
    _is_random: bool = PrivateAttr(True)

    @abstractmethod
    def compute(self, stage: str, case: Case) -> tuple[Values, Proof]:
        """Run one stage of one sample.

        Parameters
        ----------
        stage
            One of the study's `stages`.
        case
            The sample.

        Returns
        -------
        values
            dict: A number or an array for each of the `variables`.
        proof
            Proof: That has noted every solve.
        """

    def needs(self) -> str:
        """Of its samples: a "strip" for `case.sample()`; for `case.network()`, any "network", or one with a "box".

        A study of a simulation's own "beads" has a family of its own. One that needs a "recipe" cures it itself.
        """
        return "strip"

    def has_notch(self) -> bool:
        """Whether the strips that it `needs` are notched."""
        return True

    def size(self, family: Family) -> Size:
        """Of the sample that the study makes from this family's keys."""
        return family.size()

    def solves(self, stage: str, size: Size) -> float:
        """The cost of one stage of one sample.

        Parameters
        ----------
        stage
            One of the study's `stages`.
        size
            Of the sample.

        Returns
        -------
        float
            In equilibria.
        """
        return self.equilibrium_solves()

    def inner_axes(self) -> dict[str, Sequence[Any] | Open]:
        """The dimensions within a sample. One that is a key of the study has that key's values."""
        names = dict.fromkeys(name for variable in self.variables.values() for name in variable.over)
        return {name: getattr(self, name) if name in type(self).model_fields else Open() for name in names}

    def stored_variables(self) -> dict[str, Variable]:
        """Those of the `variables` that a study with these keys stores.

        Returns
        -------
        dict
            A `Variable` for each name.
        """
        return self.variables

    def coordinates(self) -> dict[str, tuple[str, Any]]:
        """Further coordinates of the store, each along one of the inner axes."""
        return {}

    def of_a_liquid(self, composition: Composition) -> Values:
        """The values for a recipe that does not gel. It bears no force and holds no energy; all else is unknown."""
        inner = self.inner_axes()
        values = {}
        for name, variable in self.stored_variables().items():
            axes: list[Any] = [inner[dimension] for dimension in variable.over]
            if variable.units.startswith(("force", "energy")) and not any(isinstance(axis, Open) for axis in axes):
                values[name] = np.zeros([len(axis) for axis in axes])
        return values

    def restore(self, case: Case) -> tuple[Network, float]:
        """The network and the stretch behind a stored cell, whose coordinates and values are in `case.cell`."""
        network = case.sample().network() if self.needs() == "strip" else case.network()
        return network, case.cell.get("stretch", max(getattr(self, "stretch", [math.nan])))

    def witness(self, case: Case, network: Network, solved: Callable[[float], State]) -> Witness | None:
        """A stored number that tells whether the `network` which was built again is the same. `solved` relaxes that."""
        point = case.along_stretch("energy")
        return point and Witness(solved(point[0]).energy, point[1])

    def pages(self, plan: Any) -> dict[str, Any] | None:
        """The figures, as a `Page` for each name. With None, they are made from the variables."""
        return None

    def scene(self, title: str, case: Case) -> dict[str, Any] | None:
        """A stored sample for the viewer. With None, it is shown from rest to its restored state."""
        return None

    @property
    def keys(self) -> SampleKeys:
        return self._keys

    def axes(self) -> dict[str, Sequence[Any]]:
        """The dimensions that tell the samples apart."""
        return self._keys.leading_axes() | {"law": self.law} | self.seed_axis() | self._keys.trailing_axes()

    def seed_axis(self) -> dict[str, Sequence[int]]:
        seeds = range(self.seeds) if isinstance(self.seeds, int) else self.seeds
        return {"seed": seeds if self._is_random else [0]}

    @property
    def count(self) -> int:
        return math.prod(map(len, self.axes().values()))

    def settings(self) -> dict[str, Any]:
        """What decides a result, apart from its sample."""
        return self.model_dump(exclude={"law", "seeds", "figures"})

    def dump(self) -> dict[str, Any]:
        """As a configuration would give it."""
        if self.own_family:
            return self.model_dump(exclude={"sample", "seeds"}) | self._keys.dump()
        return self.model_dump() | self._keys.dump()

    def for_workers(self) -> Self:
        """Without the long lists of its grid, which every task would otherwise carry."""
        light = self.model_copy(update={"seeds": 1, "law": []})
        light._keys = SampleKeys(self._keys.family, {key: values[:1] for key, values in self._keys.values.items()})
        return light

    def options(self, case: Case | None = None) -> dict[str, Any]:
        """How to solve a sample.

        Parameters
        ----------
        case
            The sample, which knows its threads.

        Returns
        -------
        dict
            The keyword arguments of `relax`.
        """
        return {"solver": self.solver, "push_back": self.push_back, "threads": case.threads if case else 1}

    def equilibrium_solves(self) -> float:
        return 15 if self.solver == "descent" else 1

    @model_validator(mode="after")
    def _check_solver(self) -> Self:
        if self.needs_proof and self.solver != "interior_point":
            raise KeyProblem("solver", f"{self.kind} needs proven equilibria, so it takes no other solver.")
        if self.push_back and self.solver != "descent":
            raise KeyProblem("push_back", "true makes the energy non-convex, which needs `solver: descent`.")
        return self


class SearchingStudy(Study):
    """A study that looks for the stretch at which a chain breaks."""

    search: Annotated[str, one_of(SEARCHES)] = "newton"
    tolerance: Positive = Field(1e-6, description="Of a bisection's λc.")

    def search_options(self, case: Case) -> dict[str, Any]:
        """The keyword arguments of `critical_stretch`."""
        return self.options(case) | {"search": self.search, "tolerance": self.tolerance}

    def search_solves(self) -> float:
        if self.search == "newton" and self.solver != "descent":
            return 1.4
        return self.equilibrium_solves() * max(2, 2 + math.log2(9 / self.tolerance))
