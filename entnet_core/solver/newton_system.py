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
    boost,
    combine,
    determinant,
    exit_rate,
    jordan,
    jordan_solve,
    plus,
    read,
    tail_dot,
    times,
    write,
)
from entnet_core.solver.problem import Direction, Iterate, Problem, Response, Scaling
from entnet_core.solver.simd import LANES, Pack, lane_max, lane_sum, load, maximum, splat, sqrt, store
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
def _segment(scaling: Scaling, at: int) -> tuple[Point, Pack, Pack, Pack, Pack]:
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
        store(scaling.condensed, at, _segment(scaling, at)[4])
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
        _, k, kw, vw, _ = _segment(scaling, at)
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


@kernel
def aim(iterate: Iterate, scaling: Scaling, direction: Direction, centre: float, curvature: float) -> None:
    """Mehrotra's goal: primal∘dual = (centre, 0), less the second-order term of the predictor in `direction`."""
    n = len(scaling.eta)
    for at in range(0, n, LANES):
        w, eta = read(scaling.w, at), load(scaling.eta, at)
        scaled = times(eta, boost(w, read(iterate.dual, at), 1.0))
        det = 1.0 / (load(scaling.inverse_norms, at) * load(scaling.inverse_norms, n + at))
        second = jordan(boost(w, read(direction.primal, at), -1.0), boost(w, read(direction.dual, at), 1.0))
        second = times(splat(curvature), second)
        excess = boost(w, jordan_solve(scaled, det, Point(second.t - centre, second.x, second.y, second.z)), 1.0)
        write(direction.goal, at, times(splat(-1.0), plus(read(iterate.primal, at), eta, excess)))


@kernel
def right_side(
    problem: Problem,
    iterate: Iterate,
    response: Response,
    scaling: Scaling,
    goal: Floats,
    residual: float,
    work: Floats,
    vector: Floats,
    per_chain: Floats,
) -> None:
    """The system's right side in `vector`, and its lower half for every chain in `per_chain`.

    `residual` is 1 to correct the iterate's own errors, or 0 for the response to `goal` alone.
    """
    n = len(problem.owner)
    for at in range(0, n, LANES):
        w, k, kw, vw, _ = _segment(scaling, at)
        r = read(goal, at)
        along = tail_dot(w, r)
        force = plus(combine(r.t, k, r, kw * along, w), splat(residual), read(iterate.dual, at))
        write(work, at, Point(residual * load(iterate.primal, at) + r.t - vw * along, force.x, force.y, force.z))
    for chain in range(len(per_chain)):
        per_chain[chain] = residual * problem.length[chain] * (1 + response.law_strain[chain])
    for s in range(n):
        per_chain[problem.owner[s]] -= work[0, s]
    for s in range(n):
        work[0, s] = per_chain[problem.owner[s]]
    for at in range(0, n, LANES):
        w, _, _, vw, _ = _segment(scaling, at)
        write(work, at, plus(read(work, at), vw * load(work, at) * load(scaling.condensed, at), w))
    sum_at_nodes(problem, work, vector)
    for chain in range(len(per_chain)):
        vector[problem.tension[chain]] = per_chain[chain]
    vector[problem.unknowns] = 0


@kernel
def sum_at_nodes(problem: Problem, points: Floats, vector: Floats) -> None:
    """vector = Bᵀ·(the tails of `points`)."""
    for k in range(len(vector)):
        vector[k] = 0
    for s in range(len(problem.owner)):
        for a in range(len(problem.tail)):
            vector[problem.head[a, s]] += points[1 + a, s]
            vector[problem.tail[a, s]] -= points[1 + a, s]
    vector[problem.unknowns] = 0


@inline
def tension_change(problem: Problem, scaling: Scaling, vector: Floats, per_chain: Floats, s: int) -> float:
    """Δf of segment s's chain, from a solution of the system."""
    chain, along, w0 = problem.owner[s], 0.0, scaling.w[0, s]
    for a in range(len(problem.tail)):
        along += scaling.w[1 + a, s] * (vector[problem.head[a, s]] - vector[problem.tail[a, s]])
    condensed = (2 * w0 * along / (2 * w0 * w0 - 1) - per_chain[chain]) * scaling.condensed[s]
    return vector[problem.tension[chain]] + condensed


@kernel
def recover(
    problem: Problem,
    iterate: Iterate,
    scaling: Scaling,
    vector: Floats,
    per_chain: Floats,
    stretch_change: float,
    direction: Direction,
) -> float:
    """Fill in `direction` from a solution of the system. Returns 1/α, where a step α first leaves a cone."""
    n, rate = len(problem.owner), splat(0.0)
    for s in range(n):
        for a in range(len(problem.tail)):
            direction.primal[1 + a, s] = vector[problem.head[a, s]] - vector[problem.tail[a, s]]
        direction.primal[0, s] = per_chain[problem.owner[s]]
        direction.dual[0, s] = vector[problem.tension[problem.owner[s]]]
    for at in range(0, n, LANES):
        w, k, kw, vw, c = _segment(scaling, at)
        r, moved = read(direction.goal, at), read(direction.primal, at)
        df = load(direction.dual, at) + (vw * tail_dot(w, moved) - moved.t) * load(scaling.condensed, at)
        if stretch_change:
            moved = plus(moved, splat(stretch_change), read(problem.pulled, at))
        left = plus(r, splat(-1.0), moved)
        along = tail_dot(w, left)
        ds = Point(r.t - vw * along - c * df, moved.x, moved.y, moved.z)
        dz = combine(df, k, left, kw * along - vw * df, w)
        write(direction.primal, at, ds)
        write(direction.dual, at, dz)
        rate = maximum(rate, exit_rate(read(iterate.primal, at), load(scaling.inverse_norms, at), ds))
        rate = maximum(rate, exit_rate(read(iterate.dual, at), load(scaling.inverse_norms, n + at), dz))
    for s in range(n):
        direction.tension[problem.owner[s]] = direction.dual[0, s]
    return lane_max(rate)


@kernel
def add_multiple(base: Floats, step: float, change: Floats, out: Floats) -> None:
    """out = base + step·change, for flat arrays."""
    for k in range(len(out)):
        out[k] = base[k] + step * change[k]
