"""Thresholds over several seeds, for the cases that compare them."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

import entnet_core as en
from entnet_core.threshold.crack_run import crack_of
from entnet_core.threshold.design import Design, Sizes, design

PAPERS_GEL = en.Recipe("PAAm", concentration="56.8 wt%", swelling=4.2, monomers_per_crosslinker=50_000, efficiency=1)
TETRA_PEG = en.Recipe("PEG", star_mass="20 kg/mol", concentration="60 g/L", conversion=0.9)


class Mean(NamedTuple):
    """Of Γ0 in J/m², with its standard error."""

    gamma0: float
    error: float
    seeds: int

    def __str__(self) -> str:
        return f"{self.gamma0:.3g} ± {self.error:.2g} J/m²"

    @property
    def scatter(self) -> float:
        return self.error * math.sqrt(self.seeds) / self.gamma0


def designed(recipe: en.Recipe, similar: bool = True, sliding: bool = True, **sizes: Any) -> Design:
    return design(recipe, recipe.law(), Sizes(**sizes), sliding, similar)


def mean_of(planned: Design, seeds: int | Sequence[int]) -> Mean:
    """As `fracture_threshold` gives it, but without the modulus."""
    values = np.array([crack_of(planned, seed).gamma0 for seed in (range(seeds) if isinstance(seeds, int) else seeds)])
    return Mean(values.mean(), values.std(ddof=1) / math.sqrt(len(values)), len(values))


def strands_strength(recipe: en.Recipe) -> float:
    """M·f·L in J/m²: the strands across a unit area, times the breaking force, times the contour."""
    force = recipe.polymer.break_force or math.nan
    return 0.46 * recipe.overlap * force / recipe.polymer.kuhn_length / recipe.swelling ** (2 / 3)
