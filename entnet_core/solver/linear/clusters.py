"""The clusters that stiff segments form, and an order of elimination for each that fills in little."""

from typing import NamedTuple

import numpy as np

from entnet_core.arrays import Flags, Integers
from entnet_core.jit import allocating_kernel, inline, kernel
from entnet_core.solver.linear.graph import PART, Graph
from entnet_core.solver.simd import item, signed
from entnet_core.solver.team import Team, even_cuts

# The links that a part's nodes may have on average. Small clusters are mostly trees, and need fewer than one.
LINKS_PER_NODE = 8


class Clusters(NamedTuple):
    """The nodes in their order of elimination. A node's links lead to its neighbours at that time, which come later."""

    order: Integers
    place: Integers  # of each node in the order
    links: Integers  # (nodes, 2): the first and the last of each place's
    linked: Integers  # each link's node
    parts: Integers  # where each part of whole clusters starts in the order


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
    order, place = np.empty((2, nodes), np.uint32)
    is_first = np.ones(nodes + 1, bool)
    _group(graph, is_stiff, order, place, is_first, np.zeros(nodes, bool))
    starts = np.flatnonzero(is_first)
    parts = starts[even_cuts(starts, nodes, 1 + nodes // PART)]
    clusters = Clusters(
        order, place, np.empty((nodes, 2), np.uint32), np.empty(LINKS_PER_NODE * nodes, np.uint32), parts
    )
    return clusters if all(team.map(_order_by_degree, team.shares(len(parts) - 1), graph, is_stiff, clusters)) else None


@kernel
def _group(graph: Graph, is_stiff: Flags, order: Integers, place: Integers, is_first: Flags, is_listed: Flags) -> None:
    """List the nodes cluster by cluster, breadth first."""
    count = 0
    for root in range(len(order)):
        if is_listed[root]:
            continue
        order[count], is_listed[root], at, count = root, True, count, count + 1
        while at < count:
            node = signed(order[at])
            place[node] = at
            for arm in graph.arms[graph.first_arm[node] : graph.first_arm[node + 1]]:
                other = item(graph.ends, signed(arm) ^ 1)
                if is_stiff[arm >> 1] and not is_listed[other]:
                    order[count], is_listed[other], is_first[count] = other, True, False
                    count += 1
            at += 1


@allocating_kernel
def _order_by_degree(graph: Graph, is_stiff: Flags, clusters: Clusters, parts: tuple[int, int]) -> bool:
    """Sweep after sweep, eliminate the nodes with the fewest neighbours, and join those neighbours to each other."""
    for part in range(parts[0], parts[1]):
        first, last = clusters.parts[part], clusters.parts[part + 1]
        nodes, room = clusters.order[first:last].copy(), 2 * LINKS_PER_NODE * (last - first)
        blank, entries = np.full(len(nodes), -1), np.empty((2, room), np.int64)
        lists = _Lists(
            blank, entries[0], entries[1], np.zeros(len(nodes), np.int64), blank.copy(), np.zeros(1, np.int64)
        )
        for a, node in enumerate(nodes):
            lists.seen_from[a] = a
            for arm in graph.arms[graph.first_arm[node] : graph.first_arm[signed(node) + 1]]:
                if is_stiff[arm >> 1] and not _join(
                    lists, a, clusters.place[item(graph.ends, signed(arm) ^ 1)] - first
                ):
                    return False
        at, link, fewest = first, LINKS_PER_NODE * first, 1
        while at < last:
            allowed, fewest = max(fewest, 1), room
            for a in range(len(nodes) - 1, -1, -1):
                if 0 <= lists.degree[a] <= allowed:
                    around = clusters.linked[link : link + lists.degree[a]]
                    if not _eliminate(lists, a, around):
                        return False
                    for k in range(len(around)):
                        around[k] = nodes[around[k]]
                    clusters.order[at], clusters.place[nodes[a]] = nodes[a], at
                    clusters.links[at, 0], clusters.links[at, 1] = link, link + len(around)
                    at, link = at + 1, link + len(around)
                elif lists.degree[a] > 0:
                    fewest = min(fewest, lists.degree[a])
    return True


@inline
def _join(lists: _Lists, a: int, b: int) -> bool:
    """Add b to a's list, unless it is marked as seen from a. False if there is no room."""
    if lists.seen_from[b] != a:
        entry = lists.used[0]
        if entry == len(lists.neighbour):
            return False
        lists.neighbour[entry], lists.following[entry], lists.first[a] = b, lists.first[a], entry
        lists.seen_from[b], lists.used[0] = a, entry + 1
        lists.degree[a] += 1
    return True


@inline
def _eliminate(lists: _Lists, node: int, around: Integers) -> bool:
    """Write the node's neighbours into `around`, and join them to each other. False if there is no room."""
    entry, count = lists.first[node], 0
    while entry >= 0:
        if lists.degree[lists.neighbour[entry]] >= 0:
            around[count] = lists.neighbour[entry]
            count += 1
        entry = lists.following[entry]
    lists.degree[node] = -1
    for k in range(count):
        a = signed(around[k])
        lists.degree[a] -= 1
        entry, lists.seen_from[a] = lists.first[a], a
        while entry >= 0 and count > 1:
            lists.seen_from[lists.neighbour[entry]] = a
            entry = lists.following[entry]
        for b in around:
            if not _join(lists, a, signed(b)):
                return False
    return True
