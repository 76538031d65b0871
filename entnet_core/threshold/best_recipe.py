"""Among the recipes that have a modulus, the one with the highest threshold.

Moduli are cheap and thresholds dear. So estimates of the modulus find the recipes that have it, a scaling law ranks
those, and only the best few are cured with care and torn.
"""

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq

from entnet_core.experiments.bulk import shear_modulus
from entnet_core.gels.recipe import Recipe
from entnet_core.gels.shortening import NODES_IN_A_BOX, affordable_box
from entnet_core.gels.solvents import Solvent, swelling_ratio
from entnet_core.model.results import Origin, Result
from entnet_core.support.bars import counting_bar
from entnet_core.support.checks import flag, instance, number
from entnet_core.support.errors import gathered_warnings
from entnet_core.support.units import quantity
from entnet_core.support.variables import Variable
from entnet_core.threshold.design import check_single
from entnet_core.threshold.fracture_threshold import fracture_threshold
from entnet_core.threshold.recipe_space import Bounds, Place, RecipeSpace
from entnet_core.threshold.result import FractureThreshold

_NEAR_ENOUGH, _MOST_MISS = 0.015, 0.03  # of the modulus: that ends the search, and that may be left at a bound
_RIVAL = 0.8  # a recipe whose estimated threshold is this fraction of the best is torn too
_MOST_TORN = 3
_APART = 0.25  # of the bounds. Two recipes that are nearer than this have one threshold, to within its error.
_TRIAL = ("trial",)


class Trial(NamedTuple):
    place: Place
    young_modulus: float
    gamma0: float = math.nan
    gamma0_error: float = math.nan


@dataclass(frozen=True, eq=False, repr=False)
class BestRecipe(Result):
    """What `find_recipe` finds.

    Attributes
    ----------
    recipe
        The best. With a solvent, it has the `swelling` that it comes to.
    young_modulus
        Its own, in Pa.
    threshold
        Its `FractureThreshold`.
    """

    recipe: Recipe
    young_modulus: float
    threshold: FractureThreshold
    _bounds: list[Bounds]
    _trials: list[Trial]
    _arguments: dict[str, Any]

    drawn_by = "threshold.figures:plot_search"
    variables = {
        "young_modulus": Variable(
            "Young's modulus E, as estimated unless the recipe was torn", "force / section", _TRIAL
        ),
        "gamma0": Variable("fracture energy Γ0, of the recipes that were torn", "energy / section", _TRIAL),
        "gamma0_error": Variable("its standard error", "energy / section", _TRIAL),
    }

    def __repr__(self) -> str:
        keys = ", ".join(f"{key} {self.recipe.to_dict().get(key, getattr(self.recipe, key))}" for key in self._keys)
        crack = self.threshold
        found = f"E {self.young_modulus / 1e3:.3g} kPa, Γ0 {crack.gamma0:.3g} ± {crack.error:.2g} J/m²"
        return f"<BestRecipe: {keys}; {found}>"

    @property
    def _keys(self) -> list[str]:
        return [bounds.key for bounds in self._bounds]

    def _origin(self) -> Origin:
        return Origin(self._arguments, 3, self.recipe.to_dict())

    def _described(self) -> dict[str, Variable]:
        named = {
            b.key: Variable(f"{b.key} ({b.unit})" if b.unit else b.key, b.unit or "1", _TRIAL) for b in self._bounds
        }
        return self.variables | named

    def _stored(self) -> dict[str, Any]:
        values = {b.key: [b.at(trial.place[k]) for trial in self._trials] for k, b in enumerate(self._bounds)}
        return values | {name: [getattr(trial, name) for trial in self._trials] for name in self.variables}


def find_recipe(
    recipe: Recipe,
    vary: Mapping[str, tuple[Any, Any]],
    *,
    young_modulus: float | str,
    solvent: Solvent | str | None = None,
    seeds: int = 4,
    progress: bool = True,
) -> BestRecipe:
    """Among the recipes with a modulus, find the one with the highest threshold. It tears three at most.

    Parameters
    ----------
    recipe
        Of a single network. It gives the keys that do not vary.
    vary
        One, two or three keys, each with its two bounds, as in `{"concentration": ("4 %w/v", "30 %w/v")}`.
    young_modulus
        In Pa, or as in "30 kPa".
    solvent
        As in `swelling_ratio`. The modulus and the threshold are then those of the swollen gel.
    seeds
        For each threshold.
    progress
        Whether a run of more than a few seconds shows a bar.

    Returns
    -------
    BestRecipe

    Raises
    ------
    ValueError
        If the bounds allow no such modulus. The message has the range that they do allow.
    """
    instance("recipe", recipe, Recipe)
    check_single(recipe.within)
    recipe.law()  # which says so if the polymer has no bond
    wanted = number("young_modulus", quantity("young_modulus", young_modulus, "Pa", "30 kPa"), above=0)
    space = RecipeSpace(recipe, vary, solvent)
    with counting_bar("recipes", "tried", flag("progress", progress)) as bar:
        search = _Search(space, wanted, solvent, bar)
        found = search.best_few()
    cracks = [fracture_threshold(search.cured[place][0], seeds=seeds, progress=progress) for place in found]
    trials = [Trial(place, search.correction * guess.young_modulus) for place, guess in space.guesses.items()]
    torn = [
        Trial(place, search.cured[place][1], one.gamma0, one.error) for place, one in zip(found, cracks, strict=True)
    ]
    best = int(np.argmax([crack.gamma0 for crack in cracks]))
    arguments = {"vary": dict(vary), "young_modulus": wanted, "solvent": solvent}
    return BestRecipe(*search.cured[found[best]], cracks[best], space.bounds, trials + torn, arguments)


class _Search:
    def __init__(self, space: RecipeSpace, wanted: float, solvent: Solvent | str | None, bar: Any) -> None:
        self._space, self._wanted, self._solvent, self._bar = space, wanted, solvent, bar
        self.correction = 1.0  # the true modulus over its estimate
        self.cured: dict[Place, tuple[Recipe, float]] = {}  # each with its true modulus

    def best_few(self) -> list[Place]:
        """Recipes that have the modulus, and may have the highest threshold."""
        if not (ranked := self._ranked()):  # by the estimates alone, which may be off by a fifth
            gels = [place for place, guess in self._space.guesses.items() if guess.young_modulus]
            if not gels:
                raise ValueError("vary: no recipe within these bounds gives a gel.")
            ranked = [min(gels, key=lambda place: abs(self._miss(place)))]
        self.correction = self._true_modulus(ranked[0]) / self._space.guess(ranked[0]).young_modulus
        ranked = self._ranked() or ranked
        strength = {place: self._space.guess(place).strength for place in ranked}
        found: list[Place] = []
        for place in ranked:
            is_rival = not found or strength[place] > _RIVAL * strength[ranked[0]]
            is_new = all(math.dist(place, other) > _APART for other in found)
            if is_rival and is_new and len(found) < _MOST_TORN and (polished := self._polished(place)):
                found.append(polished)
        if not found:
            moduli = [self.correction * guess.young_modulus / 1e3 for guess in self._space.guesses.values()]
            least = f"{min(moduli):.3g}" if min(moduli) else "0, where the recipe ceases to gel,"
            raise ValueError(
                f"young_modulus: {self._wanted / 1e3:.4g} kPa is out of reach. These bounds allow from {least} to "
                f"{max(moduli):.3g} kPa."
            )
        return found

    def _ranked(self) -> list[Place]:
        return sorted(set(self._crossings()), key=lambda place: -self._space.guess(place).strength)

    def _crossings(self) -> Iterator[Place]:
        """Where the modulus is met, along the edges and the middle lines of the bounds."""
        keys = len(self._space.bounds)
        for key, others in itertools.product(range(keys), itertools.product((0.0, 0.5, 1.0), repeat=keys - 1)):

            def along(x: float, key: int = key, others: Place = others) -> Place:
                return (*others[:key], round(x, 3), *others[key:])

            for low, high in ((0.0, 0.5), (0.5, 1.0)):
                if self._miss(along(low)) * self._miss(along(high)) <= 0:
                    place = along(brentq(lambda x: self._miss(along(x)), low, high, xtol=0.01))
                    if abs(self._miss(place)) < 0.1:  # and is no leap at the gel point
                        yield place

    def _miss(self, place: Place) -> float:
        """Of the estimate. Its cube root is about straight in the keys, and stays finite for a liquid."""
        self._bar.update(place not in self._space.guesses)
        return (self.correction * self._space.guess(place).young_modulus / self._wanted) ** (1 / 3) - 1

    def _polished(self, start: Place) -> Place | None:
        """Newton's steps on the true modulus, with the estimates' slopes. A key at its bound stays there if it can."""
        tried = [start]
        for _ in range(4):
            place = np.array(tried[-1])
            if abs(miss := math.log(self._true_modulus(tried[-1]) / self._wanted)) < _NEAR_ENOUGH:
                break
            slopes = self._slopes(start)
            is_inside = (place > 0) & (place < 1)
            may_move = is_inside if is_inside.any() else (place == 0) == (miss * slopes < 0)
            direction = slopes * may_move
            if not direction.any():
                break
            moved = tuple(np.clip(place - miss * direction / (direction @ direction), 0, 1).round(4).tolist())
            if moved in tried or not self._space.guess(moved).young_modulus:
                break
            tried.append(moved)
        nearest = min(tried, key=lambda place: abs(self._true_modulus(place) - self._wanted))
        return nearest if abs(self._true_modulus(nearest) / self._wanted - 1) < _MOST_MISS else None

    def _slopes(self, place: Place) -> np.ndarray:
        """Of the logarithm of the modulus."""
        slopes = []
        for key, step in enumerate(0.1 * np.eye(len(place))):
            low, high = (tuple(np.clip(place + sign * step, 0, 1).tolist()) for sign in (-1, 1))
            slopes.append(3 * (self._miss(high) - self._miss(low)) / (high[key] - low[key]))
        return np.array(slopes)

    def _true_modulus(self, place: Place) -> float:
        if place not in self.cured:
            recipe = self._space.recipe_at(place)
            with gathered_warnings():  # the threshold of the recipes that are kept gives them
                if self._solvent is not None:
                    recipe = recipe.replace(swelling=float(f"{swelling_ratio(recipe, self._solvent):.4g}"))
                box = affordable_box(recipe.replace(strands=10_000), NODES_IN_A_BOX)
                seeds = range(3 if box.entanglements_per_strand < 2 else 1)  # many entanglements make a box even
                self.cured[place] = recipe, 3 * float(np.mean([shear_modulus(box.cure(seed)) for seed in seeds]))
            self._bar.update()
        return self.cured[place][1]
