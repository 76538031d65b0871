"""The paper's pure-shear specimen, cured from a recipe and graded, so that it may be as high as a real one.

Its network is the cure's, seen along z: near a crack a strand is straight, and its span through the thickness is a
small part of its contour. It has no tube, whose stress is negligible wherever strands are near to breaking.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from entnet_core.model import rewiring
from entnet_core.model.connections import dangling_trees
from entnet_core.model.network import MAX_NODES, Network
from entnet_core.samples.gels.curing import cured_in
from entnet_core.samples.gels.graded_space import GradedSpace
from entnet_core.samples.gels.recipe import MAX_KUHN_LENGTHS, Recipe
from entnet_core.support.arrays import Flags, Floats

_OFFSET = 0.4  # the largest z of a node, over a free segment's size. That is about a segment's own span along z.
_MOST_OFFSET = 0.2  # and over a segment's part of its strand's contour
_RIM = 2.5  # coil sizes of cured network beyond the grips, so that those lose no strands
BYTES_PER_NODE, _BYTES_PER_KUHN_LENGTH = 25_000, 200


class Shape(NamedTuple):
    """A specimen's sizes, in coil sizes √N·b of the swollen gel. It is twice as wide as high."""

    height: float
    resolution: float  # within this distance of the crack's path, the network is the real one
    path: float  # that the crack has to run
    thickness: float
    far_strands: float = 10  # that the far field keeps on a square of one coil's size. With fewer, seeds scatter more.

    def space(self, recipe: Recipe) -> GradedSpace:
        """In metres, as it is cured."""
        rim = _RIM * max(1, self.height / self.resolution)
        thinning = max(1, recipe._overlap * self.thickness / self.far_strands)
        sizes = self.height + rim, self.height / 2 + rim, self.thickness, self.path, self.resolution
        return GradedSpace(*sizes, most_thinning=thinning).times(recipe._coil_size)

    def strands(self, recipe: Recipe) -> int:
        return round(self.space(recipe).volume / recipe._volume_per_strand)

    def nodes(self, recipe: Recipe) -> int:
        return round(self.strands(recipe) * recipe._nodes_per_strand)

    def peak_bytes(self, recipe: Recipe) -> float:
        return BYTES_PER_NODE * self.nodes(recipe) + _BYTES_PER_KUHN_LENGTH * self.strands(recipe) * recipe._mean_length

    def room(self, recipe: Recipe, memory: float) -> float:
        """How many such specimens would fit into this memory and our limits."""
        kuhn_lengths = self.strands(recipe) * recipe._mean_length
        used = self.peak_bytes(recipe) / memory, kuhn_lengths / MAX_KUHN_LENGTHS, self.nodes(recipe) / MAX_NODES
        return 1 / max(*used, 1e-300)


@dataclass(frozen=True, eq=False)
class Specimen:
    """Its networks are flat and in SI units, with the notch's tip at the origin and the grips at y = ±height/2."""

    notched: Network
    twin: Network
    size: Floats  # of each chain of the notched one: how many times its real contour it has
    far_weight: Floats  # for each chain of the twin: its weight in the far field's energy per volume, in 1/m³
    height: float
    thickness: float
    path: float
    coil_size: float

    def narrowed(self, stretch: float) -> "Specimen":
        """Held at this stretch along the crack.

        An even tension along a crack does not drive it. But the coarse strands carry it unevenly, which shears the tip.
        In a very high specimen, that alone would break strands.
        """

        def held(network: Network) -> Network:
            positions = network.positions.copy()
            positions[network.fixed[:, 0], 0] *= stretch
            return network.replace(positions=positions)

        return replace(self, notched=held(self.notched), twin=held(self.twin))


def coil_size(recipe: Recipe) -> float:
    """Of the swollen gel, in m."""
    return recipe._coil_size * recipe.swelling ** (1 / 3)


def check_fits(recipe: Recipe, shape: Shape, memory: float) -> None:
    """Refuse a specimen that needs more than this `memory` or passes our limits, and say what would fit."""
    if (room := shape.room(recipe, memory)) >= 1:
        return
    coarser = (shape._replace(resolution=fine) for fine in (24, 12, 6, 4, 3) if fine < shape.resolution)
    if fitting := next((one for one in coarser if one.room(recipe, memory) >= 1), None):
        advice = f"A resolution of {fitting.resolution:g} would fit."
    else:
        # The strands in a coil's volume go as the root of their mass, and the entanglements on each as that mass.
        advice = f"Strands of up to about {recipe._masses.mean * (0.8 * room) ** (2 / 3) / 1e3:.2g} kg/mol would fit."
    machine = f" for this machine, which has {memory / 1e9:.0f} GB free" if shape.peak_bytes(recipe) > memory else ""
    raise ValueError(
        f"recipe: its specimen would have {shape.strands(recipe):,} strands and {shape.nodes(recipe):,} nodes, and "
        f"need about {shape.peak_bytes(recipe) / 1e9:,.0f} GB. That is too large{machine}. {advice}"
    )


def cure_specimen(recipe: Recipe, shape: Shape, seed: int, sliding: bool = True) -> Specimen:
    space = shape.space(recipe)
    cured = cured_in(space, recipe, shape.strands(recipe), seed)
    s, _, m = space.strand_scales(cured).T
    side = recipe.swelling ** (1 / 3)
    height = shape.height * coil_size(recipe)
    places = side * space.centred(cured.positions)

    is_grip = np.abs(places[:, 1]) >= height / 2
    is_side = np.abs(places[:, 0]) >= height
    middles = places[cured.chains.ends].mean(axis=1)
    whole = Network(
        places,
        cured.chains,
        fixed=np.column_stack([is_grip | is_side, is_grip | (places[:, 0] >= height)]),
        pull=places * (0, 1),
        watched=(np.abs(middles) < 0.4 * height).all(axis=1),
        lengths=cured.lengths * s[cured.chains.owner],
        stiffness=cured.stiffness * s * m,
        weak_force=cured.weak_force * s * m,
        units="SI",
    )
    is_free = ~(is_grip | is_side)
    is_inside = whole.chains.total(is_free[whole.chains.tail] | is_free[whole.chains.head]) > 0
    is_left = _without_dangling(whole, is_inside & ~_crosses_the_notch(whole))

    if sliding and whole.entangled.any():
        whole = _out_of_its_plane(whole, space.scales(cured.positions)[:, 0], side * _segment_size(recipe), seed)

    # Each strand of the far field counts alike, so that the few huge ones do not rule the mean.
    is_far = (np.abs(middles) < (0.7 * height, 0.3 * height)).all(axis=1) & (m >= 0.99 * m.max())
    volume_per_contour = side**3 * space.volume / cured.chain_length.sum()
    far_weight = is_far / (s * s * m) / (volume_per_contour * cured.chain_length[is_far].sum())

    def part(kept: Flags, per_chain: Floats) -> tuple[Network, Floats]:
        network = whole.replace(**rewiring.only_chains(whole, kept))
        if sliding:
            return network, per_chain[kept]
        return network.spring_reference(), per_chain[kept][network.chains.owner]

    (notched, size), (twin, far_weight) = part(is_left, s), part(is_inside, far_weight)
    unit = coil_size(recipe)
    return Specimen(notched, twin, size, far_weight, height, shape.thickness * unit, shape.path * unit, unit)


def _segment_size(recipe: Recipe) -> float:
    return recipe._coil_size / math.sqrt(1 + 2 * recipe._links_per_strand)


def _out_of_its_plane(flat: Network, scale: Floats, segment_size: float, seed: int) -> Network:
    """With each node held at a small z of its own, so that no sliding segment can shrink to a point."""
    chains = flat.chains
    most = _OFFSET * segment_size * scale
    for ends in (chains.tail, chains.head):  # a short strand with many entanglements must not be taut from z alone
        np.minimum.at(most, ends, _MOST_OFFSET * (flat.chain_length / chains.segments)[chains.owner])
    z = most * np.random.default_rng([seed, 4]).uniform(-1, 1, len(scale))
    return flat.replace(
        positions=np.column_stack([flat.positions, z]),
        fixed=np.column_stack([flat.fixed, np.ones(len(z), bool)]),
        pull=np.column_stack([flat.pull, 0 * z]),
    )


def _crosses_the_notch(network: Network) -> Flags:
    """For each chain, whether one of its segments crosses y = 0 at a negative x."""
    (x0, y0), (x1, y1) = network.positions[network.chains.tail, :2].T, network.positions[network.chains.head, :2].T
    return network.chains.total((y0 * y1 < 0) & (x0 * np.abs(y1) + x1 * np.abs(y0) < 0)) > 0


def _without_dangling(network: Network, kept: Flags) -> Flags:
    """The notch leaves free ends, which slip out of their entanglements."""
    grips = np.flatnonzero(network.fixed.any(axis=1))
    tail, head = np.vstack([network.chains.ends[kept], np.column_stack([grips, grips])]).T
    is_left = kept.copy()
    is_left[kept] = dangling_trees(len(network.positions), tail, head).depth[: kept.sum()] == 0
    return is_left


def lake_thomas(recipe: Recipe) -> float:
    """√(3/8)·ν·R·U in J/m², with U the energy of all the bonds in a strand's backbone. NaN if that is unknown."""
    polymer = recipe.polymer
    if not (polymer.bond_energy and polymer.monomer_mass):
        return math.nan
    monomers_per_volume = 1e3 * recipe.concentration * polymer.density / polymer.monomer_mass  # in mol/m³
    return math.sqrt(3 / 8) * monomers_per_volume * polymer.bond_energy * coil_size(recipe) / recipe.swelling
