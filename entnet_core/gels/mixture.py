"""The keys of a recipe, and the numbers that follow from them before anything is cured."""

import math
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, ConfigDict, Field, ValidationInfo

from entnet_core.gels.amounts import Blend, mass_or_blend, molar_mass, volume_fraction
from entnet_core.gels.crosslinkers import BIS, DICUMYL_PEROXIDE, amount_of, grams_per_gram, radical_efficiency
from entnet_core.gels.polymers import BOLTZMANN, ROOM_TEMPERATURE, Polymer, in_range, polymer_of
from entnet_core.model import periodic
from entnet_core.model.network import Network
from entnet_core.support.checks import shown
from entnet_core.support.keys import Axis, Fraction, Number, Positive, Whole, at_least, between, one_of
from entnet_core.support.sections import Section, read_by, without_its_name
from entnet_core.support.units import quantity

LINKINGS = "ends", "stars", "random", "radical"


def _concentration(value: Any, known: ValidationInfo) -> float:
    if "polymer" not in known.data:  # which has an error of its own
        return 1.0
    with without_its_name():
        return volume_fraction("concentration", value, known.data["polymer"])


def _first_network(within: Any) -> Network:
    if not isinstance(within, Network) or within.units != "SI" or within.box is None or len(within.box) != 3:
        raise ValueError(f"{shown(within)} is not a periodic network in SI units, such as `cure` gives.")
    sides = within.box.diagonal()
    if not periodic.is_rectangular(within.box) or sides.max() > (1 + 1e-6) * sides.min() or within.fixed.any():
        raise ValueError("its box must be a cube, with no grips.")
    if within.break_stretch is not None:
        raise ValueError("its chains must break by their law, with no `break_stretch` of their own.")
    return within


def _kelvin(name: str, value: Any) -> float:
    return in_range(name, quantity(name, value, "K", "25 °C"), "temperature")


def newtons(name: str, value: Any) -> float:
    """A bond's breaking force, from a number in N or from text."""
    return in_range(name, quantity(name, value, "N", "1.5 nN"), "break_force")


Mass = Annotated[float, read_by(molar_mass)]
_MassOrZero = Annotated[float, read_by(lambda name, value: 0.0 if value in (0, "0", None) else molar_mass(name, value))]
Force = Annotated[float, read_by(newtons)]


def _crosslinker(name: str, value: Any) -> str:
    amount_of(name, value)
    return " ".join(value.split())


def linking_of(keys: Mapping[str, Any]) -> str:
    """The way of linking that these keys imply."""
    if keys.get("star_mass"):
        return "stars"
    if keys.get("chain_mass"):
        return "random"
    return "radical" if keys.get("monomers_per_crosslinker") or keys.get("crosslinker") else "ends"


class Mixture(Section):
    """What goes into the pot. `Recipe` adds the ways to check, cure and keep it."""

    model_config = ConfigDict(arbitrary_types_allowed=True)

    polymer: Annotated[Polymer, read_by(polymer_of)] = Field(
        description="A name such as PDMS, or a polymer's own constants."
    )
    strand_mass: Annotated[Blend | float, read_by(mass_or_blend)] | None = Field(
        None, description="The number average from crosslink to crosslink. A blend maps masses to mole fractions."
    )
    strands: Annotated[Whole, at_least(2)] = Field(10_000, description="How many strands the pot holds.")
    linking: Annotated[str, one_of(LINKINGS), Axis] = Field(
        "ends",
        description="`ends` for linear strands and small crosslinkers; `stars` for two kinds of star that join only "
        "each other; `random` for long chains, crosslinked where they touch; `radical` for a monomer and a divinyl. "
        "By default it follows from the other keys.",
    )
    functionality: Annotated[Whole, between(3, 1000)] = Field(
        4, description="Sites on a crosslinker, or arms on a star."
    )
    stoichiometry: Annotated[Number, between(0.01, 50)] = Field(
        1.0, description="Sites over strands' ends, or one kind of star over the other."
    )
    conversion: Fraction = Field(1.0, description="The fraction of the scarcer group that reacts.")
    sol_fraction: Fraction | None = Field(
        None, description="In place of `conversion`: cure until only this fraction of the mass is outside the gel."
    )
    dispersity: Annotated[Number, between(1, 10)] = Field(1.0, description="Mw/Mn, with a Schulz–Zimm distribution.")
    mono_fraction: Annotated[Fraction, between(0, 0.999)] = Field(
        0.0, description="The fraction of the chains that has only one reactive end."
    )
    mono_mass: _MassOrZero = Field(0.0, description="The mass of those chains; by default a strand's.")
    chain_mass: _MassOrZero | None = Field(None, description="Of the chains that random linking starts from.")
    concentration: Annotated[float, BeforeValidator(_concentration), between(1e-4, 1)] = Field(
        1.0, description="The polymer's volume fraction when cured, or as in `60 g/L`, `6 wt%`, `8 %T` or `2 M`."
    )
    swelling: Positive = Field(1.0, description="The volume at rest over that when cured. Below 1, the gel has dried.")
    within: Annotated[Network, BeforeValidator(_first_network)] | None = Field(
        None, description="A first network, in whose box this one is cured. That box sets the number of strands."
    )
    temperature: Annotated[float, read_by(_kelvin)] | None = Field(
        None, description="In K, or as in `25 °C`; by default the polymer's, or 25 °C for a PEG hydrogel. It sets kT."
    )
    star_mass: Mass | None = Field(None, description="With `stars`, in place of `strand_mass`: that of a whole star.")
    monomers_per_crosslinker: Positive | None = Field(None, description="By moles, in a `radical` cure.")
    crosslinker: Annotated[str, read_by(_crosslinker, str), Axis] | None = Field(
        None,
        description="In place of `monomers_per_crosslinker` or `strand_mass`: an amount such as `0.1 %w/v`, `1 g/L`, "
        "`6 mM`, `2.6 %C`, `0.1 mol%` or `2 phr`.",
    )
    crosslinker_mass: Mass | None = Field(
        None, description="By default that of bis in a radical cure, and of dicumyl peroxide in a random one."
    )
    efficiency: Annotated[Number, between(1e-6, 1)] | None = Field(
        None, description="The fraction of the crosslinker that links two chains; by default the cure's own estimate."
    )
    weak_fraction: Fraction = Field(0.0, description="The fraction of the strands that has a weak link.")
    weak_force: Force | None = Field(None, description="At which a weak link breaks: in N, or as in `1.5 nN`.")

    @property
    def kelvin(self) -> float:
        """The temperature in K. Unless one is given it is the polymer's, or for a PEG hydrogel 25 °C."""
        is_hydrogel = self.polymer.name == "PEO" and self.concentration / self.swelling < 1
        return self.temperature or (ROOM_TEMPERATURE if is_hydrogel else self.polymer.temperature)

    @property
    def thermal_energy(self) -> float:
        """kT, in J."""
        return BOLTZMANN * self.kelvin

    @property
    def unit_force(self) -> float:
        """kT over the Kuhn length, in N: the unit of the polymer laws."""
        return self.thermal_energy / self.polymer.kuhn_length

    @property
    def crosslinker_molar_mass(self) -> float:
        """In g/mol: `crosslinker_mass`, or else that of bis or of dicumyl peroxide."""
        return self.crosslinker_mass or (BIS if self.linking == "radical" else DICUMYL_PEROXIDE)

    @property
    def mass_per_crosslinker(self) -> float | None:
        """The polymer for each mole of crosslinker, in g/mol; None if no amount of crosslinker is given."""
        if self.crosslinker is None:
            per_monomer = self.monomers_per_crosslinker
            return per_monomer and per_monomer * (self.polymer.monomer_mass or 0.0)
        grams = self.crosslinker_molar_mass
        return grams / grams_per_gram(self.crosslinker, grams, self.polymer, self.concentration)

    @property
    def linking_efficiency(self) -> float:
        """The fraction of the crosslinker that links two chains: `efficiency`, or else the cure's own estimate."""
        if self.efficiency or self.linking != "radical":
            return self.efficiency or 1.0
        return radical_efficiency(self._overlap_of((self.mass_per_crosslinker or 0.0) / 2 / self.polymer.kuhn_mass))

    @property
    def strand_masses(self) -> Blend:
        """The strands' mole fractions by their mass in g/mol, however they were given."""
        if isinstance(self.strand_mass, Blend):
            return self.strand_mass
        if self.star_mass:
            return Blend({2 * self.star_mass / self.functionality: 1.0})
        if self.mass_per_crosslinker:
            # Each crosslinker that links starts four strands, and a strand has two ends.
            return Blend({self.mass_per_crosslinker / (2 * self.linking_efficiency): 1.0})
        return Blend({self.strand_mass or 0.0: 1.0})

    @property
    def strand_dispersity(self) -> float:
        """The strands' weight-average mass over their number-average, in all of a blend."""
        blend = self.strand_masses
        # Crosslinks that fall anywhere with one chance leave exponentially distributed strands, with a dispersity of
        # 2. But the rings of a radical cure's wasted crosslinker are the shortest, so the rest are more even.
        own = {"random": 2.0, "radical": 1 + self.linking_efficiency}.get(self.linking, self.dispersity)
        return own * sum((mass / blend.mean) ** 2 * moles for mass, moles in blend.items())

    @property
    def kuhn_lengths(self) -> float:
        """N, a strand's mean number of Kuhn lengths."""
        return self.strand_masses.mean / self.polymer.kuhn_mass

    @property
    def mono_kuhn_lengths(self) -> float:
        """The Kuhn lengths in a chain with one reactive end."""
        return self.mono_mass / self.polymer.kuhn_mass or self.kuhn_lengths

    @property
    def chain_kuhn_lengths(self) -> float:
        """The Kuhn lengths in a chain before it is linked."""
        return (self.chain_mass or 0.0) / self.polymer.kuhn_mass or self.kuhn_lengths

    @property
    def mean_kuhn_lengths(self) -> float:
        """The mean over the strands and the chains with one reactive end."""
        return self.kuhn_lengths + self.mono_fraction * (self.mono_kuhn_lengths - self.kuhn_lengths)

    @property
    def coil_size(self) -> float:
        """A free strand's root-mean-square span √N·b when it is cured, in m."""
        return math.sqrt(self.kuhn_lengths) * self.polymer.kuhn_length

    @property
    def volume_per_strand(self) -> float:
        """Of the gel when it is cured, in m³."""
        return self.mean_kuhn_lengths * self.polymer.kuhn_volume / self.concentration

    @property
    def overlap(self) -> float:
        """P, the strands in a cube of one coil's size."""
        return self._overlap_of(self.kuhn_lengths) * self.kuhn_lengths / self.mean_kuhn_lengths

    @property
    def entanglements_per_strand(self) -> float:
        """Z, the entanglements on a strand if every strand held. Each lies on two strands."""
        return 2 * self.polymer.entanglement_density * self.concentration**2 * self.volume_per_strand

    @property
    def nodes_per_strand(self) -> float:
        """Crosslinks and entanglements over strands, if every strand held."""
        return 2 / self.functionality + self.entanglements_per_strand / 2

    @property
    def strands_in_pot(self) -> int:
        """`strands`, or as many as fill the box of the network that it is cured `within`."""
        if self.within is None or self.within.box is None:
            return self.strands
        return round(self.within.box.diagonal().prod() / self.volume_per_strand)

    @property
    def gel_point(self) -> float:
        """The conversion at which a tree of these molecules becomes infinite, by Flory and Stockmayer."""
        excess = max(self.stoichiometry, 1 / self.stoichiometry)
        if self.linking == "random":
            return self.kuhn_lengths / (self.chain_kuhn_lengths * self.dispersity)
        if self.linking == "stars":
            return math.sqrt(excess) / (self.functionality - 1)
        ends_on_whole_strands = 2 * (1 - self.mono_fraction) / (2 - self.mono_fraction)
        return math.sqrt(excess / ((self.functionality - 1) * ends_on_whole_strands))

    def _overlap_of(self, kuhn_lengths: float) -> float:
        polymer = self.polymer
        return math.sqrt(kuhn_lengths) * polymer.kuhn_length**3 * self.concentration / polymer.kuhn_volume
