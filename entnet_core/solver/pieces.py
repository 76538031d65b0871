"""The connected pieces of a network, and what holds them."""

import numpy as np

from entnet_core.arrays import Flags, Integers
from entnet_core.jit import kernel
from entnet_core.model.network import Network


def free_coordinates(network: Network) -> Flags:
    """The coordinates to solve for. A piece that nothing holds along an axis is held there by its first node.

    That changes no energy, since such a piece can move as a whole, and it keeps the linear systems regular.
    """
    piece, free = _pieces(network), ~network.fixed
    is_first = piece == np.arange(len(piece))
    for axis in range(free.shape[1]):
        free[is_first & (np.bincount(piece, network.fixed[:, axis], len(piece)) == 0), axis] = False
    return free


def is_pulled_apart(network: Network) -> bool:
    """Whether some piece with a watched chain has fixed coordinates that move against each other."""
    piece = _pieces(network)
    has_watched = np.isin(piece, piece[network.chains.ends[network.watched, 0]])
    for fixed, pull in zip(network.fixed.T, network.pull.T, strict=True):
        held = fixed & has_watched
        one_pull = np.zeros(len(piece))
        one_pull[piece[held]] = pull[held]
        if (pull[held] != one_pull[piece[held]]).any():
            return True
    return False


def _pieces(network: Network) -> Integers:
    """For each node, the first node of its piece."""
    root = np.arange(len(network.positions))
    _unite(network.chains.tail, network.chains.head, root)
    return root


@kernel
def _unite(tail: Integers, head: Integers, root: Integers) -> None:
    for s in range(len(tail)):
        a, b = tail[s], head[s]
        while root[a] != a:
            root[a] = root[root[a]]
            a = root[a]
        while root[b] != b:
            root[b] = root[root[b]]
            b = root[b]
        root[max(a, b)] = min(a, b)
    for node in range(len(root)):
        root[node] = root[root[node]]
