"""A recipe with the same chemistry but shorter strands, which stands for one that is too large to compute."""

import math
from dataclasses import replace
from typing import Any

from entnet_core.gels.limits import least_strands
from entnet_core.gels.recipe import Recipe

NODES_IN_A_BOX = 20_000  # at most, for what needs many equilibria
MOST_ENTANGLEMENTS_IN_A_BOX = 24.0  # on a strand
# From so many entanglements on a strand, they make a box even, and it needs no more than so many nodes.
_EVEN_FROM, _NODES_IN_AN_EVEN_BOX = 4.0, 5000
_SHORTEST = 2.001  # Kuhn lengths in a strand


def shortened(recipe: Recipe, kuhn_lengths: float, entanglements: float, overlap: float) -> Recipe:
    """With about this N, and just this Z and P. Its polymer has the same bond, but fills another volume."""
    polymer = recipe.polymer
    factor = kuhn_lengths / recipe.kuhn_lengths

    def shorter(mass: float, least: float = _SHORTEST) -> float:
        return max(factor * mass, least * polymer.kuhn_mass)

    masses: dict[float, float] = {}
    for mass, moles in recipe.strand_masses.items():
        masses[shorter(mass)] = masses.get(shorter(mass), 0.0) + moles
    mean = sum(mass * moles for mass, moles in masses.items())
    keys: dict[str, Any] = dict.fromkeys(("star_mass", "crosslinker", "crosslinker_mass", "efficiency"))
    if recipe.linking == "radical":
        keys["efficiency"] = recipe.linking_efficiency
        keys["monomers_per_crosslinker"] = 2 * mean * keys["efficiency"] / (polymer.monomer_mass or 1.0)
    else:
        keys["strand_mass"] = masses if len(masses) > 1 else mean
    if recipe.chain_mass:
        keys["chain_mass"] = recipe.chain_mass * mean / recipe.strand_masses.mean
    if recipe.mono_mass:
        keys["mono_mass"] = shorter(recipe.mono_mass, least=0.201)
    keys |= {"linking": recipe.linking, "concentration": recipe.concentration, "temperature": recipe.kelvin}
    other = recipe.replace(**keys)

    bulkier = other.overlap / overlap
    more_entangled = entanglements / (bulkier * other.entanglements_per_strand) if entanglements else 0.0
    modulus = more_entangled * polymer.entanglement_modulus
    # The mass of a Kuhn length grows with its volume, so that the density stays that of a polymer.
    constants: dict[str, Any] = {"kuhn_mass": bulkier * polymer.kuhn_mass, "entanglement_modulus": modulus}
    if polymer.monomer_mass:
        constants["monomer_mass"] = bulkier * polymer.monomer_mass
    for key in ("chain_mass", "mono_mass"):
        if key in keys:
            keys[key] *= bulkier
    if "strand_mass" in keys:
        keys["strand_mass"] = {bulkier * m: x for m, x in masses.items()} if len(masses) > 1 else bulkier * mean
    return recipe.replace(**keys, polymer=replace(polymer, **constants))


def affordable_box(recipe: Recipe, nodes: int) -> Recipe:
    """The recipe with a box of about so many nodes at most; or if its strands are highly entangled, a similar one.

    That has shorter strands, with as many entanglements on a unit of contour. So it has the same locking stretch, and
    the same strength. It is a little more dilute, which makes up for the modulus that its further crosslinks add.
    """
    if recipe.within is not None or recipe.strands * recipe.nodes_per_strand <= nodes:
        return recipe
    if (entanglements := recipe.entanglements_per_strand) > _EVEN_FROM:
        nodes = min(nodes, _NODES_IN_AN_EVEN_BOX)
    if entanglements > MOST_ENTANGLEMENTS_IN_A_BOX:
        factor = MOST_ENTANGLEMENTS_IN_A_BOX / entanglements
        stiffer = (1 + 1 / MOST_ENTANGLEMENTS_IN_A_BOX) / (1 + 1 / entanglements)
        overlap = recipe.overlap * math.sqrt(factor) / stiffer
        recipe = shortened(recipe, factor * recipe.kuhn_lengths, MOST_ENTANGLEMENTS_IN_A_BOX, overlap)
    long_chains = 20 * recipe.chain_kuhn_lengths / recipe.kuhn_lengths
    strands = max(nodes / recipe.nodes_per_strand, long_chains, least_strands(recipe))
    return recipe.replace(strands=min(math.ceil(strands), max(recipe.strands, least_strands(recipe))))
