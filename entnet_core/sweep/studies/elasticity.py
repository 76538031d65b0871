"""Unnotched lattices in tension."""

from collections.abc import Sequence
from typing import Any

from entnet_core.experiments.proof import Proof
from entnet_core.experiments.tension import stretch_lattice
from entnet_core.model.network import Network
from entnet_core.sweep.fields import Stretches
from entnet_core.sweep.studies.base import Case, SearchingStudy, Values, split
from entnet_core.sweep.studies.lattice import LatticeStudy


class ElasticityStudy(LatticeStudy, SearchingStudy):
    variables = dict.fromkeys(("modulus", "lambda_f", "strength"), ()) | dict.fromkeys(
        ("stress", "energy", "band_energy", "locked_fraction"), ("stretch",)
    )

    stretch: Stretches

    def inner_axes(self) -> dict[str, Sequence[Any]]:
        return {"stretch": self.stretch}

    def solves(self, stage: str) -> float:
        return self._search_solves() + 0.7 * (1 + len(self.stretch)) * self._equilibrium_solves()

    def compute(self, stage: str, case: Case) -> tuple[Values, Proof]:
        return split(stretch_lattice(self.sample(case.cell), case.law, self.stretch, **self.search_options()))

    def restore(self, case: Case) -> tuple[Network, float]:
        return self.sample(case.cell).network(), case.cell["stretch" if "stretch" in case.cell else "lambda_f"]
