"""Where to draw a state's nodes and segments."""

from typing import NamedTuple

import numpy as np

from entnet_core.model import periodic
from entnet_core.solver.state import State
from entnet_core.support.arrays import Floats, Integers


class Drawing(NamedTuple):
    nodes: Floats
    starts: Floats  # of each line
    ends: Floats
    segment: Integers  # that each line is part of


def drawn_segments(state: State, deformed: bool) -> Drawing:
    """In a box the nodes are wrapped into it, and a segment that crosses a face is drawn as a line on each side."""
    network, chains = state.network, state.network.chains
    nodes, box = (state.positions, state.box) if deformed else (network.positions, network.box)
    vectors = state.segment_vector if deformed else network.segment_vector
    segment = np.arange(len(chains.tail))
    if box is None:
        return Drawing(nodes, nodes[chains.tail], nodes[chains.head], segment)
    # A strip is periodic only through its thickness, and its grips leave the box.
    is_periodic = network.images.any(axis=0) | ~network.fixed.any()
    inverse = np.linalg.inv(box)
    nodes = nodes - (periodic.cell_of(nodes, box) * is_periodic) @ box
    start = nodes[chains.tail] @ inverse
    left = vectors @ inverse
    lines = []
    while len(segment):
        may_cross = is_periodic & (abs(left) > 1e-12)
        room = np.divide((left > 0) - start, left, out=np.full(left.shape, np.inf), where=may_cross)
        fraction = np.minimum(room.min(axis=1, keepdims=True), 1)
        end = start + fraction * left
        lines.append((start, end, segment))
        goes_on = fraction[:, 0] < 1
        start = (end - np.sign(left) * (room <= fraction))[goes_on]  # on the opposite face
        left, segment = ((1 - fraction) * left)[goes_on], segment[goes_on]
    starts, ends, segments = map(np.concatenate, zip(*lines, strict=True))
    return Drawing(nodes, starts @ box, ends @ box, segments)
