"""What a sample will cost, from measurements on one core. docs/performance.md gives the method."""

import math
from typing import NamedTuple

WORKER_BYTES = 250e6  # a worker with the kernels loaded, before its first sample


class Size(NamedTuple):
    nodes: int
    thickness: float = 0  # the nodes across a 3D sample's thinnest side; 0 in 2D


def solve_seconds(size: Size) -> float:
    """One equilibrium or one Newton search, with its ordering."""
    return 0.003 + 1.1 * (size.nodes / 40_000) ** 1.25 * (
        1 + (size.thickness / 4) ** 1.4 * (size.nodes / 30_000) ** 0.3
    )


def peak_bytes(size: Size) -> float:
    """The memory that solving a sample adds to its worker."""
    return size.nodes * (1000 + 140 * math.log2(size.nodes)) * (1 + size.thickness / 4)
