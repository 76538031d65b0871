"""The sizes of a threshold's specimen, chosen from its recipe and its law before any crack is run."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from entnet_core.experiments.bulk import shear_modulus
from entnet_core.experiments.damage import BATCH_FRACTION
from entnet_core.gels.key_checks import MAX_KUHN_LENGTHS
from entnet_core.gels.limits import check_possible
from entnet_core.gels.recipe import Recipe
from entnet_core.gels.shortening import affordable_box
from entnet_core.model.laws.base import Law, check_polymer_law
from entnet_core.model.laws.polymer import ExtensibleLaw
from entnet_core.model.network import MAX_NODES
from entnet_core.model.subjects import bond_problem
from entnet_core.support.checks import number
from entnet_core.support.errors import ImpossibleError, gathered_warnings, warn
from entnet_core.support.units import quantity
from entnet_core.threshold.far_field import Continuum
from entnet_core.threshold.similarity import Similar, similar_gel
from entnet_core.threshold.slab import continuum_of, cure_slab, ready_to_solve, segment_size
from entnet_core.threshold.specimen import Shape, Specimen, coil_size, cure_specimen
from entnet_core.threshold.survey import solid_box, surveyed

# docs/validation.md shows how Γ0 depends on each size.
RESOLUTION, PATH = 8.0, 10.0  # in coil sizes
STRANDS_ON_A_SQUARE = 24  # of one coil's size, which sets the thickness
_LEAST = {"resolution": 5.0, "path": 5.0, "thickness": 0.5}
_LEAST_STRANDS_ON_A_SQUARE = 14
_LEAST_HEIGHT, _MOST_HEIGHT = 6, 1e9  # the one in resolutions, and the other in coil sizes
_NODES_FOR_A_MODULUS = 6000
_MOST_LOCKING = 0.8  # the stretch at which the crack is expected to run, over that at which the gel locks
BYTES_PER_NODE, _BYTES_PER_BEAD, _BYTES_PER_STRAND = 12_000, 200, 500


class Sizes(NamedTuple):
    """As the user gives them. None stands for the default."""

    height: float | None = None  # in m. The others are in coil sizes.
    resolution: float | None = None
    path: float | None = None
    thickness: float | None = None


class Design(NamedTuple):
    """All that a seed needs."""

    similar: Similar
    law: Law
    sliding: bool
    shape: Shape
    height: float  # in coil sizes
    continuum: Continuum
    stretch: float  # at which the crack is expected to run
    holding: float  # the strands that bear load, over those of a sound gel
    batch: float = BATCH_FRACTION  # of the strands that are past their break, those that go at once

    def specimen(self, seed: int) -> Specimen:
        with gathered_warnings():  # the box that was cured for the design has given them
            return cure_specimen(self.similar, self.shape, self.height, self.continuum, seed, self.sliding)

    def with_shape(self, shape: Shape) -> "Design":
        return self._replace(shape=shape, height=max(self.height, _least_height(shape)))

    @property
    def peak_bytes(self) -> float:
        return peak_bytes(self.similar.recipe, self.shape, self.holding)

    def check_fits(self, memory: float) -> None:
        check_fits(self.similar.recipe, self.shape, memory, self.holding)


def check_single(within: object) -> None:
    if within is not None:
        raise ValueError("within: the threshold of a double network cannot be computed. Give a single network.")


def law_of_recipe(recipe: Recipe, law: Law | None) -> Law:
    """What a polymer law leaves unsaid of its bond, the recipe says."""
    if law is None:
        return recipe.law()
    check_polymer_law(law)
    if isinstance(law, ExtensibleLaw) and law.unstated:
        return law.with_bond_of(recipe.law())
    if problem := bond_problem(law):
        raise ValueError(f"law: {problem}")
    return law


def modulus_of(recipe: Recipe, planned: Design, seed: int) -> float:
    """The shear modulus in Pa, from a small box."""
    box = solid_box(affordable_box(recipe.replace(strands=10_000), _NODES_FOR_A_MODULUS), planned.holding, seed)
    return shear_modulus(box if planned.sliding else box.spring_reference(), planned.law)


def computed_gel(recipe: Recipe, sliding: bool, similar: bool) -> Similar:
    return similar_gel(recipe, sliding) if similar else Similar(recipe)


def checked_sizes(height: Any, resolution: Any, path: Any, thickness: Any) -> Sizes:
    sizes = {"height": None if height is None else quantity("height", height, "m", "0.2 mm")}
    for name, value in {"resolution": resolution, "path": path, "thickness": thickness}.items():
        sizes[name] = value if value is None or (name, value) == ("resolution", math.inf) else number(name, value)
        if value is not None and value < _LEAST[name]:
            raise ValueError(
                f"{name}: {value:g} coil sizes cannot give the material's Γ0. Give {_LEAST[name]:g} or more, or none."
            )
    return Sizes(**sizes)


def shape_for(gel: Similar, sizes: Sizes, holding: float = 1.0, scale: float = 1.0) -> Shape:
    """The default sizes are for a sound gel. Another has this fraction of its `holding` strands, at this `scale`."""
    recipe = gel.recipe
    per_coil = recipe.overlap * holding
    # Of uneven strands, the few long ones hold a crack, so a slice needs more to be as even.
    on_a_square = STRANDS_ON_A_SQUARE * math.sqrt(min(recipe.strand_dispersity, 2))
    thickness = sizes.thickness or max(on_a_square / per_coil, _LEAST["thickness"])
    if thickness * per_coil < _LEAST_STRANDS_ON_A_SQUARE:
        raise ValueError(
            f"thickness: a slice of {thickness:g} coil sizes has holes, and cannot give the material's Γ0. Give "
            f"{_LEAST_STRANDS_ON_A_SQUARE / per_coil:.3g} or more, or none."
        )
    path = sizes.path or round(scale * PATH, 1)
    resolution = sizes.resolution or round(scale * RESOLUTION, 1)
    unit = gel.length * coil_size(recipe)
    if resolution == math.inf:  # as much real network as the height has room for
        resolution = max(
            (sizes.height or 0) / unit / _LEAST_HEIGHT, 2 * RESOLUTION * (sizes.height is None), _LEAST["resolution"]
        )
    shape = Shape(resolution, path, thickness)
    least = _least_height(shape) * unit
    if sizes.height is not None and not 0.999 * least <= sizes.height <= _MOST_HEIGHT * unit:
        raise ValueError(
            f"height: {sizes.height:g} m cannot give the material's Γ0. Give {least:.3g} to "
            f"{_MOST_HEIGHT * unit:.2g} m, or none."
        )
    return shape


def peak_bytes(recipe: Recipe, shape: Shape, holding: float) -> float:
    """All the strands are cured, but only those that are `holding` are solved."""
    return (
        _BYTES_PER_STRAND * shape.strands(recipe)
        + _BYTES_PER_BEAD * _beads(recipe, shape, holding)
        + BYTES_PER_NODE * shape.nodes(recipe) * holding
    )


def _beads(recipe: Recipe, shape: Shape, holding: float) -> float:
    """They are laid out where contacts are sought: on every chain for random links, and else for entanglements."""
    laid_out = 1.0 if recipe.linking == "random" else holding
    return laid_out * shape.strands(recipe) * recipe.mean_kuhn_lengths


def check_fits(recipe: Recipe, shape: Shape, memory: float, holding: float = 1.0) -> None:
    """Refuse a specimen that needs more than this `memory`, or passes our limits."""
    strands, nodes = shape.strands(recipe), round(shape.nodes(recipe) * holding)
    needed = peak_bytes(recipe, shape, holding)
    if needed > memory or nodes > MAX_NODES or _beads(recipe, shape, holding) > MAX_KUHN_LENGTHS:
        room = f" for the {memory / 1e9:.1f} GB that are free" if needed > memory else ""
        raise ValueError(
            f"recipe: its specimen would have {strands:,} strands and {nodes:,} nodes, and need about "
            f"{needed / 1e9:,.1f} GB. That is too large{room}. Leave `similar` and the sizes at their defaults."
        )


@lru_cache(maxsize=8)
def _known_design(*arguments: Any) -> tuple[Design, list[Warning]]:
    with gathered_warnings() as warnings:
        return _design(*arguments), warnings


def design(recipe: Recipe, law: Law, sizes: Sizes, sliding: bool, similar: bool) -> Design:
    """The seeds of a study share it, so it is found once."""
    find = _known_design if isinstance(law, ExtensibleLaw) else _known_design.__wrapped__  # any other may be mutable
    planned, warnings = find(recipe, law, sizes, sliding, similar)
    for warning in warnings:
        warn(warning)
    return planned


def _design(recipe: Recipe, law: Law, sizes: Sizes, sliding: bool, similar: bool) -> Design:
    """A small box tells how sound the gel is, and a small slab gives the continuum. So they give the sizes."""
    check_possible(recipe)
    gel, holding, scale = surveyed(computed_gel(recipe, sliding, similar))
    shape = shape_for(gel, sizes, holding, scale)
    recipe, unit = gel.recipe, coil_size(gel.recipe)

    # The strands across a unit area times the breaking force. Γ0 is about that times twice the contour that slides.
    pieces = 1 if sliding else recipe.entanglements_per_strand + 1
    strength = 0.46 * recipe.overlap * holding / unit**2 * law.break_force * recipe.unit_force * math.sqrt(pieces)
    if recipe.weak_force and recipe.weak_fraction > 0.5:
        strength *= min(1, recipe.weak_force / (law.break_force * recipe.unit_force))
    expected = 1.7 * strength * recipe.kuhn_lengths * recipe.polymer.kuhn_length / pieces

    sides = np.array([10 * scale, 10 * scale, shape.thickness])
    with gathered_warnings():
        slab = ready_to_solve(cure_slab(recipe, sides, seed=2**32), sliding, segment_size(recipe), seed=0)
    at_the_rim = strength * scale / shape.resolution / math.sqrt(pieces)
    continuum = continuum_of(slab, shape.thickness * unit, law, at_the_rim)

    per_height = continuum.modulus / 2 * unit  # Γ over λ² and over the height in coil sizes
    if sizes.height is None:
        # The far field stays well short of locking.
        height = expected / per_height / float(np.clip(0.3 * continuum.locking, 0.5, 1.7)) ** 2
        height = float(np.clip(float(f"{height:.2g}"), _least_height(shape), _MOST_HEIGHT))
    else:
        height = sizes.height / (gel.length * unit)
    stretch = math.sqrt(expected / per_height / height)
    if stretch > _MOST_LOCKING * continuum.locking:
        least = height * gel.length * unit * (stretch / (_MOST_LOCKING * continuum.locking)) ** 2
        raise ImpossibleError(
            f"height: all of so low a specimen would be near locking, so it cannot give the material's Γ0. Give "
            f"{1.05 * least:.2g} m or more, or none."
        )
    return Design(gel, law, sliding, shape, height, continuum, stretch, holding)


def _least_height(shape: Shape) -> float:
    """The mesh needs a few rings between the core and the grips."""
    return max(_LEAST_HEIGHT * shape.resolution, 2.4 * shape.path)
