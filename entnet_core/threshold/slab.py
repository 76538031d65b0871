"""A slice of the gel, cured periodic and seen along z, and the continuum that stands for it.

Near a crack a strand is straight, and its span through the thickness is a small part of its contour. So the mechanics
is plane. There is no tube, whose stress is negligible wherever strands are near to breaking.
"""

import math

import numpy as np
from scipy.optimize import brentq

from entnet_core.experiments.damage import Damage
from entnet_core.gels.curing import cured_in
from entnet_core.gels.recipe import Recipe
from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network
from entnet_core.solver.certified import CertifiedSolver
from entnet_core.solver.state import State
from entnet_core.support.arrays import Floats
from entnet_core.threshold.far_field import Continuum

_OFFSET = 0.4  # the largest z of a node, over a free segment's size. That is about a segment's own span along z.
_MOST_OFFSET = 0.2  # and over a segment's part of its strand's contour
_DIRECTIONS = np.linspace(0, np.pi / 4, 8, endpoint=False)[:, None] + np.pi / 4 * np.arange(4)  # of a cell's springs


def cure_slab(recipe: Recipe, sides: Floats, seed: int) -> Network:
    """In a box with these sides, in coil sizes. It is flat, in SI units, and swollen as the recipe says."""
    box = np.diag(recipe.coil_size * sides)
    cured = cured_in(box, recipe, round(box.diagonal().prod() / recipe.volume_per_strand), seed)
    side = recipe.swelling ** (1 / 3)
    return Network(
        side * cured.positions[:, :2],
        cured.chains,
        box=side * box[:2, :2],
        images=cured.images[:, :2],
        lengths=cured.lengths,
        stiffness=cured.stiffness,
        weak_force=cured.weak_force,
        units="SI",
    )


def segment_size(recipe: Recipe) -> float:
    """The span of a strand from one entanglement to the next in the swollen gel, in m."""
    return recipe.coil_size * recipe.swelling ** (1 / 3) / math.sqrt(1 + recipe.entanglements_per_strand)


def ready_to_solve(flat: Network, sliding: bool, segment: float, seed: int) -> Network:
    """With its entanglements fixed; or with each node held at a small z of its own, so that no segment can vanish."""
    if not (sliding and flat.entangled.any()):
        return flat.spring_reference()
    chains = flat.chains
    most = np.full(len(flat.positions), _OFFSET * segment)
    for ends in (chains.tail, chains.head):  # a short strand with many entanglements must not be taut from z alone
        np.minimum.at(most, ends, _MOST_OFFSET * (flat.chain_length / chains.segments)[chains.owner])
    z = most * np.random.default_rng([seed, 4]).uniform(-1, 1, len(most))
    raised = {
        "positions": np.column_stack([flat.positions, z]),
        "fixed": np.column_stack([flat.fixed, np.ones(len(z), bool)]),
        "pull": np.column_stack([flat.pull, 0 * z]),
    }
    if flat.box is not None:
        raised["box"] = np.append(flat.box.diagonal(), flat.box[0, 0])
        raised["images"] = np.pad(flat.images, ((0, 0), (0, 1)))
    return flat.replace(**raised)


def continuum_of(slab: Network, thickness: float, law: Law, stress: float) -> Continuum:
    """The mesh that is most like this periodic slab, near this nominal stress in Pa.

    It has the slab's modulus. It also has its complementary energy at that stress, so that the energy which flows
    towards the crack passes from the mesh into the core with no loss or gain.
    """
    dimensions = slab.positions.shape[1]
    is_weak = slab.weak_force > 0
    pulled = slab.replace(watched=is_weak & ~is_weak.all(), loading=lambda y: np.diag([1, y, 1][:dimensions]))
    solver = CertifiedSolver(pulled, law, mixed=True)
    volume = thickness * float(np.asarray(slab.box).diagonal()[:2].prod())
    gentle = solver.solve(0.2 * float(slab.segment_length.sum() / slab.segment_extent.sum()))
    modulus = gentle.energy_slope / gentle.stretch / volume
    at_rest = gentle.energy - gentle.energy_slope * gentle.stretch / 2
    state = _pulled_to(solver, gentle, stress * volume)
    stretch, reached = state.stretch, state.energy_slope / volume
    complementary = reached * stretch - (state.energy - at_rest) / volume

    def excess(locking: float) -> float:
        return _complementary_energy(Continuum(modulus, locking), law, reached) - complementary

    least, most = max(stretch / 3, 1.05), 30 * max(stretch, 1)
    if excess(least) * excess(most) > 0:  # a law that never locks, or a gel that is taut at rest
        return Continuum(modulus, least if excess(least) > 0 else most)
    return Continuum(modulus, brentq(excess, least, most, rtol=1e-4))


def _pulled_to(solver: CertifiedSolver, state: State, force: float) -> State:
    """To about this dU/dλ, or to the most that the slab bears. Weak links break on the way, as round the core."""
    damage = Damage(solver, follow=False)
    growth, strongest = 2.0, state
    while 0.5 * strongest.energy_slope < state.energy_slope < force / 1.5:
        # The force soars as the slab locks, so each step aims short.
        step = min((force / state.energy_slope) ** (0.5 / growth), 1.1 if damage.broken else 1.6)
        earlier, state = state, solver.estimate(step * state.stretch, until_break=True)
        while len(weak := damage.next_to_break(state)):
            damage.remove(state, weak)
            state = solver.estimate(state.stretch, until_break=True)
        growth = max(math.log(max(state.energy_slope / earlier.energy_slope, 1)) / math.log(step), 2.0)
        strongest = max(strongest, state, key=lambda one: one.energy_slope)
    return strongest


def _complementary_energy(continuum: Continuum, law: Law, stress: float) -> float:
    """Of the mesh per volume, as a mean over the ways in which a cell may be turned."""
    stretch = np.append(0, continuum.locking * np.geomspace(0.01, 3, 600))
    along = np.hypot(np.cos(_DIRECTIONS)[..., None], np.sin(_DIRECTIONS)[..., None] * stretch) / continuum.locking
    energy = 2 / 3 * continuum.modulus * continuum.locking**2 * law.energy(along).mean(axis=1)
    return float((stress * stretch - (energy - energy[:, :1])).max(axis=1).mean())
