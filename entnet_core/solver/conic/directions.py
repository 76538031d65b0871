"""Newton directions. `newton_system` gives the formulas and the names K, v and c."""

from typing import NamedTuple

import numpy as np

from entnet_core.solver.conic.cones import Point, combine, exit_rate, plus, read, tail_dot, times, write
from entnet_core.solver.conic.newton_system import NewtonSystem, coefficients
from entnet_core.solver.problem import Block, Problem, Response, Scaling, place_tensions, sum_at_nodes
from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.jit import inline, kernel
from entnet_core.support.simd import LANES, lane_max, load, maximum, span, splat


class Side(NamedTuple):
    """A right side of the Newton system, and then its solution."""

    vector: Floats  # over the unknowns
    per_chain: Floats  # its lower half, for the chains that have no unknown too


class Search(NamedTuple):
    """What a step needs to move λ too, towards the stretch at which a watched chain breaks."""

    stretch: float
    watched_segments: Integers  # one of each watched chain
    break_strain: Floats  # of every chain


@kernel
def segment_loads(
    newton: NewtonSystem, wanted: Floats, excess: Floats, residual: float, loads: Floats, side: Side, block: Block
) -> None:
    """The system's right side: its upper half is Bᵀ·(the tails of `loads`), and its lower half is `side.per_chain`.

    `wanted` is the length that the law gives each chain. `residual` is 1 to correct the iterate's own errors,
    or 0 for the response to `excess` alone.
    """
    problem, iterate, scaling, _ = newton
    for at in range(block.first, block.last, LANES):
        w, k, kw, vw, _ = coefficients(scaling, at)
        r = times(splat(-1.0), read(excess, at))
        along = tail_dot(w, r)
        force = plus(combine(r.t, k, r, kw * along, w), splat(residual), read(iterate.dual, at))
        write(loads, at, Point(residual * load(iterate.primal, at) + r.t - vw * along, force.x, force.y, force.z))
    for chain in span(block.first_chain, block.last_chain):
        side.per_chain[chain] = residual * wanted[chain]
    for s in span(block.first, block.last):
        side.per_chain[problem.owner[s]] -= loads[0, s]
    for s in span(block.first, block.last):
        loads[0, s] = side.per_chain[problem.owner[s]]
    for at in range(block.first, block.last, LANES):
        w, _, _, vw, _ = coefficients(scaling, at)
        write(loads, at, plus(read(loads, at), vw * load(loads, at) * load(scaling.condensed, at), w))


@kernel
def gather_side(problem: Problem, loads: Floats, side: Side) -> None:
    """Finish the right side that `segment_loads` began."""
    sum_at_nodes(problem, loads, side.vector)
    place_tensions(problem.tension, 1.0, side.per_chain, side.vector)


@inline
def _tension_change(problem: Problem, scaling: Scaling, solution: Side, s: int) -> float:
    """Δf of segment s's chain."""
    chain = problem.owner[s]
    along = 0.0
    w0 = scaling.w[0, s]
    for a in range(len(problem.tail)):
        along += scaling.w[1 + a, s] * (solution.vector[problem.head[a, s]] - solution.vector[problem.tail[a, s]])
    condensed = (2 * w0 * along / (2 * w0 * w0 - 1) - solution.per_chain[chain]) * scaling.condensed[s]
    return solution.vector[problem.tension[chain]] + condensed


@kernel
def change_to_break(
    problem: Problem, scaling: Scaling, response: Response, at_fixed_stretch: Side, per_stretch: Side, search: Search
) -> float:
    """The least change of λ that, to first order, takes one of the more stretched watched chains to breaking."""
    _, watched_segments, break_strain = search
    most, change = 0.0, np.inf
    for s in watched_segments:
        most = max(most, response.law_strain[problem.owner[s]] / break_strain[problem.owner[s]])
    for s in watched_segments:
        chain = problem.owner[s]
        if response.law_strain[chain] >= most / 2 * break_strain[chain]:
            rate = _tension_change(problem, scaling, per_stretch, s)
            if rate > 0:
                lacking = (break_strain[chain] - response.law_strain[chain]) / response.compliance[chain]
                change = min(change, (lacking - _tension_change(problem, scaling, at_fixed_stretch, s)) / rate)
    return change


@kernel
def recover(newton: NewtonSystem, excess: Floats, solution: Side, stretch_change: float, block: Block) -> float:
    """Fill in the direction from a solution of the system. Returns 1/α, where a step α first leaves a cone."""
    problem, iterate, scaling, direction = newton
    n = len(problem.owner)
    rate = splat(0.0)
    vector = solution.vector
    for a in range(len(problem.tail)):
        head, tail, moved_along = problem.head[a], problem.tail[a], direction.primal[1 + a]
        for s in span(block.first, block.last):
            moved_along[s] = vector[head[s]] - vector[tail[s]]
    for s in span(block.first, block.last):
        direction.primal[0, s] = solution.per_chain[problem.owner[s]]
        direction.dual[0, s] = vector[problem.tension[problem.owner[s]]]
    for at in range(block.first, block.last, LANES):
        w, k, kw, vw, c = coefficients(scaling, at)
        r = times(splat(-1.0), read(excess, at))
        moved = read(direction.primal, at)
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
def add_multiple(total: Floats, step: float, change: Floats) -> None:
    """total += step·change, for flat arrays."""
    for k in range(len(total)):
        total[k] += step * change[k]
