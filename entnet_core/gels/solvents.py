"""Swelling to equilibrium: a solvent's pressure, by Flory and Huggins, against the network's own mean stress."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from entnet_core.gels.polymers import AVOGADRO, ROOM_TEMPERATURE
from entnet_core.gels.recipe import Recipe
from entnet_core.gels.shortening import NODES_IN_A_BOX, affordable_box
from entnet_core.model.laws.base import Law, check_polymer_law
from entnet_core.model.network import Network
from entnet_core.solver.relaxation import relax
from entnet_core.support.checks import instance, number, shown
from entnet_core.support.errors import ImpossibleError, warn_of_assumption

_DRY = 1 - 1e-12  # the largest volume fraction


@dataclass(frozen=True)
class Solvent:
    """A solvent, as it is for one polymer.

    Parameters
    ----------
    chi
        Flory and Huggins's χ. Below 1/2 the solvent is a good one.
    molar_volume
        In m³/mol. Water has 1.8e-5.
    """

    chi: float
    molar_volume: float

    def __post_init__(self) -> None:
        number("chi", self.chi, above=-100, below=1000)
        if not 1e-6 <= number("molar_volume", self.molar_volume) <= 0.1:
            raise ValueError(f"molar_volume: {self.molar_volume:g} is not from 1e-06 to 0.1. It is in m³/mol.")


class _Pair(NamedTuple):
    solvent: Solvent
    most_polymer: float  # the volume fraction up to which its χ holds


_TOLUENE, _WATER, _ROOM = 1.069e-4, 1.807e-5, 298
# PEO's χ is from Merrill, Dennison and Sung (Biomaterials 14, 1117), for volume fractions of 0.04 to 0.2. The others
# are estimates: the values that are usually quoted for swollen networks. All are for 25 °C.
_PAIRS = {
    ("PEO", "water"): _Pair(Solvent(0.426, _WATER), 0.2),
    ("polyacrylamide", "water"): _Pair(Solvent(0.48, _WATER), 0.3),
    ("PDMS", "toluene"): _Pair(Solvent(0.465, _TOLUENE), 0.4),
    ("polyisoprene", "toluene"): _Pair(Solvent(0.39, _TOLUENE), 0.4),
}


def swelling_ratio(recipe: Recipe, solvent: Solvent | str, *, law: Law | None = None, seed: int = 0) -> float:
    """The volume of a gel at equilibrium in a bath, over its volume when cured. Its sol is washed out.

    Parameters
    ----------
    recipe
        Its `swelling` plays no part.
    solvent
        Or a name: "water" for PEG and polyacrylamide, "toluene" for PDMS and polyisoprene.
    law
        By default the recipe's own, or else `FreelyJointedLaw()`.
    seed
        Of the cure.

    Returns
    -------
    float
        For `Network.swollen`, or a recipe's `swelling`. Below 1 the gel shrinks, at most to the dry polymer.

    Examples
    --------
    >>> rubber = en.Recipe("PDMS", "12 kg/mol", conversion=0.95, strands=1000)
    >>> round(en.swelling_ratio(rubber, "toluene"))
    4
    """
    instance("recipe", recipe, Recipe)
    solvent_for(recipe, solvent)
    check_polymer_law(law := law or recipe.usual_law)
    box = affordable_box(recipe.replace(swelling=1), NODES_IN_A_BOX)
    return equilibrium_ratio(box.cure(seed), recipe, solvent, law)


def solvent_for(recipe: Recipe, solvent: Any) -> Solvent:
    return solvent if isinstance(solvent, Solvent) else _pair(recipe, solvent).solvent


def osmotic_pressure(solvent: Solvent, volume_fraction: float, thermal_energy: float) -> float:
    """In Pa, at this volume fraction of polymer."""
    polymer = min(volume_fraction, _DRY)
    return (
        -AVOGADRO * thermal_energy / solvent.molar_volume * (math.log1p(-polymer) + polymer + solvent.chi * polymer**2)
    )


def equilibrium_ratio(gel: Network, recipe: Recipe, solvent: Solvent | str, law: Law) -> float:
    """For this network of the recipe, as it was cured."""
    from scipy.optimize import brentq

    liquid = solvent_for(recipe, solvent)
    cured_fraction = gel.volume_fraction
    if not cured_fraction:
        raise ValueError("within: the first network has no `volume_fraction`, so the gel's polymer content is unknown.")
    states = {}

    def excess_pressure(log_ratio: float) -> float:
        if log_ratio not in states:
            states[log_ratio] = relax(gel.swollen(math.exp(log_ratio)).with_loading("held"), law, 1.0)
        pressure = osmotic_pressure(liquid, cured_fraction / math.exp(log_ratio), recipe.thermal_energy)
        stress = float(np.trace(states[log_ratio].stress)) / 3
        return math.asinh(pressure / abs(stress)) - math.asinh(math.copysign(1, stress))  # which is nearly straight

    low = math.log(cured_fraction / _DRY)
    if excess_pressure(low) <= 0:
        return cured_fraction
    while excess_pressure(high := low + 1) > 0:
        low = high
    found = brentq(excess_pressure, low, high, xtol=1e-7)
    if states[found].max_stretch >= law.break_stretch:
        raise ImpossibleError("solvent: the gel swells until its strands break, so it has no equilibrium in this bath.")
    if isinstance(solvent, str):
        _warn_outside_its_range(recipe, solvent, cured_fraction / math.exp(found))
    return math.exp(found)


def _pair(recipe: Recipe, name: Any) -> _Pair:
    if isinstance(name, str) and (pair := _PAIRS.get((recipe.polymer.name, name.strip().lower()))):
        return pair
    known = ", ".join(f"{polymer} in {solvent}" for polymer, solvent in _PAIRS)
    raise ValueError(
        f"solvent: χ is unknown for {recipe.polymer.name} in {shown(name)}. Give Solvent(chi, molar_volume), or in a "
        f"study {{chi: ..., molar_volume: ...}}, with the volume in m³/mol. Built in are {known}."
    )


def _warn_outside_its_range(recipe: Recipe, name: str, polymer_fraction: float) -> None:
    pair = _pair(recipe, name)
    temperature = ROOM_TEMPERATURE if recipe.polymer.name == "PEO" and not recipe.temperature else recipe.kelvin
    known = f"solvent: the χ of {recipe.polymer.name} in {name} holds"
    if abs(temperature - _ROOM) > 15:
        warn_of_assumption(f"{known} near {_ROOM} K, but the recipe is at {temperature:g} K. Give `temperature`.")
    if polymer_fraction > pair.most_polymer:
        message = f"{known} up to a volume fraction of {pair.most_polymer}, but this gel has {polymer_fraction:.2f}."
        warn_of_assumption(message)
