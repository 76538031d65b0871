"""λc and Γ0 in pure shear."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from entnet_core.experiments.fracture import PureShear, initiate_crack, relax_twin
from entnet_core.experiments.measures import tip_chain
from entnet_core.experiments.proof import Proof
from entnet_core.model.network import Network
from entnet_core.model.subjects import law_of
from entnet_core.samples.family import Size
from entnet_core.solver.relaxation import make_solver
from entnet_core.solver.state import State
from entnet_core.studies.case import Case, Values, Witness
from entnet_core.studies.study import Open, SearchingStudy


class FractureStudy(SearchingStudy):
    stages = ("critical_stretch", "relax_twin")
    main = "gamma0"
    drawn_by = "fracture:fracture_pages"
    variables = PureShear.variables

    def inner_axes(self) -> dict[str, Sequence[Any] | Open]:
        return {"layer": Open(1)}

    def solves(self, stage: str, size: Size) -> float:
        return self.search_solves() if stage == "critical_stretch" else 0.7 * self.equilibrium_solves()

    def compute(self, stage: str, case: Case) -> tuple[Values, Proof]:
        sample = case.sample()
        proof = Proof()
        network = sample.network(notch=stage == "critical_stretch")
        solver = make_solver(network, law_of(network, case.law, breaking=True), **self.options(case))
        if stage == "critical_stretch":
            values = initiate_crack(sample, solver, self.search, self.tolerance)._asdict()
        else:
            values = relax_twin(sample, solver, case.earlier["lambda_c"], proof)._asdict()
            values["layer_energy"] = np.array(case.earlier["layer_density"]) / (values["far_density"] or np.nan)
        proof.note(values.pop("state"))
        return values, proof

    def restore(self, case: Case) -> tuple[Network, float]:
        return case.sample().network(notch=True), case.cell["lambda_c"]

    def witness(self, case: Case, network: Network, solved: Callable[[float], State]) -> Witness | None:
        if not np.isfinite([case.cell.get(name, np.nan) for name in ("lambda_c", "tip_stretch")]).all():
            return None
        state = solved(case.cell["lambda_c"])
        tip = state.chain_stretch[tip_chain(case.sample(), network)]
        return Witness(tip, case.cell["tip_stretch"])
