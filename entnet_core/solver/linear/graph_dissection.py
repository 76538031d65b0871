"""Nested dissection by the couplings alone, with METIS (Karypis and Kumar, SIAM J. Sci. Comput. 20, 359).

In a gel, whose strands overlap, that takes a third of the arithmetic that straight cuts do.
"""

import numpy as np
import pymetis
from scipy.sparse import csr_array

from entnet_core.solver.linear.dissection import dissect
from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.jit import allocating_kernel


def dissect_graph(graph: csr_array, weight: Integers, leaf_weight: int) -> tuple[Integers, Integers, Integers]:
    """As `dissect`. METIS gives only an order, so its separators are read from that order's tree of elimination."""
    adjacency = pymetis.CSRAdjacency(graph.indptr, graph.indices)
    order, place = map(np.array, pymetis.nested_dissection(adjacency, vweights=weight))
    ordered = graph[order][:, order]
    low, high = _subtree_ranks(_elimination_tree(ordered.indptr, ordered.indices))[:, None, place]
    return dissect(np.ascontiguousarray(low), np.ascontiguousarray(high), weight, leaf_weight, ranks=True)


@allocating_kernel
def _elimination_tree(start: Integers, neighbours: Integers) -> Integers:
    """Each vertex's parent: the first later one to which its elimination is coupled. A root has the count of all."""
    count = len(start) - 1
    parent, shortcut = np.full(count, count), np.full(count, count)
    for vertex in range(count):
        for earlier in neighbours[start[vertex] : start[vertex + 1]]:
            below = earlier
            while below < vertex:
                above = shortcut[below]
                shortcut[below] = vertex
                if above == count:
                    parent[below] = vertex
                below = above
    return parent


@allocating_kernel
def _subtree_ranks(parent: Integers) -> Floats:
    """Rank each subtree in one run. Returns the first and the last rank of each, with shape (2, vertices).

    Two vertices are coupled only if one lies in the other's subtree, so these are spans as `dissect` takes them.
    """
    count = len(parent)
    size = np.ones(count + 1, np.int64)
    for vertex in range(count):
        size[parent[vertex]] += size[vertex]
    ranks = np.empty((2, count), np.float32)
    next_free = np.zeros(count + 1, np.int64)
    for vertex in range(count - 1, -1, -1):
        next_free[vertex] = first = next_free[parent[vertex]]
        next_free[parent[vertex]] += size[vertex]
        ranks[0, vertex], ranks[1, vertex] = first, first + size[vertex] - 1
    return ranks
