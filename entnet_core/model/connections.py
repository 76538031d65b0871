"""What is joined to what: the pieces of a graph, how they wind through a box, and the trees that dangle from them."""

from typing import NamedTuple

import numpy as np

from entnet_core.support.arrays import Flags, Integers
from entnet_core.support.jit import inline, kernel


class Connections:
    """The pieces of a graph, whose edges may cross so many `images` of a box."""

    def __init__(self, nodes: int, tail: Integers, head: Integers, images: Integers | None = None) -> None:
        self.tail, self.head = np.array(tail, np.int64), np.array(head, np.int64)
        self._images = np.zeros((len(tail), 0), np.int64) if images is None else np.array(images, np.int64, order="C")
        # For each node: the first node of its piece, and in a box, the image in which that one meets it.
        self.first = np.arange(nodes)
        self.offset = np.zeros((nodes, self._images.shape[1]), np.int64)
        _unite(self.tail, self.head, self._images, self.first, self.offset)

    def cycles(self) -> Integers:
        """For each edge, how many times the cycle that it closes winds through the box along each of its vectors."""
        return self.offset[self.tail] + self._images - self.offset[self.head]

    def spanning(self) -> int:
        """In how many independent directions the graph winds through the box."""
        cycles = self.cycles()
        return int(np.linalg.matrix_rank(cycles.T @ cycles)) if cycles.any() else 0

    def winds(self) -> Flags:
        """For each edge, whether its piece winds through the box."""
        return np.isin(self.first[self.tail], self.first[self.tail[self.cycles().any(axis=1)]])


class Trees(NamedTuple):
    """The edges that go when free ends are removed again and again. Those on or between cycles stay."""

    depth: Integers  # for each edge, the most edges from it out to a free end, itself included; 0 if it stays
    inner: Integers  # the node that each such edge hangs from
    order: Integers  # those edges, the outermost first


def dangling_trees(nodes: int, tail: Integers, head: Integers) -> Trees:
    ends = np.array([tail, head], np.int64)
    degree = np.bincount(ends.ravel(), minlength=nodes)
    # A node keeps the sum of its edges' numbers. Once it has one edge left, that sum names it.
    edges = np.bincount(ends.ravel(), np.tile(np.arange(len(tail)), 2), nodes).astype(np.int64)
    trees = Trees(*np.zeros((3, len(tail)), np.int64))
    queue = np.argsort(degree != 1, kind="stable")
    removed = _peel(ends, degree, edges, queue, int((degree == 1).sum()), np.zeros(nodes, np.int64), trees)
    return trees._replace(order=trees.order[:removed])


@kernel
def _peel(
    ends: Integers, degree: Integers, edges: Integers, queue: Integers, waiting: int, height: Integers, trees: Trees
) -> int:
    """So many free ends are `waiting` in the queue, which each new one joins. Returns the number of removed edges."""
    turn = removed = 0
    while turn < waiting:
        free = queue[turn]
        turn += 1
        if degree[free] == 1:
            edge = trees.order[removed] = edges[free]
            node = trees.inner[edge] = ends[0, edge] + ends[1, edge] - free
            height[node] = trees.depth[edge] = height[free] + 1
            removed += 1
            degree[free] = 0
            degree[node] -= 1
            edges[node] -= edge
            if degree[node] == 1:
                queue[waiting] = node
                waiting += 1
    return removed


@kernel
def _unite(tail: Integers, head: Integers, images: Integers, root: Integers, offset: Integers) -> None:
    """Union and find, in which `offset` is each node's image as seen from its `root`."""
    for s in range(len(tail)):
        a, b = tail[s], head[s]
        _hang_from_first(a, root, offset)
        _hang_from_first(b, root, offset)
        if root[a] != root[b]:
            later, sign = (root[b], 1) if root[a] < root[b] else (root[a], -1)
            for axis in range(offset.shape[1]):
                offset[later, axis] = sign * (offset[a, axis] + images[s, axis] - offset[b, axis])
            root[later] = min(root[a], root[b])
    for node in range(len(root)):
        _hang_from_first(node, root, offset)


@inline
def _hang_from_first(node: int, root: Integers, offset: Integers) -> None:
    """Make the first node of its piece this node's root. The nodes on the way move up too, which keeps paths short."""
    while root[root[node]] != root[node]:
        at = node
        while root[root[at]] != root[at]:
            for axis in range(offset.shape[1]):
                offset[at, axis] += offset[root[at], axis]
            root[at] = root[root[at]]
            at = root[at]
