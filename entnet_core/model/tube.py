"""The slip-tube of Rubinstein and Panyukov (Macromolecules 35, 6670): the entropy that neighbours take from a strand.

Per volume at rest and per unit of the tube's modulus, for the principal stretches λᵢ of the box,

    W = (7/2)·min Σ [(uᵢ + 1/uᵢ − 2)/2 − ln(gᵢ)/3],    uᵢ = λᵢ/√gᵢ,    over gᵢ > 0 with Σ gᵢ = 3.

The gᵢ share a strand's length among the axes. W depends on the box alone, so it moves no node and loads no strand.
"""

import numpy as np

from entnet_core.model import loadings
from entnet_core.model.network import Network
from entnet_core.support.arrays import Floats


def tube_energy(network: Network, stretch: float) -> float:
    if not network.tube_modulus:
        return 0.0
    return _scale(network) * _response(loadings.gradient(network.loading, stretch, 3))[0]


def tube_slope(network: Network, stretch: float) -> float:
    """The change of that energy with λ."""
    if not network.tube_modulus:
        return 0.0
    _, slopes = _response(loadings.gradient(network.loading, stretch, 3))
    return _scale(network) * float(np.sum(slopes * loadings.gradient_rate(network.loading, stretch, 3)))


def tube_stress(network: Network, stretch: float) -> Floats:
    """Cauchy's. At constant volume it is (7/4)·G·(uᵢ − 1/uᵢ) along each principal axis."""
    if not network.tube_modulus:
        return np.zeros((network.positions.shape[1],) * 2)
    gradient = loadings.gradient(network.loading, stretch, 3)
    return network.tube_modulus * _response(gradient)[1] @ gradient.T / np.linalg.det(gradient)


def _scale(network: Network) -> float:
    return network.tube_modulus * abs(float(np.linalg.det(np.asarray(network.box))))


def _response(gradient: Floats) -> tuple[float, Floats]:
    """W and dW/dF, at the deformation gradient F."""
    left, stretches, right = np.linalg.svd(gradient)
    shares = _shares(stretches)
    u = stretches / np.sqrt(shares)
    energy = 3.5 * np.sum((u - 1) ** 2 / (2 * u) - np.log(shares) / 3)
    return float(energy), left * (1.75 * (u - 1 / u) / stretches) @ right


def _shares(stretches: Floats) -> Floats:
    """The gᵢ, by Newton's method on their logarithms y.

    At the least W, each solves sinh(ln λ − y/2)/2 + 1/3 = μ·g, where μ is the multiplier of Σ g = 3.
    """
    logs, y = np.log(stretches), np.zeros(3)
    for _ in range(200):
        g, strain = np.exp(y), logs - y / 2
        pull = np.sinh(strain) / 2 + 1 / 3
        multiplier = pull.sum() / 3
        compliance, excess = 1 / (np.cosh(strain) / 4 + max(multiplier, 0) * g), pull - multiplier * g
        step = compliance * (excess - g * (g @ (compliance * excess)) / (g @ (compliance * g)))
        y += step / max(1, np.abs(step).max())
        y -= np.log(np.exp(y).sum() / 3)
        if np.abs(step).max() < 1e-13:
            break
    return np.exp(y)
