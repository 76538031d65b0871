"""A network that lies in one plane of its box, however thick or turned that is."""

import itertools

import numpy as np

from entnet_core.model import periodic
from entnet_core.support.arrays import Floats, Integers

# Out of the plane by less than this fraction of a bond is a file's rounding.
_FLAT = 1e-3
# Whole steps along the box's vectors, the simplest first. They serve as Miller indices too, and z leads.
_STEPS = np.array(sorted(itertools.product((0, 1, -1, 2, -2), repeat=3), key=lambda step: np.abs(step).sum())[1:])


def flattened(positions: Floats, bonds: Integers, box: Floats | None, force: bool) -> tuple[Floats, Floats | None]:
    """The places and the box in 2D if the bonded beads lie in one plane, and otherwise as they are.

    With `force`, beads that do not are projected along the vector of the box that their bonds follow least.
    """
    steps = periodic.shortest(positions[bonds[:, 1]] - positions[bonds[:, 0]], box)
    allowed = _FLAT * np.linalg.norm(steps, axis=1).mean()
    places = positions[np.unique(bonds)]
    if box is None:
        for normal in (*np.eye(3)[::-1], np.linalg.eigh(np.cov(places.T))[1][:, 0]):
            if np.ptp(places @ normal) <= allowed:
                break
        else:
            if not force:
                return positions, None
        return positions @ _axes_across(normal, np.eye(3)[np.argmin(np.abs(normal) > 0.8)]), None

    inverse = np.linalg.inv(box)
    for indices in _STEPS[np.gcd.reduce(_STEPS, axis=1) == 1]:
        gradient = inverse @ indices  # of the number of the lattice plane that a point is on
        slack = allowed * np.linalg.norm(gradient)
        if np.abs(steps[:100] @ gradient).max() <= slack and np.abs(steps @ gradient).max() <= slack:
            level = (places - places[0]) @ gradient
            if np.abs(level - np.rint(level)).max() <= slack:
                break
    else:
        if not force:
            return positions, box
        indices = np.eye(3, dtype=int)[np.argmin(np.abs(steps @ inverse).mean(axis=0) * periodic.heights(box))]
    return _in_plane(positions, places[0], box, indices)


def _in_plane(positions: Floats, origin: Floats, box: Floats, indices: Integers) -> tuple[Floats, Floats]:
    """In the plane through `origin` with these Miller indices, whose cell is two whole steps of the box."""
    within = _STEPS[_STEPS @ indices == 0]
    within = within[np.lexsort((within.sum(axis=1) < 0, np.argmax(within != 0, axis=1), np.abs(within).sum(axis=1)))]
    second = next(step for step in within if np.gcd.reduce(np.cross(within[0], step)) == 1)
    cell, across = np.array([within[0], second]) @ box, _STEPS[_STEPS @ indices == 1][0] @ box
    gradient = np.linalg.inv(box) @ indices
    on_plane = positions - np.rint((positions - origin) @ gradient)[:, None] * across
    axes = _axes_across(np.cross(*cell), cell[0])
    return on_plane @ axes, cell @ axes


def _axes_across(normal: Floats, along: Floats) -> Floats:
    """Two unit columns at right angles to the normal, of which the first follows `along`."""
    second = np.cross(normal, along)
    axes = np.column_stack([np.cross(second, normal), second])
    return axes / np.linalg.norm(axes, axis=0)
