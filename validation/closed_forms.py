"""The usual closed forms, each fitted to a uniaxial curve with the toe and the loss of a fit of ours."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import least_squares

from entnet_core.materials.curves import Points
from entnet_core.materials.search import BOUNDS, ROBUST_ABOVE, TOE, TOE_WEIGHT
from entnet_core.support.arrays import Floats


def _stiffening(stretches: Floats, inverse_length: float) -> Floats:
    """Of eight chains, by Cohen's Padé form."""
    taut = np.minimum((stretches**2).sum(axis=1, keepdims=True) * inverse_length / 3, 0.99)
    return (1 - taut / 3) / (1 - taut)


def _extended_tube(stretches: Floats, crosslinks: float, tube: float, square: float) -> Floats:
    """Kaliske and Heinrich's, with β = 1. `square` is δ²."""
    slack = np.maximum(1 - square * ((stretches**2).sum(axis=1, keepdims=True) - 3), 0.01)
    return crosslinks * ((1 - square) / slack**2 - square / slack) * stretches**2 - 2 * tube / stretches


# The Cauchy stresses in MPa, up to a pressure, and where the constants start.
FORMS: dict[str, tuple[Callable[..., Floats], list[float]]] = {
    "neo-Hooke": (lambda s, g: g * s**2, [0.3]),
    "Mooney–Rivlin": (lambda s, c10, c01: 2 * c10 * s**2 - 2 * c01 / s**2, [0.1, 0.05]),
    "Arruda–Boyce": (lambda s, g, n: g * _stiffening(s, n) * s**2, [0.3, 0.01]),
    "Davidson–Goulbourne": (lambda s, g, e, n: g * _stiffening(s, n) * s**2 + e * (s - 1 / s), [0.2, 0.1, 0.01]),
    "the extended tube": (_extended_tube, [0.2, 0.1, 0.003]),
}


def fitted_form(name: str, stretch: Floats, stress: Floats) -> Callable[[Floats, Floats], Floats]:
    """From uniaxial stretches and stresses in Pa, the nominal stresses along x and y at any two stretches."""
    cauchy, start = FORMS[name]

    def nominal(x: Floats, y: Floats, constants: Floats) -> Floats:
        stretches = np.column_stack([x, y, 1 / (x * y)])
        normal = 1e6 * cauchy(stretches, *constants)
        return (normal[:, :2] - normal[:, 2:]) / stretches[:, :2]

    points = Points(np.outer(np.log(stretch), [1, -0.5, -0.5]), stress)

    def errors(free: Floats) -> Floats:
        x, y, _ = np.exp(points.without_toe(free[0]).strains).T
        return np.append(points.errors_of(nominal(x, y, free[1:])[:, 0]), TOE_WEIGHT * free[0])

    bounds = [[BOUNDS[0, TOE], *np.zeros(len(start))], [BOUNDS[1, TOE], *np.full(len(start), np.inf)]]
    fit = least_squares(errors, [0, *start], bounds=bounds, loss="soft_l1", f_scale=ROBUST_ABOVE)
    return lambda x, y: nominal(x, y, fit.x[1:])
