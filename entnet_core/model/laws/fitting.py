"""From noisy measurements to a law that the solver can use.

Interpolating noise gives steps and flat stretches, on which an interior-point method cycles.
"""

import numpy as np
from numpy.typing import ArrayLike

from entnet_core.arrays import Floats

_PIECES = (1, 2, 4, 6, 8, 12, 16, 24)
_LEAST_SLOPE = 1e-3  # of the mean slope


class RowError(ValueError):
    """A fault at one row of the measurements."""

    def __init__(self, row: int, cause: str) -> None:
        super().__init__(row, cause)
        self.row, self.cause = row, cause

    def __str__(self) -> str:
        return f"row {self.row}: {self.cause}"


def loading_rows(stretch: ArrayLike, force: ArrayLike) -> tuple[Floats, Floats]:
    """The rows up to the largest force, after checking that they are one rising test."""
    stretch, force = np.array(stretch, dtype=float), np.array(force, dtype=float)
    if stretch.ndim != 1 or stretch.shape != force.shape or len(stretch) < 2:
        raise ValueError(
            f"stretch and force have shapes {stretch.shape} and {force.shape}, not one length of 2 or more."
        )
    for row in np.flatnonzero(~np.isfinite(stretch + force))[:1]:
        raise RowError(row, f"stretch {stretch[row]:g} and force {force[row]:g} are not both finite.")
    if stretch.min() < 0.5:
        raise RowError(int(stretch.argmin()), f"{stretch.min():g} is too small for a stretch, which is 1 at rest. "
                       "Is it a strain?")  # fmt: skip
    peak = int(force.argmax())
    if force[peak] <= 0:
        raise RowError(peak, f"the largest force is {force[peak]:g}. Tension must be positive.")
    # After a snap the grips may return, but they carry no load.
    is_loaded = (np.arange(len(force)) <= peak) | (force > 0.1 * force[peak])
    for row in np.flatnonzero(_falls(stretch, np.ptp(stretch)) & is_loaded)[:1]:
        raise RowError(row, f"the stretch goes back from {stretch[:row].max():g} to {stretch[row]:g}: the test cycles "
                       "or unloads. Keep one loading, in its order.")  # fmt: skip
    if stretch[peak] <= max(1, stretch[0]):
        raise RowError(peak, f"the force is largest at stretch {stretch[peak]:g}, and falls from there. It must rise.")
    stretch, force = stretch[: peak + 1], force[: peak + 1]
    for row in np.flatnonzero(_falls(force, force[-1]))[:1]:
        raise RowError(row, f"the force falls from {force[:row].max():g} to {force[row]:g}, which is more than noise. "
                       "A law must rise until the fibre breaks.")  # fmt: skip
    return stretch, force


def _falls(values: Floats, span: float) -> Floats:
    """Where a series lies below its earlier peak by more than its noise explains: 5% to 25% of its span."""
    wiggle = np.abs(np.diff(values, 2))
    # For normal noise of deviation σ, nine in ten second differences are below 4σ, and a fall of 9σ is unheard of.
    noise = np.quantile(wiggle, 0.9) / 4 if len(wiggle) >= 30 else 0
    return np.maximum.accumulate(values) - values > np.clip(9 * noise, 0.05 * span, 0.25 * span)


def fit_rising_curve(strain: Floats, force: Floats) -> Floats:
    """A least-squares cubic spline through the origin, with a slope bounded above zero, and a straight last piece.

    Each row is a piece: its first strain, the energy there, and the coefficients of its cubic from the constant up.
    The Bayesian information criterion picks the number of pieces, so noise gets few and a clean curve many.
    """
    from scipy.interpolate import BSpline, PPoly
    from scipy.optimize import nnls

    top, peak = strain[-1], force[-1]
    x, y = strain[strain > 0] / top, force[strain > 0] / peak
    distinct, fits = np.unique(np.append(np.minimum(x, 1), 0)), []
    for pieces in (n for n in _PIECES if n == 1 or n + 2 < len(distinct)):
        knots = np.concatenate([[0] * 3, np.quantile(distinct, np.linspace(0, 1, pieces + 1)), [1] * 3])
        # The unknowns are the B-spline coefficients of the slope, less the least slope. Their sums give the force's.
        to_force = np.tri(pieces + 3, pieces + 2, -1) * (knots[4:-1] - knots[1:-4]) / 3
        design = BSpline.design_matrix(x, knots, 3, extrapolate=True) @ to_force
        # A faint penalty on bending decides what sparse points leave open.
        bending = 1e-4 * np.diff(np.eye(pieces + 2), axis=0)
        target = np.concatenate([y - _LEAST_SLOPE * x, np.zeros(len(bending))])
        reduced = np.asarray(np.linalg.qr(np.column_stack([np.vstack([design, bending]), target]), mode="r"))
        slopes, misfit = nnls(reduced[:, :-1], reduced[:, -1], maxiter=1000)
        score = len(x) * np.log(misfit**2 / len(x) + 1e-14) + pieces * np.log(len(x) + 1)
        fits.append((score, pieces, BSpline(knots * top, peak * to_force @ (slopes + _LEAST_SLOPE), 3)))
    spline = PPoly.from_spline(min(fits, key=lambda fit: fit[:2])[2])
    starts = spline.x[3:-3]
    cubics = np.vstack([spline.c[::-1, 3:-3].T, [spline(top), spline(top, 1), 0, 0]])
    return np.column_stack([starts, spline.antiderivative()(starts), cubics])
