"""Where a step aims, and how it is taken. Both are bolder than in Mehrotra's method, which saves iterations."""

from typing import NamedTuple

from entnet_core.solver.conic.cones import (
    Point,
    boost,
    combine,
    jordan,
    jordan_solve,
    plus,
    read,
    tail_dot,
    times,
    write,
)
from entnet_core.solver.conic.newton_system import NewtonSystem
from entnet_core.solver.problem import Block, Direction, Iterate
from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.jit import inline, kernel
from entnet_core.support.simd import LANES, Pack, item, lane_sum, load, maximum, span, splat, sqrt, store


class Boldness(NamedTuple):
    """The departures from Mehrotra's method.

    No theory gives these numbers. They were found by trial, as those with the fewest iterations over a set of lattices,
    foams and gels. They affect the time alone: the certificate judges every answer, and a solve that stalls is tried
    again with less boldness.
    """

    overreach: float = 0.34  # added to the predictor's reach, when that sets the aim
    haste: float = 0.89  # the least fraction of the complementarity that a step aims to remove
    by_tension: float = 0.55  # the part of the barrier that follows the chains' tensions
    positive_gain: float = 0.3  # see `_weighted`
    positive_damping: float = 0.4
    negative_gain: float = 1.0
    negative_damping: float = 1.4
    overstep: float = 1.0  # how far a step may go from the first cone's edge to the whole direction
    keep: float = 0.02  # the fraction of its margin that every point keeps
    rebound: float = 0.47  # how far inside its cone a point is put back, over how far it was outside

    def times(self, factor: float) -> "Boldness":
        """At 0 the method is Mehrotra's."""
        return Boldness(*(factor * value for value in self))

    def to_finish(self) -> "Boldness":
        """For the last steps. Bold ones fling nodes past their slack chains' length, which spoils the proof."""
        if not self.overstep:
            return self
        return self.times(0)._replace(by_tension=self.by_tension, overstep=self.overstep, keep=0.1, rebound=1.0)


class Move(NamedTuple):
    """What a step needs of the Newton system. Each array that a kernel is handed adds to the cost of calling it."""

    owner: Integers  # each segment's chain
    iterate: Iterate
    direction: Direction


class Centre(NamedTuple):
    """A segment aims at primal·dual = per_weight·weight + per_tension·(its mean rest length)·f."""

    per_weight: float
    per_tension: float


@kernel
def aim(newton: NewtonSystem, centre: Centre, boldness: Boldness, excess: Floats, block: Block) -> None:
    """The `excess` over primal∘dual = (the segment's `centre`, 0), less the predictor's second order."""
    problem, iterate, scaling, direction = newton
    n = len(scaling.eta)
    for at in range(block.first, block.last, LANES):
        w = read(scaling.w, at)
        eta = load(scaling.eta, at)
        z = read(iterate.dual, at)
        own = centre.per_weight * load(problem.weight, at) + centre.per_tension * load(problem.mean_length, at) * z.t
        scaled = times(eta, boost(w, z, 1.0))
        inverse_det = load(scaling.inverse_norms, at) * load(scaling.inverse_norms, n + at)
        second = jordan(boost(w, read(direction.primal, at), -1.0), boost(w, read(direction.dual, at), 1.0))
        second = _weighted(second, (1.0 / scaled.t) * (1.0 / scaled.t), boldness)
        beyond = boost(w, jordan_solve(scaled, inverse_det, Point(second.t - own, second.x, second.y, second.z)), 1.0)
        write(excess, at, plus(read(iterate.primal, at), eta, beyond))


@inline
def _weighted(second: Point, over_first: Pack, boldness: Boldness) -> Point:
    """Each eigenvalue e = t ± |tail| of the second order becomes (1 + gain)·e/√(1 + damping·|e|/first order).

    Where the term is small the higher orders add to it. Where it is large, the predictor is not to be trusted.
    """
    radius = sqrt(tail_dot(second, second)) + 1e-150
    upper = _weighted_eigenvalue(second.t + radius, over_first, boldness)
    lower = _weighted_eigenvalue(second.t - radius, over_first, boldness)
    return combine(0.5 * (upper + lower), 0.5 * (upper - lower) / radius, second, splat(0.0), second)


@inline
def _weighted_eigenvalue(value: Pack, over_first: Pack, boldness: Boldness) -> Pack:
    positive, negative = maximum(value, 0.0), maximum(0.0 - value, 0.0)
    gained = value + boldness.positive_gain * positive - boldness.negative_gain * negative
    damping = boldness.positive_damping * positive + boldness.negative_damping * negative
    return gained / sqrt(1.0 + damping * over_first)


@kernel
def advance(move: Move, step: float, boldness: Boldness, block: Block) -> None:
    """Take a step, even one that leaves some cones, and raise t and f until every point is back inside.

    That leaves the nodes in balance and the segments joined. It only upsets the law of a few chains,
    which the next direction corrects.
    """
    owner, iterate, direction = move
    for at in range(block.first, block.last, LANES):
        write(iterate.primal, at, _moved(read(iterate.primal, at), read(direction.primal, at), step, boldness))
        write(iterate.dual, at, _moved(read(iterate.dual, at), read(direction.dual, at), step, boldness))
    for chain in span(block.first_chain, block.last_chain):
        iterate.tension[chain] = 0
    for s in span(block.first, block.last):
        iterate.tension[owner[s]] = max(iterate.tension[owner[s]], iterate.dual[0, s])
    for s in span(block.first, block.last):
        iterate.dual[0, s] = iterate.tension[owner[s]]


@kernel
def complementarity_after(move: Move, step: float, boldness: Boldness, work: Floats, block: Block) -> float:
    """The block's sum of primal·dual, if `advance` took this step."""
    owner, iterate, direction = move
    n = len(owner)
    tails = splat(0.0)
    for at in range(block.first, block.last, LANES):
        s = _moved(read(iterate.primal, at), read(direction.primal, at), step, boldness)
        z = _moved(read(iterate.dual, at), read(direction.dual, at), step, boldness)
        store(work, at, s.t)
        store(work, n + at, z.t)
        tails = tails + tail_dot(s, z)
    total, length, tension = lane_sum(tails), 0.0, 0.0
    for i in range(block.first, block.last):
        length, tension = length + item(work, i), max(tension, item(work, n + i))
        if i + 1 == block.last or item(owner, i + 1) != item(owner, i):
            total, length, tension = total + length * tension, 0.0, 0.0
    return total


@inline
def _moved(u: Point, du: Point, step: float, boldness: Boldness) -> Point:
    """u + step·du, with a fraction of its old margin. One that would be outside the cone rebounds from its edge."""
    v = plus(u, splat(step), du)
    radius = sqrt(tail_dot(v, v))
    margin = u.t - sqrt(tail_dot(u, u))
    inside = radius + boldness.keep * margin + boldness.rebound * maximum(radius - v.t, 0.0)
    return Point(maximum(v.t, inside), v.x, v.y, v.z)
