"""`sample: recipe`: the keywords of `cure` as the keys of a study."""

import dataclasses
import json
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from entnet_core.model.network import Network
from entnet_core.samples.family import Family, Size, copies, repeated
from entnet_core.samples.gels.curing import cured
from entnet_core.samples.gels.polymers import Polymer, molar_mass
from entnet_core.samples.gels.recipe import LINKINGS, Recipe, checked_recipe
from entnet_core.support.checks import shown
from entnet_core.support.keys import (
    Axis,
    Fraction,
    Number,
    Positive,
    Repeats,
    Section,
    Whole,
    as_key_problem,
    checked_as,
    one_of,
)


class _Constants(Section):
    kuhn_length: Number
    kuhn_mass: Number
    density: Number
    entanglement_modulus: Number
    temperature: Number = 298.0


def _as_text(section: type[Section], value: Any) -> str:
    """A mapping as JSON, in which form it can label a cell of a store."""
    keys = checked_as(section, json.loads(value) if isinstance(value, str) and value[:1] == "{" else value)
    return json.dumps(keys.model_dump(exclude_defaults=True))


def _polymer_text(value: Any) -> str:
    if isinstance(value, Polymer):
        value = {name: constant for name, constant in dataclasses.asdict(value).items() if name != "name"}
    if isinstance(value, str) and not value.startswith("{"):
        try:
            return Polymer.named(value).name
        except ValueError as error:
            raise ValueError(str(error).removeprefix("polymer: ")) from None
    return _as_text(_Constants, value)


def _mass(value: Any) -> float:
    try:
        return 0.0 if value in (0, "0") else molar_mass("mass", value)
    except ValueError as error:
        raise ValueError(str(error).removeprefix("mass: ")) from None


def _first_text(value: Any) -> str:
    if isinstance(value, Network):
        raise ValueError(f"{shown(value)} cannot be stored. In a study, give the first network's keys as a mapping.")
    return _as_text(RecipeKeys, value)


_Mass = Annotated[float, BeforeValidator(_mass, json_schema_input_type=float | str)]
_Polymer = Annotated[str, BeforeValidator(_polymer_text, json_schema_input_type=str | dict[str, float]), Axis]
_First = Annotated[str, BeforeValidator(_first_text, json_schema_input_type=dict[str, Any]), Axis]


class RecipeKeys(Section):
    polymer: _Polymer = Field(description="A name such as PDMS, or a mapping of a Polymer's constants.")
    strand_mass: _Mass = Field(description="From crosslink to crosslink: in g/mol, or as in `12 kg/mol`.")
    strands: Whole = Field(10_000, description="How many strands the pot holds.")
    linking: Annotated[str, one_of(LINKINGS), Axis] = "ends"
    functionality: Whole = Field(4, description="Sites on a crosslinker, or arms on a star.")
    stoichiometry: Positive = Field(1.0, description="Sites over ends, or one kind of star over the other.")
    conversion: Fraction = Field(1.0, description="The share of the scarcer group that reacts.")
    sol_fraction: Fraction | None = Field(None, description="In place of conversion: the mass left outside the gel.")
    dispersity: Positive = Field(1.0, description="Mw/Mn.")
    mono_fraction: Fraction = Field(0.0, description="The share of the chains with one reactive end.")
    mono_mass: _Mass = Field(0.0, description="Their mass; by default a strand's.")
    chain_mass: _Mass | None = Field(None, description="Of the chains that random linking starts from.")
    concentration: Fraction = Field(1.0, description="The polymer's volume fraction when it is cured.")
    swelling: Positive = Field(1.0, description="The volume at rest over that when cured.")
    within: _First | None = Field(None, description="The keys of a first network, in which this one is cured.")

    def first(self) -> "RecipeKeys | None":
        return None if self.within is None else RecipeKeys.model_validate(json.loads(self.within))

    def recipe(self) -> Recipe:
        keys = self.model_dump(include=RecipeKeys.model_fields.keys() - {"polymer", "swelling", "within"})
        polymer = Polymer(**json.loads(self.polymer)) if self.polymer.startswith("{") else self.polymer
        volume = None
        if first := self.first():
            volume = first.swelling * first.recipe().strands * first.recipe().volume_per_strand
        return checked_recipe(polymer, volume=volume, **keys)

    def network(self, seed: int) -> Network:
        first = self.first()
        network = cured(self.recipe(), seed, first.network(seed) if first else None)
        return network if self.swelling == 1 else network.swollen(self.swelling)

    def components(self) -> int:
        return 1 + (first.components() if (first := self.first()) else 0)

    def nodes(self) -> float:
        return self.recipe().most_nodes + (first.nodes() if (first := self.first()) else 0)

    @model_validator(mode="after")
    def _check_recipe(self) -> Self:
        with as_key_problem():
            self.recipe()
        return self


class RecipeFamily(RecipeKeys, Family):
    default_law = "freely_jointed"
    is_si = True

    repeats: Repeats = "1"

    def build(self, seed: int) -> Network:
        return self.network(seed)

    def size(self) -> Size:
        nodes = round(self.nodes())
        return repeated(Size(nodes, nodes ** (1 / 3), is_gel=True), self.repeats)

    def strip_options(self) -> dict[str, Any]:
        return {"repeats": copies(self.repeats)}
