"""Telling a polymer's backbone from its hydrogens and side groups, which would cut it into strands.

A side group is a short tree that hangs from a branch point. What counts as short goes by the strands: up to a third of
their length, within the bounds below. Longer trees are dangling strands, and stay.
"""

import numpy as np

from entnet_core.model.connections import Trees, dangling_trees
from entnet_core.support.arrays import Flags, Floats, Integers
from entnet_core.support.jit import kernel
from entnet_core.topology.strands import trace_strands

# A file is decorated if this fraction of its bonds each lead to a side group, as in a model with every atom.
_DECORATED_FRACTION = 0.1
_DEPTH_IF_DECORATED = 3, 8
_DEPTH_IF_PLAIN = 0, 2
_LARGEST_SIDE_RING = 6  # bonds, as in a phenyl group


def backbone(positions: Floats, bonds: Integers, box: Floats | None) -> Integers:
    """The bonds without those of side groups."""
    degree = np.bincount(bonds.ravel(), minlength=len(positions))
    if degree.max() < 3:
        return bonds
    trees = dangling_trees(len(positions), bonds[:, 0], bonds[:, 1])
    is_decorated = _side_branches(trees, degree, _DEPTH_IF_DECORATED[1]).mean() >= _DECORATED_FRACTION
    opened = _without_side_rings(positions, bonds, box, trees) if is_decorated else np.ones(len(bonds), bool)
    if not opened.all():
        trees = dangling_trees(len(positions), bonds[opened, 0], bonds[opened, 1])

    core = bonds[opened][trees.depth == 0]
    usual = np.median(trace_strands(positions, core, box)[0].bonds) if len(core) else 2 * trees.depth.max()
    deepest = int(np.clip(usual // 3, *(_DEPTH_IF_DECORATED if is_decorated else _DEPTH_IF_PLAIN)))
    is_side = _side_branches(trees, degree, deepest)
    if is_decorated:  # a molecule of one atom and its hydrogens, such as water
        is_side |= (trees.depth > 0) & (np.bincount(trees.inner, trees.depth == 1, len(degree)) == degree)[trees.inner]
    is_lost = np.zeros(len(positions), bool)
    _spread_outwards(trees, bonds[opened].sum(axis=1) - trees.inner, is_side, is_lost)
    kept = bonds[~is_lost[bonds].any(axis=1)]
    return kept if len(kept) else bonds


def _side_branches(trees: Trees, degree: Integers, most_depth: int) -> Flags:
    """The first bonds of the short trees at branch points, but for those along which a dangling backbone goes on."""
    depth, inner, _ = trees
    dangles = depth > 0
    tallest = np.zeros(len(degree), np.int64)
    np.maximum.at(tallest, inner, depth)
    is_tallest = dangles & (depth == tallest[inner])
    others = (degree - np.bincount(inner, dangles, len(degree)))[inner]  # the bonds there that are no branches
    leads_on = (others == 1) & is_tallest & (np.bincount(inner, is_tallest, len(degree))[inner] == 1)
    # From the middle of a free molecule, the backbone goes on both ways.
    leads_on |= (others == 0) & (depth >= np.maximum(2, tallest[inner] - 1))
    return dangles & (depth <= most_depth) & (degree[inner] >= 3) & ~leads_on


def _without_side_rings(positions: Floats, bonds: Integers, box: Floats | None, trees: Trees) -> Flags:
    """All bonds but the middle one of each small ring that hangs from one bond. That ring is then a tree."""
    kept = np.ones(len(bonds), bool)
    core = np.flatnonzero(trees.depth == 0)
    if len(core):
        strands, arms = trace_strands(positions, bonds[core], box)
        first, last = strands.ends.T
        is_ring = (first == last) & (strands.bonds <= _LARGEST_SIDE_RING) & ~strands.images().any(axis=1)
        is_ring &= np.bincount(strands.ends.ravel())[first] == 3
        kept[core[arms[(strands.first_bond + strands.bonds // 2)[is_ring]] // 2]] = False
    return kept


@kernel
def _spread_outwards(trees: Trees, outer: Integers, is_side: Flags, is_lost: Flags) -> None:
    """Mark the beads beyond the first bond of each side group."""
    for k in range(len(trees.order) - 1, -1, -1):
        bond = trees.order[k]
        is_lost[outer[bond]] = is_side[bond] or is_lost[trees.inner[bond]]
