"""`sample: recipe`: the keys of a `Recipe` as those of a study, in forms that can label the cells of a store."""

import dataclasses
import json
import re
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PrivateAttr, create_model, model_validator

from entnet_core.gels.amounts import mass_or_blend
from entnet_core.gels.curing import NoGelError
from entnet_core.gels.key_checks import check_size
from entnet_core.gels.mixture import LINKINGS
from entnet_core.gels.polymers import ROOM_TEMPERATURE, Polymer, PolymerConstants, plain_polymer
from entnet_core.gels.recipe import Recipe
from entnet_core.gels.shortening import NODES_IN_A_BOX, affordable_box
from entnet_core.gels.solvents import Solvent, equilibrium_ratio, solvent_for, swelling_ratio
from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network
from entnet_core.samples.family import Family, Size, copies, repeated
from entnet_core.support.checks import shown
from entnet_core.support.errors import warn_of_assumption
from entnet_core.support.keys import Axis, Fraction, Number, Repeats, one_of
from entnet_core.support.sections import KeyProblem, Section, as_key_problem, checked_as, without_its_name


def is_mapping_text(value: Any) -> bool:
    return isinstance(value, str) and value.startswith("{")


def as_text(section: type[Section], value: Any) -> str:
    """A mapping as JSON, in which form it can label a cell of a store."""
    keys = checked_as(section, json.loads(value) if is_mapping_text(value) else value)
    return json.dumps(keys.model_dump(exclude_defaults=True))


def _polymer_text(value: Any) -> str:
    if isinstance(value, Polymer):
        value = plain_polymer(value)
    if isinstance(value, str) and not is_mapping_text(value):
        with without_its_name():
            return Polymer.named(value).name
    return as_text(PolymerConstants, value)


def _mass_or_blend_text(value: Any) -> float | str:
    with without_its_name():
        masses = mass_or_blend("mass", json.loads(value) if is_mapping_text(value) else value)
    return json.dumps({f"{m:.15g}": moles for m, moles in masses.items()}) if isinstance(masses, Mapping) else masses


def _fraction_or_text(value: Any) -> float | str:
    """Text with a unit stays text, since what it means depends on the polymer."""
    if isinstance(value, str) and re.search(r"[^\d\s.,eE+-]", value):
        return " ".join(value.split())
    return checked_as(Fraction, value)


def _first_text(value: Any) -> str:
    if isinstance(value, Network):
        raise ValueError(f"{shown(value)} cannot be stored. In a study, give the first network's keys as a mapping.")
    return as_text(RecipeKeys, value)


class _SolventKeys(Section):
    chi: Number
    molar_volume: Number


def _solvent_text(value: Any) -> str:
    if isinstance(value, str) and not is_mapping_text(value):
        return value.strip().lower()
    text = as_text(_SolventKeys, dataclasses.asdict(value) if isinstance(value, Solvent) else value)
    Solvent(**json.loads(text))
    return text


_SolventText = Annotated[str, BeforeValidator(_solvent_text, json_schema_input_type=str | dict[str, float]), Axis]


def _stored(form: Any, read: Any, written: Any) -> Any:
    return Annotated[form, BeforeValidator(read, json_schema_input_type=written), Axis]


# Every other key has the very type that `Recipe` gives it.
_AS_STORED = {
    "polymer": _stored(str, _polymer_text, str | dict[str, float]),
    "strand_mass": _stored(float | str, _mass_or_blend_text, float | str | dict[str, float]) | None,
    "concentration": _stored(float | str, _fraction_or_text, float | str),
    "linking": Annotated[str, one_of(LINKINGS), Axis] | None,
    "within": _stored(str, _first_text, dict[str, Any]) | None,
}


_DEFAULTS = {key: field.default for key, field in Recipe.model_fields.items()} | {"linking": None}
_FIELDS: Any = {
    key: (_AS_STORED.get(key) or field.rebuild_annotation(), Field(_DEFAULTS[key], description=field.description))
    for key, field in Recipe.model_fields.items()
}
_KeysOfARecipe: Any = create_model("KeysOfARecipe", __base__=Section, **_FIELDS)


class RecipeKeys(_KeysOfARecipe):
    _most_nodes: int = PrivateAttr(100_000)  # that the default `strands` may make

    def first(self) -> "RecipeKeys | None":
        return None if self.within is None else RecipeKeys.model_validate(json.loads(self.within))

    def recipe(self) -> Recipe:
        """Without its first network, which needs a seed. It has as many strands as would fill that one's box."""
        keys = {key: getattr(self, key) for key in Recipe.model_fields if key != "within"}
        if is_mapping_text(self.polymer):
            keys["polymer"] = Polymer(**json.loads(self.polymer))
        if is_mapping_text(self.strand_mass):
            keys["strand_mass"] = json.loads(self.strand_mass)
        recipe = Recipe(**keys)
        if getattr(self, "solvent", None) and recipe.polymer.name == "PEO" and not recipe.temperature:
            recipe = recipe.replace(temperature=ROOM_TEMPERATURE)  # even if it was cured as a melt
        if (first := self.first()) is None:
            return recipe
        earlier = first.recipe()
        strands = round(first.swelling * earlier.strands * earlier.volume_per_strand / recipe.volume_per_strand)
        check_size(recipe, strands, "within")
        return recipe.replace(strands=strands)

    def boxed(self) -> Recipe:
        """Where the default `strands` would make too many nodes, with fewer; or a similar gel, if highly entangled."""
        recipe = self.recipe()
        is_open = self.within is None and self.strands == Recipe.model_fields["strands"].default
        is_huge = recipe.strands * recipe.nodes_per_strand > self._most_nodes
        return affordable_box(recipe, NODES_IN_A_BOX) if is_open and is_huge else recipe

    def nodes(self) -> float:
        recipe = self.boxed()
        return recipe.strands * recipe.nodes_per_strand + (first.nodes() if (first := self.first()) else 0)

    def network(self, seed: int) -> Network:
        """If only one part of a double network gels, that part is the sample."""
        recipe = self.recipe()
        try:
            first = keys.network(seed) if (keys := self.first()) else None
        except NoGelError as error:
            warn_of_assumption(f"within: {error} The second network stands alone.")
            first = None
        try:
            return (recipe.replace(within=first) if keys else self.boxed()).cure(seed)
        except NoGelError as error:
            if first is None:
                raise
            warn_of_assumption(f"{error} The first network stands alone.")
            return first.replace(composition=error.composition).swollen(recipe.swelling)

    @model_validator(mode="after")
    def _check_recipe(self) -> Self:
        with as_key_problem():
            self.recipe()
        return self


class RecipeFamily(RecipeKeys, Family):
    default_law = "freely_jointed"
    is_si = is_cured = True

    repeats: Repeats = "1"
    solvent: _SolventText | None = Field(
        None, description="In place of `swelling`: a name such as `water`, or a mapping with `chi` and `molar_volume`."
    )
    _swelled_by: float = PrivateAttr(1.0)  # in the solvent, the network that was built last

    def build(self, seed: int) -> Network:
        gel = self.network(seed)
        self._swelled_by = self._equilibrium(gel) if self.solvent else 1.0
        return gel.swollen(self._swelled_by) if self.solvent else gel

    def for_many_equilibria(self) -> Self:
        smaller = self.model_copy()
        smaller._most_nodes = NODES_IN_A_BOX
        return smaller

    def swollen_recipe(self) -> Recipe:
        """With the `swelling` that its solvent gives a box of seed 0."""
        recipe = self.recipe()
        return recipe.replace(swelling=swelling_ratio(recipe, self._liquid())) if self.solvent else recipe

    def _equilibrium(self, gel: Network) -> float:
        recipe = self.recipe()
        return equilibrium_ratio(gel, recipe, self._liquid(), recipe.usual_law)

    def _liquid(self) -> Solvent | str:
        return Solvent(**json.loads(self.solvent or "")) if is_mapping_text(self.solvent) else self.solvent or ""

    @model_validator(mode="after")
    def _check_solvent(self) -> Self:
        if self.solvent and self.swelling != 1:
            raise KeyProblem("solvent", "it stands in place of `swelling`. Give one of the two.")
        with as_key_problem():
            if self.solvent:
                solvent_for(self.recipe(), self._liquid())
        return self

    def covalent_law(self) -> Law:
        law = self.recipe().law()
        keys = self.first()
        while keys:
            if keys.recipe().law() != law:
                raise ValueError("covalent is one law, so each network needs the same polymer and temperature.")
            keys = keys.first()
        return law

    def size(self) -> Size:
        nodes = round(self.nodes())
        return repeated(Size(nodes, nodes ** (1 / 3), is_gel=True), self.repeats)

    def strip_options(self) -> dict[str, Any]:
        return {"repeats": copies(self.repeats)}
