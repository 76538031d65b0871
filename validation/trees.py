"""Long strands close few small loops, so their networks must meet the tree-like theories."""

import dataclasses
from typing import Any

import numpy as np

import entnet_core as en
from entnet_core.gels.polymers import BOLTZMANN
from validation import theories
from validation.case import Case, Check, Outcome

PHANTOM = dataclasses.replace(en.Polymer.named("PDMS"), entanglement_modulus=0)
MASS = 2000 * PHANTOM.kuhn_mass
RECIPES: dict[str, tuple[dict[str, Any], theories.Tree]] = {
    "Ends, 3 sites, conversion 0.85": ({"functionality": 3, "conversion": 0.85}, theories.end_linked(0.85, 3)),
    "Ends, 4 sites, conversion 0.75": ({"conversion": 0.75}, theories.end_linked(0.75, 4)),
    "Stars, conversion 0.55": ({"linking": "stars", "conversion": 0.55}, theories.stars(0.55)),
    "Random, 2.5 units a chain": ({"linking": "random", "chain_mass": 2.5 * MASS}, theories.vulcanised(2.5)),
}


def cured(recipe: dict[str, Any], strands: int) -> theories.Tree:
    """The sol fraction, and the modulus over νkT."""
    gel = en.cure(PHANTOM, **{"strand_mass": MASS, "strands": strands} | recipe)
    assert gel.composition is not None
    energy = en.shear_modulus(gel, en.GaussianLaw()) * np.linalg.det(np.asarray(gel.box))
    return theories.Tree(gel.composition.sol_fraction, energy / (strands * BOLTZMANN * PHANTOM.temperature))


def run(strands: int = 20_000) -> Outcome:
    checks = []
    for name, (recipe, theory) in RECIPES.items():
        found = cured(recipe, strands)
        checks += [
            Check(
                f"{name}: sol fraction of {theory.sol_fraction:.3f}", found.sol_fraction / theory.sol_fraction - 1, 0.1
            ),
            Check(f"Its modulus of {theory.cycles:.3f} νkT", found.cycles / theory.cycles - 1, 0.1),
        ]
    return Outcome(checks, "The loops that remain raise the sol and lower the modulus, most of all near the gel point.")


CASE = Case(
    "trees",
    "Tree-like theories",
    "Miller and Macosko (Macromolecules 9, 206) for ends and stars, and Flory for random crosslinks. Each pot has "
    "20,000 strands of 2,000 Kuhn lengths, and no entanglements.",
    run,
)
