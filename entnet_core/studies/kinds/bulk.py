"""Periodic boxes under a loading: stress and shear modulus."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Annotated, Any

from pydantic import Field

from entnet_core.experiments.bulk import checked_modulus
from entnet_core.experiments.path import curves
from entnet_core.experiments.proof import Proof
from entnet_core.model.assumptions import spanning_problem
from entnet_core.samples.family import Size
from entnet_core.solver.relaxation import make_solver
from entnet_core.studies.case import Case, Values
from entnet_core.studies.kinds.box import BoxStudy
from entnet_core.studies.study import Open
from entnet_core.support.errors import ImpossibleError
from entnet_core.support.keys import AS_LIST, DISTINCT, Positive, at_most
from entnet_core.support.variables import Variable


class BulkStudy(BoxStudy):
    default_sample = "end_linked"
    main = "shear_modulus"
    drawn_by = "bulk:bulk_pages"
    variables = {
        "shear_modulus": Variable("shear modulus G", "force / section"),
        "energy": Variable("total energy U", "energy", ("stretch",)),
        "nominal_stress": Variable("nominal stress", "force / section", ("stretch",)),
        "stress": Variable("Cauchy stress", "force / section", ("stretch", "i", "j")),
        "tube_stress": Variable("the tube's part of the Cauchy stress", "force / section", ("stretch", "i", "j")),
        "locked_fraction": Variable("fraction of the entanglements that are locked", over=("stretch",)),
        "max_stretch": Variable("largest stretch of a watched chain", over=("stretch",)),
    }

    stretch: Annotated[list[Annotated[Positive, at_most(10**6)]], AS_LIST, DISTINCT] = Field(
        [1.0, 1.5, 2.0, 3.0],
        description="Values of λ. Below 1 the box is compressed. Past the first break a stress is NaN.",
    )

    def stored_variables(self) -> dict[str, Variable]:
        has_tube = self.keys.family.is_cured or "found" in self.keys.values.get("entanglements", [])
        return {name: one for name, one in super().stored_variables().items() if has_tube or name != "tube_stress"}

    def inner_axes(self) -> dict[str, Sequence[Any] | Open]:
        return super().inner_axes() | ({"i": range(3), "j": range(3)} if self.keys.family.is_cured else {})

    def solves(self, stage: str, size: Size) -> float:
        return (3 + 3 * self.keys.family.is_cured + len(self.stretch)) * self.equilibrium_solves()

    def compute(self, stage: str, case: Case) -> tuple[Values, Proof]:
        network = case.network()
        if problem := spanning_problem(network):
            raise ImpossibleError(problem)
        proof = Proof()
        options = self.options(case)
        values: Values = {"shear_modulus": checked_modulus(network, case.law, proof, options)}
        measures = {name: attrgetter(name) for name, variable in self.variables.items() if variable.over}
        values |= curves(make_solver(network, case.law, **options), self.stretch, proof, measures)
        return values | self.of_the_cure(case, network.composition), proof
