"""Stress curves without damage, free of a small box's stress at rest."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from entnet_core.experiments.proof import Proof
from entnet_core.materials.material import Material
from entnet_core.materials.resting_box import POWERS
from entnet_core.model.composition import Composition
from entnet_core.plans.plan import Plan
from entnet_core.plans.study import Case, Study, Values
from entnet_core.plans.variables import Variable
from entnet_core.samples.family import Size
from entnet_core.studies import of_the_cure
from entnet_core.support.keys import AS_LIST, DISTINCT, KeyProblem, Positive, at_most


class MaterialStudy(Study):
    default_sample = "recipe"
    default_law = "covalent"
    needs_coils = True
    takes_loading = False
    main = "uniaxial"
    variables = {
        "shear_modulus": Variable("shear modulus G", "force / section"),
        "young_modulus": Variable("Young's modulus E", "force / section"),
        "limit": Variable("uniaxial stretch of the first break, with no flaw"),
    } | {name: Variable(f"{name} nominal stress", "force / section", ("stretch",)) for name in POWERS}

    stretch: Annotated[list[Annotated[Positive, at_most(100)]], AS_LIST, DISTINCT] = Field(
        [1.0, 1.1, 1.25, 1.5, 2.0, 2.5, 3.0], description="Values of λ. Past the first break a stress is NaN."
    )

    def needs(self) -> str:
        return "box"

    def stored_variables(self) -> dict[str, Variable]:
        return self.variables | of_the_cure.variables(self)

    def solves(self, stage: str, size: Size) -> float:
        return 200

    def compute(self, stage: str, case: Case) -> tuple[Values, Proof]:
        material = Material(case.network(), case.law, threads=case.threads, progress=False)
        values: Values = {name: getattr(material, name) for name in ("shear_modulus", "young_modulus")}
        stretch = np.array(self.stretch)
        for loading, powers in POWERS.items():
            is_whole = material._is_within_limit(np.outer(np.log(stretch), powers))
            values[loading] = np.full(len(stretch), np.nan)
            values[loading][is_whole] = material.curve(loading, stretch[is_whole])
        return values | {"limit": material.limit()} | of_the_cure.values(self, case, material.network), material._proof

    def of_a_liquid(self, composition: Composition) -> Values:
        return super().of_a_liquid(composition) | of_the_cure.composition_values(self, composition)

    def pages(self, plan: Plan) -> dict[str, Any]:
        from entnet_core.plots.pages.general import general_pages

        moduli = general_pages(plan, ("shear_modulus", "limit", "swelling_ratio"))
        return {"moduli" if name == "summary" else name: page for name, page in moduli.items()} | general_pages(
            plan, list(POWERS)
        )

    @model_validator(mode="after")
    def _check_solver_proves(self) -> Self:
        if self.solver != "interior_point":
            raise KeyProblem("solver", "a material's energy needs proven equilibria, so it takes no other solver.")
        return self
