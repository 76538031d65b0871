"""Networks in tension, between their own grips or in their box."""

from collections.abc import Sequence
from typing import Any

from entnet_core.experiments.proof import Proof
from entnet_core.experiments.tension import stretch_network
from entnet_core.plans.plan import Plan
from entnet_core.plans.study import Case, SearchingStudy, Values, split
from entnet_core.plans.variables import Variable
from entnet_core.samples.family import Size
from entnet_core.support.keys import Stretches


class NetworkStudy(SearchingStudy):
    default_sample = "file"
    main = "force"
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
        is_a_box = self.keys.family.is_si
        return self.variables | (
            {"force": Variable("nominal stress", "force / section", ("stretch",))} if is_a_box else {}
        )

    def seed_axis(self) -> dict[str, Sequence[int]]:
        return {} if self.sample == "file" and self.seeds == 1 else super().seed_axis()

    def solves(self, stage: str, size: Size) -> float:
        return self.search_solves() + len(self.stretch) * self.equilibrium_solves()

    def compute(self, stage: str, case: Case) -> tuple[Values, Proof]:
        return split(stretch_network(case.network(), case.law, self.stretch, **self.search_options(case)))

    def pages(self, plan: Plan) -> dict[str, Any]:
        from entnet_core.plots.pages.elasticity import network_pages

        return network_pages(plan)
