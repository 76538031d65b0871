"""The primitive paths of a simulation's files and frames."""

from collections.abc import Sequence

from pydantic import Field

from entnet_core.experiments.proof import Proof
from entnet_core.model.network import Network
from entnet_core.samples.family import Size
from entnet_core.samples.files import FromFile
from entnet_core.studies.case import Case, Values
from entnet_core.studies.study import Study
from entnet_core.support.keys import Positive, Whole
from entnet_core.topology.beads import FOUND, Beads, primitive_paths
from entnet_core.topology.paths import PrimitivePaths

# Tightening takes the memory of a gel with a node for so many beads, and the time of some of its equilibria.
_BEADS_PER_NODE, _SOLVES = 4, 10


class Frames(FromFile):
    dimensions = ("file", "frame")

    frame: Whole = Field(-1, description="From 0, or from −1 backwards.")
    thickness: Positive | None = Field(None, description="Of the ropes; by default the median bond.")

    @property
    def beads(self) -> Beads:
        assert isinstance(self._saved, Beads)
        return self._saved

    def build(self, seed: int) -> Network:
        return self.beads.network(entanglements=FOUND)

    def size(self) -> Size:
        return Size(1 + self._facts.get("beads", 0) // _BEADS_PER_NODE, is_gel=True)


class TopologyStudy(Study):
    own_family = Frames
    has_law = False
    main = "entanglement_length"
    drawn_by = "topology:topology_pages"
    variables = PrimitivePaths.variables

    def needs(self) -> str:
        return "beads"

    def seed_axis(self) -> dict[str, Sequence[int]]:
        return {}

    def solves(self, stage: str, size: Size) -> float:
        return _SOLVES

    def compute(self, stage: str, case: Case) -> tuple[Values, Proof]:
        paths = self.paths(case)
        if not paths.converged:
            raise RuntimeError("the paths did not come to rest")
        return paths._stored(), Proof()

    def paths(self, case: Case) -> PrimitivePaths:
        assert isinstance(case.family, Frames)
        return primitive_paths(case.family.beads, case.family.thickness, threads=case.threads, progress=False)
