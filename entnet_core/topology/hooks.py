"""Where tight ropes hook round each other, and the network in which each hook is a sliding entanglement."""

from typing import NamedTuple

import numpy as np

from entnet_core.model import periodic
from entnet_core.model.connections import Connections
from entnet_core.model.network import Network
from entnet_core.model.splicing import Stops, splice
from entnet_core.support.arrays import Flags, Floats, Integers
from entnet_core.topology.ropes.mesh import Ropes
from entnet_core.topology.ropes.tightening import Tight

_TOGETHER = 3.0  # thicknesses along the two ropes


class Hooks(NamedTuple):
    ropes: Integers  # (hooks, 2)
    arcs: Floats  # (hooks, 2): along each, from its start
    force: Floats

    def where(self, chosen: Flags) -> "Hooks":
        return Hooks(self.ropes[chosen], self.arcs[chosen], self.force[chosen])

    def places(self, ropes: Ropes) -> Floats:
        """(hooks, 2, 3): on each of the two ropes, unwrapped as that is."""
        # A gap between the ropes keeps the end of one from standing for the start of the next.
        arcs = ropes.arcs() + ropes.owner() * ropes.lengths().max()
        wanted = arcs[ropes.start[self.ropes]] + self.arcs
        return np.stack([np.interp(wanted, arcs, along) for along in ropes.x.T], axis=-1)


def hooks_of(tight: Tight, thickness: float) -> Hooks:
    """The touches of one pair of ropes that lie together are one hook."""
    ropes, arcs, push = tight.touches
    if not len(ropes):
        return Hooks(ropes, arcs, np.zeros(0))
    members, group = groups_of(ropes, arcs, thickness)
    weight = np.linalg.norm(push, axis=1) + 1e-300

    def total(columns: Floats) -> Floats:
        return np.column_stack([np.bincount(group, column) for column in columns.T])

    middle = total(weight[:, None] * arcs) / np.bincount(group, weight)[:, None]
    return Hooks(ropes[members], middle, np.linalg.norm(total(push), axis=1))


def groups_of(ropes: Integers, arcs: Floats, thickness: float) -> tuple[Integers, Integers]:
    """Of touches between these two `ropes` at these `arcs`: the first of each group, and each one's group."""
    from scipy.spatial import KDTree

    reach = _TOGETHER * thickness
    near = KDTree(np.column_stack([2 * reach * ropes, arcs])).query_pairs(reach, output_type="ndarray")
    return np.unique(Connections(len(ropes), near[:, 0], near[:, 1]).first, return_inverse=True)


def sliding_network(ropes: Ropes, hooks: Hooks, contour: Floats, is_ring: Flags, box: Floats | None) -> Network:
    """Each rope's contour is spread evenly along its path.

    A ring has no crosslink: its chain runs from its first hook round to that again. One with no hook is left out.
    """
    nodes = ropes.ends.max() + 1
    lengths = ropes.lengths()
    places = hooks.places(ropes)
    first, last = ropes.x[ropes.start[:-1]], ropes.x[ropes.start[1:] - 1]
    positions = np.zeros((nodes + len(places), 3))
    positions[ropes.ends[:, 0]] = first
    positions[ropes.ends[:, 1]] = last
    positions[nodes:] = places[:, 0] + periodic.shortest(places[:, 1] - places[:, 0], box) / 2

    hook_nodes = np.repeat(nodes + np.arange(len(places)), 2)
    at_hooks = Stops(hooks.ropes.ravel(), hooks.arcs.ravel(), hook_nodes, places.reshape(-1, 3))
    strands = np.flatnonzero(~is_ring)
    stops = Stops.together(
        at_hooks,
        Stops(strands, np.full(len(strands), -np.inf), ropes.ends[strands, 0], first[strands]),
        Stops(strands, np.full(len(strands), np.inf), ropes.ends[strands, 1], last[strands]),
        _once_round(at_hooks, is_ring, lengths, last - first),
    )
    used, node = np.unique(stops.node, return_inverse=True)
    positions = periodic.wrapped(positions[used], box)
    chains, images, order = splice(stops._replace(node=node), positions, box)

    arc = np.where(is_ring[stops.chain], stops.along, np.clip(stops.along, 0, lengths[stops.chain]))
    # Two hooks at one place still have some rope between them.
    pieces = chains.differences(arc[order]) + 1e-6 * contour.mean()
    contour_per_arc = contour[np.unique(stops.chain)] / chains.total(pieces)
    return Network(positions, chains, box=box, images=images, lengths=contour_per_arc[chains.owner] * pieces)


def _once_round(at_hooks: Stops, is_ring: Flags, lengths: Floats, spans: Floats) -> Stops:
    """Each ring's first hook again, one turn later."""
    order = np.lexsort((at_hooks.along, at_hooks.chain))
    is_first = np.diff(at_hooks.chain[order], prepend=-1) > 0
    first = order[is_first & is_ring[at_hooks.chain[order]]]
    rings, along, node, place = Stops._make(column[first] for column in at_hooks)
    return Stops(rings, along + lengths[rings], node, place + spans[rings])
