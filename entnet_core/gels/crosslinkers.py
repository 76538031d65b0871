"""A crosslinker as it is weighed in, and how much of it a radical cure wastes."""

import re
from typing import Any, NamedTuple

from entnet_core.gels.amounts import BY_MASS, MASS_PER_VOLUME, WATER_DENSITY, check_in_water, per_cent_of
from entnet_core.gels.polymers import Polymer
from entnet_core.support.checks import shown
from entnet_core.support.units import converted, split_quantity

BIS, DICUMYL_PEROXIDE = 154.17, 270.37  # g/mol
# These two are calibrated on polyacrylamide gels, as docs/validation.md describes. Both are strands in a coil's volume.
RING_OVERLAP = 8.0  # at which a hanging vinyl group meets its own chain as often as another
LEAST_OVERLAP = 1.2  # below which a new link only ties together chains that are linked already
_SPELLINGS = '"{0} %w/v", "{0} g/L", "{0} mM", "{0} %C", "{0} mol%" or "{0} phr"'


class Amount(NamedTuple):
    size: float
    unit: str  # g/L, mol/L, wt%, %C, mol% or phr


def amount_of(name: str, value: Any) -> Amount:
    """From text such as "0.1 %w/v". A number alone is refused, since laboratories mean six things by it."""
    size, unit = split_quantity(name, value) if isinstance(value, str) else (value, "")
    kind = per_cent_of(unit)
    if not unit or kind == "":
        raise ValueError(
            f"{name}: {shown(value)} is ambiguous. Write {_SPELLINGS.format(str(size).removesuffix('.0'))}."
        )
    if re.fullmatch(r": ?1", unit) and size > 0:
        share = f"{100 / (size + 1):.3g}"
        raise ValueError(
            f"{name}: {shown(value)} could be by mass or by moles. By mass, as a stock of acrylamide and bis is, write "
            f'"{share} %C". By moles, write "{100 / size:.3g} mol%".'
        )
    if kind in MASS_PER_VOLUME:
        amount = Amount(10 * size, "g/L")
    elif kind in BY_MASS:
        amount = Amount(size, "wt%")
    elif kind in ("c", "mol", "mole"):
        amount = Amount(size, "%C" if kind == "c" else "mol%")
    elif unit.lower() == "phr":
        amount = Amount(size, "phr")
    elif (grams := converted(size, unit, "g/L")) is not None:
        amount = Amount(grams, "g/L")
    elif (moles := converted(size, unit, "mol/L")) is not None:
        amount = Amount(moles, "mol/L")
    else:
        raise ValueError(f"{name}: {shown(value)} is not an amount, such as {_SPELLINGS.format(1)}.")
    if not 0 < amount.size < (100 if "%" in amount.unit else float("inf")):
        raise ValueError(f"{name}: {shown(value)} is not above 0, or is not below 100%.")
    return amount


def grams_per_gram(crosslinker: str, molar_mass: float, polymer: Polymer, concentration: float) -> float:
    """The crosslinker's mass over the polymer's, at this volume fraction of polymer."""
    size, unit = amount_of("crosslinker", crosslinker)
    polymer_per_litre = concentration * polymer.density
    if unit in ("g/L", "mol/L"):
        return size * (molar_mass if unit == "mol/L" else 1) / polymer_per_litre
    if unit == "wt%":  # of the whole mix
        if concentration < 1:
            check_in_water("crosslinker", polymer)
        return size / 100 * (1 + (1 - concentration) * WATER_DENSITY / polymer_per_litre)
    if unit == "%C":  # of the monomer and the crosslinker together
        return size / (100 - size)
    if unit == "phr":
        return size / 100
    if not polymer.monomer_mass:
        raise ValueError("crosslinker: mol% counts monomers, so the polymer needs its `monomer_mass`.")
    return size / 100 * molar_mass / polymer.monomer_mass


def monomer_of_total(total: float, crosslinker: str, molar_mass: float, polymer: Polymer) -> float:
    """The polymer's volume fraction, from that which %T gives for the monomer and the crosslinker together."""
    ratio = grams_per_gram(crosslinker, molar_mass, polymer, total)
    is_per_volume = amount_of("crosslinker", crosslinker).unit in ("g/L", "mol/L", "wt%")
    if is_per_volume and ratio >= 1:
        raise ValueError(f"crosslinker: {shown(crosslinker)} is no less than the %T, which includes it.")
    return total * (1 - ratio) if is_per_volume else total / (1 + ratio)


def radical_efficiency(ideal_overlap: float) -> float:
    """The fraction of a divinyl that links two chains. The rest closes small rings, which cut nothing.

    `ideal_overlap` is P, the strands in a coil's volume if none were wasted. A divinyl that has joined one chain finds
    another with the chance P/(P + P₀). The strands that result are longer, and have the overlap P/√efficiency.
    """
    return min(ideal_overlap / (ideal_overlap + RING_OVERLAP), (ideal_overlap / LEAST_OVERLAP) ** 2)
