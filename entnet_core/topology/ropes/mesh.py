"""Ropes as polylines, and dropping or adding their vertices where that changes little."""

from typing import NamedTuple

import numpy as np

from entnet_core.support.arrays import Flags, Floats, Integers
from entnet_core.support.jit import allocating_kernel, inline
from entnet_core.support.triples import dot, minus, plus, row, square
from entnet_core.topology.ropes.geometry import within_segment

# A rope keeps so many segments, so that it can still bend round another.
LEAST_SEGMENTS = 6
_LEAST_BULGE = 0.15  # of the clearance
_LONGEST_CHORD = 0.6  # of the longest segment, so that a dropped vertex does not soon come back


class Ropes(NamedTuple):
    """Unwrapped polylines, one after another. Segment i runs from vertex i to i + 1, unless i is a rope's last.

    Each rope has its own copy of the nodes at its ends. The copies of one node move as one.
    """

    x: Floats  # (vertices, 3)
    start: Integers  # of each rope among the vertices, and at last their number
    ends: Integers  # (ropes, 2): nodes

    def owner(self) -> Integers:
        """Each vertex's rope."""
        return np.repeat(np.arange(len(self.ends)), np.diff(self.start))

    def segment_lengths(self) -> Floats:
        """0 at each rope's last vertex."""
        steps = np.diff(self.x, axis=0, append=self.x[-1:])
        lengths = np.sqrt(np.einsum("va,va->v", steps, steps))
        lengths[self.start[1:] - 1] = 0
        return lengths

    def arcs(self) -> Floats:
        """At each vertex, the length of all the segments before it, of earlier ropes too."""
        return np.concatenate([[0], np.cumsum(self.segment_lengths()[:-1])])

    def lengths(self) -> Floats:
        return np.add.reduceat(self.segment_lengths(), self.start[:-1])

    def spans(self) -> Floats:
        return np.linalg.norm(self.x[self.start[1:] - 1] - self.x[self.start[:-1]], axis=1)

    def keeping(self, is_kept: Flags) -> "Ropes":
        return Ropes(self.x[is_kept], np.concatenate([[0], np.cumsum(is_kept)])[self.start], self.ends)


def subdivided(ropes: Ropes, longest: float, carried: Floats) -> tuple[Ropes, Floats]:
    """With each long segment in equal parts. `carried` has a row for each vertex, and is shared out alike."""
    parts = np.maximum(np.ceil(ropes.segment_lengths() / longest), 1).astype(np.int64)
    if parts.max() == 1:
        return ropes, carried
    first = np.concatenate([[0], np.cumsum(parts)])
    old = np.repeat(np.arange(len(parts)), parts)
    fraction = ((np.arange(len(old)) - first[old]) / parts[old])[:, None]
    following = np.minimum(old + 1, len(parts) - 1)
    x, carried = (values[old] + fraction * (values[following] - values[old]) for values in (ropes.x, carried))
    return Ropes(x, first[ropes.start], ropes.ends), carried


@allocating_kernel
def needed_vertices(ropes: Ropes, clearance: Floats, longest: float) -> Flags:
    """All but those that lie far nearer to their chord than to anything else. Of two neighbours, the flatter goes."""
    bulge = np.full(len(ropes.x), np.inf)
    is_kept = np.ones(len(ropes.x), np.bool_)
    for rope in range(len(ropes.ends)):
        first, last = ropes.start[rope], ropes.start[rope + 1] - 1
        for k in range(first + 1, last):
            if square(minus(row(ropes.x, k + 1), row(ropes.x, k - 1))) < (_LONGEST_CHORD * longest) ** 2:
                bulge[k] = _bulge(ropes.x, k)
        segments = last - first
        for k in range(first + 1, last):
            is_flattest = bulge[k] < bulge[k - 1] and bulge[k] <= bulge[k + 1]
            if is_flattest and bulge[k] < _LEAST_BULGE * clearance[k] and segments > LEAST_SEGMENTS:
                is_kept[k] = False
                segments -= 1
    return is_kept


@inline
def _bulge(x: Floats, k: int) -> float:
    """How far vertex k lies from the chord between its neighbours."""
    out, chord = minus(row(x, k), row(x, k - 1)), minus(row(x, k + 1), row(x, k - 1))
    return np.sqrt(square(plus(out, -within_segment(dot(out, chord) / (square(chord) + 1e-60)), chord)))
