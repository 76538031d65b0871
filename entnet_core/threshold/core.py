"""The real network round the crack's path: an ellipse that is cut out of a slab, and tied to the mesh."""

from typing import NamedTuple

import numpy as np

from entnet_core.model.chains import Chains
from entnet_core.model.connections import dangling_trees
from entnet_core.model.network import Network
from entnet_core.support.arrays import Flags, Floats, Integers
from entnet_core.threshold.far_field import Ellipse, Mesh

# A strand that is tied to the mesh gains this fraction of a segment's contour. It stands for the give of the strands
# that it has lost. Without it the rim is too stiff, and strands break along it, as they do not there in a larger core.
_GIVE = 0.4


class Core(NamedTuple):
    """Pieces of the slab's strands. Nodes are numbered from the mesh's on, and `positions` holds both."""

    positions: Floats
    chains: Chains
    lengths: Floats  # of each segment
    strand: Integers  # of the slab, for each piece


def cut_core(slab: Network, ellipse: Ellipse, mesh: Mesh) -> Core:
    """A strand ends where it leaves the ellipse, on the mesh's nearest node. The notch removes those that cross it."""
    chains, sides = slab.chains, np.asarray(slab.box).diagonal()
    places = slab.positions % sides - sides / 2 + (ellipse.centre, 0)
    is_inside = ellipse.depth(places) > 0
    # A long segment may leave the ellipse and enter one of its images. It is then two segments, as halves.
    vector = slab.segment_vector
    start = places[chains.tail]
    is_whole = is_inside[chains.tail] & is_inside[chains.head]
    is_whole &= np.linalg.norm(start + vector - places[chains.head], axis=1) < sides.min() / 2
    leaving = np.flatnonzero(is_inside[chains.tail] & ~is_whole)
    entering = np.flatnonzero(is_inside[chains.head] & ~is_whole)
    whole, shift = np.flatnonzero(is_whole), len(mesh.positions)
    left_at = _exit(ellipse, start[leaving], vector[leaving])
    entered_at = _exit(ellipse, places[chains.head[entering]], -vector[entering])

    segment = np.concatenate([whole, leaving, entering])
    order = np.argsort(segment, kind="stable")
    tail = np.concatenate([shift + chains.tail[whole], shift + chains.tail[leaving], entered_at])[order]
    head = np.concatenate([shift + chains.head[whole], left_at, shift + chains.head[entering]])[order]
    strand = chains.owner[segment[order]]
    is_first = (np.diff(strand, prepend=-1) != 0) | (tail < shift)
    firsts = np.flatnonzero(is_first)
    bounds = np.append(firsts, len(tail))
    pieces = Chains(np.insert(tail, bounds[1:], head[bounds[1:] - 1]), bounds + np.arange(len(bounds)))

    # A piece spans the same fraction of its contour as its strand does, so the cut neither tightens nor loosens it.
    positions = np.vstack([mesh.positions, places])
    span = np.linalg.norm(positions[head] - positions[tail], axis=1)
    is_cut = (pieces.ends.min(axis=1) < shift)[pieces.owner]
    contour_per_span = slab.chain_length / np.maximum(chains.total(slab.segment_extent), 1e-3 * slab.chain_length)
    lengths = np.where(is_cut, span * contour_per_span[strand], slab.segment_length[segment[order]])

    ties = np.where(tail < shift, 1, 0) + (head < shift)
    lengths += _GIVE * ties * (slab.chain_length / np.sqrt(chains.segments))[strand]

    kept = _without_dangling(pieces, ~_crosses_the_notch(pieces, positions), shift, len(positions))
    return Core(positions, pieces.select(kept), lengths[kept[pieces.owner]], strand[firsts][kept])


def _exit(ellipse: Ellipse, inside: Floats, vector: Floats) -> Integers:
    """The mesh's node that is nearest to where each vector leaves the ellipse."""
    start = ellipse.unit_circle(inside)
    along = ellipse.unit_circle(inside + vector) - start
    a, b, c = (along * along).sum(axis=1), (start * along).sum(axis=1), (start * start).sum(axis=1) - 1
    return ellipse.nearest_node(inside + vector * ((np.sqrt(b * b - a * c) - b) / a)[:, None])


def _crosses_the_notch(chains: Chains, positions: Floats) -> Flags:
    """For each chain, whether one of its segments crosses y = 0 at a negative x."""
    (x0, y0), (x1, y1) = positions[chains.tail].T, positions[chains.head].T
    return chains.total((y0 * y1 < 0) & (x0 * np.abs(y1) + x1 * np.abs(y0) < 0)) > 0


def _without_dangling(chains: Chains, kept: Flags, mesh_nodes: int, nodes: int) -> Flags:
    """The notch leaves free ends, which slip out of their entanglements."""
    held = np.arange(mesh_nodes)
    tail, head = np.vstack([chains.ends[kept], np.column_stack([held, held])]).T
    is_left = kept.copy()
    is_left[kept] = dangling_trees(nodes, tail, head).depth[: kept.sum()] == 0
    return is_left
