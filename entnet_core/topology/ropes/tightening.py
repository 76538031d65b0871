"""Pulling ropes tight: rounds of steps, between which the vertices and the pairs that may touch are renewed."""

from bisect import bisect_right
from typing import Any, NamedTuple

import numpy as np

from entnet_core.support.arrays import Flags, Floats, Integers
from entnet_core.support.team import Team
from entnet_core.topology.ropes import motion as steps
from entnet_core.topology.ropes.mesh import Ropes, needed_vertices, subdivided
from entnet_core.topology.ropes.motion import Contacts, Motion, Nodes, Sizes, Tensions
from entnet_core.topology.ropes.pairs import near_pairs
from entnet_core.topology.ropes.shortcuts import with_shortcuts

# Lengths are in bonds, or in thicknesses if that is more.
LONGEST = 4.0
_SKINS = 0.1, 0.6
_SOFTENING = 0.5
_SHORTCUTS = 1.7, 2.2, 2.8, 3.4, 4.0  # the longest chord of each pass
_SHORTCUT_CLEARANCE = 0.2  # of the thickness

# Ropes are tight once their whole length has changed by less than this fraction over so many steps.
TOLERANCE, _CALM_STEPS = 3e-4, 100
MAX_STEPS = 20_000
_RATTLING_ROUNDS, _LEAST_STEP = 12, 0.02
_WAITING_FRACTION = 0.1  # of the vertices at the skin, which ends a round early
_LEAST_SHARED = 10_000  # fewer vertices take a step before a second thread has started
_LEAST_TENSION = 0.01  # of the mean: a Gaussian strand that has all but collapsed still holds others off


class Setting(NamedTuple):
    box: Floats | None
    bond: float
    thickness: float
    is_held: Flags  # for each node
    contour: Floats | None  # of each rope, whose tension is then its length over this; with None, all are equal

    @property
    def unit(self) -> float:
        return max(self.bond, self.thickness)


class Touches(NamedTuple):
    """Where two ropes push each other."""

    ropes: Integers  # (touches, 2)
    arcs: Floats  # (touches, 2): along each, from its start
    push: Floats  # (touches, 3): on the first


class Tight(NamedTuple):
    ropes: Ropes
    tension: Floats
    touches: Touches
    converged: bool


def coarsened(ropes: Ropes, setting: Setting) -> Ropes:
    """The same topology with far fewer vertices."""
    ropes, _ = subdivided(ropes, _SHORTCUTS[0] * setting.unit, ropes.x)
    for longest in _SHORTCUTS:
        ropes = with_shortcuts(ropes, setting.box, longest * setting.unit, _SHORTCUT_CLEARANCE * setting.thickness)
    return ropes


def tighten(ropes: Ropes, setting: Setting, team: Team, bar: Any, tolerance: float = TOLERANCE) -> Tight:
    sizes = Sizes(setting.thickness, _SKINS[1] * setting.unit, _SOFTENING * setting.unit)
    ropes, velocity = subdivided(ropes._replace(x=ropes.x.copy()), LONGEST * setting.unit, np.zeros_like(ropes.x))
    counts, totals = [0], [ropes.lengths().sum()]
    while True:
        one_round = _Round(ropes, velocity, setting, sizes, team if len(ropes.x) >= _LEAST_SHARED else Team(1))
        counts.append(counts[-1] + one_round.run())
        totals.append(ropes.lengths().sum())
        bar.update(counts[-1] - counts[-2])
        recent = totals[max(0, bisect_right(counts, counts[-1] - _CALM_STEPS) - 1) :]
        converged = bool(counts[-1] >= _CALM_STEPS and np.ptp(recent) <= tolerance * max(totals[-1], setting.unit))
        clearance = one_round.clearance()
        if converged or counts[-1] >= MAX_STEPS:
            return Tight(ropes, one_round.motion.tension[ropes.start[:-1]], one_round.touches(), converged)
        # As the ropes come to rest a thinner skin will do, and fewer pairs are listed.
        farthest = np.quantile(np.linalg.norm(one_round.motion.moved, axis=1), 0.99)
        sizes = sizes._replace(skin=float(np.clip(1.5 * farthest, *np.multiply(_SKINS, setting.unit))))
        if len(totals) % _RATTLING_ROUNDS == 0 and _is_rattling(totals[-_RATTLING_ROUNDS:]):
            sizes = sizes._replace(step=max(sizes.step / 2, _LEAST_STEP))
        is_kept = needed_vertices(ropes, clearance, LONGEST * setting.unit)
        ropes, velocity = subdivided(ropes.keeping(is_kept), LONGEST * setting.unit, velocity[is_kept])


def _is_rattling(totals: list[float]) -> bool:
    """Whether the length goes up and down, and nowhere. Thin ropes bounce so, until the steps shrink."""
    return bool(abs(totals[-1] - totals[0]) < 0.3 * np.abs(np.diff(totals)).sum())


class _Round:
    """Steps with one list of pairs. They move the ropes' own vertices."""

    def __init__(self, ropes: Ropes, velocity: Floats, setting: Setting, sizes: Sizes, team: Team) -> None:
        self._ropes, self._sizes, self._team = ropes, sizes, team
        self._pairs = near_pairs(ropes, setting.box, sizes.thickness, 2 * sizes.skin, team)
        self._contacts = _room_for_contacts(len(self._pairs.due), team)
        vertices = len(ropes.x)
        if (contour := setting.contour) is None:
            self._tensions = Tensions(ropes.start, np.zeros(0), 0.0)
        else:
            self._tensions = Tensions(ropes.start, contour, _LEAST_TENSION * np.mean(ropes.lengths() / contour))

        copies = np.column_stack([ropes.start[:-1], ropes.start[1:] - 1]).ravel()
        node = ropes.ends.ravel()
        moves = ~setting.is_held[node]
        arms = np.bincount(node[moves])
        self._nodes = Nodes(np.concatenate([[0], np.cumsum(arms)]), copies[moves][np.argsort(node[moves])])
        tension, is_free = np.ones((2, vertices))
        tension[copies[1::2]] = 0
        is_free[copies] = moves
        moved, force = np.zeros((2, vertices, 3))
        travelled, stiffness, clearance = np.zeros((3, vertices))
        self.motion = Motion(ropes.x, velocity, tension, is_free, moved, travelled, force, stiffness, clearance)

    def run(self) -> int:
        """Returns the number of steps."""
        motion, sizes, team = self.motion, self._sizes, self._team
        enough = 1 + int(_WAITING_FRACTION * len(motion.x))
        if team.threads == 1:
            return steps.take_steps(motion, self._pairs, self._contacts, self._nodes, self._tensions, sizes, enough)
        for step in range(steps.STEPS_IN_A_ROUND):
            self._find_forces()
            steps.join_copies(motion, self._nodes)
            if sum(team.map(steps.move, team.ranges(len(motion.x)), motion, sizes)) >= enough:
                return step + 1
        return steps.STEPS_IN_A_ROUND

    def clearance(self) -> Floats:
        """Of each vertex's segments, as they lie now."""
        self._find_forces()
        return self.motion.clearance

    def touches(self) -> Touches:
        """As `clearance` last found them. Ropes that only crowd each other at a crosslink or in a bend do not count."""
        ropes, contacts = self._ropes, self._contacts
        found = np.concatenate([np.arange(first, last) for first, _, last in contacts.ranges])
        found = found[self._pairs.thickness[contacts.pair[found]] == self._sizes.thickness]
        segments = self._pairs.segments[contacts.pair[found]].astype(np.int64)
        arcs = ropes.arcs()
        owner = ropes.owner()[segments]
        along = arcs[segments] - arcs[ropes.start[owner]] + contacts.along[found] * ropes.segment_lengths()[segments]
        return Touches(owner, along, contacts.push[found])

    def _find_forces(self) -> None:
        known = self.motion, self._pairs, self._contacts, self._sizes
        steps.follow_lengths(self.motion, self._tensions)
        self._team.map(steps.find_contacts, range(len(self._contacts.ranges)), *known)
        self._team.map(steps.add_forces, self._team.ranges(len(self.motion.x)), *known)


def _room_for_contacts(pairs: int, team: Team) -> Contacts:
    ranges = np.array([(first, last, first) for first, last in team.ranges(pairs) or [(0, 0)]])
    distance, stiffness = np.empty((2, pairs))
    return Contacts(np.empty(pairs, np.int64), np.empty((pairs, 2)), np.empty((pairs, 3)), distance, stiffness, ranges)
