"""Newton directions and steps along them. `newton_system` gives the formulas and the names K, v and c."""

import numpy as np

from entnet_core.arrays import Floats, Integers
from entnet_core.jit import inline, kernel
from entnet_core.solver.cones import (
    Point,
    boost,
    combine,
    exit_rate,
    jordan,
    jordan_solve,
    plus,
    read,
    tail_dot,
    times,
    write,
)
from entnet_core.solver.newton_system import coefficients
from entnet_core.solver.problem import Direction, Iterate, Problem, Response, Scaling
from entnet_core.solver.simd import LANES, lane_max, load, maximum, splat, sqrt


@kernel
def aim(iterate: Iterate, scaling: Scaling, direction: Direction, centre: float) -> None:
    """Mehrotra's goal: primal∘dual = (centre, 0), allowing for the second-order term of the predictor."""
    n = len(scaling.eta)
    for at in range(0, n, LANES):
        w, eta = read(scaling.w, at), load(scaling.eta, at)
        scaled = times(eta, boost(w, read(iterate.dual, at), 1.0))
        det = 1.0 / (load(scaling.inverse_norms, at) * load(scaling.inverse_norms, n + at))
        second = jordan(boost(w, read(direction.primal, at), -1.0), boost(w, read(direction.dual, at), 1.0))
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
        w, k, kw, vw, _ = coefficients(scaling, at)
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
        w, _, _, vw, _ = coefficients(scaling, at)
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
def _tension_change(problem: Problem, scaling: Scaling, vector: Floats, per_chain: Floats, s: int) -> float:
    """Δf of segment s's chain, from a solution of the system."""
    chain, along, w0 = problem.owner[s], 0.0, scaling.w[0, s]
    for a in range(len(problem.tail)):
        along += scaling.w[1 + a, s] * (vector[problem.head[a, s]] - vector[problem.tail[a, s]])
    condensed = (2 * w0 * along / (2 * w0 * w0 - 1) - per_chain[chain]) * scaling.condensed[s]
    return vector[problem.tension[chain]] + condensed


@kernel
def change_to_break(
    problem: Problem,
    scaling: Scaling,
    response: Response,
    vectors: Floats,
    per_chain: Floats,
    watched_segments: Integers,
    break_stretch: float,
) -> float:
    """The least change of λ that, to first order, takes one of the more stretched watched chains to breaking.

    Row 0 of `vectors` and `per_chain` is a solution at fixed λ, and row 1 its change per unit of λ.
    """
    most, change = 0.0, np.inf
    for s in watched_segments:
        most = max(most, response.law_strain[problem.owner[s]])
    for s in watched_segments:
        strain, compliance = response.law_strain[problem.owner[s]], response.compliance[problem.owner[s]]
        if strain >= most / 2:
            per_stretch = _tension_change(problem, scaling, vectors[1], per_chain[1], s)
            if per_stretch > 0:
                anyway = _tension_change(problem, scaling, vectors[0], per_chain[0], s)
                change = min(change, ((break_stretch - 1 - strain) / compliance - anyway) / per_stretch)
    return change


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
        w, k, kw, vw, c = coefficients(scaling, at)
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
    return lane_max(rate)


@kernel
def advance(problem: Problem, iterate: Iterate, direction: Direction, step: float, keep: float) -> None:
    """Take a step, even one that leaves some cones, and raise t and f until every point is back inside.

    That leaves the nodes in balance and the segments joined. It only upsets the law of a few chains,
    which the next direction corrects.
    """
    for at in range(0, len(problem.owner), LANES):
        write(iterate.primal, at, _moved(read(iterate.primal, at), read(direction.primal, at), step, keep))
        write(iterate.dual, at, _moved(read(iterate.dual, at), read(direction.dual, at), step, keep))
    for chain in range(len(iterate.tension)):
        iterate.tension[chain] = 0
    for s in range(len(problem.owner)):
        iterate.tension[problem.owner[s]] = max(iterate.tension[problem.owner[s]], iterate.dual[0, s])
    for s in range(len(problem.owner)):
        iterate.dual[0, s] = iterate.tension[problem.owner[s]]


@inline
def _moved(u: Point, du: Point, step: float, keep: float) -> Point:
    """u + step·du, as far inside the cone as it would be outside, and with the share `keep` of its old margin."""
    v = plus(u, splat(step), du)
    radius, margin = sqrt(tail_dot(v, v)), u.t - sqrt(tail_dot(u, u))
    return Point(maximum(v.t, radius + keep * margin + maximum(radius - v.t, 0.0)), v.x, v.y, v.z)


@kernel
def add_multiple(base: Floats, step: float, change: Floats, out: Floats) -> None:
    """out = base + step·change, for flat arrays."""
    for k in range(len(out)):
        out[k] = base[k] + step * change[k]
