"""Two chains, entangled or crosslinked."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np
from pydantic import Field

from entnet_core.experiments.proof import Proof
from entnet_core.experiments.two_chain import NETWORKS, locking_delta, pull_two_chains, two_chain_network
from entnet_core.model.network import Network
from entnet_core.samples.family import Family, Size
from entnet_core.solver.relaxation import make_solver
from entnet_core.studies.case import Case, Values
from entnet_core.studies.study import Study
from entnet_core.support.keys import AS_LIST, DISTINCT, Axis, Number, at_least, at_most, one_of
from entnet_core.support.variables import Variable


class TwoChains(Family):
    dimensions = ("network",)
    default_axes = {"network": NETWORKS}
    is_periodic = False

    network: Annotated[str, one_of(NETWORKS), Axis] = Field("entangled", description="By default, both.")

    def build(self, seed: int) -> Network:
        return two_chain_network(self.network == "entangled")

    def size(self) -> Size:
        return Size(5)


class TwoChainStudy(Study):
    own_family = TwoChains
    main = "force"
    drawn_by = "two_chain:two_chain_pages"
    variables = {
        "energy": Variable("total energy U", "energy", ("delta",)),
        "force": Variable("force on the grip", "force", ("delta",)),
        "x": Variable("x of the middle node", "length", ("delta",)),
        "y": Variable("y of the middle node", "length", ("delta",)),
        "chain_energy": Variable("energy of each chain", "energy", ("delta", "chain")),
        "locking_delta": Variable("displacement at which the entanglement locks", "length"),
    }

    delta: Annotated[list[Annotated[Number, at_least(0), at_most(10**6)]], AS_LIST, DISTINCT]

    def needs(self) -> str:
        return "network"

    def seed_axis(self) -> dict[str, Sequence[int]]:
        return {}

    def solves(self, stage: str, size: Size) -> float:
        return len(self.delta)

    def compute(self, stage: str, case: Case) -> tuple[Values, Proof]:
        network = case.network()
        proof = Proof()
        values = pull_two_chains(make_solver(network, case.law, **self.options(case)), self.delta, proof)
        can_lock = network.entangled.any() and case.law.taut_from == 1
        return values | {"locking_delta": locking_delta(case.law) if can_lock else np.nan}, proof

    def restore(self, case: Case) -> tuple[Network, float]:
        return case.network(), 1 + case.cell.get("delta", max(self.delta))
