"""How entangled networks stretch and tear, in the model of Huang, Liu and Lin (arXiv:2509.17813).

The names here, in `entnet_core.plots` and in `entnet_core.extend` are the public interface. All else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from entnet_core.version import __version__ as __version__

if TYPE_CHECKING:
    from entnet_core.api import *  # noqa: F403
    from entnet_core.run.notebook import run_study as run_study
    from entnet_core.studies.restoring import restore as restore

_NEEDING_XARRAY = {"restore": "entnet_core.studies.restoring", "run_study": "entnet_core.run.notebook"}


def __getattr__(name: str) -> Any:
    """Each name is loaded when it is first used, so that the `entnet` command starts at once."""
    if name in ("plots", "extend"):
        return import_module(f"entnet_core.{name}")
    if name in _NEEDING_XARRAY:
        return getattr(import_module(_NEEDING_XARRAY[name]), name)
    api = import_module("entnet_core.api")
    if name == "__all__":
        return sorted([*api.__all__, *_NEEDING_XARRAY, "__version__"])
    if name in api.__all__:
        return getattr(api, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*globals(), "plots", "extend", *__getattr__("__all__")]
