"""Stress curves to rupture, with cycles on the way."""

from collections.abc import Callable, Sequence
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from entnet_core.experiments.damage import without_chains
from entnet_core.experiments.path import checked_steps, cycle_ends, cycles
from entnet_core.experiments.proof import Proof
from entnet_core.experiments.tensile import TensileTest, tensile_test
from entnet_core.model.network import Network
from entnet_core.samples.family import Size
from entnet_core.solver.state import State
from entnet_core.studies.case import Case, Values, Witness
from entnet_core.studies.study import Open, Study
from entnet_core.support.arrays import Floats
from entnet_core.support.keys import AS_LIST, Positive, one_of
from entnet_core.support.sections import KeyProblem, as_key_problem

_Path = Annotated[list[Positive], AS_LIST]


class TensileTestStudy(Study):
    default_sample = "end_linked"
    main = "nominal_stress"
    drawn_by = "tensile:tensile_pages"
    breaks_chains = True
    variables = TensileTest.variables

    stretch: _Path | None = Field(None, description="Values of λ, in the order of the test.")
    peaks: _Path | None = Field(None, description="In place of stretch: cycles from 1 up to each of these, and back.")
    step: Positive | None = Field(None, description="Of the cycles, as a fraction of the stretch.")
    exact: bool = Field(False, description="Break one chain at a time.")
    geometry: Annotated[str, one_of(("whole", "strip", "notched"))] = Field(
        "whole", description="The sample as it is, in its box or between its own grips; or a strip, notched or not."
    )

    @property
    def path(self) -> Floats:
        return cycles(self.peaks, self.step) if self.peaks is not None and self.step else checked_steps(self.stretch)

    def has_notch(self) -> bool:
        return self.geometry == "notched"

    def needs(self) -> str:
        return "network" if self.geometry == "whole" else "strip"

    def inner_axes(self) -> dict[str, Sequence[Any] | Open]:
        loops = range(1, 1 + len(cycle_ends(self.path)))
        return {"step": range(len(self.path)), "cycle": loops, "component": Open(), "event": Open()}

    def coordinates(self) -> dict[str, tuple[str, Any]]:
        return {"stretch": ("step", self.path)}

    def solves(self, stage: str, size: Size) -> float:
        """Steps that retrace others cost nothing. Breaks add some dozens, or with `exact` a solve for each."""
        steps = len(np.unique(self.path)) * len(cycle_ends(self.path)) ** 0.5
        return (steps + (0.05 * size.nodes if self.exact else steps + 50)) * self.equilibrium_solves()

    def compute(self, stage: str, case: Case) -> tuple[Values, Proof]:
        network = self.intact_network(case)
        test = tensile_test(network, case.law, self.path, exact=self.exact, progress=False, **self.options(case))
        return test._stored(), Proof(float(test.gap.max()), test.converged)

    def restore(self, case: Case) -> tuple[Network, float]:
        """After the breaks of the chosen `step`, or else of the last before the sample parted."""
        network = self.intact_network(case)
        broken_at = case.steps_of_breaking(network)
        last = max(0, broken_at.max() - 1) if case.cell.get("parted") else len(self.path) - 1
        step = int(case.cell.get("step", last))
        return without_chains(network, (broken_at < 0) | (broken_at > step)), float(self.path[step])

    def witness(self, case: Case, network: Network, solved: Callable[[float], State]) -> Witness | None:
        if witness := case.witness_of_breaks(self.intact_network(case)):
            return witness
        if "energy" not in case.earlier or np.isfinite(case.earlier.get("broken_chain", 0)).any():
            return None
        return Witness(
            solved(self.path[int(np.ravel(case.earlier["step"])[-1])]).energy, np.ravel(case.earlier["energy"])[-1]
        )

    def intact_network(self, case: Case) -> Network:
        return case.network() if self.geometry == "whole" else case.sample().network(notch=self.geometry == "notched")

    @model_validator(mode="after")
    def _check_path(self) -> Self:
        if (self.stretch is None) == (self.peaks is None):
            raise KeyProblem("stretch", "give either this key, or `peaks` and `step`.")
        if (self.peaks is None) != (self.step is None):
            raise KeyProblem("step", "it goes with `peaks`. Give both, or `stretch` alone.")
        with as_key_problem():
            checked_steps(self.path)
        return self
