"""Recipes that cannot be, and boxes that are too small to stand for theirs. In a sweep each is NaN, with its cause."""

import math

import numpy as np

from entnet_core.gels.mixture import Mixture
from entnet_core.gels.polymers import GLASS_TRANSITIONS
from entnet_core.model.composition import Composition
from entnet_core.model.network import MOST_VOLUME_FRACTION
from entnet_core.support.errors import ImpossibleError, warn_of_assumption

# A sol fraction that is missed by less than this is within the scatter of one sample, and of an extraction.
_SOL_SCATTER = 0.02
_CONVERSION_SCATTER = 0.01
# A conversion of 1 means as far as the cure goes. The last few groups never find a partner.
_LEFT_BY_A_FULL_CURE = 0.05
_SOLVENT_GLASS_TRANSITION = 117  # K, as toluene has
_MOST_MISSED_MASS = 0.03  # of a blend, since each part has a whole number of strands


def check_possible(recipe: Mixture) -> None:
    """What is known before the cure, whatever the size of the box."""
    if recipe.overlap < 1:
        raise ImpossibleError(
            f"concentration: {recipe.concentration:.3g} is far below overlap, with {recipe.overlap:.2g} strands in a "
            "coil's volume. Nothing diffuses in this cure, so it cannot give a real gel. Overlap is at "
            f"{recipe.concentration / recipe.overlap:.2g}."
        )
    first = 0.0 if recipe.within is None else recipe.within.volume_fraction or 0.0
    if first + recipe.concentration > MOST_VOLUME_FRACTION:
        raise ImpossibleError(
            f"concentration: {recipe.concentration:.3g} and the first network's {first:.3g} add up to a volume "
            "fraction above 1. Swell the first network, or lower the concentration."
        )
    check_is_rubbery(recipe, first)


def check_is_rubbery(recipe: Mixture, first_network: float = 0.0) -> None:
    """A solvent lowers the glass transition, by Fox's rule. `first_network` is that one's volume fraction."""
    if dry := GLASS_TRANSITIONS.get(recipe.polymer.name):
        polymer = min((first_network + recipe.concentration) / recipe.swelling, 1)
        glassy_below = 1 / (polymer / dry + (1 - polymer) / _SOLVENT_GLASS_TRANSITION)
        if recipe.kelvin < glassy_below:
            raise ImpossibleError(
                f"temperature: at {recipe.kelvin:g} K this {recipe.polymer.name} is a glass, and no rubber. Its glass "
                f"transition is near {glassy_below:.0f} K." + (" For a gel, give its `concentration`." * (polymer == 1))
            )


def check_box(recipe: Mixture) -> None:
    """Whether the recipe's own box has room for its strands."""
    key, strands = "strands" if recipe.within is None else "within", recipe.strands_in_pot
    side = (strands * recipe.volume_per_strand) ** (1 / 3)
    masses, moles = np.array(list(recipe.strand_masses.items())).T
    longest = math.sqrt(masses.max() / recipe.polymer.kuhn_mass) * recipe.polymer.kuhn_length
    needed = least_strands(recipe)
    message = f"{key}: the box is {1e9 * side:.3g} nm wide, less than a coil of {1e9 * longest:.3g} nm"
    if side < longest and len(masses) > 1:
        raise ImpossibleError(f"{message} of the blend's long strands. It needs at least {needed:,} strands.")
    if side < longest:
        warn_of_assumption(f"{message}, so each strand meets its own images. {needed:,} strands would fill a coil.")

    molecules = round(2 * strands / recipe.functionality) if recipe.linking == "stars" else strands
    missed = np.abs(blend_counts(moles, molecules) / molecules - moles) @ masses / (moles @ masses)
    if missed > _MOST_MISSED_MASS:
        raise ImpossibleError(
            f"{key}: {strands:,} strands are too few to hold the blend's parts in their proportions, so {missed:.0%} "
            f"of its mass would be missed. {needed:,} would do."
        )


def least_strands(recipe: Mixture) -> int:
    """With which `check_box` has nothing to say."""
    blend = recipe.strand_masses
    for_a_coil = recipe.overlap * (max(blend) / blend.mean) ** 1.5
    for_proportions = sum(blend) / blend.mean / _MOST_MISSED_MASS * recipe.functionality / 2 if len(blend) > 1 else 2
    return math.ceil(max(1.001 * for_a_coil, for_proportions))


def blend_counts(mole_fractions: np.ndarray, molecules: int) -> np.ndarray:
    """How many of the molecules each part of a blend gets."""
    return np.diff(np.rint(molecules * np.cumsum([0, *mole_fractions])).astype(int))


def check_aims(recipe: Mixture, reached: Composition, possible_reactions: int) -> None:
    """Whether the cure is the one that was asked for."""
    if (sol := recipe.sol_fraction) is not None:
        if reached.sol_fraction > sol + _SOL_SCATTER:
            raise ImpossibleError(
                f"sol_fraction: {sol:g} is out of reach. A full cure leaves {reached.sol_fraction:.3f}."
            )
        if reached.sol_fraction < sol - _SOL_SCATTER:
            raise ImpossibleError(
                f"sol_fraction: this box comes to {reached.sol_fraction:.3f}, not {sol:g}. Near the gel point one "
                "reaction adds that much to its gel. More `strands` come closer."
            )
        return
    allowed = _LEFT_BY_A_FULL_CURE if recipe.conversion == 1 else _CONVERSION_SCATTER
    if reached.conversion >= recipe.conversion - allowed - 1 / possible_reactions:
        return
    message = f"conversion: it reaches {reached.conversion:.3f}, since the other groups have no partner within reach."
    if recipe.conversion < 1:
        raise ImpossibleError(f"{message} So {recipe.conversion:g} cannot be. For a full cure, give 1.")
    warn_of_assumption(message)
