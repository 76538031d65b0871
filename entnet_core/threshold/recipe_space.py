"""The recipes between some bounds, and cheap estimates of their modulus and their threshold."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq

from entnet_core.experiments.bulk import shear_modulus
from entnet_core.gels.curing import NoGelError
from entnet_core.gels.recipe import Recipe
from entnet_core.gels.shortening import affordable_box
from entnet_core.gels.solvents import Solvent, osmotic_pressure, solvent_for
from entnet_core.model.laws.polymer import GaussianLaw
from entnet_core.support.checks import choice, shown
from entnet_core.support.errors import ImpossibleError, gathered_warnings
from entnet_core.support.units import converted, split_quantity

Place = tuple[float, ...]  # for each key that varies: 0 at its lower bound, and 1 at its upper

_NOT_GRADUAL = "polymer", "linking", "within", "strands", "functionality"
_NODES = 8000  # in the box of an estimate


class Bounds(NamedTuple):
    key: str
    least: float
    most: float
    unit: str

    def at(self, place: float) -> float:
        """Evenly in the logarithm, if there is one."""
        if self.least > 0:
            return float(f"{self.least * (self.most / self.least) ** place:.4g}")
        return float(f"{self.least + place * (self.most - self.least):.4g}")


class Guess(NamedTuple):
    young_modulus: float  # in Pa; 0 if the recipe gives no gel
    strength: float  # to which its threshold is about proportional


class RecipeSpace:
    def __init__(self, recipe: Recipe, vary: Any, solvent: Solvent | str | None) -> None:
        if not isinstance(vary, Mapping) or not 1 <= len(vary) <= 3:
            raise ValueError(f"vary: {shown(vary)} does not map one, two or three keys to their bounds.")
        self._recipe = recipe
        self._solvent = None if solvent is None else solvent_for(recipe, solvent)
        self.bounds = [_bounds(key, pair) for key, pair in vary.items()]
        self.guesses: dict[Place, Guess] = {}
        for corner in (0.0, 1.0):  # whose faults are those of the bounds
            self.recipe_at((corner,) * len(vary))

    def recipe_at(self, place: Sequence[float]) -> Recipe:
        values = zip(self.bounds, place, strict=True)
        return self._recipe.replace(**{b.key: f"{b.at(x)} {b.unit}" if b.unit else b.at(x) for b, x in values})

    def guess(self, place: Place) -> Guess:
        """Gaussian strands with fixed entanglements take one linear solve, and swell in closed form."""
        if place not in self.guesses:
            try:
                with gathered_warnings():
                    self.guesses[place] = self._guess(self.recipe_at(place))
            except (NoGelError, ImpossibleError):
                self.guesses[place] = Guess(0.0, 0.0)
        return self.guesses[place]

    def _guess(self, recipe: Recipe) -> Guess:
        box = affordable_box(recipe.replace(swelling=1, strands=8000), _NODES).cure()
        assert box.composition is not None
        modulus = shear_modulus(box.spring_reference(), GaussianLaw())
        swelling = recipe.swelling
        if (solvent := self._solvent) and (filled := box.volume_fraction):

            def excess(log_ratio: float) -> float:
                pressure = osmotic_pressure(solvent, filled / math.exp(log_ratio), recipe.thermal_energy)
                return pressure - modulus / math.exp(log_ratio / 3)

            dry = math.log(filled)
            swelling = math.exp(brentq(excess, dry, dry + 15) if excess(dry) > 0 else dry)
        holding = 1 - box.composition.sol_fraction - box.composition.dangling_fraction
        # Γ0 goes as the strands across a unit area times their contour.
        return Guess(3 * modulus / swelling ** (1 / 3), holding * recipe.overlap / swelling ** (2 / 3))


def _bounds(key: Any, pair: Any) -> Bounds:
    choice("vary", key, [name for name in Recipe.model_fields if name not in _NOT_GRADUAL])
    if isinstance(pair, str) or np.shape(np.array(pair, object)) != (2,):
        raise ValueError(f"vary: {key} has {shown(pair)}, and not its two bounds.")
    (first, unit), (second, other) = (split_quantity(key, str(bound)) for bound in pair)
    if other != unit and (same := converted(second, other, unit) if unit and "%" not in unit + other else None) is None:
        raise ValueError(f"vary: give both bounds of {key} in one unit, and not as {shown(pair)}.")
    least, most = sorted([first, second if other == unit else same or 0.0])
    if least == most:
        raise ValueError(f"vary: the two bounds of {key} are the same.")
    return Bounds(key, least, most, unit)
