"""The paper's formulas for the square lattice."""

from typing import Any, NamedTuple

import numpy as np

from entnet_core.model.laws.base import Law

# A sample that breaks in this layer or beyond has broken away from its tip.
AWAY_LAYER = 6

# The fraction of a periodic pattern's columns whose chains stretch by λ. All other loaded chains stretch by (λ + 1)/2.
_STRAIGHT = {0: 1.0, 0.25: 0.5, 0.5: 0.0, 0.75: 0.0}


class UnitCell(NamedTuple):
    """A periodic pattern with no edges."""

    phi_s: float
    law: Law

    def stress(self, stretch: Any) -> Any:
        straight = _STRAIGHT[self.phi_s]
        return straight * self.law.force(stretch) + (1 - straight) * self.law.force((stretch + 1) / 2)

    def energy(self, stretch: Any) -> Any:
        """Per column and per unit height."""
        straight = _STRAIGHT[self.phi_s]
        return straight * self.law.energy(stretch) + 2 * (1 - straight) * self.law.energy((stretch + 1) / 2)

    @property
    def modulus(self) -> float:
        return self.stress(1.01) / 0.01

    @property
    def lambda_f(self) -> float:
        return self.law.break_stretch if _STRAIGHT[self.phi_s] else 2 * self.law.break_stretch - 1

    @property
    def strength(self) -> float:
        return self.stress(self.lambda_f)


def tip_slope(height: Any, alpha: Any, exponent: Any, entangled: Any) -> Any:
    """dΛ_tip/dλ at large stretch for a power law: k_s, or k_e for the periodic pattern with φs = 0.5."""
    return (height / (alpha * (exponent + 1) * 2.0 ** (exponent * entangled))) ** (1 / (exponent + 1))


def tip_length_probability(phi_s: float, length: Any) -> Any:
    """P(l_tip = length) in a random lattice without edges."""
    return np.where(length == 1, (1 - phi_s) ** 2, phi_s ** (length - 1.0) * (1 - phi_s) * (2 - phi_s))
