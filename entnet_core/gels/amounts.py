"""Molar masses, blends and concentrations, as chemists write them."""

import re
from collections.abc import Mapping
from typing import Any, NoReturn

from entnet_core.gels.polymers import Polymer
from entnet_core.support.checks import fraction, number, shown
from entnet_core.support.errors import errors_after
from entnet_core.support.keys import Fraction
from entnet_core.support.sections import checked_as
from entnet_core.support.units import converted, split_quantity

WATER_DENSITY = 997.0  # kg/m³ at 298 K
_DALTONS = r"[Dd]a?|daltons?"
_IN_WATER = "PEO", "polyacrylamide"
# What may follow a per cent sign.
BY_VOLUME = "vol", "v/v", "volume"
MASS_PER_VOLUME = "w/v", "m/v", "wt/vol", "wt/v"
BY_MASS = "wt", "w/w", "m/m", "wt/wt", "mass", "weight"


class Blend(dict[float, float]):
    """Mole fractions, by molar mass in g/mol."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(tuple(self.items()))

    def __reduce__(self) -> tuple[type, tuple[dict[float, float]]]:
        return Blend, (dict(self),)

    def _refuse(self, *arguments: Any, **keys: Any) -> NoReturn:
        raise TypeError("a blend is frozen, as its recipe is. Use recipe.replace(strand_mass=...).")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    @property
    def mean(self) -> float:
        return sum(mass * moles for mass, moles in self.items())


def molar_mass(name: str, value: Any) -> float:
    """In g/mol, from a number or from text such as "12 kg/mol", "12 kDa" or "12k"."""
    if not isinstance(value, str):
        return number(name, value, above=0)
    size, unit = split_quantity(name, value, comma_groups_in=("", "g.*", _DALTONS))
    # A dalton is a g/mol here, and catalogues leave it out after a prefix.
    unit = re.sub(rf"^([kKM]?)({_DALTONS})?$", r"\1g/mol", unit) if unit else ""
    grams = converted(size, re.sub("^K", "k", unit), "g/mol") if unit else size
    if grams is None:
        raise ValueError(f'{name}: {shown(value)} is not a molar mass, such as 12000, "12 kg/mol" or "12 kDa".')
    if not 0 < grams < float("inf"):
        raise ValueError(f"{name}: {shown(value)} is not a positive molar mass.")
    return grams


def mass_or_blend(name: str, value: Any) -> float | Blend:
    """One molar mass, or a mapping from several to their mole fractions."""
    if not isinstance(value, Mapping):
        return molar_mass(name, value)
    with errors_after(f"{name}: "):
        fractions = [checked_as(Fraction, moles) for moles in value.values()]  # which a YAML file gives as text
    blend = Blend(sorted(zip((molar_mass(name, mass) for mass in value), fractions, strict=True)))
    if len(blend) < len(value):
        raise ValueError(f"{name}: a mass of {shown(value)} is repeated. Give each once.")
    total = sum(blend.values())
    if abs(total - 1) > 0.0101:  # thirds may be typed as 0.33
        raise ValueError(f"{name}: the mole fractions of {shown(value)} add up to {total:g}, not to 1.")
    return Blend({mass: round(moles / total, 12) for mass, moles in blend.items() if moles})


def volume_fraction(name: str, value: Any, polymer: Polymer) -> float:
    """The polymer's, from that fraction itself, or from text such as "60 g/L", "6 wt%", "6 %w/v" or "6 vol%"."""
    if not isinstance(value, str):
        return fraction(name, value)
    size, unit = split_quantity(name, value)
    kind = per_cent_of(unit)
    if not unit:
        return fraction(name, size)
    if kind in BY_VOLUME:
        found = size / 100
    elif kind in (*MASS_PER_VOLUME, "t"):
        found = 10 * size / polymer.density
    elif kind in BY_MASS:
        found = _of_mass_fraction(name, size / 100, polymer) if 0 <= size <= 100 else size / 100
    elif kind == "":
        raise ValueError(
            f'{name}: {shown(value)} could be by mass or by volume. Write "{size:g} wt%", "{size:g} %w/v" '
            f'or "{size:g} vol%", or the volume fraction as a number.'
        )
    elif (grams_per_litre := converted(size, unit, "g/L")) is not None:
        found = grams_per_litre / polymer.density
    elif (moles_per_litre := converted(size, unit, "mol/L")) is not None:
        found = _of_molarity(name, moles_per_litre, polymer)
    else:
        raise ValueError(f'{name}: {shown(value)} is not a concentration, such as 0.06, "60 g/L", "6 wt%" or "6 %w/v".')
    if not 0 <= found <= 1:
        raise ValueError(f"{name}: {shown(value)} is a volume fraction of {found:.3g}, which is not from 0 to 1.")
    return found


def per_cent_of(unit: str) -> str | None:
    """What stands beside a per cent sign, as "w/v" does; None if the unit has no such sign."""
    return re.sub(r"[%\s().]|by", "", unit.lower()) if "%" in unit else None


def check_in_water(name: str, polymer: Polymer) -> None:
    if polymer.name not in _IN_WATER:
        raise ValueError(
            f"{name}: wt% needs the solvent's density, and that of {polymer.name} is not known to be water. "
            "Give g/L or %w/v."
        )


def _of_molarity(name: str, moles_per_litre: float, polymer: Polymer) -> float:
    if not polymer.monomer_mass:
        raise ValueError(f"{name}: a molarity counts monomers, so the polymer needs its `monomer_mass`.")
    return moles_per_litre * polymer.monomer_mass / polymer.density


def _of_mass_fraction(name: str, by_mass: float, polymer: Polymer) -> float:
    """The volumes of the polymer and of water add."""
    if by_mass < 1:
        check_in_water(name, polymer)
    volume = by_mass / polymer.density
    return volume / (volume + (1 - by_mass) / WATER_DENSITY)
