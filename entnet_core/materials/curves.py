"""Measured curves as the points of a fit: the first loading alone, counted from rest, and no more than we need."""

from collections.abc import Iterator, Mapping
from os import PathLike
from typing import Any, NamedTuple

import numpy as np

from entnet_core.formats.tensile.reading import Recording
from entnet_core.materials.contact import Loading, find_contact
from entnet_core.materials.recordings import Reading, recorded
from entnet_core.materials.resting_box import POWERS
from entnet_core.model.laws.measurements import (
    RowError,
    first_loading,
    first_rupture,
    force_at_rest,
    in_order,
    refuse_a_frozen_extensometer,
)
from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.checks import choice, shown
from entnet_core.support.errors import warn_of_reading

_MOST_POINTS = 40  # of a curve. A denser one is averaged down to them.
_LEAST_STRAIN = 0.02  # below it, a reading is mostly its zero's error
_MOST_STRETCH = 40
_AT_REST = "A stretch is 1 at rest. For a strain, give stretch_as='strain' or 'percent'."
_LOADINGS = POWERS | dict.fromkeys(("tension", "compression"), POWERS["uniaxial"])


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
        if loading == "uniaxial":
            _check_is_uniaxial(name, test)
        elif loading in ("tension", "compression") or test.loading != "compression":
            test = test._replace(loading=loading)
        test = _with_signs(name, test)
        for rows in _branches(test.stretch, test.force):
            stretch, stress = _thinned(*_first_loading(name, test, rows, reading))
            if not test.loading and _bends_like_compression(stretch, stress):
                raise ValueError(
                    f"{name}: it does not say whether it is a tension or a compression, and it stiffens as a "
                    "compression does. Give it as {'compression': ...}, or as {'tension': ...}."
                )
            strains.append(np.outer(np.log(stretch), _LOADINGS[loading]))
            stresses.append(stress)
    if sum(map(len, stresses)) < 4:
        raise ValueError(f"curves: a fit needs four points or more at a strain above {_LEAST_STRAIN:.0%}.")
    return Points(np.concatenate(strains), np.concatenate(stresses))


def _check_is_uniaxial(name: str, test: Recording) -> None:
    if test.loading in ("biaxial", "planar"):
        raise ValueError(
            f"{name}: it speaks of a {test.loading} test. Give it as {{{test.loading!r}: ...}}; or if it is "
            "uniaxial, as {'tension': ...} or {'compression': ...}."
        )
    is_of_a_rheometer = not test.loading and any("storage mod" in one.text.lower() for one in test.headings)
    if test.loading == "other" or is_of_a_rheometer:
        raise ValueError(
            f"{name}: it speaks of a shear, a bending or an indentation, which cannot be fitted. If it is none of "
            "those, give it as {'tension': ...} or {'compression': ...}."
        )


def _bends_like_compression(stretch: Floats, stress: Floats) -> bool:
    """With positive signs, only its shape tells: a rubber softens in tension, and stiffens in compression."""
    if len(stretch) < 5 or not 1 < stretch.max() < 2:
        return False
    is_past_the_toe = stretch - 1 > 0.25 * (stretch.max() - 1)
    stretch, stress = stretch[is_past_the_toe], stress[is_past_the_toe]
    if len(stretch) < 4:
        return False
    pulled, squeezed = (1 - np.corrcoef(one - one**-2, stress)[0, 1] ** 2 for one in (stretch, 2 - stretch))
    return bool(pulled - squeezed > 9 * squeezed / (len(stretch) - 2))  # by three standard errors


def _with_signs(name: str, test: Recording) -> Recording:
    """Machines write a compression with either sign. Here its stretch is below 1, and its stress negative."""
    stretch, stress = test.stretch, test.force
    peak, says_compression = int(np.abs(stress).argmax()), test.loading == "compression"
    if says_compression and stretch[peak] > 1:
        stretch = 2 - stretch
    starts_at_rest = abs(stretch[np.abs(stress).argmin()] - 1) < 0.5 * abs(stretch[peak] - 1)
    if stretch[peak] < 1 and stress[peak] > 0 and (starts_at_rest or says_compression):
        stress = -stress
    if stretch.max() > _MOST_STRETCH:
        raise ValueError(f"{name}: its stretch reaches {stretch.max():g}. Is it a strain in per cent? {_AT_REST}")
    if (stress[stretch < 0.95] > 0.05 * np.abs(stress).max()).any() or (stretch.min() <= 0 < stress[peak]):
        raise ValueError(f"{name}: it pulls at a stretch below 1. Is that a strain? {_AT_REST}")
    if stress[peak] * (stretch[peak] - 1) <= 0:
        raise ValueError(
            f"{name}: it shows no tension above a stretch of 1, and no compression below it. If it is a compression "
            "test, give it as {'compression': ...}."
        )
    return test._replace(stretch=stretch, force=stress)


def _branches(stretch: Floats, stress: Floats) -> Iterator[Integers]:
    """The rows of the tension and those of the compression, each from rest onwards.

    A plate that starts above the specimen shows a stretch above 1, but no tension.
    """
    sides = [np.flatnonzero(stretch > 1.05), np.flatnonzero(stretch < 0.95)]
    slopes = [np.median(stress[side] / (stretch[side] - 1)) if len(side) else 0 for side in sides]
    is_both = min(slopes) > 0.05 * max(slopes) > 0 and len(sides[1]) > 1
    for side in (stretch >= 1, stretch <= 1) if is_both else (np.ones(len(stretch), bool),):
        rows = np.flatnonzero(side)
        yield rows[in_order(stretch[rows], stress[rows])]


def _first_loading(name: str, test: Recording, rows: Integers, reading: Reading) -> tuple[Floats, Floats]:
    """Without any unloading, slack or rupture. A compression is mirrored, so that the rules for a tension serve."""
    sign = np.sign(test.force[rows][np.abs(test.force[rows]).argmax()])
    mirrored, load = 1 + sign * (test.stretch[rows] - 1), sign * test.force[rows]
    loading, load, _ = first_loading(mirrored, load)
    rows, mirrored = rows[loading], mirrored[loading]
    peak = first_rupture(mirrored, load)
    if broke_early := peak < load.argmax():
        where = f"line {test.lines[rows[peak]]}" if test.reading else f"a stretch of {test.stretch[rows[peak]]:.3g}"
        warn_of_reading(f"{name}: the force drops after {where}, as at a rupture. What follows is left out.")
    has_yielded = not broke_early and mirrored[load >= 0.3 * load[peak]].max() - 1 >= 1.1 * (mirrored[peak] - 1)
    end = len(load) if has_yielded else peak + 1
    stretch, load = test.stretch[rows[:end]], load[:end]
    if reading.rest_stretch:
        stretch = stretch / reading.rest_stretch
    elif peak >= 4:
        try:
            stretch, load = _from_contact(Loading(stretch, load, sign, test.is_travel))
        except RowError as error:
            row, cause = error.args
            raise ValueError(f"{name}, line {test.lines[rows[row]]}: {cause}") from None
    if stretch.min() <= 0:
        raise ValueError(
            f"{name}: it is squeezed by {1 - stretch.min():.3g} times its height. Is its strain in per cent, or its "
            f"`gauge_length` wrong? {_AT_REST}"
        )
    is_wanted = sign * np.log(stretch) >= _LEAST_STRAIN
    if reading.up_to is not None and sign * (reading.up_to - 1) > 0:
        is_wanted &= sign * (stretch - reading.up_to) <= 1e-9
    return stretch[is_wanted], sign * load[is_wanted]


def _from_contact(loading: Loading) -> tuple[Floats, Floats]:
    rising = loading.first(int(loading.load.argmax()) + 1)
    mirrored = 1 + rising.strain_from(1)
    refuse_a_frozen_extensometer(mirrored, rising.load)
    if corner := find_contact(rising):
        return loading.stretch_from(corner.contact), loading.load - corner.zero
    # A preload of a small strain and a load cell that was not zeroed come to the same, to within that strain.
    return loading.stretch, loading.load - force_at_rest(mirrored, rising.load, is_rubber=True, sign=loading.sign)


def _thinned(stretch: Floats, stress: Floats) -> tuple[Floats, Floats]:
    if len(stretch) <= _MOST_POINTS:
        return stretch, stress
    bins = np.digitize(np.log(stretch), np.log(np.geomspace(stretch.min(), stretch.max(), _MOST_POINTS)[1:-1]))
    groups = [bins == k for k in np.unique(bins)]
    return tuple(np.array([(stretch[group].mean(), stress[group].mean()) for group in groups]).T)
