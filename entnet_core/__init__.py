"""How entangled networks stretch and tear, in the model of Huang, Liu and Lin (arXiv:2509.17813).

The names here and in `entnet_core.plots` are the public interface. All else may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from entnet_core.experiments.fracture import PureShear, pure_shear
from entnet_core.experiments.growth import CrackGrowth, crack_growth
from entnet_core.model.diamond import DiamondLattice
from entnet_core.model.laws.base import Law
from entnet_core.model.laws.langevin import LangevinLaw
from entnet_core.model.laws.power import LinearLaw, PowerLaw
from entnet_core.model.laws.tabulated import TabulatedLaw
from entnet_core.model.network import Network
from entnet_core.model.network_file import AssumptionWarning
from entnet_core.model.square import SquareLattice
from entnet_core.paraview import export_state
from entnet_core.solver.critical import critical_stretch
from entnet_core.solver.relaxation import relax
from entnet_core.solver.state import ConvergenceWarning, CriticalStretch, State, UnbreakableError
from entnet_core.version import __version__

if TYPE_CHECKING:
    from entnet_core.sweep.restoring import restore

__all__ = [
    "AssumptionWarning",
    "ConvergenceWarning",
    "CrackGrowth",
    "CriticalStretch",
    "DiamondLattice",
    "LangevinLaw",
    "Law",
    "LinearLaw",
    "Network",
    "PowerLaw",
    "PureShear",
    "SquareLattice",
    "State",
    "TabulatedLaw",
    "UnbreakableError",
    "__version__",
    "crack_growth",
    "critical_stretch",
    "export_state",
    "pure_shear",
    "relax",
    "restore",
]


def __getattr__(name: str) -> Any:
    """Load what needs Pydantic or Matplotlib only when it is used."""
    if name == "restore":
        return import_module("entnet_core.sweep.restoring").restore
    if name == "plots":
        return import_module("entnet_core.plots")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
