"""Two chains, entangled or crosslinked."""

from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np

from entnet_core.experiments.proof import Proof
from entnet_core.experiments.two_chain import locking_delta, pull_two_chains, two_chain_network
from entnet_core.model.network import Network
from entnet_core.sweep.cost import Size
from entnet_core.sweep.fields import AS_LIST, DISTINCT, Number, at_least, at_most, one_of
from entnet_core.sweep.studies.base import Case, Cell, Study, Values, split

NETWORKS = ["entangled", "spring"]


class TwoChainStudy(Study):
    variables = dict.fromkeys(("energy", "force", "x", "y"), ("delta",)) | {
        "chain_energy": ("delta", "chain"),
        "locking_delta": (),
    }

    network: Annotated[list[Annotated[str, one_of(NETWORKS)]], AS_LIST, DISTINCT] = NETWORKS
    delta: Annotated[list[Annotated[Number, at_least(0), at_most(10**6)]], AS_LIST, DISTINCT]

    def axes(self) -> dict[str, Sequence[Any]]:
        return {"network": self.network, "law": self.law}

    def inner_axes(self) -> dict[str, Sequence[Any]]:
        return {"delta": self.delta, "chain": [0, 1]}

    def size(self, cell: Cell, files: dict[str, Any]) -> Size:
        return Size(5)

    def solves(self, stage: str) -> float:
        return len(self.delta)

    def compute(self, stage: str, case: Case) -> tuple[Values, Proof]:
        entangled = case.cell["network"] == "entangled"
        values, proof = split(pull_two_chains(entangled, case.law, self.delta, **self.options()))
        return values | {"locking_delta": locking_delta(case.law) if entangled else np.nan}, proof

    def restore(self, case: Case) -> tuple[Network, float]:
        return two_chain_network(case.cell["network"] == "entangled"), 1 + case.cell.get("delta", max(self.delta))
