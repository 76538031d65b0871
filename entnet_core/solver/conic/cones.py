"""The algebra of the second-order cone t ≥ |(x, y, z)|, for a pack of segments at once.

Points are stored with shape (1 + dimensions, segments). In 2D, z is zero and takes no memory.
Divisions are slow, so formulas share their reciprocals.
"""

from typing import NamedTuple

from entnet_core.support.arrays import Floats
from entnet_core.support.jit import inline
from entnet_core.support.simd import Pack, load, splat, sqrt, store


class Point(NamedTuple):
    """A head t and a tail (x, y, z): a segment's length and vector, or its tension and force."""

    t: Pack
    x: Pack
    y: Pack
    z: Pack


@inline
def read(points: Floats, at: int) -> Point:
    n = points.shape[1]
    z = load(points, 3 * n + at) if len(points) == 4 else splat(0.0)
    return Point(load(points, at), load(points, n + at), load(points, 2 * n + at), z)


@inline
def write(points: Floats, at: int, u: Point) -> None:
    n = points.shape[1]
    store(points, at, u.t)
    store(points, n + at, u.x)
    store(points, 2 * n + at, u.y)
    if len(points) == 4:
        store(points, 3 * n + at, u.z)


@inline
def tail_dot(u: Point, v: Point) -> Pack:
    return u.x * v.x + u.y * v.y + u.z * v.z


@inline
def combine(head: Pack, a: Pack, u: Point, b: Pack, v: Point) -> Point:
    """The point with this head, and with the tail of a·u + b·v."""
    return Point(head, a * u.x + b * v.x, a * u.y + b * v.y, a * u.z + b * v.z)


@inline
def times(a: Pack, u: Point) -> Point:
    return Point(a * u.t, a * u.x, a * u.y, a * u.z)


@inline
def plus(u: Point, a: Pack, v: Point) -> Point:
    """u + a·v."""
    return Point(u.t + a * v.t, u.x + a * v.x, u.y + a * v.y, u.z + a * v.z)


@inline
def determinant(u: Point) -> Pack:
    """t² − |tail|², which is positive inside the cone."""
    return u.t * u.t - tail_dot(u, u)


@inline
def jordan(u: Point, v: Point) -> Point:
    """The cone's product u∘v. It vanishes when u and v are complementary."""
    return combine(u.t * v.t + tail_dot(u, v), u.t, v, v.t, u)


@inline
def jordan_solve(u: Point, inverse_det: Pack, r: Point) -> Point:
    """The v with u∘v = r. `inverse_det` is 1/det u."""
    head, inverse = (u.t * r.t - tail_dot(u, r)) * inverse_det, 1.0 / u.t
    return combine(head, inverse, r, -1.0 * head * inverse, u)


@inline
def boost(w: Point, u: Point, sign: float) -> Point:
    """The hyperbolic rotation that takes (1, 0) to w, applied to u. A sign of −1 inverts it."""
    along = sign * tail_dot(w, u)
    return combine(w.t * u.t + along, splat(1.0), u, sign * (u.t + along * (1.0 / (1.0 + w.t))), w)


@inline
def exit_rate(u: Point, inverse_norm: Pack, du: Point) -> Pack:
    """1/α, where u + α·du leaves the cone; negative if it never does. `inverse_norm` is 1/√det u."""
    e = boost(times(inverse_norm, u), du, -1.0)
    return (sqrt(tail_dot(e, e)) - e.t) * inverse_norm
