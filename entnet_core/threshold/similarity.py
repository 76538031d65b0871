"""A gel that is small enough to compute, and that stands for one with many entanglements or a great overlap.

Γ0 over M·f·L, the strands across a unit area times the breaking force times the contour, hardly depends on N, Z or P
once each is large. So a similar gel has the same bond, the same chemistry, and the same N/Z, which sets the stretch at
which it locks, but no more than the caps of the three. docs/validation.md shows how far that holds.
"""

import math
from typing import NamedTuple

from entnet_core.gels.recipe import Recipe
from entnet_core.gels.shortening import shortened

MOST_ENTANGLEMENTS = 2.0  # Z, on a strand
MOST_OVERLAP = 24.0  # P, in a coil's volume
MOST_KUHN_LENGTHS = 400.0  # N, in a strand


class Similar(NamedTuple):
    """The gel that is computed, and how it maps onto the real one."""

    recipe: Recipe
    length: float = 1.0  # the real gel's lengths over its own
    bulk: float = 1.0  # the real gel's contour per volume over its own


def similar_gel(recipe: Recipe, sliding: bool) -> Similar:
    """The recipe itself, if it is under the caps."""
    length, entanglements, overlap = recipe.kuhn_lengths, recipe.entanglements_per_strand, recipe.overlap
    if length <= MOST_KUHN_LENGTHS and entanglements <= MOST_ENTANGLEMENTS and overlap <= MOST_OVERLAP:
        return Similar(recipe)
    fewer = min(entanglements, MOST_ENTANGLEMENTS)
    # A sliding strand draws in its whole contour. A fixed one is Z + 1 short strands, whose length is what counts.
    pieces, fewer_pieces = (1.0, 1.0) if sliding else (entanglements + 1, fewer + 1)
    shorter = (fewer / entanglements if entanglements else 1.0) if sliding else fewer_pieces / pieces
    other = shortened(recipe, min(shorter * length, MOST_KUHN_LENGTHS), fewer, min(overlap, MOST_OVERLAP))
    coils = (length / pieces) / (other.kuhn_lengths / fewer_pieces)
    return Similar(other, math.sqrt(coils), other.polymer.kuhn_volume / recipe.polymer.kuhn_volume)
