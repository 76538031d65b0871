"""The laws, the families of samples and the kinds of study, by their names in a configuration.

To add one, write its file and give it a line here. A package of your own lists it as an entry point instead.
"""

from collections.abc import Iterator, Mapping
from functools import cached_property
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from entnet_core.support.checks import shown, suggestion
from entnet_core.support.sections import KeyProblem


class Registry(Mapping[str, Any]):
    """Classes by name. Each is imported when it is first asked for."""

    def __init__(self, group: str, **built_in: str) -> None:
        self.built_in = {name: EntryPoint(name, f"entnet_core.{path}", group) for name, path in built_in.items()}
        self._group = group

    def named(self, key: str, name: Any) -> Any:
        """The class that a configuration's `key` names."""
        if not isinstance(name, str) or name not in self:
            raise KeyProblem(key, f"{shown(name)} is unknown. {suggestion(name, self)}")
        try:
            return self[name]
        except Exception as error:  # another package's fault, of any kind
            raise KeyProblem(key, f"{name} cannot be loaded from {self._all[name].value} ({error!r}).") from None

    def of_kind(self, content: Any) -> Any:
        """The class that the key `kind` of a law or a study names."""
        if not isinstance(content, dict):
            raise ValueError(f"{shown(content)} is not a mapping with a `kind`.")
        if "kind" not in content:
            raise KeyProblem("kind", f"this key is missing. Choose from {', '.join(self)}.")
        return self.named("kind", content["kind"])

    def name_of(self, path: str) -> str | None:
        """The name of the class at "module:Class", if it has one."""
        return next((name for name, point in self._all.items() if point.value == path), None)

    def __getitem__(self, name: str) -> Any:
        return (self.built_in.get(name) or self._all[name]).load()

    def __contains__(self, name: object) -> bool:
        return name in self.built_in or name in self._all

    def __iter__(self) -> Iterator[str]:
        return iter(self._all)

    def __len__(self) -> int:
        return len(self._all)

    @cached_property
    def _all(self) -> dict[str, EntryPoint]:
        added = {point.name: point for point in entry_points(group=self._group) if point.name not in self.built_in}
        return self.built_in | added


LAWS = Registry(
    "entnet.laws",
    linear="model.laws.power:LinearLaw",
    langevin="model.laws.langevin:LangevinLaw",
    power="model.laws.power:PowerLaw",
    table="model.laws.tabulated:TabulatedLaw",
    gaussian="model.laws.polymer:GaussianLaw",
    freely_jointed="model.laws.polymer:FreelyJointedLaw",
    worm_like="model.laws.polymer:WormLikeLaw",
)
SAMPLES = Registry(
    "entnet.samples",
    square="samples.lattices.square:SquareFamily",
    diamond="samples.lattices.diamond:DiamondFamily",
    triangular="samples.lattices.triangular:TriangularFamily",
    honeycomb="samples.lattices.honeycomb:HoneycombFamily",
    kagome="samples.lattices.kagome:KagomeFamily",
    voronoi="samples.lattices.voronoi:VoronoiFamily",
    end_linked="gels.end_linked:EndLinkedFamily",
    recipe="gels.recipe_family:RecipeFamily",
    file="samples.files:FileFamily",
)
STUDIES = Registry(
    "entnet.studies",
    fracture="studies.kinds.fracture:FractureStudy",
    elasticity="studies.kinds.elasticity:ElasticityStudy",
    crack_opening="studies.kinds.crack_opening:CrackOpeningStudy",
    crack_growth="studies.kinds.crack_growth:CrackGrowthStudy",
    bulk="studies.kinds.bulk:BulkStudy",
    material="studies.kinds.material:MaterialStudy",
    network="studies.kinds.network:NetworkStudy",
    tensile_test="studies.kinds.tensile_test:TensileTestStudy",
    threshold="studies.kinds.threshold:ThresholdStudy",
    topology="studies.kinds.topology:TopologyStudy",
    two_chain="studies.kinds.two_chain:TwoChainStudy",
)
