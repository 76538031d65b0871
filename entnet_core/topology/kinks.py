"""Kinks: the places where a thin, tight rope turns round another.

A rope turns only where something pushes it. So each rope that touches it on the inside of a bend gets the part of the
turn that points its way, and the turns round one rope that lie together are added up. Forces would mislead: ropes in a
bundle press on each other without turning, and a thin rope rattles, so that its force at one instant may be nil.
"""

from typing import NamedTuple

import numpy as np

from entnet_core.support.arrays import Flags, Floats, Integers
from entnet_core.support.jit import kernel
from entnet_core.support.simd import signed
from entnet_core.support.team import Team
from entnet_core.support.triples import minus, plus, row, set_row
from entnet_core.topology.hooks import groups_of
from entnet_core.topology.ropes.geometry import closest
from entnet_core.topology.ropes.mesh import Ropes
from entnet_core.topology.ropes.pairs import Pairs, near_pairs

LEAST_TURN = 0.5  # the change of the unit tangent, which is 29°


class Kinks(NamedTuple):
    rope: Integers
    place: Floats  # (kinks, 3), unwrapped as its rope is
    is_first: Flags  # of the one or two kinks at a hook


def kinks_of(ropes: Ropes, is_ring: Flags, box: Floats | None, thickness: float, bond: float, team: Team) -> Kinks:
    owner = ropes.owner()
    vertex, partner, turn = _turns_round_others(ropes, is_ring, box, thickness, team)
    if not len(vertex):
        return Kinks(vertex, np.zeros((0, 3)), np.zeros(0, bool))

    # Each turn as a touch of two ropes, the earlier first, so that both sides of a hook fall into one group.
    both = np.sort(np.column_stack([vertex, partner]), axis=1)
    arcs = ropes.arcs()[both] - ropes.arcs()[ropes.start[owner[both]]]
    _, hook = groups_of(owner[both], arcs, bond)
    sides, first, side = np.unique(2 * hook + (vertex > partner), return_index=True, return_inverse=True)
    rope = owner[vertex[first]]
    size = np.linalg.norm(turn, axis=1)
    net_turn = np.linalg.norm([np.bincount(side, along) for along in turn.T], axis=0)
    # A ring that goes all the way round its partner ends in the direction in which it began.
    is_kink = (net_turn > LEAST_TURN) | (is_ring[rope] & (np.bincount(side, size) > np.pi))
    place = np.column_stack([np.bincount(side, size * along) / np.bincount(side, size) for along in ropes.x[vertex].T])
    return Kinks(rope[is_kink], place[is_kink], np.diff(sides[is_kink] // 2, prepend=-1) > 0)


def _turns_round_others(
    ropes: Ropes, is_ring: Flags, box: Floats | None, thickness: float, team: Team
) -> tuple[Integers, Integers, Floats]:
    """For each vertex and each rope that it bends round: that vertex, that rope's segment, and the turn towards it."""
    pairs = near_pairs(ropes, box, thickness, thickness / 2, team)
    # The others are neighbours along a rope, or at a crosslink.
    are_strangers = pairs.thickness == thickness
    strangers = Pairs._make(column[are_strangers] for column in pairs)
    segments = strangers.segments.astype(np.int64)
    along, apart = np.empty((len(segments), 2)), np.empty((len(segments), 3))
    _closest_points(ropes.x, strangers, along, apart)

    # A touch bends both ends of each of its two segments, but hardly the far end.
    vertex = np.concatenate([segments.T.ravel(), segments.T.ravel() + 1])
    partner = np.tile(segments[:, ::-1].T.ravel(), 2)
    nearness = np.minimum(2 * np.concatenate([1 - along.T.ravel(), along.T.ravel()]), 1)
    towards = np.tile(np.vstack([-apart, apart]), (2, 1))
    towards /= np.linalg.norm(towards, axis=1, keepdims=True) + 1e-300
    size = nearness * np.einsum("ta,ta->t", _turns(ropes, is_ring)[vertex], towards)

    largest_first = np.argsort(-size, kind="stable")[: np.count_nonzero(size > 0)]
    vertex_and_rope = vertex * len(ropes.ends) + ropes.owner()[partner]
    kept = largest_first[np.unique(vertex_and_rope[largest_first], return_index=True)[1]]
    return vertex[kept], partner[kept], size[kept, None] * towards[kept]


def _turns(ropes: Ropes, is_ring: Flags) -> Floats:
    """At each vertex, the unit tangent after it less the one before. It points to the inside of the bend."""
    first, last = ropes.start[:-1], ropes.start[1:] - 1
    steps = np.diff(ropes.x, axis=0, append=ropes.x[-1:])
    tangent = steps / np.maximum(np.linalg.norm(steps, axis=1, keepdims=True), 1e-300)
    turn = np.diff(tangent, axis=0, prepend=tangent[:1])
    turn[first] = (tangent[first] - tangent[last - 1]) * is_ring[:, None]
    turn[last] = 0
    return turn


@kernel
def _closest_points(x: Floats, pairs: Pairs, along: Floats, apart: Floats) -> None:
    """How far along each of a pair's segments they come closest, and the vector from the second to the first there."""
    for pair in range(len(pairs.segments)):
        i, j = signed(pairs.segments[pair, 0]), signed(pairs.segments[pair, 1])
        u, v = minus(row(x, i + 1), row(x, i)), minus(row(x, j + 1), row(x, j))
        s, t, between = closest(row(x, i), u, plus(row(x, j), 1.0, row(pairs.shift, pair)), v)
        along[pair, 0], along[pair, 1] = s, t
        set_row(apart, pair, between)
