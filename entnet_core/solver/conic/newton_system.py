"""The linear system of one interior-point iteration.

With D = 2w₀² − 1, a segment gives K = (I − 2w₁w₁ᵀ/D)/η², v = 2w₀w₁/D and c = η²/D. If B maps the free
coordinates to the segments' vectors, a Newton direction solves

    [ BᵀKB    Bᵀv          ] [Δx]   [ Bᵀ(q + K·r₁)            ]
    [ vᵀB    −(Σc + L·g′)  ] [Δf] = [ L·g − Σ(t + r₀ − v·r₁)  ]

and then Δq = K(r₁ − Δd) − v·Δf and Δt = r₀ − v·(r₁ − Δd) − c·Δf.
"""

from typing import NamedTuple

from entnet_core.solver.conic.cones import Point, combine, determinant, read, tail_dot, write
from entnet_core.solver.problem import Block, Direction, Iterate, Problem, Response, Scaling
from entnet_core.support.arrays import Floats
from entnet_core.support.jit import inline, kernel
from entnet_core.support.simd import LANES, Pack, lane_sum, load, span, splat, sqrt, store


class NewtonSystem(NamedTuple):
    """The system at one iterate, and the direction that was last found from it."""

    problem: Problem
    iterate: Iterate
    scaling: Scaling
    direction: Direction


class Sums(NamedTuple):
    """Over the segments."""

    complementarity: float  # of primal·dual; NaN outside the cones
    length: float  # of t
    tension: float  # of f
    moment: float  # of f times the mean rest length


@inline
def coefficients(scaling: Scaling, at: int) -> tuple[Point, Pack, Pack, Pack, Pack]:
    """w, and the numbers in K = k·I + kw·w₁w₁ᵀ, v = vw·w₁ and c."""
    w = read(scaling.w, at)
    eta = load(scaling.eta, at)
    d, square = 2.0 * w.t * w.t - 1.0, eta * eta
    over_both = 1.0 / (d * square)
    over_d, k = square * over_both, d * over_both
    return w, k, -2.0 * over_both, 2.0 * w.t * over_d, square * over_d


@kernel
def scale(problem: Problem, iterate: Iterate, response: Response, scaling: Scaling, block: Block) -> tuple[float, ...]:
    """Find the scaling at this iterate. Returns the block's part of the `Sums`."""
    n = len(problem.owner)
    total = length = tension = moment = splat(0.0)
    for at in range(block.first, block.last, LANES):
        s, z = read(iterate.primal, at), read(iterate.dual, at)
        norm_s, norm_z = sqrt(determinant(s)), sqrt(determinant(z))
        over_both = 1.0 / (norm_s * norm_z)
        over_s, over_z = norm_z * over_both, norm_s * over_both
        product = s.t * z.t + tail_dot(s, z)
        unit = 1.0 / sqrt(2.0 + 2.0 * product * over_both)
        a, b = unit * over_s, unit * over_z
        write(scaling.w, at, combine(a * s.t + b * z.t, a, s, -1.0 * b, z))
        store(scaling.eta, at, sqrt(norm_s * over_z))
        store(scaling.inverse_norms, at, over_s)
        store(scaling.inverse_norms, n + at, over_z)
        store(scaling.condensed, at, coefficients(scaling, at)[4])
        total = total + product + 0.0 * (a + b)
        length, tension, moment = length + s.t, tension + z.t, moment + z.t * load(problem.mean_length, at)
    for chain in span(block.first_chain, block.last_chain):
        scaling.pivot[chain] = problem.length[chain] * response.compliance[chain]
    for i in span(block.first, block.last):
        scaling.pivot[problem.owner[i]] += scaling.condensed[i]
    for i in span(block.first, block.last):
        scaling.condensed[i] = (problem.tension[problem.owner[i]] == problem.unknowns) / scaling.pivot[problem.owner[i]]
    return lane_sum(total), lane_sum(length), lane_sum(tension), lane_sum(moment)


@kernel
def assemble(problem: Problem, scaling: Scaling, values: Floats, block: Block) -> None:
    """Write the matrix's values. A chain of one segment has no row: it adds vvᵀ/pivot to its K."""
    rows, n = values.shape
    dimensions = len(scaling.w) - 1
    for at in range(block.first, block.last, LANES):
        _, k, kw, vw, _ = coefficients(scaling, at)
        joins = load(problem.joins, at)
        k, kw, vw = joins * k, joins * (kw + vw * vw * load(scaling.condensed, at)), joins * vw
        row = 0
        for a in range(dimensions):
            wa = load(scaling.w, (1 + a) * n + at)
            for b in range(a + 1):
                store(values, row * n + at, kw * wa * load(scaling.w, (1 + b) * n + at) + (1.0 if a == b else 0.0) * k)
                row += 1
            store(values, (rows - dimensions + a) * n + at, vw * wa)
