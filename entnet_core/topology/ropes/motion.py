"""One step of pulling: every vertex moves along its force, with momentum, by less than a third of its clearance.

Two segments therefore close less than two thirds of their distance in a step, and can never cross.
"""

from typing import NamedTuple

import numpy as np

from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.jit import inline, kernel
from entnet_core.support.simd import signed
from entnet_core.support.triples import Triple, minus, plus, row, set_row, square, times
from entnet_core.topology.ropes.geometry import closest
from entnet_core.topology.ropes.pairs import Pairs

# A contact pushes with HARDNESS · tension · (thickness/distance − 1). Harder ropes sink less into each other, but
# need more steps, and at 16 they rattle.
HARDNESS = 6.0
_MOMENTUM = 0.9
_SMALLEST = 1e-3  # of the thickness
_STRIDE = 0.33  # of the clearance
STEPS_IN_A_ROUND = 50


class Motion(NamedTuple):
    """Arrays over the vertices."""

    x: Floats
    velocity: Floats
    tension: Floats  # of the segment that starts there; 0 at a rope's last vertex
    is_free: Floats  # 1 or 0
    moved: Floats  # since the pairs were listed
    travelled: Floats  # the length of that way
    force: Floats
    stiffness: Floats
    clearance: Floats  # of its segments, up to the thickness


class Contacts(NamedTuple):
    """The pairs that touch. Each portion of the pairs writes its own from the start of its range."""

    pair: Integers
    along: Floats  # (pairs, 2): where on each segment
    push: Floats  # (pairs, 3): on the first
    distance: Floats
    stiffness: Floats
    ranges: Integers  # (portions, 3): the first pair, the last, and the last contact


class Sizes(NamedTuple):
    thickness: float
    skin: float  # no vertex goes farther from where it was listed, so the list of pairs stays whole
    softening: float  # segments shorter than this pull less, which spreads the vertices evenly
    step: float = 0.8  # the fraction of force over stiffness that a step adds to the velocity


class Nodes(NamedTuple):
    """The copies of the nodes that are free to move."""

    first: Integers  # of each node among the `copies`, and at last their number
    copies: Integers


class Tensions(NamedTuple):
    """A rope's tension is `least` and its length over its `contour`."""

    start: Integers  # of each rope among the vertices
    contour: Floats  # empty if the tensions are equal
    least: float


@kernel
def follow_lengths(motion: Motion, tensions: Tensions) -> None:
    """Set the tensions of Gaussian strands. If they lagged by some steps, neighbours would take turns to pull."""
    for rope in range(len(tensions.contour)):
        segments = range(tensions.start[rope], tensions.start[rope + 1] - 1)
        length = 0.0
        for k in segments:
            length += np.sqrt(square(minus(row(motion.x, k + 1), row(motion.x, k))))
        for k in segments:
            motion.tension[k] = tensions.least + length / tensions.contour[rope]


@kernel
def find_contacts(motion: Motion, pairs: Pairs, contacts: Contacts, sizes: Sizes, portion: int) -> None:
    x, travelled = motion.x, motion.travelled
    found = contacts.ranges[portion, 0]
    for pair in range(contacts.ranges[portion, 0], contacts.ranges[portion, 1]):
        i, j = signed(pairs.segments[pair, 0]), signed(pairs.segments[pair, 1])
        gone = travelled[i] + travelled[i + 1] + travelled[j] + travelled[j + 1]
        if gone < pairs.due[pair]:
            continue
        u, v = minus(row(x, i + 1), row(x, i)), minus(row(x, j + 1), row(x, j))
        s, t, apart = closest(row(x, i), u, plus(row(x, j), 1.0, row(pairs.shift, pair)), v)
        distance = np.sqrt(square(apart)) + 1e-30
        thickness = pairs.thickness[pair]
        pairs.due[pair] = gone + distance - sizes.thickness
        # A pair that is thinner than the rest bounds the clearance even while it does not push.
        if distance < sizes.thickness:
            scale = HARDNESS * max(motion.tension[i], motion.tension[j])
            squeeze = thickness / distance
            contacts.pair[found], contacts.distance[found] = pair, distance
            contacts.along[found, 0], contacts.along[found, 1] = s, t
            contacts.stiffness[found] = scale * squeeze / distance if squeeze > 1 else 0.0
            set_row(contacts.push, found, times(scale * max(squeeze - 1, 0.0) / distance, apart))
            found += 1
    contacts.ranges[portion, 2] = found


@kernel
def add_forces(motion: Motion, pairs: Pairs, contacts: Contacts, sizes: Sizes, vertices: tuple[int, int]) -> None:
    """On this range of vertices. Each adds its terms in one order, however the ranges are cut."""
    first, last = vertices
    pull, stiffness = _pull(motion, first - 1, sizes) if first else ((0.0, 0.0, 0.0), 0.0)
    for k in range(first, last):
        pull_before, stiffness_before = pull, stiffness
        pull, stiffness = _pull(motion, k, sizes)
        set_row(motion.force, k, minus(pull, pull_before))
        motion.stiffness[k] = stiffness + stiffness_before + 1e-30
        motion.clearance[k] = sizes.thickness
    for portion in range(len(contacts.ranges)):
        for c in range(contacts.ranges[portion, 0], contacts.ranges[portion, 2]):
            for side in range(2):
                segment = signed(pairs.segments[contacts.pair[c], side])
                along = contacts.along[c, side]
                push = times(1.0 - 2 * side, row(contacts.push, c))
                for k, weight in ((segment, 1 - along), (segment + 1, along)):
                    if first <= k < last:
                        set_row(motion.force, k, plus(row(motion.force, k), weight, push))
                        motion.stiffness[k] += weight * contacts.stiffness[c]
                        motion.clearance[k] = min(motion.clearance[k], contacts.distance[c])


@kernel
def join_copies(motion: Motion, nodes: Nodes) -> None:
    """Give every copy of a node their sums, so that they move alike."""
    for node in range(len(nodes.first) - 1):
        force = (0.0, 0.0, 0.0)
        stiffness = 0.0
        clearance = np.inf
        for k in nodes.copies[nodes.first[node] : nodes.first[node + 1]]:
            force = plus(force, 1.0, row(motion.force, k))
            stiffness += motion.stiffness[k]
            clearance = min(clearance, motion.clearance[k])
        for k in nodes.copies[nodes.first[node] : nodes.first[node + 1]]:
            set_row(motion.force, k, force)
            motion.stiffness[k], motion.clearance[k] = stiffness, clearance


@kernel
def move(motion: Motion, sizes: Sizes, vertices: tuple[int, int]) -> int:
    """Returns how many vertices have come to the skin, where they wait for the next list."""
    waiting = 0
    for k in range(vertices[0], vertices[1]):
        kept = times(_MOMENTUM, row(motion.velocity, k))
        velocity = plus(kept, sizes.step / motion.stiffness[k], row(motion.force, k))
        speed = np.sqrt(square(velocity)) + 1e-300
        allowed = motion.is_free[k] * min(1.0, _STRIDE * motion.clearance[k] / speed)
        moved = plus(row(motion.moved, k), allowed, velocity)
        if square(moved) < sizes.skin**2:
            set_row(motion.moved, k, moved)
            set_row(motion.x, k, plus(row(motion.x, k), allowed, velocity))
            set_row(motion.velocity, k, times(allowed, velocity))
            motion.travelled[k] += allowed * speed
        else:
            waiting += 1
    return waiting


@kernel
def take_steps(
    motion: Motion, pairs: Pairs, contacts: Contacts, nodes: Nodes, tensions: Tensions, sizes: Sizes, enough: int
) -> int:
    """On one thread, until `enough` vertices are waiting. Returns the number of steps."""
    for step in range(STEPS_IN_A_ROUND):
        follow_lengths(motion, tensions)
        find_contacts(motion, pairs, contacts, sizes, 0)
        add_forces(motion, pairs, contacts, sizes, (0, len(motion.x)))
        join_copies(motion, nodes)
        if move(motion, sizes, (0, len(motion.x))) >= enough:
            return step + 1
    return STEPS_IN_A_ROUND


@inline
def _pull(motion: Motion, segment: int, sizes: Sizes) -> tuple[Triple, float]:
    """The segment's force on its first vertex, and its stiffness."""
    if motion.tension[segment] == 0:
        return (0.0, 0.0, 0.0), 0.0
    along = minus(row(motion.x, segment + 1), row(motion.x, segment))
    stiffness = motion.tension[segment] / np.sqrt(square(along) + sizes.softening**2)
    # A free loop stops at a small size, since its digits would be lost if it shrank for ever.
    return times(stiffness * (square(along) > (_SMALLEST * sizes.thickness) ** 2), along), stiffness
