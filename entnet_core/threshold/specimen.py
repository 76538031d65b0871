"""The paper's pure-shear specimen: the real network round the crack's path, in a mesh as high as a real specimen."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from entnet_core.gels.recipe import Recipe
from entnet_core.model.chains import Chains
from entnet_core.model.network import Network
from entnet_core.solver.state import State
from entnet_core.support.arrays import Floats
from entnet_core.threshold.core import cut_core
from entnet_core.threshold.far_field import Continuum, Ellipse, Mesh, mesh_around
from entnet_core.threshold.similarity import Similar
from entnet_core.threshold.slab import cure_slab, ready_to_solve, segment_size

_BEHIND, _AHEAD = 0.5, 1.25  # the core reaches past the ends of the path by so many resolutions
_MARGIN = 1.5  # coil sizes of slab round the core
_RIM = 1.0  # coil sizes. A strand that lies wholly this near to the mesh feels its stiffness, and does not break.


class Shape(NamedTuple):
    """A specimen's sizes, in coil sizes √N·b of the swollen gel. It is twice as wide as high."""

    resolution: float  # up to this distance above and below the crack's path, the network is the real one
    path: float  # that the crack has to run
    thickness: float

    @property
    def core(self) -> Ellipse:
        """Strands break well ahead of the tip, and hardly any behind the notch's."""
        behind, ahead = _BEHIND * self.resolution, self.path + _AHEAD * self.resolution
        return Ellipse((ahead - behind) / 2, (ahead + behind) / 2, self.resolution)

    @property
    def slab_sides(self) -> Floats:
        return np.array([2 * (self.core.half_length + _MARGIN), 2 * (self.resolution + _MARGIN), self.thickness])

    def strands(self, recipe: Recipe) -> int:
        """That are cured for it."""
        return round(self.slab_sides.prod() * recipe.overlap)

    def nodes(self, recipe: Recipe) -> int:
        return round(self.strands(recipe) * recipe.nodes_per_strand)


@dataclass(frozen=True, eq=False)
class Specimen:
    """In the real gel's SI units, with the notch's tip at the origin and the grips at y = ±height/2."""

    notched: Network  # it is flat. The strands of its core come first, and then the mesh's springs.
    core: Ellipse
    mesh: Mesh
    height: float
    path: float
    coil_size: float
    thickness: float  # of the real gel that would bear the same forces

    @property
    def strands(self) -> int:
        """How many of the chains are the core's."""
        return len(self.notched.chains) - len(self.mesh.ends)

    def release_rate(self, state: State) -> float:
        """Γ in J/m²: the energy that flows into the core, for a unit area by which the crack advances."""
        springs = len(self.mesh.ends)
        places = state.positions[: len(self.mesh.positions), :2]
        forces, energies = state.segment_force[-springs:, :2], state.chain_energy[-springs:]
        return self.mesh.j_integral(places, forces, energies) / self.thickness


def coil_size(recipe: Recipe) -> float:
    """Of the swollen gel, in m."""
    return recipe.coil_size * recipe.swelling ** (1 / 3)


def cure_specimen(
    similar: Similar, shape: Shape, height: float, continuum: Continuum, seed: int, sliding: bool
) -> Specimen:
    """`height` is in coil sizes, and the `continuum` is the similar gel's."""
    recipe = similar.recipe
    unit = similar.length * coil_size(recipe)
    slab = cure_slab(recipe, shape.slab_sides, seed).scaled(similar.length, 1.0)
    slab = slab if sliding else slab.spring_reference()
    ellipse = Ellipse(*(unit * size for size in shape.core))
    mesh = mesh_around(ellipse, 1.15 * unit * height)
    core = cut_core(slab, ellipse, mesh)
    places, strands = core.positions, core.chains
    is_grip, is_side = np.abs(places[:, 1]) >= unit * height / 2, np.abs(places[:, 0]) >= unit * height
    is_deep = ellipse.depth(places) > _RIM * unit
    springs = Chains.of_springs(*mesh.ends.T)
    stiffness = mesh.stiffness(continuum, shape.thickness * coil_size(recipe)) / similar.length
    none = np.zeros(len(springs))
    flat = Network(
        places,
        strands.followed_by(springs),
        fixed=np.column_stack([is_grip | is_side, is_grip | (places[:, 0] >= unit * height)]),
        pull=places * (0, 1),
        watched=np.append(strands.total(is_deep[strands.tail] | is_deep[strands.head]) > 0, none),
        lengths=np.append(core.lengths, continuum.locking * mesh.span),
        stiffness=np.append(slab.stiffness[core.strand], stiffness),
        weak_force=np.append(slab.weak_force[core.strand], none),
        units="SI",
    )
    network = ready_to_solve(flat, sliding, similar.length * segment_size(recipe), seed)
    thickness = shape.thickness * coil_size(recipe) / (similar.bulk * similar.length)
    return Specimen(network, ellipse, mesh, unit * height, unit * shape.path, unit, thickness)


def lake_thomas(recipe: Recipe) -> float:
    """√(3/8)·ν·R·U in J/m², with U the energy of all the bonds in a strand's backbone. NaN if that is unknown."""
    polymer = recipe.polymer
    if not (polymer.bond_energy and polymer.monomer_mass):
        return math.nan
    monomers_per_volume = 1e3 * recipe.concentration * polymer.density / polymer.monomer_mass  # in mol/m³
    return math.sqrt(3 / 8) * monomers_per_volume * polymer.bond_energy * coil_size(recipe) / recipe.swelling
