"""Points, segments and triangles in 3D."""

from entnet_core.support.jit import inline
from entnet_core.support.triples import Triple, dot, minus, plus, square


@inline
def cross(u: Triple, v: Triple) -> Triple:
    return u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]


@inline
def within_segment(fraction: float) -> float:
    return min(max(fraction, 0.0), 1.0)


@inline
def closest(a: Triple, u: Triple, b: Triple, v: Triple) -> tuple[float, float, Triple]:
    """The s and t from 0 to 1 at which a + s·u and b + t·v are nearest, and the vector from the second to the first."""
    w = minus(a, b)
    uu = square(u) + 1e-60
    vv = square(v) + 1e-60
    uv = dot(u, v)
    uw = dot(u, w)
    vw = dot(v, w)
    s = within_segment((uv * vw - vv * uw) / max(uu * vv - uv * uv, 1e-14 * uu * vv))
    t = within_segment((uv * s + vw) / vv)
    s = within_segment((uv * t - uw) / uu)
    return s, t, plus(plus(w, s, u), -t, v)


@inline
def pierces(start: Triple, along: Triple, one: Triple, other: Triple) -> bool:
    """Whether the segment passes through the triangle of the origin and two more corners, or comes within rounding."""
    normal = cross(one, other)
    before = dot(start, normal)
    rise = dot(along, normal)
    slack = 1e-9 * square(normal)
    if before * (before + rise) > 0 or rise == 0:
        return False
    point = plus(start, -before / rise, along)
    first, second = dot(cross(point, other), normal), dot(cross(one, point), normal)
    return first >= -slack and second >= -slack and first + second <= square(normal) + slack
