"""Measured stress curves, from files or arrays to points in Pa."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from entnet_core.formats.tensile.reading import Choices, read_tensile_test
from entnet_core.materials.resting_box import POWERS
from entnet_core.model.laws.measurements import first_loading
from entnet_core.support.arrays import Floats
from entnet_core.support.checks import choice, number, shown
from entnet_core.support.errors import warn_of_reading
from entnet_core.support.units import quantity

_MOST_POINTS = 40  # of a curve. A denser one is averaged down to them.
_LEAST_STRAIN = 0.02  # below it, a reading is mostly its zero's error
_MOST_STRETCH = 40


class Points(NamedTuple):
    """Of all the curves, one after another."""

    strains: Floats  # (points, 3): logarithmic, with the load along x and the face z free
    stress: Floats  # nominal, along x

    def without_toe(self, toe: float) -> "Points":
        """As they would be if each stretch were counted from exp(`toe`), where the specimen really took up load."""
        along = self.strains[:, :1]
        return self._replace(strains=self.strains * np.maximum(1 - toe / np.abs(along), 0.05))

    @property
    def neo_hooke(self) -> Floats:
        """The nominal stress of a neo-Hookean solid with a modulus of 1."""
        x, _, z = np.exp(self.strains).T
        return (x**2 - z**2) / x

    @property
    def modulus(self) -> float:
        """Roughly, from the half of the points that are least strained."""
        invariant = np.exp(2 * self.strains).sum(axis=1)
        return float(np.median((self.stress / self.neo_hooke)[invariant <= np.median(invariant)]))


def measured_points(curves: Any, choices: Choices, area: float | str | None) -> Points:
    by_loading: Any = {"uniaxial": curves} if isinstance(curves, str | PathLike | tuple) else curves
    if not isinstance(by_loading, Mapping) or not by_loading:
        raise ValueError(
            f"curves: {shown(curves)} is neither a file nor a mapping such as {{'uniaxial': (λ, stress)}}."
        )
    section = None if area is None else number("area", quantity("area", area, "m**2", "12 mm2"), above=0, below=1)
    strains, stresses = [], []
    for loading, curve in by_loading.items():
        choice("curves", loading, POWERS)
        is_file = isinstance(curve, str | PathLike)
        stretch, stress = _from_file(Path(curve), choices, section) if is_file else _from_arrays(loading, curve)
        stretch, stress = _usable(str(curve) if is_file else f"curves[{loading!r}]", stretch, stress)
        strains.append(np.outer(np.log(stretch), POWERS[loading]))
        stresses.append(stress)
    if sum(map(len, stresses)) < 4:
        raise ValueError(f"curves: a fit needs four points or more at a strain above {_LEAST_STRAIN:.0%}.")
    return Points(np.concatenate(strains), np.concatenate(stresses))


def _from_file(path: Path, choices: Choices, area: float | None) -> tuple[Floats, Floats]:
    test = read_tensile_test(path, choices)
    stresses = [heading for heading in test.headings if heading.role == "stress" and not heading.is_true]
    if test.force_heading.role == "force" and stresses and choices.force_column is None and area is None:
        test = read_tensile_test(path, choices._replace(force_column=stresses[0].text))
    heading = test.force_heading
    if heading.size_in("Pa") or (not heading.unit and heading.role != "force" and area is None):
        if area is not None:
            raise ValueError(f"area: {heading.text!r} in {path} is a stress already, so an area would change nothing.")
        pascals = heading.size_in("Pa") or 1.0
    elif heading.unit and not heading.size_in("N"):
        raise ValueError(f"{path}: the unit of {heading.text!r} is neither a stress's nor a force's.")
    elif area is None:
        raise ValueError(f"{path}: {heading.text!r} is a force. Give the specimen's section, as in area='12 mm2'.")
    else:
        pascals = (heading.size_in("N") or 1.0) / area
    rows, force, remarks = first_loading(test.stretch, test.force)
    for note in test.warnings + [f"line {test.lines[row]}: {cause}" for row, cause in remarks]:
        warn_of_reading(f"{path}, {note.replace('fibre', 'specimen')}")
    return test.stretch[rows], pascals * force


def _from_arrays(loading: str, curve: Any) -> tuple[Floats, Floats]:
    try:
        stretch, stress = np.asarray(curve, float)
    except (TypeError, ValueError):
        stretch = stress = np.array(np.nan)
    if stretch.ndim != 1 or not np.isfinite([stretch, stress]).all():
        raise ValueError(
            f"curves[{loading!r}]: give a file, or (stretch, stress in Pa): two equally long rows of numbers."
        )
    order = np.argsort(stretch, kind="stable")
    return stretch[order], stress[order]


def _usable(name: str, stretch: Floats, stress: Floats) -> tuple[Floats, Floats]:
    """Without the points near rest and those after a rupture, and no more than we need."""
    if stretch.max() > _MOST_STRETCH:
        raise ValueError(
            f"{name}: its stretch reaches {stretch.max():g}. Is it a strain in per cent? A stretch is 1 at rest."
        )
    if stretch.min() <= 0 or (stress[stretch < 0.95] > 0.05 * np.abs(stress).max()).any():
        raise ValueError(f"{name}: it pulls at a stretch below 1. Is that a strain? A stretch is 1 at rest.")
    peak = int(stress.argmax())
    drawn_to = stretch[stress >= 0.3 * stress[peak]].max(initial=1)
    if stretch[peak] > 1 and drawn_to - 1 < 1.1 * (stretch[peak] - 1):  # it broke, and did not yield
        stretch, stress = stretch[: peak + 1], stress[: peak + 1]
    is_strained = np.abs(np.log(stretch)) >= _LEAST_STRAIN
    stretch, stress = stretch[is_strained], stress[is_strained]
    if not len(stretch) or np.median(stress * (stretch - 1)) <= 0:
        raise ValueError(f"{name}: it shows no tension above a stretch of 1, and no compression below it.")
    if len(stretch) <= _MOST_POINTS:
        return stretch, stress
    bins = np.digitize(np.log(stretch), np.log(np.geomspace(stretch.min(), stretch.max(), _MOST_POINTS)[1:-1]))
    groups = [bins == k for k in np.unique(bins)]
    means = np.array([(stretch[group].mean(), stress[group].mean()) for group in groups])
    return tuple(means[np.abs(np.log(means[:, 0])) >= _LEAST_STRAIN].T)
