"""From a lattice whose nodes have four neighbours to its chains."""

import numpy as np

from entnet_core.support.arrays import Flags, Integers
from entnet_core.support.jit import kernel


def trace_chains(neighbours: Integers, slidable: Flags, mirrored: Flags) -> tuple[Integers, Integers]:
    """The `nodes` and `start` of the chains.

    `neighbours[node, port]` is −1 where there is no segment. A segment that leaves by port p arrives by port p ^ 2.
    An entanglement joins ports 0 with 1 and 2 with 3; a mirrored one joins 0 with 3 and 1 with 2.
    """
    used = np.zeros(neighbours.shape, np.bool_)
    nodes = np.empty(neighbours.size, np.int64)
    start = np.zeros(neighbours.size // 2 + 1, np.int64)
    count = _trace(neighbours, slidable, mirrored, used, nodes, start)
    return nodes[: start[count]], start[: count + 1]


@kernel
def _trace(
    neighbours: Integers, slidable: Flags, mirrored: Flags, used: Flags, nodes: Integers, start: Integers
) -> int:
    """Returns the number of chains."""
    count = size = 0
    # Chains start at crosslinks. Whatever they leave is rings, written with the same node first and last.
    for rings in (False, True):
        for first in range(len(neighbours)):
            for first_port in range(4):
                if slidable[first] != rings or neighbours[first, first_port] < 0 or used[first, first_port]:
                    continue
                node, port = first, first_port
                nodes[size] = node
                size += 1
                while not used[node, port]:
                    used[node, port] = True
                    node, port = neighbours[node, port], port ^ 2
                    used[node, port] = True
                    nodes[size] = node
                    size += 1
                    if slidable[node]:
                        port ^= 3 if mirrored[node] else 1
                count += 1
                start[count] = size
    return count
