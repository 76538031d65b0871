"""What a sample will cost, from measurements on one core. docs/performance.md gives the method."""

import math

from entnet_core.samples.family import Size
from entnet_core.threshold.design import BYTES_PER_NODE


def solve_seconds(size: Size) -> float:
    """One equilibrium, with its ordering."""
    if size.is_graded:
        return 0.18 * (size.nodes / 11_000) ** 1.8
    if size.is_gel:
        return 0.02 + 0.6 * (size.nodes / 15_000) ** 1.35
    depth = 1 + (size.thickness / 4) ** 1.4 * (size.nodes / 30_000) ** 0.3
    return 0.003 + 0.75 * depth * (size.nodes / 40_000) ** 1.3


def peak_bytes(size: Size) -> float:
    """The memory that building and solving a sample adds to its worker."""
    if size.is_graded:
        return BYTES_PER_NODE * size.nodes
    if size.is_gel:
        return 10_000 * size.nodes
    return size.nodes * (1200 + 160 * math.log2(size.nodes)) * (1 + size.thickness / 4)
