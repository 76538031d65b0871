"""Users' own networks in tension."""

from collections.abc import Sequence
from typing import Annotated, Any

from entnet_core.experiments.proof import Proof
from entnet_core.experiments.tension import stretch_network
from entnet_core.model.network import Network
from entnet_core.sweep.cost import Size
from entnet_core.sweep.fields import AS_LIST, DISTINCT, Stretches
from entnet_core.sweep.studies.base import Case, Cell, SearchingStudy, Values, split


class NetworkStudy(SearchingStudy):
    variables = dict.fromkeys(("energy", "force", "max_stretch"), ("stretch",)) | {"lambda_f": ()}
    size_axes = ("file",)

    file: Annotated[list[str], AS_LIST, DISTINCT]
    stretch: Stretches

    def axes(self) -> dict[str, Sequence[Any]]:
        return {"file": self.file, "law": self.law}

    def inner_axes(self) -> dict[str, Sequence[Any]]:
        return {"stretch": self.stretch}

    def size(self, cell: Cell, files: dict[str, Any]) -> Size:
        facts = files[cell["file"]]
        # The shape is unknown, so a 3D network counts as a slab half as thick as a cube.
        return Size(facts["nodes"], facts["nodes"] ** (1 / 3) / 2 * (facts["dimensions"] == 3))

    def solves(self, stage: str) -> float:
        return self._search_solves() + len(self.stretch) * self._equilibrium_solves()

    def compute(self, stage: str, case: Case) -> tuple[Values, Proof]:
        assert case.saved is not None
        return split(stretch_network(case.saved, case.law, self.stretch, **self.search_options()))

    def restore(self, case: Case) -> tuple[Network, float]:
        assert case.saved is not None
        return case.saved, case.cell.get("stretch", max(self.stretch))
