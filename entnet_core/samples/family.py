"""A family of samples: its keys in a configuration, and how their values and a seed make a sample."""

import math
from abc import abstractmethod
from typing import Annotated, Any, ClassVar, NamedTuple, Self

from pydantic import Field

from entnet_core.model.laws.base import Law
from entnet_core.model.loadings import LOADINGS
from entnet_core.model.network import Network
from entnet_core.samples.sample import FixedEntanglements, Sample
from entnet_core.samples.strip import Strip
from entnet_core.support.keys import Axis, one_of
from entnet_core.support.sections import Section


class Size(NamedTuple):
    """What decides the cost of a sample.

    Parameters
    ----------
    nodes
        Roughly how many it has.
    thickness
        The nodes across a 3D sample's thinnest side; 0 in 2D.
    is_gel
        Whether its strands pull at rest, so that conjugate gradients solve it.
    is_graded
        Whether it is a threshold's specimen, which coarsens away from its crack.
    """

    nodes: int
    thickness: float = 0
    is_gel: bool = False
    is_graded: bool = False


class Family(Section):
    """A family of samples. A subclass declares its keys as fields, and gives `build` and `size`.

    An object has one value for each key. In a study any number may be a list.

    Attributes
    ----------
    sliding
        False fixes every entanglement where it sits.
    loading
        How a periodic box deforms; by default as its network says.
    """

    # Keys that are dimensions of the store even with one value.
    dimensions: ClassVar[tuple[str, ...]] = ()
    # Keys that have several values unless a study says otherwise.
    default_axes: ClassVar[dict[str, list[Any]]] = {}
    # Whether `build` gives a periodic network, which experiments on the bulk need.
    is_periodic: ClassVar[bool] = True
    # Whether its networks are in SI units, and the law of a study that names none.
    is_si: ClassVar[bool] = False
    default_law: ClassVar[str | None] = None
    # Whether it is one of the paper's grids; is made of polymer coils; and has a `composition` and a tube.
    is_grid: ClassVar[bool] = False
    is_polymer: ClassVar[bool] = False
    is_cured: ClassVar[bool] = False

    sliding: bool = Field(True, description="False fixes every entanglement where it sits.")
    loading: Annotated[str, one_of(LOADINGS), Axis] | None = Field(None, description="How a periodic box deforms.")

    @abstractmethod
    def build(self, seed: int) -> Network | Sample:
        """Make one sample.

        Parameters
        ----------
        seed
            Of whatever is random in it.

        Returns
        -------
        Network or Sample
            A network, of which experiments make a `Strip` where they need one; or a sample with grips of its own.
        """

    @abstractmethod
    def size(self) -> Size:
        """How large a sample is, roughly and without building it.

        Returns
        -------
        Size
        """

    @property
    def is_random(self) -> bool:
        """If not, a study has the one seed 0."""
        return True

    @classmethod
    def expand(cls, key: str, value: Any) -> Any:
        """A family may offer a short way to write many values of a key."""
        return value

    @classmethod
    def coordinates(cls, axes: dict[str, Any]) -> dict[str, tuple[str, list[float]]]:
        """Further coordinates of the store, each along one of the axes."""
        return {}

    def covalent_law(self) -> Law:
        """What `law: covalent` stands for in this sample."""
        raise ValueError("covalent is a polymer's own law, so it needs `sample: recipe`.")

    def for_many_equilibria(self) -> Self:
        """The same, but with a smaller default size where the usual one would take too long."""
        return self

    def strip_options(self) -> dict[str, Any]:
        """The arguments of `Strip`."""
        return {}

    def sample(self, seed: int) -> Sample:
        """Between grips, and ready for a notch."""
        built = self.build(seed)
        if isinstance(built, Network):
            return Strip(built if self.sliding else built.spring_reference(), **self.strip_options())
        return built if self.sliding else FixedEntanglements(built)

    def whole(self, seed: int) -> Network:
        """As it is built: in its box, or between its own grips."""
        built = self.build(seed)
        network = built if isinstance(built, Network) else built.network()
        network = network if self.sliding else network.spring_reference()
        return network.with_loading(self.loading) if self.loading else network


def copies(repeats: str) -> tuple[int, ...] | int:
    """The `repeats` of a configuration, such as "2" or "4x1x1", as `Strip` takes them."""
    counts = tuple(map(int, repeats.split("x")))
    return counts if len(counts) > 1 else counts[0]


def repeated(size: Size, repeats: str) -> Size:
    counts = copies(repeats)
    axes = 3 if size.thickness else 2
    counts = (counts,) * axes if isinstance(counts, int) else counts
    return size._replace(nodes=size.nodes * math.prod(counts), thickness=size.thickness * min(counts))
