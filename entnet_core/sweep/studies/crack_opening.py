"""The stretch of the tip chain as a crack opens."""

from collections.abc import Sequence
from typing import Any

from entnet_core.experiments.crack_opening import open_crack
from entnet_core.experiments.proof import Proof
from entnet_core.model.network import Network
from entnet_core.sweep.fields import Stretches
from entnet_core.sweep.studies.base import Case, SearchingStudy, Values, split
from entnet_core.sweep.studies.lattice import LatticeStudy


class CrackOpeningStudy(LatticeStudy, SearchingStudy):
    variables = {  # noqa: RUF012
        "alpha": (),
        "tip_stretch": ("stretch",),
        "far_stretch": ("stretch",),
        "layer_energy": ("stretch", "layer"),
    }

    stretch: Stretches

    def inner_axes(self) -> dict[str, Sequence[Any]]:
        return {"stretch": self.stretch, "layer": self._layers()}

    def solves(self, stage: str) -> float:
        return self._search_solves() + (0.7 + 1.7 * len(self.stretch)) * self._equilibrium_solves()

    def compute(self, stage: str, case: Case) -> tuple[Values, Proof]:
        return split(open_crack(self.sample(case.cell), case.law, self.stretch, **self.search_options()))

    def restore(self, case: Case) -> tuple[Network, float]:
        return self.sample(case.cell).network(notch=True), case.cell.get("stretch", max(self.stretch))
