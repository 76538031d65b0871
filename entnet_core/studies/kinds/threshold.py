"""The fracture energy of recipes, in J/m²."""

import math
from collections.abc import Callable, Sequence
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from entnet_core.experiments.damage import without_chains
from entnet_core.experiments.proof import Proof
from entnet_core.gels.recipe import Recipe
from entnet_core.model.composition import Composition
from entnet_core.model.network import Network
from entnet_core.samples.family import Size
from entnet_core.solver.state import State
from entnet_core.studies.case import Case, Values, Witness
from entnet_core.studies.study import Open, Study
from entnet_core.support.cores import usable_memory
from entnet_core.support.keys import Positive
from entnet_core.support.sections import KeyProblem, checked_as, read_by
from entnet_core.support.units import quantity
from entnet_core.threshold.crack import SHELLS
from entnet_core.threshold.crack_run import crack_of
from entnet_core.threshold.design import (
    Design,
    Sizes,
    check_fits,
    check_single,
    checked_sizes,
    computed_gel,
    design,
    law_of_recipe,
    modulus_of,
    shape_for,
)
from entnet_core.threshold.result import FractureThreshold, threshold_of
from entnet_core.threshold.specimen import Shape, Specimen

_Height = Annotated[float, read_by(lambda name, value: quantity(name, value, "m", "0.2 mm"))]


def _resolution(value: Any) -> float:
    """YAML writes infinity as `.inf`."""
    return math.inf if str(value).lower().lstrip("+.") in ("inf", "infinity") else checked_as(Positive, value)


_Resolution = Annotated[float, BeforeValidator(_resolution, json_schema_input_type=float | Literal["inf"])]


class ThresholdStudy(Study):
    default_sample = "recipe"
    default_law = "covalent"
    main = "gamma0"
    drawn_by = "threshold:threshold_pages"
    breaks_chains = True
    needs_coils = needs_proof = True
    takes_loading = False
    variables = FractureThreshold.variables

    height: _Height | None = Field(None, description="In m, or as in `0.2 mm`. By default the crack runs at λ ≈ 2.")
    resolution: _Resolution | None = Field(None, description="Coil sizes of real network by the path; `.inf` for most.")
    path: Positive | None = Field(None, description="How far the crack must run, in coil sizes.")
    thickness: Positive | None = Field(None, description="Of the specimen, in coil sizes.")
    similar: bool = Field(True, description="False computes the recipe's own network, however large that is.")

    def needs(self) -> str:
        return "recipe"

    def inner_axes(self) -> dict[str, Sequence[Any] | Open]:
        return {"step": Open(), "event": Open(), "distance": SHELLS.tolist()}

    def size(self, family: Any) -> Size:
        check_single(family.within)
        gel = computed_gel(family.recipe(), family.sliding, self.similar)
        shape = shape_for(gel, self._sizes())
        check_fits(gel.recipe, shape, memory=math.inf)  # a job's memory is checked where it is known
        return Size(shape.nodes(gel.recipe), is_graded=True)

    def solves(self, stage: str, size: Size) -> float:
        return 50

    def compute(self, stage: str, case: Case) -> tuple[Values, Proof]:
        recipe, planned = self._designed(case)
        planned.check_fits(usable_memory())  # a sparse gel's has been made larger
        modulus = modulus_of(recipe, planned, case.cell["seed"])
        crack = crack_of(planned, case.cell["seed"])
        return threshold_of(recipe, planned, (crack,), modulus)._of_crack(crack), Proof(crack.gap, crack.converged)

    def of_a_liquid(self, composition: Composition) -> Values:
        return {"gamma0": 0, "first_break": 0, "shear_modulus": 0}

    def restore(self, case: Case) -> tuple[Network, float]:
        """After the breaks of the chosen `step`, or else of the last before the crack ran."""
        if not {"broken_chain", "broken_at", "applied_stretch"} <= case.earlier.keys():
            raise ValueError("dataset: it needs `applied_stretch`, `broken_chain` and `broken_at`.")
        if not np.isfinite(case.earlier["broken_chain"]).any():
            raise ValueError("dataset: this sample has no crack. It failed, or its recipe does not gel.")
        network = self.specimen(case).notched
        broken_at = case.steps_of_breaking(network)
        step = int(case.cell.get("step", broken_at.max() - 1))
        stretches = case.earlier["applied_stretch"].ravel()
        stretch = float(stretches[0 if "step" in case.cell else step])
        return without_chains(network, (broken_at < 0) | (broken_at > step)), stretch

    def specimen(self, case: Case) -> Specimen:
        """That of a stored cell, cured again."""
        _, planned = self._designed(case)
        stored: list[Any] = [case.cell.get(name, usual) for name, usual in planned.shape._asdict().items()]
        return planned.with_shape(Shape(*stored)).specimen(case.cell["seed"])

    def witness(self, case: Case, network: Network, solved: Callable[[float], State]) -> Witness | None:
        return case.witness_of_breaks(self.specimen(case).notched)

    def _designed(self, case: Case) -> tuple[Recipe, Design]:
        family: Any = case.family
        recipe = family.swollen_recipe()
        return recipe, design(recipe, law_of_recipe(recipe, case.law), self._sizes(), family.sliding, self.similar)

    def _sizes(self) -> Sizes:
        return checked_sizes(self.height, self.resolution, self.path, self.thickness)

    @model_validator(mode="after")
    def _check_height(self) -> Self:
        """The default height is found only as a sample runs, which is too late to refuse it or to ask for memory."""
        if self.resolution == math.inf and self.height is None:
            raise KeyProblem("height", "this specimen's cost grows as its height squared, so a study must give one.")
        return self
