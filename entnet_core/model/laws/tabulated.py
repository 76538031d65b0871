"""A law from a tensile test."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from entnet_core.formats.tensile.reading import Choices, read_recording
from entnet_core.model.laws.base import Law
from entnet_core.model.laws.fitting import fit_rising_curve
from entnet_core.model.laws.measurements import (
    RowError,
    first_loading,
    in_order,
    loading_rows,
    long_drawing,
    stretch_at_rest,
)
from entnet_core.support.arrays import Floats
from entnet_core.support.checks import number
from entnet_core.support.errors import warn_of_reading


@dataclass(frozen=True, eq=False, init=False, repr=False)
class TabulatedLaw(Law):
    """A smooth rising curve through (1, 0), fitted to measured points and continued at its last slope.

    Parameters
    ----------
    stretch
        The measured Λ, rising from 1.
    force
        At each, in any unit. The chain breaks at the largest. Later rows are the fibre snapping, and are dropped.

    Attributes
    ----------
    measured_stretch, measured_force
        The rows that were kept.
    break_stretch
        The Λ of the largest force.
    reading
        Which columns of a file they are, and how those were taken; None if they came from no file.
    """

    measured_stretch: Floats
    measured_force: Floats
    break_stretch: float
    reading: str | None
    _pieces: Floats

    def __init__(self, stretch: ArrayLike, force: ArrayLike) -> None:
        stretch, force = loading_rows(stretch, force)
        pieces = fit_rising_curve(stretch - 1, force)
        vars(self).update(measured_stretch=stretch, measured_force=force, break_stretch=float(stretch[-1]))
        vars(self).update(reading=None, _pieces=np.concatenate([[len(pieces)], pieces.ravel()]))

    @classmethod
    def from_file(
        cls,
        path: str | Path,
        gauge_length: float | str | None = None,
        *,
        stretch_column: int | str | None = None,
        force_column: int | str | None = None,
        stretch_as: str | None = None,
        sheet: str | None = None,
        specimen: int | None = None,
        rest_stretch: float | None = None,
        encoding: str | None = None,
    ) -> "TabulatedLaw":
        """Read a tensile test. Most exports need no further argument, and whatever is ambiguous is refused.

        Parameters
        ----------
        path
            A text file or a workbook.
        gauge_length
            If the file has an extension and does not state its gauge: in that one's unit, or as in "25 mm".
        stretch_column, force_column
            A heading, or an index from 0.
        stretch_as
            What the first of those holds: "stretch", "strain", "percent", or an "extension" that counts from its first
            value.
        sheet
            A workbook's sheet, by name.
        specimen
            One of several, from 0.
        rest_stretch
            The file's stretch at which the fibre is just taut, before a preload. A slack start is found by itself.
        encoding
            Of the file, such as "cp1252", if it is not found by itself.

        Returns
        -------
        TabulatedLaw
            In the file's own unit of force.
        """
        choices = Choices(gauge_length, stretch_column, force_column, stretch_as, sheet, specimen, encoding)
        test = read_recording(Path(path), choices)
        if test.doubt or test.loading == "compression":
            raise ValueError(f"{path}, {test.doubt or 'it is a compression test, which gives no law of a fibre.'}")
        ordered = in_order(test.stretch, test.force)
        rows, force, warnings = first_loading(test.stretch[ordered], test.force[ordered])
        notes = test.warnings + [f"line {test.lines[ordered[row]]}: {cause}" for row, cause in warnings]
        rows = ordered[rows]
        try:
            if rest_stretch is None and (taut := stretch_at_rest(test.stretch[rows], force)) != 1:
                notes.append(f"there is no force up to stretch {taut:.4g}: a slack start. The law counts from there.")
                rest_stretch = taut
            if rest_stretch is not None:
                is_taut = test.stretch[rows] >= number("rest_stretch", rest_stretch, above=0, below=test.stretch.max())
                rows, force = rows[is_taut], force[is_taut]
            stretch = test.stretch[rows] / (rest_stretch or 1)
            law = cls(stretch, force)
        except RowError as error:
            row, cause = error.args
            raise ValueError(f"{path}, line {test.lines[rows[row]]}: {cause} Read: {test.reading}.") from None
        notes += [f"line {test.lines[rows[row]]}: {cause}" for row, cause in long_drawing(stretch, force)]
        for note in notes:
            warn_of_reading(f"{path}, {note}")
        vars(law).update(reading=test.reading)
        return law

    def __repr__(self) -> str:
        points = len(self.measured_force)
        source = f"; read {self.reading}" if self.reading else ""
        return f"<TabulatedLaw of {points} points, breaking at stretch {self.break_stretch:g}{source}>"

    def _parameters(self) -> Floats:
        """The number of pieces; then for each its first strain, its energy there, and its cubic's coefficients."""
        return self._pieces

    @staticmethod
    def _force(strain: float, p: Floats) -> tuple[float, float]:
        k = 1
        while k + 6 < 6 * p[0] and p[k + 6] <= strain:
            k += 6
        h = strain - p[k]
        force = p[k + 2] + h * (p[k + 3] + h * (p[k + 4] + h * p[k + 5]))
        return force, p[k + 3] + h * (2 * p[k + 4] + 3 * h * p[k + 5])

    @staticmethod
    def _energy(strain: float, p: Floats) -> float:
        k = 1
        while k + 6 < 6 * p[0] and p[k + 6] <= strain:
            k += 6
        h = strain - p[k]
        return p[k + 1] + h * (p[k + 2] + h * (p[k + 3] / 2 + h * (p[k + 4] / 3 + h * p[k + 5] / 4)))
