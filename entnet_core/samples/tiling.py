"""Periodic networks that repeat a cell."""

import itertools
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from entnet_core.model import periodic, rewiring
from entnet_core.model.chains import Chains
from entnet_core.model.network import Network, check_size
from entnet_core.support.checks import whole


def tiled(network: Network, counts: Sequence[int]) -> Network:
    """The box repeated so many times along each axis, with the nodes wrapped into it first."""
    box, chains, (nodes, dimensions) = network.box, network.chains, network.positions.shape
    assert box is not None
    total = math.prod(counts)
    check_size(total * nodes, total * len(chains.tail))
    home = periodic.cell_of(network.positions, box)
    images = network.images + home[chains.head] - home[chains.tail]
    # The cell that a chain has reached at each of its nodes, as seen from its first.
    reached = np.cumsum(np.insert(images, chains.first_segment[:-1], 0, axis=0), axis=0)
    reached -= np.repeat(reached[chains.start[:-1]], chains.segments + 1, axis=0)

    cells = np.indices(counts[::-1]).reshape(dimensions, -1).T[:, ::-1]
    beyond, cell = np.divmod((cells[:, None] + reached).reshape(-1, dimensions), counts)
    copied = Chains(
        nodes * np.ravel_multi_index(tuple(cell.T), counts, order="F") + np.tile(chains.nodes, total),
        np.concatenate([[0], np.cumsum(np.tile(chains.segments + 1, total))]),
    )
    changes = rewiring.taken(network, rewiring.PER_CHAIN, np.tile(np.arange(len(chains)), total))
    changes |= rewiring.taken(network, rewiring.PER_SEGMENT, np.tile(np.arange(len(chains.tail)), total))
    changes |= {"chains": copied, "images": copied.differences(beyond), "fixed": None, "pull": None}
    positions = (network.positions + (cells[:, None] - home) @ box).reshape(-1, dimensions)
    return network.replace(**changes, positions=positions, box=box * np.array(counts)[:, None], tube=network.tube)


def lattice_of_cell(positions: ArrayLike, sides: ArrayLike, n_x: int, n_y: int) -> Network:
    """So many copies of a rectangular cell, with a spring between any two nodes that lie 1 apart."""
    places = np.array(positions, float)
    box = np.array(sides, float)
    springs = [
        (tail, head, *image)
        for tail, head in itertools.combinations_with_replacement(range(len(places)), 2)
        for image in itertools.product((0, 1, -1), repeat=2)
        if (tail != head or image > (0, 0)) and math.isclose(math.dist(places[head] + image * box, places[tail]), 1)
    ]
    ends, images = np.hsplit(np.array(springs), 2)
    return tiled(Network(places, ends, box=box, images=images), (whole("n_x", n_x, 1), whole("n_y", n_y, 1)))
