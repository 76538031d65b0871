"""Polymers by their constants or their names."""

import difflib
import re
from collections.abc import Mapping
from dataclasses import KW_ONLY, MISSING, dataclass, field, fields
from typing import Any

from pydantic import create_model

from entnet_core.support.checks import number, shown
from entnet_core.support.errors import errors_after
from entnet_core.support.keys import Number
from entnet_core.support.sections import Section, checked_as

BOLTZMANN = 1.380649e-23  # J/K
AVOGADRO = 6.02214076e23  # per mol
ROOM_TEMPERATURE = 298.15  # K

# A bond that lasts a second bears these forces (Beyer, J. Chem. Phys. 112, 7307). We have no figure for C–O, so a
# backbone with it has that of C–C, as an estimate.
_CARBON, _SILOXANE = 3.81e-9, 3.14e-9
# PEO's backbone is 150 N/m for each monomer of 0.358 nm (Oesterhelt, Rief and Gaub, New J. Phys. 1, 6). The others are
# estimates: a zigzag of carbon is taken to be as stiff as that, and the open angles of a siloxane half as stiff.
_ZIGZAG = 54e-9
# In J/mol: the usual mean bond enthalpies.
_C_C, _C_DOUBLE_C, _C_O, _SI_O = 347e3, 614e3, 358e3, 452e3
# Each kind of backbone has its breaking force, its stiffness, and the energy of one monomer's bonds.
_VINYL = _CARBON, _ZIGZAG, 2 * _C_C
_DIENE = _CARBON, _ZIGZAG, 3 * _C_C + _C_DOUBLE_C
_ETHER = _CARBON, _ZIGZAG, _C_C + 2 * _C_O
_SILICONE = _SILOXANE, _ZIGZAG / 2, 2 * _SI_O
_COPOLYMER = _CARBON, _ZIGZAG, 1.52e6  # SBR's mean monomer, with 23.5% of styrene by mass
# By their names, of which the first is the one that is shown: five constants of the melt, the monomer's mass and the
# backbone. The five are from Everaers, Karimi-Varzaneh, Fleck, Hojdis and Svaneborg, Macromolecules 53, 1901 (2020).
_BUILT_IN = {
    ("PDMS", "poly(dimethylsiloxane)", "silicone"): (1.142e-9, 309.28, 970, 2.5e5, 298, 74.15, _SILICONE),
    ("PEO", "PEG", "polyethylene oxide", "polyethylene glycol"): (9.71e-10, 117.12, 1060, 2.25e6, 353, 44.05, _ETHER),
    ("polyisoprene", "PI", "natural rubber", "NR"): (9.34e-10, 128.6, 910, 7.2e5, 298, 68.12, _DIENE),
    ("polybutadiene", "PB", "PBD"): (8.28e-10, 90.5, 900, 9.5e5, 298, 54.09, _DIENE),
    ("SBR", "styrene-butadiene rubber"): (1.19e-9, 173.6, 913, 9.8e5, 298, 61.0, _COPOLYMER),
    ("polyisobutylene", "PIB"): (1.25e-9, 274.2, 918, 4.3e5, 298, 56.11, _VINYL),
    ("poly(ethyl acrylate)", "PEA"): (1.81e-9, 710.1, 1130, 4.5e5, 298, 100.12, _VINYL),
    ("poly(methyl acrylate)", "PMA"): (1.47e-9, 494.6, 1110, 3.1e5, 298, 86.09, _VINYL),
    ("polystyrene", "PS"): (1.78e-9, 725.34, 969, 2.5e5, 413, 104.15, _VINYL),
    ("PMMA", "poly(methyl methacrylate)"): (1.53e-9, 598, 1130, 3.9e5, 413, 100.12, _VINYL),
    ("polyethylene", "PE"): (1.37e-9, 150.4, 785, 3.25e6, 413, 28.05, _VINYL),
    # Estimates. A characteristic ratio of 8.5 gives the Kuhn length. Its melt has never been measured, so the
    # entanglement modulus follows from the packing length, as Ge·p³ = 0.0033·kT does on average for the polymers above.
    ("polyacrylamide", "PAAm", "PAM", "acrylamide"): (1.6e-9, 452, 1300, 1.2e6, 298, 71.08, _VINYL),
}
_OF_YOUR_OWN = (
    "For another, give Polymer(kuhn_length, kuhn_mass, density, entanglement_modulus), with the constants of its melt "
    "from a handbook. To fit a curve, the built-in polymer that is most like it will do."
)
# In K, to the nearest few degrees.
GLASS_TRANSITIONS = {
    "PDMS": 150,
    "PEO": 213,
    "polyisoprene": 203,
    "polybutadiene": 175,
    "SBR": 218,
    "polyisobutylene": 203,
    "poly(ethyl acrylate)": 249,
    "poly(methyl acrylate)": 283,
    "polystyrene": 373,
    "PMMA": 378,
    "polyacrylamide": 438,
}
# These are not made from a monomer and a divinyl. They are crosslinked as chains, or by their ends.
NO_RADICAL_CURE = "PDMS", "PEO", "polyisoprene", "polybutadiene", "SBR", "polyisobutylene", "polyethylene"
# Each range is wide enough for any polymer, and too narrow for the usual other units.
RANGES = {
    "kuhn_length": (1e-11, 1e-4, "m"),
    "kuhn_mass": (5, 1e10, "g/mol"),
    "density": (30, 3e4, "kg/m³"),
    "entanglement_modulus": (0, 1e8, "Pa"),
    "temperature": (100, 1500, "K"),
    "break_force": (1e-13, 1e-6, "N"),
    "backbone": (1e-12, 1e-3, "N"),
    "monomer_mass": (5, 1e10, "g/mol"),
    "bond_energy": (1e4, 1e12, "J/mol"),
}


@dataclass(frozen=True)
class Polymer:
    """A polymer's constants. `Polymer.named` gives those that are built in.

    Parameters
    ----------
    kuhn_length
        In m.
    kuhn_mass
        The molar mass of one Kuhn length, in g/mol.
    density
        Of the dry polymer, in kg/m³.
    entanglement_modulus
        ρRT/Me of the melt, in Pa. That is 5/4 of a handbook's plateau modulus.
    temperature
        At which those hold, in K.
    break_force
        At which the backbone breaks, in N. `Recipe.law` needs it.
    backbone
        The force that would double the length of a straight chain, in N. `Recipe.law` needs it.
    monomer_mass
        In g/mol. A radical cure needs it.
    bond_energy
        Of all the backbone's bonds in one monomer, in J/mol, for the estimate of Lake and Thomas.
    name
        What messages call it.
    """

    kuhn_length: float
    kuhn_mass: float
    density: float
    entanglement_modulus: float
    temperature: float = 298
    _: KW_ONLY
    break_force: float | None = None
    backbone: float | None = None
    monomer_mass: float | None = None
    bond_energy: float | None = None
    name: str = field(default="this polymer", compare=False, repr=False)

    def __post_init__(self) -> None:
        for constant in fields(self):
            value = getattr(self, constant.name)
            if constant.name in RANGES and not (value is None and constant.default is None):
                in_range(constant.name, value, constant.name)

    @staticmethod
    def named(name: str) -> "Polymer":
        """A built-in polymer.

        Parameters
        ----------
        name
            Such as "PDMS". Letter case, spaces and brackets do not matter, and PEG is PEO.

        Returns
        -------
        Polymer
        """
        synonyms = {_plain(one): names for names in _BUILT_IN for one in names}
        if isinstance(name, str) and (names := synonyms.get(_plain(name))):
            *melt, mass, (force, backbone, energy) = _BUILT_IN[names]
            bonds = {"monomer_mass": mass, "break_force": force, "backbone": backbone, "bond_energy": energy}
            return Polymer(*melt, **bonds, name=names[0])
        close = difflib.get_close_matches(_plain(str(name)), synonyms, 3, 0.5)
        guess = f" Did you mean {' or '.join(dict.fromkeys(synonyms[one][0] for one in close))}?" if close else ""
        known = ", ".join(names[0] for names in _BUILT_IN)
        raise ValueError(f"polymer: {shown(name)} is unknown.{guess} Choose from {known}. {_OF_YOUR_OWN}")

    @property
    def force(self) -> float:
        """kT over the Kuhn length, in N: the unit of the polymer laws."""
        return BOLTZMANN * self.temperature / self.kuhn_length

    @property
    def entanglement_density(self) -> float:
        """The entanglements of the dry polymer, per m³."""
        return self.entanglement_modulus / (BOLTZMANN * self.temperature)

    @property
    def kuhn_volume(self) -> float:
        """What one Kuhn length fills of the dry polymer, in m³."""
        return 1e-3 * self.kuhn_mass / (AVOGADRO * self.density)


def polymer_of(name: str, value: Any) -> Polymer:
    """From a polymer, its name, or a mapping of its constants."""
    if not isinstance(value, Mapping):
        return value if isinstance(value, Polymer) else Polymer.named(value)
    with errors_after(f"{name}: "):
        constants = checked_as(PolymerConstants, value)
        return Polymer(**constants.model_dump())


def plain_polymer(polymer: Polymer) -> str | dict[str, Any]:
    """As a file holds it: a built-in polymer's name, or else the constants. A name tells its solvent."""
    if any(polymer.name == names[0] for names in _BUILT_IN) and polymer == Polymer.named(polymer.name):
        return polymer.name
    constants = {name: float(value) for name in RANGES if (value := getattr(polymer, name)) is not None}
    return constants if polymer.name == "this polymer" else {"name": polymer.name} | constants


_CONSTANTS: Any = {
    constant.name: (Number | None, ... if constant.default is MISSING else constant.default)
    for constant in fields(Polymer)
    if constant.name in RANGES
}
PolymerConstants = create_model("Constants", __base__=Section, name=(str, "this polymer"), **_CONSTANTS)


def in_range(name: str, value: Any, kind: str) -> float:
    """A value of the `kind` of one of a polymer's constants, which a mistaken unit would put out of its range."""
    least, most, unit = RANGES[kind]
    if not least <= number(name, value) <= most:
        raise ValueError(f"{name}: {value:g} is not from {least:g} to {most:g}. It is in {unit}.")
    return float(value)


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())
