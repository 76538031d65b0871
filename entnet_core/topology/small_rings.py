"""Rings in a backbone, such as those of a sugar or a phenylene. They branch, but they are no crosslinks."""

import numpy as np

from entnet_core.model import periodic
from entnet_core.model.connections import Connections, dangling_trees
from entnet_core.support.arrays import Flags, Floats, Integers
from entnet_core.support.jit import allocating_kernel

_LARGEST_RING = 8  # bonds
_MOST_FUSED = 40  # bonds in rings that touch. More are a lattice.
# Short strands form a few small loops by chance. A polymer's rings hold at least this fraction of all branch points.
_LEAST_OF_BRANCH_POINTS = 0.4


def with_rings_opened(positions: Floats, bonds: Integers, box: Floats | None) -> Integers:
    """Of each small ring in a backbone, only the shortest way through it stays whole. The rest become side groups."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import breadth_first_order

    beads = len(positions)
    if np.bincount(bonds.ravel(), minlength=beads).max() < 3:
        return bonds
    depth = dangling_trees(beads, bonds[:, 0], bonds[:, 1]).depth
    in_ring = np.zeros(len(bonds), bool)
    in_ring[depth == 0] = _in_small_cycle(*_neighbours(bonds[depth == 0], beads), bonds[depth == 0])
    ring_bonds = bonds[in_ring]
    steps = positions[ring_bonds[:, 1]] - positions[ring_bonds[:, 0]]
    images = None if box is None else periodic.nearest_images(steps, box)
    rings = Connections(beads, ring_bonds[:, 0], ring_bonds[:, 1], images)
    ring = rings.first[ring_bonds[:, 0]]
    in_ring[in_ring] = (np.bincount(ring, minlength=beads)[ring] <= _MOST_FUSED) & ~rings.winds()

    is_ring_bead = np.bincount(bonds[in_ring].ravel(), minlength=beads) > 0
    is_branch_point = np.bincount(bonds[depth == 0].ravel(), minlength=beads) >= 3
    if not in_ring.any() or (is_ring_bead & is_branch_point).sum() < _LEAST_OF_BRANCH_POINTS * is_branch_point.sum():
        return bonds

    # Each ring is searched from the bead at which the most polymer joins it. A ring that nothing joins stays.
    joined = np.zeros(beads)
    np.maximum.at(joined, bonds[~in_ring], np.where(depth == 0, np.inf, depth)[~in_ring, None])
    entries = np.flatnonzero(is_ring_bead & (joined > 0))
    entries = entries[np.argsort(-joined[entries], kind="stable")]
    entries = entries[np.unique(rings.first[entries], return_index=True)[1]]
    edges = np.vstack([bonds[in_ring], np.column_stack([np.full(len(entries), beads), entries])]).astype(np.int32)
    graph = coo_array((np.ones(len(edges)), tuple(edges.T)), shape=(beads + 1, beads + 1)).tocsr()
    _, parent = breadth_first_order(graph, beads, directed=False)
    one, other = bonds.T
    closes_a_ring = in_ring & (parent[one] >= 0) & (parent[one] != other) & (parent[other] != one)
    return _without_stubs(bonds[~closes_a_ring], is_ring_bead)


def _without_stubs(bonds: Integers, is_ring_bead: Flags) -> Integers:
    """What is left of a ring, beside the way through it, leads nowhere."""
    while True:
        is_stub = is_ring_bead & (np.bincount(bonds.ravel(), minlength=len(is_ring_bead)) == 1)
        goes = is_stub[bonds].any(axis=1) & is_ring_bead[bonds].all(axis=1)
        if not goes.any():
            return bonds
        bonds = bonds[~goes]


def _neighbours(bonds: Integers, beads: int) -> tuple[Integers, Integers]:
    """Where each bead's neighbours start, and those."""
    ends = bonds.ravel()
    first = np.append(0, np.cumsum(np.bincount(ends, minlength=beads)))
    return first, bonds[:, ::-1].ravel()[np.argsort(ends, kind="stable")]


@allocating_kernel
def _in_small_cycle(first: Integers, neighbours: Integers, bonds: Integers) -> Flags:
    """For each bond, whether a short search from its one bead finds the other by another way."""
    found = np.zeros(len(bonds), np.bool_)
    seen_for = np.full(len(first), -1)
    distance = np.zeros(len(first), np.int64)
    queue = np.zeros(len(first), np.int64)
    for bond in range(len(bonds)):
        start, goal = bonds[bond, 0], bonds[bond, 1]
        queue[0] = start
        seen_for[start] = bond
        distance[start] = 0
        turn, waiting = 0, 1
        while turn < waiting and not found[bond] and distance[queue[turn]] < _LARGEST_RING - 1:
            bead = queue[turn]
            turn += 1
            for neighbour in neighbours[first[bead] : first[bead + 1]]:
                if neighbour == goal:
                    found[bond] |= bead != start
                elif seen_for[neighbour] != bond:
                    seen_for[neighbour] = bond
                    distance[neighbour] = distance[bead] + 1
                    queue[waiting] = neighbour
                    waiting += 1
    return found
