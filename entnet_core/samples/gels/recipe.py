"""What goes into the pot, checked before anything is cured."""

import math
from typing import Any, NamedTuple

from entnet_core.model.network import MAX_NODES
from entnet_core.samples.gels.polymers import BOLTZMANN, Polymer, molar_mass
from entnet_core.support.checks import choice, fraction, number, shown, whole

LINKINGS = ("ends", "stars", "random")
MAX_KUHN_LENGTHS = 100_000_000  # in the whole pot
_DEFAULTS = {"functionality": 4, "stoichiometry": 1, "mono_fraction": 0, "chain_mass": None}
# The keys that mean nothing for a way of linking.
_UNUSED = {
    "ends": ("chain_mass",),
    "stars": ("chain_mass", "mono_fraction"),
    "random": ("functionality", "stoichiometry", "mono_fraction"),
}


class Recipe(NamedTuple):
    """The arguments of `cure`, with the masses as numbers of Kuhn lengths."""

    polymer: Polymer
    length: float
    strands: int
    linking: str
    functionality: int
    stoichiometry: float
    conversion: float
    sol_fraction: float | None
    dispersity: float
    mono_fraction: float
    mono_length: float
    chain_length: float
    concentration: float

    @property
    def mean_length(self) -> float:
        return self.length + self.mono_fraction * (self.mono_length - self.length)

    @property
    def volume_per_strand(self) -> float:
        return self.mean_length * self.polymer.kuhn_volume / self.concentration

    @property
    def links_per_volume(self) -> float:
        """The entanglements of the dry polymer."""
        return self.polymer.entanglement_modulus / (BOLTZMANN * self.polymer.temperature)

    @property
    def most_nodes(self) -> float:
        """Crosslinks and entanglements, if every strand held."""
        links = self.links_per_volume * self.concentration**2 * self.volume_per_strand
        return self.strands * (2 / self.functionality + links)

    def gel_point(self) -> float:
        """The conversion at which a tree of these molecules becomes infinite, by Flory and Stockmayer."""
        excess = max(self.stoichiometry, 1 / self.stoichiometry)
        if self.linking == "random":
            return self.length / (self.chain_length * self.dispersity)
        if self.linking == "stars":
            return math.sqrt(excess) / (self.functionality - 1)
        bridging = 2 * (1 - self.mono_fraction) / (2 - self.mono_fraction)  # the share of the ends on whole strands
        return math.sqrt(excess / ((self.functionality - 1) * bridging))


def checked_recipe(polymer: Any, strand_mass: Any, volume: float | None = None, **given: Any) -> Recipe:
    """`given` holds the other keywords of `cure`. A `volume` sets the number of strands."""
    polymer = polymer if isinstance(polymer, Polymer) else Polymer.named(polymer)
    linking = choice("linking", given["linking"], LINKINGS)
    for key in _UNUSED[linking]:
        if given[key] != _DEFAULTS[key]:
            raise ValueError(f"{key}: it has no meaning with linking {linking!r}.")
    if linking == "random" and given["chain_mass"] is None:
        raise ValueError("chain_mass: random linking needs the mass of the chains before they are crosslinked.")
    if given["sol_fraction"] is not None and given["conversion"] != 1:
        raise ValueError("sol_fraction: it stands in place of `conversion`. Give one of the two.")
    length = _kuhn_lengths("strand_mass", strand_mass, polymer)
    recipe = Recipe(
        polymer=polymer,
        length=length,
        strands=whole("strands", given["strands"], 2),
        linking=linking,
        functionality=_within("functionality", whole("functionality", given["functionality"], 3), 3, 1000),
        stoichiometry=_within("stoichiometry", number("stoichiometry", given["stoichiometry"]), 0.01, 50),
        conversion=fraction("conversion", given["conversion"]),
        sol_fraction=None if given["sol_fraction"] is None else fraction("sol_fraction", given["sol_fraction"]),
        dispersity=_within("dispersity", number("dispersity", given["dispersity"]), 1, 10),
        mono_fraction=_within("mono_fraction", fraction("mono_fraction", given["mono_fraction"]), 0, 0.999),
        mono_length=_kuhn_lengths("mono_mass", given["mono_mass"], polymer, 0) if given["mono_mass"] else length,
        chain_length=_kuhn_lengths("chain_mass", given["chain_mass"], polymer) if linking == "random" else length,
        concentration=_within("concentration", fraction("concentration", given["concentration"]), 1e-4, 1),
    )
    if volume is not None:
        recipe = recipe._replace(strands=round(volume / recipe.volume_per_strand))
    _check_size(recipe, "strands" if volume is None else "within")
    return recipe


def _kuhn_lengths(name: str, mass: Any, polymer: Polymer, least: float = 2) -> float:
    grams = molar_mass(name, mass)
    hint = f' Masses are in g/mol: for kg/mol, write "{grams:g} kg/mol".' if grams < 1000 else ""
    if grams < max(least, 0.2) * polymer.kuhn_mass:
        raise ValueError(
            f"{name}: {grams:g} g/mol is under {'two Kuhn lengths' if least else 'a fifth of a Kuhn length'} of "
            f"{polymer.name}, of {polymer.kuhn_mass:g} g/mol each, and too short to be a coil.{hint}"
        )
    return grams / polymer.kuhn_mass


def _within(name: str, value: Any, least: float, most: float) -> Any:
    if not least <= value <= most:
        raise ValueError(f"{name}: {shown(value)} is not from {least:g} to {most:g}.")
    return value


def _check_size(recipe: Recipe, key: str) -> None:
    lengths = recipe.strands * recipe.mean_length
    if recipe.strands < 2 or lengths < recipe.chain_length:
        raise ValueError(f"{key}: the box has room for only {recipe.strands} strands. Give a larger sample.")
    if lengths > MAX_KUHN_LENGTHS or recipe.most_nodes > MAX_NODES or recipe.strands > MAX_NODES / 4:
        raise ValueError(
            f"{key}: {recipe.strands:,} strands have {lengths:,.0f} Kuhn lengths and {recipe.most_nodes:,.0f} nodes. "
            f"The limits are {MAX_NODES // 4:,}, {MAX_KUHN_LENGTHS:,} and {MAX_NODES:,}."
        )
