"""Periodic boxes under a loading: stress and shear modulus."""

from typing import Annotated, Any

from pydantic import Field

from entnet_core.experiments.bulk import deform_box
from entnet_core.experiments.proof import Proof
from entnet_core.keys import AS_LIST, DISTINCT, Positive, at_most
from entnet_core.plans.plan import Plan
from entnet_core.plans.study import Case, Study, Values, split
from entnet_core.plans.variables import Variable
from entnet_core.samples.family import Size


class BulkStudy(Study):
    default_sample = "end_linked"
    main = "shear_modulus"
    variables = {
        "shear_modulus": Variable("shear modulus G", "force / section"),
        "energy": Variable("total energy U", "energy", ("stretch",)),
        "nominal_stress": Variable("nominal stress, dU/dλ per volume", "force / section", ("stretch",)),
        "stress": Variable("Cauchy stress", "force / section", ("stretch", "i", "j")),
        "tube_stress": Variable("the tube's part of the Cauchy stress", "force / section", ("stretch", "i", "j")),
        "locked_fraction": Variable("share of the entanglements that are locked", over=("stretch",)),
        "max_stretch": Variable("largest stretch of a watched chain", over=("stretch",)),
    }

    stretch: Annotated[list[Annotated[Positive, at_most(10**6)]], AS_LIST, DISTINCT] = Field(
        [1.0, 1.5, 2.0, 3.0], description="Values of λ. Below 1 the box is compressed."
    )

    def needs(self) -> str:
        return "box"

    def stored_variables(self) -> dict[str, Variable]:
        has_tube = "found" in self.keys.values.get("entanglements", [])
        return {name: variable for name, variable in self.variables.items() if has_tube or name != "tube_stress"}

    def solves(self, stage: str, size: Size) -> float:
        return (3 + len(self.stretch)) * self.equilibrium_solves()

    def compute(self, stage: str, case: Case) -> tuple[Values, Proof]:
        return split(deform_box(case.network(), case.law, self.stretch, **self.options(case)))

    def pages(self, plan: Plan) -> dict[str, Any]:
        from entnet_core.plots.pages.bulk import bulk_pages

        return bulk_pages(plan)
