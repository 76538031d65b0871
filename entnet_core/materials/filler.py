"""The stress of the short strands that bridge a filler's particles.

Bridges have a wide spread of lengths. So more and more of them are drawn taut as the rubber is stretched, and a taut
one slips along the filler at a steady force. So the rubber stiffens early and gradually, as a power of its strain.
"""

from typing import NamedTuple

import numpy as np

from entnet_core.support.arrays import Floats


class Filler(NamedTuple):
    """It adds `modulus`·(I₁ − 3)^`exponent` to the shear modulus, and so nothing at rest."""

    modulus: float = 0.0  # in Pa
    exponent: float = 1.0

    def response(self, strains: Floats) -> tuple[Floats, Floats]:
        """The energy in J/m³, and the Cauchy stresses up to a pressure, at these logarithmic principal strains."""
        squares = np.exp(2 * strains)
        excess = np.maximum(squares.sum(axis=-1) - 3, 0)
        added = self.modulus * excess**self.exponent
        return added * excess / (2 + 2 * self.exponent), added[..., None] * squares
