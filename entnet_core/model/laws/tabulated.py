"""A law from a tensile test."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from entnet_core.arrays import Floats
from entnet_core.model.laws.base import Law
from entnet_core.model.laws.fitting import RowError, fit_rising_curve, loading_rows
from entnet_core.model.laws.tensile_test import read_tensile_test


@dataclass(frozen=True, eq=False, init=False, repr=False)
class TabulatedLaw(Law):
    """A smooth rising curve through (1, 0), fitted to measured points and continued at its last slope.

    The chain breaks at the stretch of the largest force. Later rows are the fibre snapping, and are dropped;
    `measured_stretch` and `measured_force` hold the rest.
    """

    measured_stretch: Floats
    measured_force: Floats
    break_stretch: float
    _pieces: Floats

    def __init__(self, stretch: ArrayLike, force: ArrayLike) -> None:
        stretch, force = loading_rows(stretch, force)
        pieces = fit_rising_curve(stretch - 1, force)
        vars(self).update(measured_stretch=stretch, measured_force=force, break_stretch=float(stretch[-1]))
        vars(self).update(_pieces=np.concatenate([[len(pieces)], pieces.ravel()]))

    @classmethod
    def from_file(cls, path: str | Path, gauge_length: float | None = None) -> "TabulatedLaw":
        """Read a table of force against stretch, strain or, given the `gauge_length` in its unit, displacement."""
        stretch, force, lines = read_tensile_test(Path(path), gauge_length)
        try:
            return cls(stretch, force)
        except RowError as error:
            raise ValueError(f"{path}, line {lines[error.row]}: {error.cause}") from None

    def __repr__(self) -> str:
        return f"<TabulatedLaw of {len(self.measured_force)} points, breaking at stretch {self.break_stretch:g}>"

    def _parameters(self) -> Floats:
        """The number of pieces; then for each its first strain, its energy there, and its cubic's coefficients."""
        return self._pieces

    @staticmethod
    def _force(strain: float, p: Floats) -> tuple[float, float]:
        k = 1
        while k + 6 < 6 * p[0] and p[k + 6] <= strain:
            k += 6
        h = strain - p[k]
        return p[k + 2] + h * (p[k + 3] + h * (p[k + 4] + h * p[k + 5])), p[k + 3] + h * (
            2 * p[k + 4] + 3 * h * p[k + 5]
        )

    @staticmethod
    def _energy(strain: float, p: Floats) -> float:
        k = 1
        while k + 6 < 6 * p[0] and p[k + 6] <= strain:
            k += 6
        h = strain - p[k]
        return p[k + 1] + h * (p[k + 2] + h * (p[k + 3] / 2 + h * (p[k + 4] / 3 + h * p[k + 5] / 4)))
