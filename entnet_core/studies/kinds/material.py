"""Stress curves without damage, free of a small box's stress at rest."""

from typing import Annotated

from pydantic import Field

from entnet_core.experiments.proof import Proof
from entnet_core.materials.material import STRETCHES, Material
from entnet_core.model.network import Network
from entnet_core.samples.family import Size
from entnet_core.studies.case import Case, Values
from entnet_core.studies.kinds.box import BoxStudy
from entnet_core.support.keys import AS_LIST, DISTINCT, Positive, at_most


class MaterialStudy(BoxStudy):
    default_sample = "recipe"
    default_law = "covalent"
    needs_coils = needs_proof = True
    takes_loading = False
    main = "uniaxial"
    drawn_by = "bulk:material_pages"
    variables = Material.variables

    stretch: Annotated[list[Annotated[Positive, at_most(100)]], AS_LIST, DISTINCT] = Field(
        STRETCHES, description="Values of λ. Past the first break a stress is NaN."
    )

    def solves(self, stage: str, size: Size) -> float:
        return 200

    def compute(self, stage: str, case: Case) -> tuple[Values, Proof]:
        case = case._replace(family=case.family.for_many_equilibria())
        material = Material(case.network(), case.law, threads=case.threads, progress=False)
        values = material._stored(self.stretch)
        return values | self.of_the_cure(case, material.network.composition), material._proof

    def restore(self, case: Case) -> tuple[Network, float]:
        return super().restore(case._replace(family=case.family.for_many_equilibria()))
