"""Resistance curves: the critical stretch and Γ at break after break."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from entnet_core.experiments.growth import crack_growth, without_chains
from entnet_core.experiments.proof import Proof
from entnet_core.experiments.regions import band_energy
from entnet_core.model.network import Network
from entnet_core.solver.relaxation import make_solver
from entnet_core.sweep.fields import Count
from entnet_core.sweep.studies.base import Case, SearchingStudy, Values
from entnet_core.sweep.studies.lattice import LatticeStudy


class CrackGrowthStudy(LatticeStudy, SearchingStudy):
    variables = {"breaks": ()} | dict.fromkeys(
        ("lambda_c", "gamma0", "break_x", "break_y", "break_z", "broken_chain"), ("event",)
    )

    breaks: Count

    def inner_axes(self) -> dict[str, Sequence[Any]]:
        return {"event": range(self.breaks)}

    def solves(self, stage: str) -> float:
        return self.breaks * (self._search_solves() + 0.7 * self._equilibrium_solves())

    def compute(self, stage: str, case: Case) -> tuple[Values, Proof]:
        sample = self.sample(case.cell)
        growth = crack_growth(sample.network(notch=True), case.law, self.breaks, **self.search_options())
        twin, proof = make_solver(sample.network(), case.law, **self.options()), Proof(growth.gap, growth.converged)
        x, y, z = np.pad(growth.place, ((0, 0), (0, 3 - growth.place.shape[1]))).T
        gamma = [band_energy(sample, proof.note(twin.solve(float(stretch)))) for stretch in growth.stretch]
        values = {"breaks": len(gamma), "lambda_c": growth.stretch, "gamma0": gamma, "broken_chain": growth.chain}
        return values | {"break_x": x, "break_y": y, "break_z": z}, proof

    def restore(self, case: Case) -> tuple[Network, float]:
        """The chains that broke earlier are not in one event's cell, so the crack is grown again."""
        network = self.sample(case.cell).network(notch=True)
        event = case.cell.get("event", self.breaks - 1)
        growth = crack_growth(network, case.law, event + 1, **self.search_options())
        if "event" in case.cell and len(growth.chain) <= event:
            raise ValueError(f"event: the crack stopped after {len(growth.chain)} breaks, before event {event}.")
        intact = ~np.isin(np.arange(len(network.chains)), growth.chain[:-1])
        return without_chains(network, intact), float(growth.stretch[-1])
