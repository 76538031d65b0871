"""Vectors of three numbers and 3 × 3 matrices as tuples, which kernels keep in registers.

A symmetric matrix is its lower triangle by rows: xx, yx, yy, zx, zy, zz. In 2D every z is zero.
"""

from entnet_core.support.arrays import Floats
from entnet_core.support.jit import inline
from entnet_core.support.simd import item, put

Triple = tuple[float, float, float]
Square = tuple[Triple, Triple, Triple]  # by rows
Symmetric = tuple[float, float, float, float, float, float]


@inline
def triple_at(array: Floats, at: int) -> Triple:
    return item(array, at), item(array, at + 1), item(array, at + 2)


@inline
def symmetric_at(array: Floats, at: int) -> Symmetric:
    return triple_at(array, at) + triple_at(array, at + 3)


@inline
def put_all(array: Floats, at: int, values: tuple[float, ...]) -> None:
    for k in range(len(values)):
        put(array, at + k, values[k])


@inline
def row(points: Floats, k: int) -> Triple:
    return points[k, 0], points[k, 1], points[k, 2]


@inline
def set_row(points: Floats, k: int, u: Triple) -> None:
    points[k, 0], points[k, 1], points[k, 2] = u


@inline
def minus(u: Triple, v: Triple) -> Triple:
    return u[0] - v[0], u[1] - v[1], u[2] - v[2]


@inline
def square(u: Triple) -> float:
    return dot(u, u)


@inline
def plus(u: Triple, a: float, v: Triple) -> Triple:
    """u + a·v."""
    return u[0] + a * v[0], u[1] + a * v[1], u[2] + a * v[2]


@inline
def dot(u: Triple, v: Triple) -> float:
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2]


@inline
def rows(m: Symmetric) -> Square:
    return (m[0], m[1], m[3]), (m[1], m[2], m[4]), (m[3], m[4], m[5])


@inline
def rows_at(array: Floats, at: int) -> Square:
    return triple_at(array, at), triple_at(array, at + 3), triple_at(array, at + 6)


@inline
def lower_triangle(m: Square) -> Symmetric:
    return m[0][0], m[1][0], m[1][1], m[2][0], m[2][1], m[2][2]


@inline
def transposed(m: Square) -> Square:
    return (m[0][0], m[1][0], m[2][0]), (m[0][1], m[1][1], m[2][1]), (m[0][2], m[1][2], m[2][2])


@inline
def product(m: Square, n: Square) -> Square:
    (a, b, c), (x, y, z) = m, transposed(n)
    return (dot(a, x), dot(a, y), dot(a, z)), (dot(b, x), dot(b, y), dot(b, z)), (dot(c, x), dot(c, y), dot(c, z))


@inline
def apply(m: Symmetric, u: Triple) -> Triple:
    x, y, z = rows(m)
    return dot(x, u), dot(y, u), dot(z, u)


@inline
def added(m: Symmetric, a: float, n: Symmetric) -> Symmetric:
    """m + a·n."""
    return plus(m[:3], a, n[:3]) + plus(m[3:], a, n[3:])


@inline
def outer(u: Triple, v: Triple) -> Square:
    return times(u[0], v), times(u[1], v), times(u[2], v)


@inline
def times(a: float, u: Triple) -> Triple:
    return a * u[0], a * u[1], a * u[2]


@inline
def factored(m: Symmetric, free: Triple) -> Symmetric:
    """LDLᵀ of a positive definite matrix: L below the diagonal, and 1/D on it, or 0 for an axis whose `free` is 0.

    The inverse itself would lose the stiff directions to rounding beside a soft one, in which a cluster glides.
    """
    least = 1e-14 * (m[0] + m[2] + m[5]) + 1e-300  # a smaller pivot is rounding error
    ix = free[0] / max(m[0], least)
    yx, zx = m[1] * ix, m[3] * ix
    iy = free[1] / max(m[2] - yx * m[1], least)
    reduced = m[4] - zx * m[1]
    zy = reduced * iy
    return ix, yx, iy, zx, zy, free[2] / max(m[5] - zx * m[3] - zy * reduced, least)


@inline
def solved(factor: Symmetric, u: Triple) -> Triple:
    """m⁻¹u, for m as `factored` gives it."""
    ix, yx, iy, zx, zy, iz = factor
    along_y = u[1] - yx * u[0]
    z = iz * (u[2] - zx * u[0] - zy * along_y)
    y = iy * along_y - zy * z
    return ix * u[0] - yx * y - zx * z, y, z
