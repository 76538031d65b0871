"""The paper's nonlinear law."""

import math
from dataclasses import dataclass

import numpy as np

from entnet_core.model.laws.base import Law
from entnet_core.support.arrays import Floats
from entnet_core.support.checks import number


@dataclass(frozen=True)
class LangevinLaw(Law):
    """The paper's nonlinear law, from Cohen's approximation C(x) = x + 2x/(1 − x²) to the inverse Langevin function.

    f is C(Λ/Λf) − C(1/Λf), scaled to break at the linear law's force, Λf − 1. It is slack below Λ = 1.

    Parameters
    ----------
    break_stretch
        Λf, at which a chain breaks.
    beta
        Beyond Λ = beta·Λf, where C would soon diverge, f goes on as its cubic Taylor polynomial.
    """

    break_stretch: float = 5.0
    beta: float = 0.7

    def __post_init__(self) -> None:
        number("break_stretch", self.break_stretch, above=1)
        number("beta", self.beta, above=1 / self.break_stretch, below=1)

    def _parameters(self) -> Floats:
        """Scale, 1/Λf, the strain at the joint, and there the unscaled energy, force and three derivatives."""
        x, x0 = self.beta, 1 / self.break_stretch
        joint = x / x0 - 1
        p = np.array([1, x0, joint, 0, 0, 0, 0, 0], dtype=float)
        p[3], p[4:6] = self._energy(joint, p), self._force(joint, p)
        p[6] = 4 * x * (3 + x**2) / (1 - x**2) ** 3 * x0**2
        p[7] = 12 * (1 + 6 * x**2 + x**4) / (1 - x**2) ** 4 * x0**3
        p[0] = (self.break_stretch - 1) / self._force(self.break_stretch - 1, p)[0]
        return p

    @staticmethod
    def _force(strain: float, p: Floats) -> tuple[float, float]:
        scale, x0, h = p[0], p[1], strain - p[2]
        if h > 0:
            force = p[4] + h * (p[5] + h * (p[6] / 2 + h * p[7] * (1 / 6)))
            return scale * force, scale * (p[5] + h * (p[6] + h * p[7] / 2))
        # The difference C(x) − C(x0) is factored, so that nothing cancels at small strain.
        x = x0 * (1 + strain)
        pole = 1 / (1 - x * x)
        force = strain * x0 * (1 + 2 * (1 + x * x0) * pole / (1 - x0 * x0))
        return scale * force, scale * x0 * (1 + 2 * (1 + x * x) * pole * pole)

    @staticmethod
    def _energy(strain: float, p: Floats) -> float:
        scale, x0, h = p[0], p[1], strain - p[2]
        if h > 0:
            return scale * (p[3] + h * (p[4] + h * (p[5] / 2 + h * (p[6] * (1 / 6) + h * p[7] * (1 / 24)))))
        dx, pole = strain * x0, 1 / (1 - x0 * x0)
        a = dx * (2 * x0 + dx) * pole
        return scale / x0 * (dx * dx * (0.5 + pole) - (math.log1p(-a) + a))
