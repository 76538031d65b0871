"""The closed forms that finite-element programs know, fitted to a material.

Each is a sum of terms with linear coefficients, so the least worst error is a linear program. The exponents of Ogden's
form and the locking stretch of Arruda and Boyce's are searched around it.
"""

import itertools
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog, minimize, minimize_scalar, nnls

from entnet_core.support.arrays import Floats

# Arruda and Boyce's series: W = μ·Σ Cᵢ·(I₁ⁱ − 3ⁱ)/λm^(2i − 2).
_SERIES = np.array([1 / 2, 1 / 20, 11 / 1050, 19 / 7000, 519 / 673750])
_LEAST_FRACTION = 1e-4  # of the modulus, for a term that must stay positive
_EXPONENTS = (-4.0, -2.0, -0.7, 0.7, 1.4, 2.0, 3.0, 5.0, 8.0, 12.0)  # from which Ogden's search starts


class _Target(NamedTuple):
    stretches: Floats  # (points, 3)
    stress: Floats  # nominal, along x, over the shear modulus

    def relative(self, cauchy: Sequence[Floats]) -> Floats:
        """With shape (points, terms): each term's nominal stress over ours, from its three Cauchy stresses."""
        return np.column_stack([(one[:, 0] - one[:, 2]) / self.stretches[:, 0] / self.stress for one in cauchy])

    @property
    def invariant(self) -> Floats:
        return (self.stretches**2).sum(axis=1, keepdims=True)


Terms = tuple[dict[str, float], float]  # the coefficients over the shear modulus, and the worst error


def fit_form(model: str, up_to: float, nominal_stress: Callable[[Floats, Floats], Floats], modulus: float) -> Terms:
    """With the coefficients in the modulus's unit."""
    x = np.tile(1 + (up_to - 1) * np.append(1e-4, np.linspace(0.0125, 1, 80)), 3)
    y = x ** np.repeat([-0.5, 0, 1], len(x) // 3)
    found, error = MODELS[model](_Target(np.column_stack([x, y, 1 / (x * y)]), nominal_stress(x, y)[:, 0] / modulus))
    return {key: float(one * (modulus if key.startswith(("C", "mu")) else 1)) for key, one in found.items()}, error


def stress_of_form(coefficients: dict[str, float], stretches: Floats) -> Floats:
    """The nominal stress along x with the face z free, for stretches with shape (points, 3)."""
    given = defaultdict(float, coefficients)
    squares = stretches**2
    invariant = squares.sum(axis=1, keepdims=True)
    slope = given["C10"] + 2 * given["C20"] * (invariant - 3) + 3 * given["C30"] * (invariant - 3) ** 2
    if given["mu"]:
        order = np.arange(1, 6)
        slope = given["mu"] * (order * _SERIES * (invariant / given["lambda_m"] ** 2) ** (order - 1)).sum(1)[:, None]
    cauchy = 2 * slope * squares - 2 * given["C01"] / squares
    for k in (1, 2, 3) if given["mu1"] else ():
        cauchy += 2 * given[f"mu{k}"] / given[f"alpha{k}"] * stretches ** given[f"alpha{k}"]
    return (cauchy[:, 0] - cauchy[:, 2]) / stretches[:, 0]


def _least_worst(terms: Floats, stable: Floats | None = None) -> tuple[Floats, float]:
    """The coefficients with the least worst error. `stable` times them must be positive; by default each one must."""
    scale = np.abs(terms).max(axis=0)
    stable = np.diag(scale) if stable is None else stable
    ones = np.ones((len(terms), 1))
    rows = np.block([[terms / scale, -ones], [-terms / scale, -ones], [-stable / scale, np.zeros((len(stable), 1))]])
    limits = np.concatenate([ones[:, 0], -ones[:, 0], np.full(len(stable), -_LEAST_FRACTION)])
    coefficients = linprog(np.eye(len(scale) + 1)[-1], rows, limits, bounds=(None, None)).x[:-1] / scale
    return coefficients, float(np.abs(terms @ coefficients - 1).max())


def _neo_hooke(target: _Target) -> Terms:
    (c10,), error = _least_worst(target.relative([2 * target.stretches**2]))
    return {"C10": c10}, error


def _mooney_rivlin(target: _Target) -> Terms:
    """Both invariants are convex in the logarithmic strains, so positive coefficients are stable at any stretch."""
    (c10, c01), error = _least_worst(target.relative([2 * target.stretches**2, -2 * target.stretches**-2]))
    return {"C10": c10, "C01": c01}, error


def _yeoh(target: _Target) -> Terms:
    """It is stable where W′ > 0 and W′ + W″·gᵀH⁻¹g > 0, with g and H the slope and curvature of I₁ in the strains."""
    squares = target.stretches**2
    excess = target.invariant - 3
    order = np.array([1, 2, 3])
    slope = order * excess ** (order - 1)
    curvature = order * (order - 1) * excess ** np.maximum(order - 2, 0)
    leverage = target.invariant - 9 / (1 / squares).sum(axis=1, keepdims=True)
    terms = target.relative([2 * squares * slope[:, [k]] for k in range(3)])
    # The factor 100 keeps a margin of 1% of the modulus, which covers the states between the loadings.
    (c10, c20, c30), error = _least_worst(terms, np.vstack([slope, slope + leverage * curvature]) / 100)
    return {"C10": c10, "C20": c20, "C30": c30}, error


def _arruda_boyce(target: _Target) -> Terms:
    def fitted(log_locking: float) -> Terms:
        order = np.arange(1, 6)
        slope = (order * _SERIES * (target.invariant / np.exp(2 * log_locking)) ** (order - 1)).sum(axis=1)
        ratio = target.relative([2 * target.stretches**2 * slope[:, None]])
        span = ratio.max() + ratio.min()
        return {"mu": 2 / span, "lambda_m": np.exp(log_locking)}, float(np.ptp(ratio) / span)

    return fitted(minimize_scalar(lambda value: fitted(value)[1], bounds=(0.01, np.log(100)), method="bounded").x)


def _ogden(target: _Target) -> Terms:
    """With three terms. A positive μ makes each convex in the logarithmic strains, and so stable at any stretch."""

    def terms(exponents: Sequence[float]) -> Floats:
        return target.relative([2 / alpha * target.stretches**alpha for alpha in exponents])

    def misfit(exponents: Sequence[float]) -> float:
        if not 0.05 < np.abs(exponents).min() <= np.abs(exponents).max() < 20:
            return 1e9
        matrix = terms(exponents)
        matrix /= matrix.max(axis=0)
        return float(np.abs(matrix @ nnls(matrix, np.ones(len(matrix)), maxiter=100)[0] - 1).max())

    start = min(itertools.combinations(_EXPONENTS, 3), key=misfit)
    exponents = np.round(minimize(misfit, start, method="Nelder-Mead", options={"xatol": 1e-3}).x, 4)
    moduli, error = _least_worst(terms(exponents))
    pairs = ({f"mu{k + 1}": moduli[k], f"alpha{k + 1}": exponents[k]} for k in range(3))
    return {key: value for pair in pairs for key, value in pair.items()}, error


MODELS = {
    "neo_hooke": _neo_hooke,
    "mooney_rivlin": _mooney_rivlin,
    "yeoh": _yeoh,
    "arruda_boyce": _arruda_boyce,
    "ogden": _ogden,
}
