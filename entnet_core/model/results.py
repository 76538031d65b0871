"""A result that presents itself. A study's store, its figures and the viewer all follow the result's `variables`."""

import json
from abc import ABC, abstractmethod
from pkgutil import resolve_name
from typing import Any, ClassVar, NamedTuple

import numpy as np

from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network
from entnet_core.support.variables import COORDINATES, IN_EVERY_STORE, Variable, attributes
from entnet_core.version import __version__


class Origin(NamedTuple):
    """What a result came from."""

    arguments: dict[str, Any]
    si_dimensions: int | None = None  # those of a network in SI units
    recipe_keys: dict[str, Any] | None = None

    @staticmethod
    def of(network: Network, law: Law | None, **arguments: Any) -> "Origin":
        dimensions = network.positions.shape[1] if network.units else None
        return Origin({"law": law} | arguments, dimensions, network.recipe_keys)


class Result(ABC):
    variables: ClassVar[dict[str, Variable]]
    # The "module:function" that draws it. That is named and not imported, since Matplotlib is slow to load, and since
    # an edit of a figure should compute no sample again.
    drawn_by: ClassVar[str]

    def to_dataset(self) -> Any:
        """The result with the names and the units that a study stores for one sample.

        Returns
        -------
        xarray.Dataset
            Its attributes hold `entnet_version`, and as JSON the `arguments` and any `recipe`.
        """
        return dataset_of(self._stored(), self._described(), self._coordinates(), self._origin())

    def plot(self, ax: Any = None) -> Any:
        """Draw the result's main figure.

        Parameters
        ----------
        ax
            The Matplotlib axes to draw on; by default new ones.

        Returns
        -------
        matplotlib.axes.Axes
        """
        return resolve_name(f"entnet_core.{self.drawn_by}")(self, ax=ax)

    @abstractmethod
    def _origin(self) -> Origin: ...

    def _described(self) -> dict[str, Variable]:
        return self.variables

    def _stored(self) -> dict[str, Any]:
        """A value for each of its variables."""
        return {name: getattr(self, name) for name in self.variables}

    def _coordinates(self) -> dict[str, Any]:
        """Of the dimensions that do not just count from 0."""
        return {}


class NetworkResult(Result):
    """Of an experiment on a network."""

    @property
    def recipe(self) -> Any:
        """The `Recipe` that the network was cured from; None if it had none."""
        keys = self._origin().recipe_keys
        return keys and resolve_name("entnet_core.gels.recipe:recipe_of")(keys)


def dataset_of(
    values: dict[str, Any], variables: dict[str, Variable], coordinates: dict[str, Any], origin: Origin
) -> Any:
    import xarray as xr

    described = COORDINATES | IN_EVERY_STORE | variables
    dataset = xr.Dataset({name: (described[name].over, np.asarray(one, float)) for name, one in values.items()})
    counted = {name: np.arange(size) + (name in ("layer", "cycle")) for name, size in dataset.sizes.items()}
    dataset = dataset.assign_coords(counted | coordinates)
    for name, variable in dataset.variables.items():
        variable.attrs.update(attributes(described.get(str(name), Variable(str(name))), origin.si_dimensions))
    arguments = json.dumps(origin.arguments, default=lambda one: one.tolist() if hasattr(one, "tolist") else repr(one))
    recipe = {"recipe": json.dumps(origin.recipe_keys)} if origin.recipe_keys else {}
    return dataset.assign_attrs(entnet_version=__version__, arguments=arguments, **recipe)
