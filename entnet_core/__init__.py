"""How entangled networks stretch and tear, in the model of Huang, Liu and Lin (arXiv:2509.17813).

The names here, in `entnet_core.plots` and in `entnet_core.extend` are the public interface. All else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from entnet_core.experiments.bulk import shear_modulus
from entnet_core.experiments.crack_opening import crack_opening
from entnet_core.experiments.fracture import PureShear, pure_shear
from entnet_core.experiments.growth import CrackGrowth, crack_growth
from entnet_core.experiments.tensile import TensileTest, cycles, tensile_test
from entnet_core.experiments.tension import elasticity
from entnet_core.model.laws.base import Law
from entnet_core.model.laws.langevin import LangevinLaw
from entnet_core.model.laws.polymer import FreelyJointedLaw, GaussianLaw, WormLikeLaw
from entnet_core.model.laws.power import LinearLaw, PowerLaw
from entnet_core.model.laws.tabulated import TabulatedLaw
from entnet_core.model.network import Network
from entnet_core.samples.files import read_edges
from entnet_core.samples.gels.curing import NoGelError, cure
from entnet_core.samples.gels.end_linked import end_linked
from entnet_core.samples.gels.polymers import Polymer
from entnet_core.samples.lattices.diamond import DiamondLattice
from entnet_core.samples.lattices.honeycomb import honeycomb
from entnet_core.samples.lattices.kagome import kagome
from entnet_core.samples.lattices.square import SquareLattice
from entnet_core.samples.lattices.triangular import triangular
from entnet_core.samples.lattices.voronoi import voronoi
from entnet_core.samples.simulations import read_lammps
from entnet_core.samples.strip import Strip
from entnet_core.solver.critical import critical_stretch
from entnet_core.solver.export import export_state
from entnet_core.solver.relaxation import relax
from entnet_core.solver.state import CriticalStretch, State, UnbreakableError
from entnet_core.support.errors import AssumptionWarning, ConvergenceWarning, ReadingWarning
from entnet_core.topology.beads import Beads, primitive_paths, read_beads
from entnet_core.topology.paths import PrimitivePaths
from entnet_core.version import __version__

if TYPE_CHECKING:
    from entnet_core.plans.restoring import restore
    from entnet_core.sweep.notebook import run_study

__all__ = [
    "AssumptionWarning",
    "Beads",
    "ConvergenceWarning",
    "CrackGrowth",
    "CriticalStretch",
    "DiamondLattice",
    "FreelyJointedLaw",
    "GaussianLaw",
    "LangevinLaw",
    "Law",
    "LinearLaw",
    "Network",
    "NoGelError",
    "Polymer",
    "PowerLaw",
    "PrimitivePaths",
    "PureShear",
    "ReadingWarning",
    "SquareLattice",
    "State",
    "Strip",
    "TabulatedLaw",
    "TensileTest",
    "UnbreakableError",
    "WormLikeLaw",
    "__version__",
    "crack_growth",
    "crack_opening",
    "critical_stretch",
    "cure",
    "cycles",
    "elasticity",
    "end_linked",
    "export_state",
    "honeycomb",
    "kagome",
    "primitive_paths",
    "pure_shear",
    "read_beads",
    "read_edges",
    "read_lammps",
    "relax",
    "restore",
    "run_study",
    "shear_modulus",
    "tensile_test",
    "triangular",
    "voronoi",
]


def __getattr__(name: str) -> Any:
    """Load what needs xarray or Matplotlib only when it is used."""
    if name == "restore":
        return import_module("entnet_core.plans.restoring").restore
    if name == "run_study":
        return import_module("entnet_core.sweep.notebook").run_study
    if name in ("plots", "extend"):
        return import_module(f"entnet_core.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
