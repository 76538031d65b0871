"""Conjugate gradients for segments that are equally stiff in all directions. Their matrix is the graph's Laplacian.

It has one number for a segment where the Newton system has nine, so a product is several times cheaper.
"""

from typing import NamedTuple

import numpy as np

from entnet_core.arrays import Floats, Integers
from entnet_core.jit import kernel
from entnet_core.solver.linear.graph import Graph
from entnet_core.solver.linear.triples import dot, plus, put_all, triple_at
from entnet_core.solver.simd import item, signed

MAX_PRODUCTS = 10_000


class _Laplacian(NamedTuple):
    first_arm: Integers  # of each node
    other: Integers  # the node at each arm's far end
    stiffness: Floats  # of each arm
    scale: Floats  # (nodes, 3): the inverse of the diagonal, which is the preconditioner; 0 for a fixed coordinate


def solve_laplacian(graph: Graph, stiffness: Floats, forces: Floats, largest: float) -> Floats:
    """The shifts that leave no node more than `largest` of its force. `stiffness` is in the network's order."""
    ends, of_arm = graph.ends.ravel(), stiffness[graph.source][graph.arms >> 1]
    diagonal = np.bincount(ends[graph.arms], of_arm, len(graph.free))
    scale = graph.free / np.where(diagonal > 0, diagonal, np.inf)[:, None]
    matrix = _Laplacian(graph.first_arm, ends[graph.arms ^ 1], of_arm, scale.ravel())
    residual, (x, search, pushed) = forces.copy(), np.zeros((3, len(forces)))
    step, size = 0.0, np.inf
    for _ in range(MAX_PRODUCTS):
        before, (size, worst) = size, _descend(matrix.scale, step, search, pushed, x, residual)
        if not (worst > largest and size > 0):
            break
        _turn(matrix.scale, size / before, residual, search)
        if not (curvature := _multiply(matrix, search, pushed)) > 0:
            break
        step = size / curvature
    return x


@kernel
def _descend(
    scale: Floats, step: float, search: Floats, pushed: Floats, x: Floats, residual: Floats
) -> tuple[float, float]:
    """Step along the search direction. Returns the residual's r·M⁻¹r, and its largest free entry."""
    size, worst = 0.0, 0.0
    for k in range(len(x)):
        x[k] += step * search[k]
        residual[k] -= step * pushed[k]
        size += scale[k] * residual[k] ** 2
        worst = max(worst, abs(residual[k]) if scale[k] > 0 else 0.0)
    return size, worst


@kernel
def _turn(scale: Floats, memory: float, residual: Floats, search: Floats) -> None:
    """The next search direction, which is conjugate to the last."""
    for k in range(len(search)):
        search[k] = scale[k] * residual[k] + memory * search[k]


@kernel
def _multiply(matrix: _Laplacian, x: Floats, product: Floats) -> float:
    """product = Ax. Returns x·Ax."""
    total = 0.0
    for node in range(len(matrix.first_arm) - 1):
        own, force = triple_at(x, 3 * node), (0.0, 0.0, 0.0)
        for arm in range(item(matrix.first_arm, node), item(matrix.first_arm, node + 1)):
            other = triple_at(x, 3 * signed(item(matrix.other, arm)))
            force = plus(force, item(matrix.stiffness, arm), plus(own, -1.0, other))
        put_all(product, 3 * node, force)
        total += dot(own, force)
    return total
