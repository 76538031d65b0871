"""The names that `import entnet_core` offers, but for those that need xarray."""

from entnet_core.experiments.bulk import shear_modulus
from entnet_core.experiments.crack_opening import CrackOpening, crack_opening
from entnet_core.experiments.fracture import PureShear, pure_shear
from entnet_core.experiments.growth import CrackGrowth, crack_growth
from entnet_core.experiments.path import cycles
from entnet_core.experiments.proof import Proof
from entnet_core.experiments.tensile import TensileTest, tensile_test
from entnet_core.experiments.tension import Elasticity, elasticity
from entnet_core.gels.curing import NoGelError
from entnet_core.gels.end_linked import end_linked
from entnet_core.gels.polymers import Polymer
from entnet_core.gels.recipe import Recipe, cure
from entnet_core.gels.solvents import Solvent, swelling_ratio
from entnet_core.materials.fitting import Estimate, MaterialFit, fit_material
from entnet_core.materials.hyperelastic import Hyperelastic
from entnet_core.materials.material import Material, Rupture
from entnet_core.model.chains import Chains
from entnet_core.model.composition import Composition
from entnet_core.model.laws.base import Law
from entnet_core.model.laws.langevin import LangevinLaw
from entnet_core.model.laws.polymer import FreelyJointedLaw, GaussianLaw, WormLikeLaw
from entnet_core.model.laws.power import LinearLaw, PowerLaw
from entnet_core.model.laws.tabulated import TabulatedLaw
from entnet_core.model.network import Network
from entnet_core.model.tube import Tube
from entnet_core.samples.files import read_edges
from entnet_core.samples.lattices.diamond import DiamondLattice
from entnet_core.samples.lattices.honeycomb import honeycomb
from entnet_core.samples.lattices.kagome import kagome
from entnet_core.samples.lattices.square import SquareLattice
from entnet_core.samples.lattices.triangular import triangular
from entnet_core.samples.lattices.voronoi import voronoi
from entnet_core.samples.sample import Band
from entnet_core.samples.simulations import read_lammps
from entnet_core.samples.strip import Strip
from entnet_core.solver.critical import critical_stretch
from entnet_core.solver.export import export_state
from entnet_core.solver.relaxation import relax
from entnet_core.solver.state import CriticalStretch, State, UnbreakableError
from entnet_core.support.errors import AssumptionWarning, ConvergenceWarning, ReadingWarning
from entnet_core.threshold.best_recipe import BestRecipe, find_recipe
from entnet_core.threshold.crack_run import CrackRun
from entnet_core.threshold.fracture_threshold import fracture_threshold
from entnet_core.threshold.result import FractureThreshold
from entnet_core.topology.beads import Beads, primitive_paths, read_beads
from entnet_core.topology.paths import PrimitivePaths

__all__ = [name for name in dir() if not name.startswith("_")]
