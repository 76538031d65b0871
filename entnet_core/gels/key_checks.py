"""Whether a recipe's keys fit together, and its box is within our limits."""

from entnet_core.gels.amounts import Blend
from entnet_core.gels.mixture import Mixture
from entnet_core.gels.polymers import NO_RADICAL_CURE
from entnet_core.model.network import MAX_NODES
from entnet_core.support.sections import KeyProblem, as_key_problem

MAX_KUHN_LENGTHS = 100_000_000  # in the whole pot
_OF_ENDS = "functionality", "stoichiometry", "mono_fraction"
_WEIGHED_IN = "monomers_per_crosslinker", "crosslinker", "crosslinker_mass", "efficiency"
# The ways of linking, each with the keys that mean nothing for it.
_UNUSED = {
    "ends": ("chain_mass", "star_mass", *_WEIGHED_IN),
    "stars": ("chain_mass", "mono_fraction", *_WEIGHED_IN),
    "random": ("star_mass", "monomers_per_crosslinker", *_OF_ENDS),
    "radical": ("strand_mass", "chain_mass", "star_mass", "dispersity", *_OF_ENDS),
}
IN_PLACE_OF = (
    ("sol_fraction", "conversion"),
    ("star_mass", "strand_mass"),
    ("crosslinker", "strand_mass"),
    ("crosslinker", "monomers_per_crosslinker"),
)


def given_keys(recipe: Mixture) -> list[str]:
    """Those that are not at their defaults."""
    return [key for key, value in recipe if value != Mixture.model_fields[key].default]


def check_keys_fit_together(recipe: Mixture) -> None:
    given = given_keys(recipe)
    for key in _UNUSED[recipe.linking]:
        if key in given:
            raise KeyProblem(key, f"it has no meaning with linking {recipe.linking!r}.")
    if recipe.linking == "random" and not recipe.chain_mass:
        raise KeyProblem("chain_mass", "random linking needs the mass of the chains before they are crosslinked.")
    if recipe.linking == "random" and isinstance(recipe.strand_mass, Blend):
        raise KeyProblem("strand_mass", "random linking makes its own spread of lengths, so it takes no blend.")
    if recipe.linking == "radical" and not (recipe.monomers_per_crosslinker or recipe.crosslinker):
        raise KeyProblem("monomers_per_crosslinker", "a radical cure needs it, or the amount of `crosslinker`.")
    takes_bis = recipe.linking == "radical" and recipe.crosslinker and not recipe.crosslinker_mass
    if takes_bis and recipe.polymer.name in NO_RADICAL_CURE:
        raise KeyProblem(
            "chain_mass",
            f"a `crosslinker` joins chains of {recipe.polymer.name} where they touch, so give their mass. If it joins "
            "their ends, give `strand_mass` in its place. For a radical cure, give its `crosslinker_mass`.",
        )
    if recipe.linking == "radical" and not recipe.polymer.monomer_mass:
        raise KeyProblem("polymer", "a radical cure needs its `monomer_mass`.")
    with as_key_problem():
        if not recipe.strand_masses.mean:
            raise KeyProblem("strand_mass", "this key is missing. `star_mass` or `crosslinker` may stand in its place.")
    if recipe.crosslinker_mass and not recipe.crosslinker:
        raise KeyProblem("crosslinker_mass", "it has no meaning without an amount of `crosslinker`.")
    if recipe.efficiency and not recipe.mass_per_crosslinker:
        raise KeyProblem("efficiency", "it has no meaning without an amount of `crosslinker`.")
    for key, other in IN_PLACE_OF:
        if key in given and other in given:
            raise KeyProblem(key, f"it stands in place of `{other}`. Give one of the two.")
    if recipe.weak_fraction and not recipe.weak_force:
        raise KeyProblem("weak_force", "`weak_fraction` needs the force at which those links break, in N.")


def check_masses(recipe: Mixture) -> None:
    polymer = recipe.polymer
    indirect = "star_mass", "monomers_per_crosslinker", "crosslinker"
    of_strands = next(key for key in ("strand_mass", *indirect) if getattr(recipe, key))
    masses = {of_strands: min(recipe.strand_masses), "chain_mass": recipe.chain_mass, "mono_mass": recipe.mono_mass}
    for key, grams in masses.items():
        least, in_words = (0.2, "a fifth of a Kuhn length") if key == "mono_mass" else (2, "two Kuhn lengths")
        if grams and grams < least * polymer.kuhn_mass:
            subject = "a strand of " if key in indirect else ""
            message = f"{subject}{grams:g} g/mol is under {in_words} of {polymer.name}, of {polymer.kuhn_mass:g} g/mol "
            message += "each, and too short to be a coil."
            typed = recipe.star_mass if key == "star_mass" and recipe.star_mass else grams
            if key.endswith("_mass") and typed < 1000:
                message += f' Masses are in g/mol: for kg/mol, write "{typed:g} kg/mol".'
            raise KeyProblem(key, message)


def check_size(recipe: Mixture, strands: int, key: str) -> None:
    lengths = strands * recipe.mean_kuhn_lengths
    nodes = strands * recipe.nodes_per_strand
    if strands < 2 or lengths < recipe.chain_kuhn_lengths:
        raise KeyProblem(key, f"the box has room for only {strands} strands. Give a larger sample.")
    if lengths > MAX_KUHN_LENGTHS or nodes > MAX_NODES or strands > MAX_NODES / 4:
        raise KeyProblem(
            key,
            f"{strands:,} strands have {lengths:,.0f} Kuhn lengths and {nodes:,.0f} nodes. "
            f"The limits are {MAX_NODES // 4:,}, {MAX_KUHN_LENGTHS:,} and {MAX_NODES:,}.",
        )
