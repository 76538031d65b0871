"""Where tight ropes hook round each other, and the network in which each hook is a sliding entanglement."""

from typing import NamedTuple

import numpy as np

from entnet_core.model import periodic
from entnet_core.model.chains import Chains
from entnet_core.model.connections import Connections
from entnet_core.model.network import Network
from entnet_core.support.arrays import Flags, Floats, Integers
from entnet_core.topology.ropes.mesh import Ropes
from entnet_core.topology.ropes.tightening import Tight
from entnet_core.topology.strands import network_through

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
    from scipy.spatial import KDTree

    ropes, arcs, push = tight.touches
    if not len(ropes):
        return Hooks(ropes, arcs, np.zeros(0))
    reach = _TOGETHER * thickness
    near = KDTree(np.column_stack([2 * reach * ropes, arcs])).query_pairs(reach, output_type="ndarray")
    groups = Connections(len(ropes), near[:, 0], near[:, 1], np.zeros((len(near), 0), np.int64))
    members, group = np.unique(groups.first, return_inverse=True)
    weight = np.linalg.norm(push, axis=1) + 1e-300

    def total(columns: Floats) -> Floats:
        return np.column_stack([np.bincount(group, column) for column in columns.T])

    middle = total(weight[:, None] * arcs) / np.bincount(group, weight)[:, None]
    return Hooks(ropes[members], middle, np.linalg.norm(total(push), axis=1))


def sliding_network(ropes: Ropes, hooks: Hooks, contour: Floats, is_ring: Flags, box: Floats | None) -> Network:
    """Each rope's contour is spread evenly along its path.

    A ring has no crosslink: its chain runs from its first hook round to that again. One with no hook is left out.
    """
    count, nodes, lengths = len(contour), ropes.ends.max() + 1, ropes.lengths()
    places, first, last = hooks.places(ropes), ropes.x[ropes.start[:-1]], ropes.x[ropes.start[1:] - 1]
    positions = np.zeros((nodes + len(places), 3))
    positions[ropes.ends[:, 0]], positions[ropes.ends[:, 1]] = first, last
    positions[nodes:] = places[:, 0] + periodic.shortest(places[:, 1] - places[:, 0], box) / 2

    # The stops of the chains: each hook on both of its ropes, and the two ends of each rope.
    on_rope, hook = hooks.ropes.ravel(), np.repeat(nodes + np.arange(len(places)), 2)
    stops = [_Stops(on_rope, hook, hooks.arcs.ravel(), places.reshape(-1, 3))]
    strands = np.flatnonzero(~is_ring)
    stops.append(_Stops(strands, ropes.ends[strands, 0], np.full(len(strands), -np.inf), first[strands]))
    stops.append(_Stops(strands, ropes.ends[strands, 1], np.full(len(strands), np.inf), last[strands]))
    leading = np.lexsort((stops[0].arc, on_rope))
    leading = leading[(np.diff(on_rope[leading], prepend=-1) > 0) & is_ring[on_rope[leading]]]
    rings, again = on_rope[leading], _Stops._make(column[leading] for column in stops[0])
    stops.append(again._replace(arc=again.arc + lengths[rings], place=again.place + (last - first)[rings]))

    rope, node, arc, place = map(np.concatenate, zip(*stops, strict=True))
    order = np.lexsort((arc, rope))
    arc = np.where(is_ring[rope], arc, np.clip(arc, 0, lengths[rope]))[order]
    sizes = np.bincount(rope, minlength=count)
    used, node = np.unique(node[order], return_inverse=True)
    chains = Chains(node, np.concatenate([[0], np.cumsum(sizes[sizes > 0])]))
    # Two hooks at one place still have some rope between them.
    pieces = chains.differences(arc) + 1e-6 * contour.mean()
    shares = (contour[sizes > 0] / chains.total(pieces))[chains.owner]
    return network_through(periodic.wrapped(positions[used], box), chains, place[order], shares * pieces, box)


class _Stops(NamedTuple):
    rope: Integers
    node: Integers
    arc: Floats
    place: Floats
