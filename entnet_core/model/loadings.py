"""How a periodic box deforms: its deformation gradient F at the stretch λ."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from entnet_core.support.arrays import Floats
from entnet_core.support.checks import choice, shown

Loading = str | Callable[[float], ArrayLike]

# F is diagonal, with these powers of λ in 2D and in 3D. A box that is `held` keeps its size.
_POWERS: dict[str, dict[int, tuple[float, ...]]] = {
    "uniaxial": {2: (1, -1), 3: (1, -0.5, -0.5)},
    "biaxial": {2: (1, 1), 3: (1, 1, -2)},
    "planar": {2: (1, 0), 3: (1, 0, -1)},
    "held": {2: (0, 0), 3: (0, 0, 0)},
}
LOADINGS = (*_POWERS, "shear")


def check_loading(loading: Any, dimensions: int) -> None:
    if callable(loading):
        gradient(loading, 1.0, dimensions)
    else:
        choice("loading", loading, LOADINGS)


def gradient(loading: Loading, stretch: float, dimensions: int) -> Floats:
    """F(λ)."""
    if callable(loading):
        return _checked(loading(stretch), stretch, dimensions)
    if loading == "shear":
        return np.eye(dimensions) + (stretch - 1) * gradient_rate(loading, stretch, dimensions)
    return np.diag(np.float_power(stretch, _POWERS[loading][dimensions]))


def gradient_rate(loading: Loading, stretch: float, dimensions: int) -> Floats:
    """dF/dλ. That of a user's function is a central difference."""
    if callable(loading):
        step = 1e-5 * stretch
        ahead, behind = (gradient(loading, stretch + sign * step, dimensions) for sign in (1, -1))
        return (ahead - behind) / (2 * step)
    if loading == "shear":
        return np.outer(np.eye(dimensions)[0], np.eye(dimensions)[1])
    powers = np.array(_POWERS[loading][dimensions])
    return np.diag(powers * np.float_power(stretch, powers - 1))


def _checked(found: Any, stretch: float, dimensions: int) -> Floats:
    matrix = np.asarray(found, dtype=float)
    if matrix.shape != (dimensions, dimensions) or not np.isfinite(matrix).all() or np.linalg.det(matrix) <= 0:
        raise ValueError(
            f"loading: at stretch {stretch:g} it gives {shown(matrix.tolist())}, not a {dimensions} × "
            f"{dimensions} matrix with a positive determinant."
        )
    return matrix
