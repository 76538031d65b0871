"""The sizes of a threshold's specimen, chosen from its recipe and its law before it is cured."""

import math
from typing import Any, NamedTuple

import numpy as np

from entnet_core.model.laws.base import Law, check_polymer_law
from entnet_core.samples.gels.recipe import Recipe
from entnet_core.samples.gels.specimen import Shape, Specimen, coil_size, cure_specimen
from entnet_core.solver.relaxation import make_solver
from entnet_core.support.checks import number
from entnet_core.support.errors import gathered_warnings, warn
from entnet_core.support.units import quantity

# In coil sizes. docs/threshold.md shows how Γ0 depends on each. The height only stands in until one is found.
USUAL = Shape(height=30_000, resolution=6, path=10, thickness=4)
_LEAST_HEIGHT, _MOST_HEIGHT = 12, 1e9
_VERY_HIGH = 0.4  # a specimen whose crack runs at less than this fraction of the usual stretch
_SOUND_MODULUS = 0.35  # over νkT: that of a gel with few loops and loose ends
_LEAST_STRANDS = 6  # on a square of one coil's size, with which a slice of such a gel just holds together
_ENOUGH_STRANDS = 10  # nearly as many as in the gel on which the usual thickness was shown to be enough
_MOST_THICKNESS = 32
_BOX_STRANDS, _BOX_NODES = 2000, 4000  # at most, in the box that gives the height


class Design(NamedTuple):
    """All that a seed needs."""

    recipe: Recipe
    law: Law
    shape: Shape
    sliding: bool
    stretch: float  # at which the crack is expected to run
    narrowing: float  # the stretch along the crack

    def specimen(self, seed: int) -> Specimen:
        specimen = cure_specimen(self.recipe, self.shape, seed, self.sliding)
        return specimen if self.narrowing == 1 else specimen.narrowed(self.narrowing)


def check_single(within: object) -> None:
    if within is not None:
        raise ValueError("within: the threshold of a double network cannot be computed. Give a single network.")


def checked_shape(recipe: Recipe, height: Any, resolution: Any, path: Any, thickness: Any) -> Shape:
    """From a height in m and the other sizes in coil sizes. None stands for the usual one."""
    given = {"resolution": (resolution, 2), "path": (path, 1), "thickness": (thickness, 0.5)}
    sizes = {}
    for name, (value, least) in given.items():
        if value is not None:
            sizes[name] = value if name == "resolution" and value == math.inf else number(name, value)
            if sizes[name] < least:
                raise ValueError(f"{name}: {value:g} is under {least}. It is in coil sizes.")
    shape = _holding(recipe, USUAL, _ENOUGH_STRANDS)._replace(**sizes)
    if height is None:
        return shape._replace(height=4 * shape.path) if shape.resolution == math.inf else shape

    metres = quantity("height", height, "m", "0.2 mm")
    unit = coil_size(recipe)
    least = _LEAST_HEIGHT if path is None else 3 * shape.path
    if not least <= metres / unit <= _MOST_HEIGHT:
        raise ValueError(f"height: {metres:g} m is not from {least * unit:.2g} to {_MOST_HEIGHT * unit:.2g} m.")
    return shape._replace(height=metres / unit, path=min(shape.path, metres / unit / 3))


def design(recipe: Recipe, law: Law, shape: Shape, sliding: bool, find_height: bool, find_thickness: bool) -> Design:
    """A small box tells how much energy the material holds. So it gives the height for a stretch, or the reverse."""
    check_polymer_law(law)
    # A coil spans 1/√N of its contour. The far field must stay well short of locking.
    stretch = float(np.clip(0.22 * math.sqrt(3 * recipe._length) / recipe.swelling ** (1 / 3), 0.5, 1.7))
    energy = _energy_per_volume(recipe, law, stretch, sliding)
    height = _expected_threshold(recipe, law) / energy / coil_size(recipe)
    if (strands := _strands_needed(recipe, modulus=2 * energy / stretch**2)) > shape.far_strands:
        shape = (_holding(recipe, shape, strands) if find_thickness else shape)._replace(far_strands=strands)
    if find_height:
        shape = shape._replace(height=float(np.clip(float(f"{height:.2g}"), 4 * shape.path, _MOST_HEIGHT)))
    lower = min(1, math.sqrt(height / shape.height))
    return Design(recipe, law, shape, sliding, lower * stretch, narrowing=lower if lower < _VERY_HIGH else 1)


def _strands_needed(recipe: Recipe, modulus: float) -> float:
    """On a square of one coil's size. Where few of them bear load, a thin slice falls apart, so it needs more."""
    affine = recipe._thermal_energy / recipe._volume_per_strand / recipe.swelling ** (1 / 3)
    doublings = int(np.clip(math.log2(_SOUND_MODULUS * affine / modulus), 0, 2))
    return _LEAST_STRANDS * 2**doublings


def _holding(recipe: Recipe, shape: Shape, strands: float) -> Shape:
    """Thick enough for so many strands on a square of one coil's size."""
    return shape._replace(thickness=float(np.clip(strands / recipe._overlap, shape.thickness, _MOST_THICKNESS)))


def _expected_threshold(recipe: Recipe, law: Law) -> float:
    """About twice M·f·L: the strands that cross a unit area, times the breaking force, times the contour."""
    crossing = 0.46 * coil_size(recipe) / (recipe._volume_per_strand * recipe.swelling)
    force = law.break_force * recipe._unit_force
    if recipe.weak_force and recipe.weak_fraction > 0.5:
        force = min(force, recipe.weak_force)
    return 2 * crossing * force * recipe._length * recipe.polymer.kuhn_length


def _energy_per_volume(recipe: Recipe, law: Law, stretch: float, sliding: bool) -> float:
    """That the strands give up as they fall from this stretch to nothing, along y."""
    enough = round(20 * recipe._chain_length / recipe._length)  # for some long chains, or a trap for each strand
    strands = max(100, enough, min(_BOX_STRANDS, round(_BOX_NODES / (0.5 + recipe._links_per_strand))))
    with gathered_warnings() as warnings:
        box = recipe.replace(strands=strands).cure(seed=0).replace(tube=None)
    for warning in warnings:
        if str(warning).startswith("concentration"):  # the others are of this box alone
            warn(warning)
    box = (box if sliding else box.spring_reference()).with_loading(lambda along: np.diag([1, along, 1]))
    solver = make_solver(box, law)
    released = solver.solve(stretch).energy - solver.solve(1e-3 * stretch).energy
    return float(released / np.linalg.det(np.asarray(box.box)))
