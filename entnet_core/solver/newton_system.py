"""The linear system of one interior-point iteration.

With D = 2w₀² − 1, a segment gives K = (I − 2w₁w₁ᵀ/D)/η², v = 2w₀w₁/D and c = η²/D. If B maps the free
coordinates to the segments' vectors, a Newton direction solves

    [ BᵀKB    Bᵀv          ] [Δx]   [ Bᵀ(q + K·r₁)            ]
    [ vᵀB    −(Σc + L·g′)  ] [Δf] = [ L·g − Σ(t + r₀ − v·r₁)  ]

and then Δq = K(r₁ − Δd) − v·Δf and Δt = r₀ − v·(r₁ − Δd) − c·Δf.
"""

import numpy as np

from entnet_core.arrays import Floats
from entnet_core.jit import inline, kernel
from entnet_core.solver.cones import (
    Point,
    combine,
    determinant,
    read,
    tail_dot,
    write,
)
from entnet_core.solver.problem import Iterate, Problem, Response, Scaling
from entnet_core.solver.simd import LANES, Pack, lane_sum, load, splat, sqrt, store
from entnet_core.solver.sparse.analysis import Entries


def value_rows(dimensions: int) -> int:
    """The matrix's values have shape (2, rows, segments): K's upper triangle, v and the pivots; then all negated."""
    return dimensions * (dimensions + 3) // 2 + 1


def matrix_entries(problem: Problem) -> Entries:
    """Where the values that `assemble` writes go in the matrix."""
    dimensions, segments = problem.tail.shape
    room = segments * (dimensions * (2 * dimensions + 3) + 1)
    entries = Entries(*np.empty((3, room), np.uint32))
    count = _list_entries(problem, value_rows(dimensions), entries)
    return Entries(*(array[:count] for array in entries))


@kernel
def _list_entries(problem: Problem, rows: int, entries: Entries) -> int:
    (dimensions, n), count, none = problem.tail.shape, 0, problem.unknowns
    for s in range(n):
        tension = problem.tension[problem.owner[s]]
        for a in range(dimensions):
            tail, head = problem.tail[a, s], problem.head[a, s]
            for b in range(dimensions):
                k = (max(a, b) * (max(a, b) + 1) // 2 + min(a, b)) * n + s
                count = _note(entries, count, tail, problem.head[b, s], rows * n + k, none)
                if b >= a:
                    count = _note(entries, count, tail, problem.tail[b, s], k, none)
                    count = _note(entries, count, head, problem.head[b, s], k, none)
            v = (rows - 1 - dimensions + a) * n + s
            count = _note(entries, count, head, tension, v, none)
            count = _note(entries, count, tail, tension, rows * n + v, none)
    for chain in range(len(problem.length)):
        count = _note(entries, count, problem.tension[chain], problem.tension[chain], (2 * rows - 1) * n + chain, none)
    return count


@inline
def _note(entries: Entries, count: int, i: int, j: int, source: int, none: int) -> int:
    entries.row[count], entries.column[count], entries.source[count] = min(i, j), max(i, j), source
    return count + (max(i, j) < none)


@inline
def coefficients(scaling: Scaling, at: int) -> tuple[Point, Pack, Pack, Pack, Pack]:
    """w, and the numbers in K = k·I + kw·w₁w₁ᵀ, v = vw·w₁ and c."""
    w, eta = read(scaling.w, at), load(scaling.eta, at)
    over_d, k = 1.0 / (2.0 * w.t * w.t - 1.0), 1.0 / (eta * eta)
    return w, k, -2.0 * over_d * k, 2.0 * w.t * over_d, eta * eta * over_d


@kernel
def scale(problem: Problem, iterate: Iterate, response: Response, scaling: Scaling) -> float:
    """Find the scaling at this iterate. Returns the sum of primal·dual, which is NaN outside the cones."""
    n, total = len(problem.owner), splat(0.0)
    for at in range(0, n, LANES):
        s, z = read(iterate.primal, at), read(iterate.dual, at)
        over_s, over_z = 1.0 / sqrt(determinant(s)), 1.0 / sqrt(determinant(z))
        product = s.t * z.t + tail_dot(s, z)
        unit = 1.0 / sqrt(2.0 + 2.0 * product * over_s * over_z)
        a, b = unit * over_s, unit * over_z
        write(scaling.w, at, combine(a * s.t + b * z.t, a, s, -1.0 * b, z))
        store(scaling.eta, at, sqrt(over_z / over_s))
        store(scaling.inverse_norms, at, over_s)
        store(scaling.inverse_norms, n + at, over_z)
        store(scaling.condensed, at, coefficients(scaling, at)[4])
        total = total + product + 0.0 * (a + b)
    for chain in range(len(problem.length)):
        scaling.pivot[chain] = problem.length[chain] * response.compliance[chain]
    for i in range(n):
        scaling.pivot[problem.owner[i]] += scaling.condensed[i]
    for i in range(n):
        scaling.condensed[i] = (problem.tension[problem.owner[i]] == problem.unknowns) / scaling.pivot[problem.owner[i]]
    return lane_sum(total)


@kernel
def assemble(scaling: Scaling, values: Floats) -> None:
    """Write the matrix's values. A chain of one segment has no row: it adds vvᵀ/pivot to its K."""
    (_, rows, n), dimensions = values.shape, len(scaling.w) - 1
    for at in range(0, n, LANES):
        _, k, kw, vw, _ = coefficients(scaling, at)
        kw = kw + vw * vw * load(scaling.condensed, at)
        row = 0
        for a in range(dimensions):
            wa = load(scaling.w, (1 + a) * n + at)
            for b in range(a + 1):
                value = kw * wa * load(scaling.w, (1 + b) * n + at) + (1.0 if a == b else 0.0) * k
                store(values, row * n + at, value)
                store(values, (rows + row) * n + at, -1.0 * value)
                row += 1
            store(values, (rows - 1 - dimensions + a) * n + at, vw * wa)
            store(values, (2 * rows - 1 - dimensions + a) * n + at, -1.0 * vw * wa)
    for chain in range(len(scaling.pivot)):
        values[1, rows - 1, chain] = -scaling.pivot[chain]
