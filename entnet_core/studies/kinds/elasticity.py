"""Unnotched samples in tension."""

from entnet_core.experiments.proof import Proof
from entnet_core.experiments.tension import Elasticity, elasticity
from entnet_core.model.network import Network
from entnet_core.samples.family import Size
from entnet_core.studies.case import Case, Values
from entnet_core.studies.study import SearchingStudy
from entnet_core.support.keys import Stretches


class ElasticityStudy(SearchingStudy):
    main = "stress"
    drawn_by = "elasticity:elasticity_pages"
    variables = Elasticity.variables

    stretch: Stretches

    def has_notch(self) -> bool:
        return False

    def solves(self, stage: str, size: Size) -> float:
        return self.search_solves() + 0.5 * (1 + len(self.stretch)) * self.equilibrium_solves()

    def compute(self, stage: str, case: Case) -> tuple[Values, Proof]:
        result = elasticity(case.sample(), case.law, self.stretch, **self.search_options(case))
        return result._stored(), result.proof

    def restore(self, case: Case) -> tuple[Network, float]:
        return case.sample().network(), case.cell["stretch" if "stretch" in case.cell else "lambda_f"]
