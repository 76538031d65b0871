"""λc and Γ0 in pure shear."""

from collections.abc import Sequence
from typing import Any

from entnet_core.experiments.fracture import initiate_crack, relax_twin
from entnet_core.experiments.proof import Proof
from entnet_core.model.network import Network
from entnet_core.sweep.studies.base import Case, SearchingStudy, Values
from entnet_core.sweep.studies.lattice import LatticeStudy


class FractureStudy(LatticeStudy, SearchingStudy):
    stages = ("critical_stretch", "relax_twin")
    variables = {  # noqa: RUF012
        "lambda_c": (),
        "gamma0": (),
        "gamma0_whole": (),
        "l_tip": (),
        "tip_stretch": (),
        "break_layer": (),
        "layer_energy": ("layer",),
    }

    def inner_axes(self) -> dict[str, Sequence[Any]]:
        return {"layer": self._layers()}

    def solves(self, stage: str) -> float:
        return self._search_solves() if stage == "critical_stretch" else 0.7 * self._equilibrium_solves()

    def compute(self, stage: str, case: Case) -> tuple[Values, Proof]:
        sample, proof = self.sample(case.cell), Proof()
        if stage == "critical_stretch":
            values = initiate_crack(sample, case.law, **self.search_options())._asdict()
        else:
            values = relax_twin(sample, case.law, case.earlier["lambda_c"], **self.options())._asdict()
            values["layer_energy"] = [density / values["far_density"] for density in case.earlier["layer_density"]]
        proof.note(values.pop("state"))
        return values, proof

    def restore(self, case: Case) -> tuple[Network, float]:
        return self.sample(case.cell).network(notch=True), case.cell["lambda_c"]
