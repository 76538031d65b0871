"""Chains from the places at which they stop: their ends, and the entanglements that are spliced in between."""

from typing import NamedTuple

import numpy as np

from entnet_core.model import periodic
from entnet_core.model.chains import Chains
from entnet_core.support.arrays import Floats, Integers


class Stops(NamedTuple):
    """A row for each time that a chain passes a node, in any order."""

    chain: Integers
    along: Floats | Integers  # how far along the chain, in any measure that rises
    node: Integers
    place: Floats  # where the unwrapped chain is at that stop, which tells in which image it meets the node

    @staticmethod
    def together(*parts: "Stops") -> "Stops":
        return Stops._make(map(np.concatenate, zip(*parts, strict=True)))


class Spliced(NamedTuple):
    chains: Chains  # those that have stops, in their order
    images: Integers | None  # of each segment
    order: Integers  # of the stops, as they lie along the chains


def splice(stops: Stops, positions: Floats, box: Floats | None) -> Spliced:
    order = np.lexsort((stops.along, stops.chain))
    sizes = np.bincount(stops.chain)
    chains = Chains(stops.node[order], np.append(0, np.cumsum(sizes[sizes > 0])))
    if box is None:
        return Spliced(chains, None, order)
    image_of_stop = periodic.images_of(stops.place[order] - positions[chains.nodes], box)
    return Spliced(chains, chains.differences(image_of_stop), order)
