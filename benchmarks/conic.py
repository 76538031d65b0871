"""The equilibrium as a conic program for Clarabel. It shares no code with entnet's solver, so the tests use it too."""

from typing import Any, NamedTuple

import clarabel
import numpy as np
import scipy.sparse as sp

from entnet_core import Network


class Solution(NamedTuple):
    energy: float
    chain_stretch: Any
    seconds: float  # by Clarabel's own clock
    iterations: int
    status: str


def solve_conic(
    network: Network,
    stretch: float,
    exponent: float = 1,
    hinges: tuple[Any, Any] | None = None,
    method: str = "qdldl",
    lean: bool = False,
    tolerance: float = 1e-8,
    gaussian: bool = False,
) -> Solution:
    """Minimise ΣL·E(1 + e) over the free coordinates, the segments' lengths t ≥ |d| and the chains' strains e.

    The law is f = e^exponent; or, given `hinges` = (strains, slopes), the convex broken line through the origin
    with each slope from its strain on. A chain of one segment needs no e for the linear law, which `lean` drops.
    With `gaussian` the law is f = 3Λ. A box is stretched along x at constant volume.
    """
    chains = [np.asarray(chain) for chain in network.chains]
    tail, head = np.concatenate([c[:-1] for c in chains]), np.concatenate([c[1:] for c in chains])
    owner = np.repeat(np.arange(len(chains)), [len(c) - 1 for c in chains])
    n, m, (nodes, dimensions) = len(tail), len(chains), network.positions.shape
    ends = sp.csr_array((np.repeat([1.0, -1.0], n), (np.tile(np.arange(n), 2), np.r_[head, tail])), shape=(n, nodes))
    length, affine, around = np.bincount(owner, network.lengths), network.positions + (stretch - 1) * network.pull, 0
    if network.box is not None:
        scales = np.array([stretch, *[stretch ** (-1 / (dimensions - 1))] * (dimensions - 1)])
        affine, around = network.positions * scales, network.images @ network.box * scales
    free = ~network.fixed.ravel()
    mean = sp.csr_array((1 / length[owner], (owner, np.arange(n))))

    # Rows of the cones: (t, d) for each segment in turn.
    vectors = sp.kron(ends, sp.eye_array(dimensions + 1, dimensions, k=-1)).tocsc()[:, free]
    lengths = sp.kron(sp.eye_array(n), sp.eye_array(dimensions + 1, 1))
    offsets = np.column_stack([np.zeros(n), ends @ affine + around]).ravel()
    cones = [clarabel.SecondOrderConeT(dimensions + 1)] * n
    if gaussian:
        # Σt/L − Λ = 0, at a cost of 3kL·Λ²/2.
        blocks, bounds = [[None, mean, -sp.eye_array(m)], [-vectors, -lengths, None]], np.r_[np.zeros(m), offsets]
        cones, square, linear = [clarabel.ZeroConeT(m), *cones], 3 * network.stiffness * length, np.zeros(0)
    elif hinges is not None:
        blocks, bounds, cones, square, linear = _broken_line(vectors, lengths, offsets, cones, mean, length, *hinges)
    elif exponent != 1:
        blocks, bounds, cones, square, linear = _power(vectors, lengths, offsets, cones, mean, length, exponent)
    else:
        blocks, bounds, cones, square, linear = _linear(vectors, lengths, offsets, cones, mean, length, lean)

    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads, settings.direct_solve_method = False, 1, method
    settings.tol_gap_rel = settings.tol_feas = tolerance
    matrix = sp.csc_matrix(sp.block_array(blocks))
    diagonal, slopes = (np.pad(cost, (matrix.shape[1] - len(cost), 0)) for cost in (square, linear))
    found = clarabel.DefaultSolver(
        sp.csc_matrix(sp.diags_array(diagonal)), slopes, matrix, bounds, cones, settings
    ).solve()
    affine.reshape(-1)[free] += found.x[: free.sum()]
    chain_stretch = np.bincount(owner, np.linalg.norm(ends @ affine + around, axis=1), m) / length
    return Solution(found.obj_val, chain_stretch, found.solve_time, found.iterations, str(found.status))


def _linear(vectors: Any, lengths: Any, offsets: Any, cones: Any, mean: Any, length: Any, lean: bool) -> Any:
    """Σt/L − e = 1, at a cost of L·e²/2. A slack chain takes e = 0, since its t may exceed |d|."""
    single = (np.diff(mean.indptr) == 1) & lean
    alone = np.isin(np.arange(mean.shape[1]), mean.indices[mean.indptr[:-1][single]])
    # A lean single segment has t = L(1 + e) outright.
    by_strain = lengths @ sp.csr_array(mean.T @ sp.diags_array(single * length**2))
    lengths, strains = lengths.tocsc()[:, ~alone], -sp.eye_array(len(length)).tocsr()[~single]
    blocks = [[None, mean[~single][:, ~alone], strains], [-vectors, -lengths, -by_strain]]
    bounds = np.r_[np.ones((~single).sum()), offsets + by_strain @ np.ones(len(length))]
    return blocks, bounds, [clarabel.ZeroConeT(int((~single).sum())), *cones], length, []


def _power(vectors: Any, lengths: Any, offsets: Any, cones: Any, mean: Any, length: Any, exponent: float) -> Any:
    """u ≥ |Σt/L − 1|^(p + 1) in a power cone, at a cost of L·u/(p + 1)."""
    m = len(length)
    first, third = np.array([[1.0], [0], [0]]), np.array([[0.0], [0], [1]])
    blocks = [[-vectors, -lengths, None], [None, -sp.kron(mean, third), -sp.kron(sp.eye_array(m), first)]]
    cones = cones + [clarabel.PowerConeT(1 / (exponent + 1))] * m
    return blocks, np.r_[offsets, np.tile([0, 1, -1], m)], cones, [], length / (exponent + 1)


def _broken_line(
    vectors: Any, lengths: Any, offsets: Any, cones: Any, mean: Any, length: Any, strains: Any, slopes: Any
) -> Any:
    """For each hinge, e ≥ Σt/L − 1 − its strain, at a cost of L·e²/2 times the rise of the slope there."""
    hinges, m = len(strains), len(length)
    blocks = [[-vectors, -lengths, None], [None, sp.vstack([mean] * hinges), -sp.eye_array(hinges * m)]]
    cones = [*cones, clarabel.NonnegativeConeT(hinges * m)]
    rises = np.diff(slopes, prepend=0)
    return blocks, np.r_[offsets, np.repeat(1 + strains, m)], cones, np.outer(rises, length).ravel(), []
