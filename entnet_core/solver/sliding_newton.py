"""Newton's method with forces as unknowns of their own, for plane specimens whose strands slide and are near locking.

Each chain keeps a strain of its own, as in `mixed_newton`. Each segment also keeps the direction w of its force, which
follows the direction t of its vector d only to first order. With the tension T, its stiffness is T/|d|·(I − sym wtᵀ).
That carries the method over the near-kink where a segment shrinks and turns round (Chan, Golub and Mulet, SIAM J. Sci.
Comput. 20, 1964). The nodes must be held apart along z, so that no segment can vanish.
"""

from typing import NamedTuple

import numpy as np

from entnet_core.model.laws.compiled import force_and_slope_at, strain_at
from entnet_core.solver.problem import Block
from entnet_core.solver.system import Springs
from entnet_core.support.arrays import Floats
from entnet_core.support.jit import inline, kernel
from entnet_core.support.simd import span
from entnet_core.support.triples import Triple, dot, plus, times

MOST_EXCESS = 1.2  # of a chain's new force over the predicted one
TURNED_FAR = 0.7  # a cosine
# A node slides along a straight chain at no cost, so a step could throw it far. While a chain's force still changes,
# its segments get up to this fraction of their stiffness across as a stiffness along them.
_DAMPING = 0.3


class Linearised(NamedTuple):
    """Where each chain's law is linearised. Forces are per unit of its stiffness."""

    strain: Floats
    force: Floats
    slope: Floats
    change: Floats  # how far its force may still be off
    direction: Floats  # (dimensions, segments): that of each vector
    pulling: Floats  # the same, of each force
    extent: Floats  # of each segment
    pivot: Floats  # each chain's compliance


@kernel
def linearise_sliding(springs: Springs, shift: Floats, at: Linearised, least_damping: float, block: Block) -> None:
    """Move each chain's own strain. Write its segments' (tension, −force), and their values for the Newton matrix."""
    problem, law, _, forces, values = springs
    first = block.first
    for chain in span(block.first_chain, block.last_chain):
        is_new = at.slope[chain] == 0
        last = first
        extent = predicted_extent = 0.0
        while last < block.last and problem.owner[last] == chain:
            predicted_extent += _turn_segment(springs, shift, at, last, is_new)
            extent += at.extent[last]
            last += 1

        length, stiffness = problem.length[chain], problem.stiffness[chain]
        strain = (predicted_extent if predicted_extent > TURNED_FAR * extent else extent) / length
        predicted_force = at.force[chain] + at.slope[chain] * (strain - at.strain[chain])
        force, slope = force_and_slope_at(law, strain)
        if not is_new and strain > at.strain[chain] and force > MOST_EXCESS * predicted_force:
            force = MOST_EXCESS * predicted_force
            strain, slope = strain_at(law, force, at.strain[chain])
        tension = force + slope * (extent / length - strain)
        at.change[chain] = abs(force - at.force[chain]) + abs(tension - force)
        at.strain[chain], at.force[chain], at.slope[chain] = strain, force, slope
        at.pivot[chain] = length / (stiffness * slope)

        damping = min(least_damping + _DAMPING * at.change[chain] / force, _DAMPING)
        along = 1 / at.pivot[chain] if last == first + 1 else 0.0  # a chain of one segment has no row for its tension
        for s in range(first, last):
            x, y, z = _column(at.direction, s)
            u, v, _ = _column(at.pulling, s)
            joins, across = problem.joins[s], stiffness * force / at.extent[s]
            values[0, s] = joins * (across * (1 + damping - u * x) + along * x * x)
            values[1, s] = joins * (along * x * y - 0.5 * across * (u * y + v * x))
            values[2, s] = joins * (across * (1 + damping - v * y) + along * y * y)
            values[6, s], values[7, s] = joins * x, joins * y
            forces[0, s] = stiffness * tension
            forces[1, s], forces[2, s], forces[3, s] = times(-stiffness * tension, (x, y, z))
        first = last


@inline
def _turn_segment(springs: Springs, shift: Floats, at: Linearised, s: int, is_new: bool) -> float:
    """Update a segment's extent and its two directions. Returns its extent as the last step predicted it."""
    problem, placed = springs.problem, springs.placed
    vector = (
        placed[1, s] + shift[problem.head[0, s]] - shift[problem.tail[0, s]],
        placed[2, s] + shift[problem.head[1, s]] - shift[problem.tail[1, s]],
        placed[3, s],
    )
    predicted = extent = max(np.sqrt(dot(vector, vector)), 1e-12 * problem.mean_length[s])
    direction = pulling = times(1 / extent, vector)
    if not is_new:
        predicted = dot(vector, _column(at.direction, s))
        pulling = plus(times(1 / at.extent[s], vector), 1 - predicted / at.extent[s], _column(at.pulling, s))
        pulling = times(1 / max(np.sqrt(dot(pulling, pulling)), 1.0), pulling)
    for a in range(3):
        at.direction[a, s], at.pulling[a, s] = direction[a], pulling[a]
    at.extent[s] = extent
    return predicted


@inline
def _column(array: Floats, s: int) -> Triple:
    return array[0, s], array[1, s], array[2, s]
