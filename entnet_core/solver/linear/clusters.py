"""The clusters that stiff segments form, and an order of elimination for each that fills in little."""

from typing import NamedTuple

import numpy as np

from entnet_core.solver.linear.graph import PART, Graph
from entnet_core.support.arrays import Flags, Integers
from entnet_core.support.jit import allocating_kernel, inline, kernel
from entnet_core.support.simd import item, signed
from entnet_core.support.team import Team, even_cuts

# The links that a part's nodes may have on average. Small clusters need about two.
LINKS_PER_NODE = 8
# How a segment enters the preconditioner. A row of tied segments along one chain is a run, whose nodes are all linked.
LOOSE, STIFF, TIED = 0, 1, 2
_LONGEST_RUN = 5


class Clusters(NamedTuple):
    """The nodes in their order of elimination. A node's links lead to its neighbours at that time, which come later."""

    order: Integers
    place: Integers  # of each node in the order
    links: Integers  # (nodes, 2): the first and the last of each place's
    linked: Integers  # (links, 2): the earlier and the later place
    parts: Integers  # where each part of whole clusters starts in the order
    bond: Integers  # of each segment: LOOSE, STIFF or TIED


class _Lists(NamedTuple):
    """Each node's neighbours as a linked list. Nodes count from the first of their part here."""

    first: Integers  # −1 ends a list
    following: Integers
    neighbour: Integers
    degree: Integers  # −1 once the node is eliminated
    seen_from: Integers
    used: Integers  # one number: the entries so far


def find_clusters(graph: Graph, is_stiff: Flags, team: Team) -> Clusters | None:
    """None if the clusters are so large that their factor would not fit its room."""
    nodes = len(graph.free)
    bond = np.empty(len(is_stiff), np.uint8)
    _tie(graph, is_stiff, bond)
    order, place = np.empty((2, nodes), np.uint32)
    is_first = np.ones(nodes + 1, bool)
    _group(graph, is_stiff, order, place, is_first, np.zeros(nodes, bool))
    starts = np.flatnonzero(is_first)
    parts = starts[even_cuts(starts, nodes, 1 + nodes // PART)]
    links = np.empty((nodes, 2), np.uint32)
    linked = np.empty((LINKS_PER_NODE * nodes, 2), np.uint32)
    clusters = Clusters(order, place, links, linked, parts, bond)
    return clusters if all(team.map(_order_by_degree, team.ranges(len(parts) - 1), graph, clusters)) else None


@inline
def run_through(graph: Graph, bond: Integers, chain: int, stop: int) -> range:
    """The stops that tied segments join to this one. Stop s of a chain is the node between segments s − 1 and s."""
    first = last = stop
    while first > item(graph.first_segment, chain) and item(bond, first - 1) == TIED:
        first -= 1
    while last < item(graph.first_segment, chain + 1) and item(bond, last) == TIED:
        last += 1
    return range(first, last + 1)


@inline
def node_at(graph: Graph, chain: int, stop: int) -> int:
    return signed(item(graph.ends, 2 * stop - (stop == item(graph.first_segment, chain + 1))))


@inline
def stop_of(graph: Graph, arm: int) -> tuple[int, int, bool]:
    """An arm's chain and stop, and whether it is the last of the one or two arms at that stop."""
    chain = signed(item(graph.owner, arm >> 1))
    stop = (arm + 1) >> 1
    return chain, stop, arm & 1 == 0 or stop == item(graph.first_segment, chain + 1)


@kernel
def _tie(graph: Graph, is_stiff: Flags, bond: Integers) -> None:
    """Tie the stiff segments, but for those that would make a run too long: its links grow as its length squared."""
    length = 0
    for s in range(len(bond)):
        if graph.owner[s] != graph.owner[s - 1]:
            length = 0
        bond[s] = LOOSE if not is_stiff[s] else TIED if length < _LONGEST_RUN else STIFF
        length = length + 1 if bond[s] == TIED else 0


@kernel
def _group(graph: Graph, is_stiff: Flags, order: Integers, place: Integers, is_first: Flags, is_listed: Flags) -> None:
    """List the nodes cluster by cluster, breadth first."""
    count = 0
    for root in range(len(order)):
        if is_listed[root]:
            continue
        order[count] = root
        is_listed[root] = True
        at = count
        count += 1
        while at < count:
            node = signed(order[at])
            place[node] = at
            for arm in graph.arms[graph.first_arm[node] : graph.first_arm[node + 1]]:
                other = item(graph.ends, signed(arm) ^ 1)
                if is_stiff[arm >> 1] and not is_listed[other]:
                    order[count] = other
                    is_listed[other] = True
                    is_first[count] = False
                    count += 1
            at += 1


@allocating_kernel
def _order_by_degree(graph: Graph, clusters: Clusters, parts: tuple[int, int]) -> bool:
    """Sweep after sweep, eliminate the nodes with the fewest neighbours, and join those neighbours to each other."""
    for part in range(parts[0], parts[1]):
        first, last = clusters.parts[part], clusters.parts[part + 1]
        nodes = clusters.order[first:last].copy()
        room = 2 * LINKS_PER_NODE * (last - first)
        heads, seen_from = np.full((2, len(nodes)), -1)
        following, neighbour = np.empty((2, room), np.int64)
        lists = _Lists(heads, following, neighbour, np.zeros(len(nodes), np.int64), seen_from, np.zeros(1, np.int64))
        for a, node in enumerate(nodes):
            if not _list_neighbours(graph, clusters, lists, signed(node), a):
                return False
        at = first
        link = LINKS_PER_NODE * first
        fewest = 1
        while at < last:
            allowed = max(fewest, 1)
            fewest = room
            for a in range(len(nodes) - 1, -1, -1):
                if 0 <= lists.degree[a] <= allowed:
                    around = clusters.linked[link : link + lists.degree[a], 1]
                    if not _eliminate(lists, a, around):
                        return False
                    clusters.order[at] = nodes[a]
                    clusters.place[nodes[a]] = at
                    clusters.links[at, 0], clusters.links[at, 1] = link, link + len(around)
                    for k in range(link, link + len(around)):
                        clusters.linked[k, 0] = at
                    at, link = at + 1, link + len(around)
                elif lists.degree[a] > 0:
                    fewest = min(fewest, lists.degree[a])
        for k in range(LINKS_PER_NODE * first, link):
            clusters.linked[k, 1] = clusters.place[nodes[clusters.linked[k, 1]]]
    return True


@inline
def _list_neighbours(graph: Graph, clusters: Clusters, lists: _Lists, node: int, a: int) -> bool:
    """Those across a stiff segment, and those in the same run. The node is number a in its part."""
    first = signed(clusters.place[node]) - a
    has_room = True
    lists.seen_from[a] = a
    for arm in graph.arms[graph.first_arm[node] : graph.first_arm[node + 1]]:
        if clusters.bond[arm >> 1] == STIFF:
            has_room &= _join(lists, a, clusters.place[item(graph.ends, signed(arm) ^ 1)] - first)
        chain, stop, is_last = stop_of(graph, signed(arm))
        if is_last:
            for other in run_through(graph, clusters.bond, chain, stop):
                has_room &= _join(lists, a, clusters.place[node_at(graph, chain, other)] - first)
    return has_room


@inline
def _join(lists: _Lists, a: int, b: int) -> bool:
    """Add b to a's list, unless it is marked as seen from a. False if there is no room."""
    if lists.seen_from[b] != a:
        entry = lists.used[0]
        if entry == len(lists.neighbour):
            return False
        lists.neighbour[entry] = b
        lists.following[entry] = lists.first[a]
        lists.first[a] = entry
        lists.seen_from[b] = a
        lists.used[0] = entry + 1
        lists.degree[a] += 1
    return True


@inline
def _eliminate(lists: _Lists, node: int, around: Integers) -> bool:
    """Write the node's neighbours into `around`, and join them to each other. False if there is no room."""
    entry = lists.first[node]
    count = 0
    while entry >= 0:
        if lists.degree[lists.neighbour[entry]] >= 0:
            around[count] = lists.neighbour[entry]
            count += 1
        entry = lists.following[entry]
    lists.degree[node] = -1
    for k in range(count):
        a = signed(around[k])
        lists.degree[a] -= 1
        entry = lists.first[a]
        lists.seen_from[a] = a
        while entry >= 0 and count > 1:
            lists.seen_from[lists.neighbour[entry]] = a
            entry = lists.following[entry]
        for b in around:
            if not _join(lists, a, signed(b)):
                return False
    return True
