"""The stretch of the tip chain as a crack opens."""

from collections.abc import Callable, Sequence
from typing import Any

from entnet_core.experiments.crack_opening import CrackOpening, crack_opening
from entnet_core.experiments.measures import tip_chain
from entnet_core.experiments.proof import Proof
from entnet_core.model.network import Network
from entnet_core.samples.family import Size
from entnet_core.solver.state import State
from entnet_core.studies.case import Case, Values, Witness
from entnet_core.studies.study import Open, SearchingStudy
from entnet_core.support.keys import Stretches


class CrackOpeningStudy(SearchingStudy):
    main = "tip_stretch"
    drawn_by = "crack:opening_pages"
    variables = CrackOpening.variables

    stretch: Stretches

    def inner_axes(self) -> dict[str, Sequence[Any] | Open]:
        return {"stretch": self.stretch, "layer": Open(1)}

    def solves(self, stage: str, size: Size) -> float:
        return self.search_solves() + (0.7 + 1.4 * len(self.stretch)) * self.equilibrium_solves()

    def compute(self, stage: str, case: Case) -> tuple[Values, Proof]:
        result = crack_opening(case.sample(), case.law, self.stretch, **self.search_options(case))
        return result._stored(), result.proof

    def restore(self, case: Case) -> tuple[Network, float]:
        return case.sample().network(notch=True), case.cell.get("stretch", max(self.stretch))

    def witness(self, case: Case, network: Network, solved: Callable[[float], State]) -> Witness | None:
        if (point := case.along_stretch("tip_stretch")) is None:
            return None
        return Witness(solved(point[0]).chain_stretch[tip_chain(case.sample(), network)], point[1])
