"""How sound a gel is, from a small box of it: how much bears load, and over how many coils it is uneven."""

import math
from typing import NamedTuple

import numpy as np

from entnet_core.gels.recipe import Recipe
from entnet_core.gels.shortening import affordable_box
from entnet_core.model.laws.polymer import GaussianLaw
from entnet_core.model.network import Network
from entnet_core.solver.modulus import mean_modulus
from entnet_core.solver.relaxation import warn_unless_converged
from entnet_core.support.errors import ImpossibleError
from entnet_core.threshold.similarity import Similar

_SOUND_HOLDING = 0.85  # the fraction of the mass that bears load in a gel with few loops and loose ends
_SOUND_MODULUS = 0.3  # and its modulus over νkT, with ν counting those strands
_SPARSE = 0.5  # a gel with less `holding` is surveyed again, in a larger box
_MOST_SCALE = 2.0
_LARGEST_BOX = 8e6  # in Kuhn lengths of polymer


class Survey(NamedTuple):
    gel: Similar  # with its conversion known
    holding: float  # the strands that bear load, over those of a sound gel
    scale: float  # on the usual resolution and path


def surveyed(gel: Similar) -> Survey:
    """Near the gel point, strands act in series, as longer ones. So do the long strands of a blend."""
    recipe = gel.recipe
    boxed = affordable_box(recipe.replace(strands=4000, swelling=1), nodes=20_000)
    box = boxed.cure(seed=0)
    if _holding(box) < _SPARSE:
        box = solid_box(boxed, _holding(box), seed=0)
    assert box.composition is not None
    if recipe.sol_fraction is not None:
        gel = gel._replace(recipe=recipe.replace(sol_fraction=None, conversion=box.composition.conversion))
    holding = _holding(box)
    modulus, _ = mean_modulus(box.spring_reference(), GaussianLaw(), warn_unless_converged)
    in_series = _SOUND_MODULUS * holding * boxed.thermal_energy / boxed.volume_per_strand / max(modulus, 1e-300)
    spread = recipe.strand_dispersity / 2
    return Survey(gel, holding, float(np.clip(math.sqrt(max(in_series, 1) * max(spread, 1)), 1, _MOST_SCALE)))


def solid_box(recipe: Recipe, holding: float, seed: int) -> Network:
    """The recipe's box, enlarged until as many strands hold as would in a sound gel. It spans every direction."""
    strands = min(recipe.strands / holding, _LARGEST_BOX / recipe.mean_kuhn_lengths)
    box = recipe.replace(strands=max(recipe.strands, round(strands))).cure(seed)
    if box.spanning < 3:
        raise ImpossibleError(
            f"recipe: it is too near its gel point to have a threshold: it spans a box in only {box.spanning} of 3 "
            "directions."
        )
    return box


def _holding(box: Network) -> float:
    assert box.composition is not None
    return min(1, (1 - box.composition.sol_fraction - box.composition.dangling_fraction) / _SOUND_HOLDING)
