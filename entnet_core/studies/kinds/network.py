"""Networks in tension, between their own grips or in their box."""

import math
from collections.abc import Sequence
from operator import attrgetter

from entnet_core.experiments.measures import loading_force
from entnet_core.experiments.path import curves
from entnet_core.experiments.proof import Proof
from entnet_core.model.subjects import law_of
from entnet_core.samples.family import Size
from entnet_core.solver.critical import find_critical
from entnet_core.solver.relaxation import make_solver
from entnet_core.studies.case import Case, Values
from entnet_core.studies.study import SearchingStudy
from entnet_core.support.keys import Stretches
from entnet_core.support.variables import Variable


class NetworkStudy(SearchingStudy):
    default_sample = "file"
    main = "force"
    drawn_by = "elasticity:network_pages"
    variables = {
        "energy": Variable("total energy U", "energy", ("stretch",)),
        "force": Variable("force on the grip", "force", ("stretch",)),
        "max_stretch": Variable("largest stretch of a watched chain", over=("stretch",)),
        "lambda_f": Variable("stretch at failure λf"),
    }

    stretch: Stretches

    def needs(self) -> str:
        return "network"

    def stored_variables(self) -> dict[str, Variable]:
        """A recipe is a box, whose force is a stress."""
        stress = Variable("nominal stress", "force / section", ("stretch",))
        return self.variables | ({"force": stress} if self.keys.family.is_si else {})

    def seed_axis(self) -> dict[str, Sequence[int]]:
        return {} if self.sample == "file" and self.seeds == 1 else super().seed_axis()

    def solves(self, stage: str, size: Size) -> float:
        return self.search_solves() + len(self.stretch) * self.equilibrium_solves()

    def compute(self, stage: str, case: Case) -> tuple[Values, Proof]:
        solver = make_solver(network := case.network(), case.law, **self.options(case))
        proof = Proof()
        try:
            law_of(network, case.law, breaking=True)
            lambda_f = proof.note(find_critical(solver, self.search, self.tolerance)).stretch
        except ValueError:  # no stretch breaks it, or it has no real bond
            lambda_f = math.nan
        measures = {"energy": attrgetter("energy"), "max_stretch": attrgetter("max_stretch")}
        return {"lambda_f": lambda_f} | curves(solver, self.stretch, proof, {"force": loading_force, **measures}), proof
