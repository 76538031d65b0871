"""Polymers by their constants or their names, and molar masses as people type them."""

import difflib
import re
from dataclasses import dataclass, field
from typing import Any

from entnet_core.support.checks import number, shown

BOLTZMANN = 1.380649e-23  # J/K
AVOGADRO = 6.02214076e23  # per mol

# From Everaers, Karimi-Varzaneh, Fleck, Hojdis and Svaneborg, Macromolecules 53, 1901 (2020).
_KNOWN = {
    "PDMS": (1.142e-9, 309.28, 970, 2.5e5, 298),
    "PEO": (9.71e-10, 117.12, 1060, 2.25e6, 353),
    "polyisoprene": (9.34e-10, 128.6, 910, 7.2e5, 298),
    "polybutadiene": (8.28e-10, 90.5, 900, 9.5e5, 298),
    "SBR": (1.19e-9, 173.6, 913, 9.8e5, 298),
    "polyisobutylene": (1.25e-9, 274.2, 918, 4.3e5, 298),
    "poly(ethyl acrylate)": (1.81e-9, 710.1, 1130, 4.5e5, 298),
    "poly(methyl acrylate)": (1.47e-9, 494.6, 1110, 3.1e5, 298),
    "polystyrene": (1.78e-9, 725.34, 969, 2.5e5, 413),
    "PMMA": (1.53e-9, 598, 1130, 3.9e5, 413),
    "polyethylene": (1.37e-9, 150.4, 785, 3.25e6, 413),
}
_OTHER_NAMES = {
    "PDMS": ("poly(dimethylsiloxane)", "silicone"),
    "PEO": ("PEG", "poly(ethylene oxide)", "poly(ethylene glycol)"),
    "polyisoprene": ("PI", "natural rubber", "NR"),
    "polybutadiene": ("PB", "PBD"),
    "SBR": ("styrene-butadiene rubber",),
    "polyisobutylene": ("PIB",),
    "poly(ethyl acrylate)": ("PEA",),
    "poly(methyl acrylate)": ("PMA",),
    "polystyrene": ("PS",),
    "PMMA": ("poly(methyl methacrylate)",),
    "polyethylene": ("PE",),
}

_MASS = re.compile(
    r"(?P<digits>[\d.,' ]*\d\.?(e[-+]?\d+)?) ?(?P<prefix>[kKM]?)(g ?/ ?mol|g[ ·*.]?mol\^?-1|[Dd]a?|daltons?)?"
)


@dataclass(frozen=True)
class Polymer:
    """A polymer's constants, in m, g/mol, kg/m³, Pa and K. `kuhn_mass` is the molar mass of one Kuhn length."""

    kuhn_length: float
    kuhn_mass: float
    density: float
    entanglement_modulus: float
    temperature: float = 298
    name: str = field(default="this polymer", kw_only=True, compare=False, repr=False)

    def __post_init__(self) -> None:
        # Each range is wide enough for any polymer, and too narrow for the usual other units.
        for name, least, most, unit in (
            ("kuhn_length", 1e-11, 1e-4, "m"),
            ("kuhn_mass", 5, 1e10, "g/mol"),
            ("density", 30, 3e4, "kg/m³"),
            ("entanglement_modulus", 0, 1e8, "Pa"),
            ("temperature", 100, 1500, "K"),
        ):
            if not least <= (value := number(name, getattr(self, name))) <= most:
                raise ValueError(f"{name}: {value:g} is not from {least:g} to {most:g}. It is in {unit}.")

    @staticmethod
    def named(name: str) -> "Polymer":
        """A built-in polymer, such as "PDMS". Letter case, spaces and brackets do not matter, and PEG is PEO."""
        names = {_plain(other): own for own, others in _OTHER_NAMES.items() for other in (own, *others)}
        if isinstance(name, str) and _plain(name) in names:
            return Polymer(*_KNOWN[names[_plain(name)]], name=names[_plain(name)])
        near = dict.fromkeys(names[close] for close in difflib.get_close_matches(_plain(str(name)), names, 3, 0.5))
        guess = f" Did you mean {' or '.join(near)}?" if near else ""
        raise ValueError(
            f"polymer: {shown(name)} is unknown.{guess} Choose from {', '.join(_KNOWN)}, or give a Polymer."
        )

    @property
    def force(self) -> float:
        """kT over the Kuhn length, in N: the unit of the polymer laws."""
        return BOLTZMANN * self.temperature / self.kuhn_length

    @property
    def kuhn_volume(self) -> float:
        """What one Kuhn length fills of the dry polymer, in m³."""
        return 1e-3 * self.kuhn_mass / (AVOGADRO * self.density)


def molar_mass(name: str, value: Any) -> float:
    """In g/mol, from a number or from text such as "12 kg/mol" or "12 kDa"."""
    if not isinstance(value, str):
        return number(name, value, above=0)
    text = " ".join(value.replace("\u2212", "-").replace("⁻¹", "-1").replace("E", "e").split())
    if not (match := _MASS.fullmatch(text)):
        raise ValueError(f'{name}: {shown(value)} is not a molar mass, such as 12000, "12 kg/mol" or "12 kDa".')
    digits, factor = match["digits"], {"": 1, "k": 1e3, "K": 1e3, "M": 1e6}[match["prefix"]]
    is_grouped = re.fullmatch(r"[1-9]\d{0,2}([,' ]\d{3})+", digits)
    if is_grouped and "," in digits and factor > 1:
        raise ValueError(f"{name}: the comma in {shown(value)} could be decimal, or separate thousands. Use a point.")
    plain = re.sub("[,' ]", "", digits) if is_grouped else digits.replace(",", ".")
    try:
        return number(name, factor * float(plain), above=0)
    except ValueError:
        raise ValueError(f"{name}: {shown(value)} is not a positive molar mass.") from None


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())
