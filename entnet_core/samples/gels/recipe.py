"""What goes into the pot. This one model is behind `cure`, `Recipe.cure` and `sample: recipe`."""

import math
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, ConfigDict, Field, ValidationError, ValidationInfo, model_validator

from entnet_core.model import periodic
from entnet_core.model.laws.polymer import FreelyJointedLaw
from entnet_core.model.network import MAX_NODES, Network
from entnet_core.samples.gels.amounts import Blend, mass_or_blend, molar_mass, volume_fraction
from entnet_core.samples.gels.polymers import BOLTZMANN, Polymer, in_range
from entnet_core.support.checks import shown
from entnet_core.support.keys import Axis, Fraction, Number, Positive, Whole, at_least, between, one_of
from entnet_core.support.sections import KeyProblem, Section, describe_problem, read_by, without_its_name
from entnet_core.support.units import quantity

MAX_KUHN_LENGTHS = 100_000_000  # in the whole pot
_OF_ENDS = ("functionality", "stoichiometry", "mono_fraction")
_OF_RADICALS = ("monomers_per_crosslinker", "efficiency")
# The ways of linking, each with the keys that mean nothing for it.
_UNUSED = {
    "ends": ("chain_mass", "star_mass", *_OF_RADICALS),
    "stars": ("chain_mass", "mono_fraction", *_OF_RADICALS),
    "random": ("star_mass", *_OF_ENDS, *_OF_RADICALS),
    "radical": ("strand_mass", "chain_mass", "star_mass", "dispersity", *_OF_ENDS),
}


def _polymer(name: str, value: Any) -> Polymer:
    return value if isinstance(value, Polymer) else Polymer.named(value)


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


class Recipe(Section):
    """What goes into the pot. It is frozen, and checked before anything is cured. Each parameter is an attribute.

    A mass is a number in g/mol, or text such as "12 kg/mol" or "12 kDa".

    Parameters
    ----------
    {keys}

    Examples
    --------
    >>> recipe = en.Recipe("PEG", star_mass="20 kg/mol", linking="stars", concentration="60 g/L", conversion=0.9)
    >>> round(recipe.concentration, 3)
    0.057
    >>> recipe.replace(strands=500).cure(seed=0).composition.conversion
    0.9
    """

    model_config = ConfigDict(arbitrary_types_allowed=True)

    polymer: Annotated[Polymer, read_by(_polymer)] = Field(
        description="A name such as PDMS, or a polymer's own constants."
    )
    strand_mass: Annotated[Blend | float, read_by(mass_or_blend)] | None = Field(
        None, description="The number average from crosslink to crosslink. A blend maps masses to mole fractions."
    )
    strands: Annotated[Whole, at_least(2)] = Field(10_000, description="How many strands the pot holds.")
    linking: Annotated[str, one_of(_UNUSED), Axis] = Field(
        "ends",
        description="`ends` for linear strands and small crosslinkers; `stars` for two kinds of star that join only "
        "each other; `random` for long chains, crosslinked where they touch; `radical` for a monomer and a divinyl.",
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
        1.0, description="The polymer's volume fraction when it is cured, or text such as `60 g/L` or `6 wt%`."
    )
    swelling: Positive = Field(1.0, description="The volume at rest over that when cured. Below 1, the gel has dried.")
    within: Annotated[Network, BeforeValidator(_first_network)] | None = Field(
        None, description="A first network, in whose box this one is cured. That box sets the number of strands."
    )
    temperature: Annotated[float, read_by(_kelvin)] | None = Field(
        None, description="In K, or as in `25 °C`; by default the polymer's. It sets kT, and keeps the entanglements."
    )
    star_mass: Mass | None = Field(None, description="With `stars`, in place of `strand_mass`: that of a whole star.")
    monomers_per_crosslinker: Positive | None = Field(None, description="By moles, in a `radical` cure.")
    efficiency: Annotated[Number, between(1e-4, 1)] = Field(
        1.0, description="The fraction of a radical cure's crosslinker that links two chains."
    )
    weak_fraction: Fraction = Field(0.0, description="The fraction of the strands that has a weak link.")
    weak_force: Force | None = Field(None, description="At which a weak link breaks: in N, or as in `1.5 nN`.")

    def __init__(self, polymer: Polymer | str | None = None, strand_mass: Any = None, **keys: Any) -> None:
        try:
            super().__init__(**{"polymer": polymer, "strand_mass": strand_mass} | keys)
        except ValidationError as error:
            path, message = describe_problem(error.errors()[0])
            raise ValueError(f"{path[0]}: {message}") from None

    def __repr_args__(self) -> Any:
        return (self._given() | {"polymer": self.polymer.name}).items()

    def replace(self, **keys: Any) -> "Recipe":
        """A checked copy, in which some keys differ.

        Parameters
        ----------
        **keys
            Any parameters of `Recipe`.

        Returns
        -------
        Recipe
        """
        return Recipe(**self._given() | keys)

    def cure(self, seed: int = 0) -> Network:
        """Cure a periodic box of this recipe, as `cure` does.

        Parameters
        ----------
        seed
            Of the random cure. One seed gives nested networks as the conversion grows.

        Returns
        -------
        Network
            In SI units, with the strands that bear load, their entanglements and their tube.
        """
        from entnet_core.samples.gels.curing import cured  # which imports this module

        return cured(self, seed)

    def law(self, break_force: float | str | None = None) -> FreelyJointedLaw:
        """The freely jointed law with the polymer's own bond. In a study it is `law: covalent`.

        Parameters
        ----------
        break_force
            In N, in place of the polymer's.

        Returns
        -------
        FreelyJointedLaw
            In units of kT over the Kuhn length, which is the `stiffness` of this recipe's strands.
        """
        force = self.polymer.break_force if break_force is None else newtons("break_force", break_force)
        if force is None or self.polymer.backbone is None:
            raise ValueError("polymer: a covalent law needs its `break_force` and its `backbone`, in N. Give them.")
        return FreelyJointedLaw(self.polymer.backbone / self._unit_force, force / self._unit_force)

    def _given(self) -> dict[str, Any]:
        return {key: value for key, value in self if value != Recipe.model_fields[key].default}

    @property
    def _usual_law(self) -> FreelyJointedLaw:
        """The polymer's own, where it is known. Far from breaking, the placeholder differs little from it."""
        return self.law() if self.polymer.break_force and self.polymer.backbone else FreelyJointedLaw()

    @property
    def _thermal_energy(self) -> float:
        return BOLTZMANN * (self.temperature or self.polymer.temperature)

    @property
    def _unit_force(self) -> float:
        return self._thermal_energy / self.polymer.kuhn_length

    @property
    def _masses(self) -> Blend:
        """Of the strands, however they were given."""
        if isinstance(self.strand_mass, Blend):
            return self.strand_mass
        if self.star_mass:
            return Blend({2 * self.star_mass / self.functionality: 1.0})
        if self.monomers_per_crosslinker and self.polymer.monomer_mass:
            # Each crosslinker that links starts four strands, and a strand has two ends.
            return Blend({self.polymer.monomer_mass * self.monomers_per_crosslinker / (2 * self.efficiency): 1.0})
        return Blend({self.strand_mass or 0.0: 1.0})

    @property
    def _length(self) -> float:
        """A strand's mean number of Kuhn lengths."""
        return self._masses.mean / self.polymer.kuhn_mass

    @property
    def _mono_length(self) -> float:
        return self.mono_mass / self.polymer.kuhn_mass or self._length

    @property
    def _chain_length(self) -> float:
        return (self.chain_mass or 0.0) / self.polymer.kuhn_mass or self._length

    @property
    def _mean_length(self) -> float:
        """With the chains of one reactive end."""
        return self._length + self.mono_fraction * (self._mono_length - self._length)

    @property
    def _coil_size(self) -> float:
        """A free strand's root-mean-square span, in m."""
        return math.sqrt(self._length) * self.polymer.kuhn_length

    @property
    def _volume_per_strand(self) -> float:
        return self._mean_length * self.polymer.kuhn_volume / self.concentration

    @property
    def _overlap(self) -> float:
        """How many strands there are in a cube of one coil's size."""
        return self._coil_size**3 / self._volume_per_strand

    @property
    def _links_per_volume(self) -> float:
        """The entanglements of the dry polymer."""
        return self.polymer.entanglement_modulus / (BOLTZMANN * self.polymer.temperature)

    @property
    def _links_per_strand(self) -> float:
        """Entanglements over strands, if every strand held. Each lies on two."""
        return self._links_per_volume * self.concentration**2 * self._volume_per_strand

    @property
    def _nodes_per_strand(self) -> float:
        """Crosslinks and entanglements, if every strand held."""
        return 2 / self.functionality + self._links_per_strand

    @property
    def _strands_in_pot(self) -> int:
        if self.within is None or self.within.box is None:
            return self.strands
        return round(self.within.box.diagonal().prod() / self._volume_per_strand)

    @property
    def _gel_point(self) -> float:
        """The conversion at which a tree of these molecules becomes infinite, by Flory and Stockmayer."""
        excess = max(self.stoichiometry, 1 / self.stoichiometry)
        if self.linking == "random":
            return self._length / (self._chain_length * self.dispersity)
        if self.linking == "stars":
            return math.sqrt(excess) / (self.functionality - 1)
        ends_on_whole_strands = 2 * (1 - self.mono_fraction) / (2 - self.mono_fraction)
        return math.sqrt(excess / ((self.functionality - 1) * ends_on_whole_strands))

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_keys_fit_together(self)
        _check_masses(self)
        check_size(self, self._strands_in_pot, "strands" if self.within is None else "within")
        return self


def _check_keys_fit_together(recipe: Recipe) -> None:
    given = recipe._given()
    for key in _UNUSED[recipe.linking]:
        if key in given:
            raise KeyProblem(key, f"it has no meaning with linking {recipe.linking!r}.")
    if recipe.linking == "random" and not recipe.chain_mass:
        raise KeyProblem("chain_mass", "random linking needs the mass of the chains before they are crosslinked.")
    if recipe.linking == "random" and isinstance(recipe.strand_mass, Blend):
        raise KeyProblem("strand_mass", "random linking makes its own spread of lengths, so it takes no blend.")
    if recipe.linking == "radical" and not recipe.monomers_per_crosslinker:
        raise KeyProblem("monomers_per_crosslinker", "a radical cure needs it.")
    if recipe.linking == "radical" and not recipe.polymer.monomer_mass:
        raise KeyProblem("polymer", "a radical cure needs its `monomer_mass`.")
    if not recipe._masses.mean:
        raise KeyProblem("strand_mass", "this key is missing. For stars, `star_mass` will do.")
    for key, other in (("sol_fraction", "conversion"), ("star_mass", "strand_mass")):
        if key in given and other in given:
            raise KeyProblem(key, f"it stands in place of `{other}`. Give one of the two.")
    if recipe.weak_fraction and not recipe.weak_force:
        raise KeyProblem("weak_force", "`weak_fraction` needs the force at which those links break, in N.")


def _check_masses(recipe: Recipe) -> None:
    polymer = recipe.polymer
    of_strands = next(key for key in ("strand_mass", "star_mass", "monomers_per_crosslinker") if getattr(recipe, key))
    masses = {of_strands: min(recipe._masses), "chain_mass": recipe.chain_mass, "mono_mass": recipe.mono_mass}
    for key, grams in masses.items():
        least, in_words = (0.2, "a fifth of a Kuhn length") if key == "mono_mass" else (2, "two Kuhn lengths")
        if grams and grams < least * polymer.kuhn_mass:
            subject = "a strand of " if key in ("star_mass", "monomers_per_crosslinker") else ""
            message = f"{subject}{grams:g} g/mol is under {in_words} of {polymer.name}, of {polymer.kuhn_mass:g} g/mol "
            message += "each, and too short to be a coil."
            typed = recipe.star_mass if key == "star_mass" and recipe.star_mass else grams
            if key.endswith("_mass") and typed < 1000:
                message += f' Masses are in g/mol: for kg/mol, write "{typed:g} kg/mol".'
            raise KeyProblem(key, message)


def check_size(recipe: Recipe, strands: int, key: str) -> None:
    lengths = strands * recipe._mean_length
    nodes = strands * recipe._nodes_per_strand
    if strands < 2 or lengths < recipe._chain_length:
        raise KeyProblem(key, f"the box has room for only {strands} strands. Give a larger sample.")
    if lengths > MAX_KUHN_LENGTHS or nodes > MAX_NODES or strands > MAX_NODES / 4:
        raise KeyProblem(
            key,
            f"{strands:,} strands have {lengths:,.0f} Kuhn lengths and {nodes:,.0f} nodes. "
            f"The limits are {MAX_NODES // 4:,}, {MAX_KUHN_LENGTHS:,} and {MAX_NODES:,}.",
        )


def with_keys_described(docstring: str | None) -> str:
    """A docstring whose {keys} are a recipe's, so that they are described in one place."""
    entries = (f"{key}\n        {field.description}" for key, field in Recipe.model_fields.items())
    return (docstring or "").replace("{keys}", "\n    ".join(entries))


Recipe.__doc__ = with_keys_described(Recipe.__doc__)
