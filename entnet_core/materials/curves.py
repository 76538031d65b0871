"""Measured curves as the points of a fit: the first loading alone, counted from rest, and no more than we need."""

import re
from collections.abc import Iterator, Mapping
from os import PathLike
from typing import Any, NamedTuple

import numpy as np

from entnet_core.formats.tensile.reading import Recording
from entnet_core.materials.recordings import Reading, recorded
from entnet_core.materials.resting_box import POWERS
from entnet_core.model.laws.measurements import RowError, first_loading, in_order, stretch_at_rest
from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.checks import choice, shown
from entnet_core.support.errors import warn_of_reading

_MOST_POINTS = 40  # of a curve. A denser one is averaged down to them.
_LEAST_STRAIN = 0.02  # below it, a reading is mostly its zero's error
_MOST_STRETCH = 40
_LOADINGS = POWERS | {"compression": POWERS["uniaxial"]}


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

    def errors_of(self, stress: Floats) -> Floats:
        """Of these stresses. They are relative ones above the stress of a strain of 10%."""
        floor = 0.3 * self.modulus
        return np.arcsinh(stress / floor) - np.arcsinh(self.stress / floor)


def measured_points(curves: Any, reading: Reading) -> Points:
    by_loading = curves if isinstance(curves, Mapping) else {"uniaxial": curves}
    if not by_loading:
        raise ValueError(f"curves: {shown(curves)} holds none. Give a file, or {{'uniaxial': (λ, stress)}}.")
    strains, stresses = [], []
    for loading, curve in by_loading.items():
        choice("curves", loading, _LOADINGS)
        name = str(curve) if isinstance(curve, str | PathLike) else f"curves[{loading!r}]"
        test = recorded(name, curve, reading)
        for note in test.warnings:
            warn_of_reading(f"{name}, {note}")
        test = _with_signs(name, test._replace(says_compression=test.says_compression or loading == "compression"))
        for rows in _branches(test.stretch, test.force):
            stretch, stress = _thinned(*_first_loading(name, test, rows, reading))
            strains.append(np.outer(np.log(stretch), _LOADINGS[loading]))
            stresses.append(stress)
    if sum(map(len, stresses)) < 4:
        raise ValueError(f"curves: a fit needs four points or more at a strain above {_LEAST_STRAIN:.0%}.")
    return Points(np.concatenate(strains), np.concatenate(stresses))


def _with_signs(name: str, test: Recording) -> Recording:
    """Machines write a compression with either sign. Here its stretch is below 1, and its stress negative."""
    stretch, stress = test.stretch, test.force
    peak = int(np.abs(stress).argmax())
    if test.says_compression and stretch[peak] > 1:
        stretch = 2 - stretch
    starts_at_rest = abs(stretch[np.abs(stress).argmin()] - 1) < 0.5 * abs(stretch[peak] - 1)
    if stretch[peak] < 1 and stress[peak] > 0 and (starts_at_rest or test.says_compression):
        stress = -stress
    if stretch.max() > _MOST_STRETCH or (test.says_compression and stretch.min() <= 0):
        most = test.stretch.max()
        raise ValueError(f"{name}: its stretch reaches {most:g}. Is it a strain in per cent? A stretch is 1 at rest.")
    if stretch.min() <= 0 or (stress[stretch < 0.95] > 0.05 * np.abs(stress).max()).any():
        raise ValueError(f"{name}: it pulls at a stretch below 1. Is that a strain? A stretch is 1 at rest.")
    if stress[peak] * (stretch[peak] - 1) <= 0:
        raise ValueError(
            f"{name}: it shows no tension above a stretch of 1, and no compression below it. If it is a compression "
            "test, give it as {'compression': ...}."
        )
    return test._replace(stretch=stretch, force=stress)


def _branches(stretch: Floats, stress: Floats) -> Iterator[Integers]:
    """The rows of the tension and those of the compression, each from rest onwards."""
    is_both = stretch.min() < 0.95 and stretch.max() > 1.05 and np.count_nonzero(stretch < 0.95) > 1
    for side in (stretch >= 1, stretch <= 1) if is_both else (np.ones(len(stretch), bool),):
        rows = np.flatnonzero(side)
        yield rows[in_order(stretch[rows], stress[rows])]


def _first_loading(name: str, test: Recording, rows: Integers, reading: Reading) -> tuple[Floats, Floats]:
    """Without any unloading, slack or rupture. A compression is mirrored, so that the rules for a tension serve."""
    sign = np.sign(test.force[rows][np.abs(test.force[rows]).argmax()])
    mirrored, load = 1 + sign * (test.stretch[rows] - 1), sign * test.force[rows]
    loading, load, _ = first_loading(mirrored, load)
    rows, mirrored = rows[loading], mirrored[loading]
    try:
        rest = reading.rest_stretch or 1 + sign * (stretch_at_rest(mirrored, load, is_rubber=True) - 1)
    except RowError as error:
        row, cause = error.args
        if sign < 0 and (found := re.search(r"rest_stretch=([\d.]+\d)", cause)):
            cause = cause.replace(found[0], f"rest_stretch={2 - float(found[1]):.4g}")
        raise ValueError(f"{name}, line {test.lines[rows[row]]}: {cause}") from None
    peak = int(load.argmax())
    drawn_to = mirrored[load >= 0.3 * load[peak]].max()
    end = peak + 1 if drawn_to - 1 < 1.1 * (mirrored[peak] - 1) else len(load)  # it broke, and did not yield
    stretch, stress = test.stretch[rows[:end]] / rest, sign * load[:end]
    is_wanted = sign * np.log(stretch) >= _LEAST_STRAIN
    if reading.up_to is not None and sign * (reading.up_to - 1) > 0:
        is_wanted &= sign * (stretch - reading.up_to) <= 1e-9
    return stretch[is_wanted], stress[is_wanted]


def _thinned(stretch: Floats, stress: Floats) -> tuple[Floats, Floats]:
    if len(stretch) <= _MOST_POINTS:
        return stretch, stress
    bins = np.digitize(np.log(stretch), np.log(np.geomspace(stretch.min(), stretch.max(), _MOST_POINTS)[1:-1]))
    groups = [bins == k for k in np.unique(bins)]
    return tuple(np.array([(stretch[group].mean(), stress[group].mean()) for group in groups]).T)
