"""A test from a file, a DataFrame or arrays, as stretches and nominal stresses in Pa."""

from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from entnet_core.formats.tensile.headings import Heading, read_heading
from entnet_core.formats.tensile.reading import STRETCH_AS, Choices, Recording, gauge_in_its_unit, read_recording
from entnet_core.formats.tensile.travel import extension_of, rows_from_rest
from entnet_core.support.arrays import Floats
from entnet_core.support.checks import choice, shown

_MOST_PLAIN_STRAIN = 2  # up to this, a strain with no unit is a ratio, since 2% would leave nothing to fit
_LINEAR = 1.3  # over a strain of some per cent, a rubber's secant modulus changes by less than this factor


class Reading(NamedTuple):
    """How to read the curves of a fit."""

    choices: Choices = Choices()
    area: float | None = None  # in m²
    unit: str | None = None
    rest_stretch: float | None = None
    up_to: float | None = None


def recorded(name: str, curve: Any, reading: Reading) -> Recording:
    """Its `force` is the stress in Pa, with the sign that was written."""
    if isinstance(curve, str | PathLike) or hasattr(curve, "columns"):
        test = _from_a_table(curve if hasattr(curve, "columns") else Path(curve), reading)
    else:
        test = _from_arrays(name, curve, reading)
    if test.doubt and not _is_far_from_linear(test):
        raise ValueError(f"{name}, {test.doubt}")
    return test._replace(force=_pascals(name, test.force_heading, reading) * test.force)


def _from_a_table(source: Any, reading: Reading) -> Recording:
    choices = reading.choices
    if (
        hasattr(source, "columns")
        and source.shape[1] == 2
        and not any(isinstance(name, str) for name in source.columns)
    ):
        return _from_arrays("DataFrame", source.to_numpy(), reading)
    test = read_recording(source, choices, _MOST_PLAIN_STRAIN)
    stresses = [heading for heading in test.headings if heading.role == "stress" and not heading.is_true]
    if test.force_heading.role == "force" and stresses and choices.force_column is None and reading.area is None:
        return read_recording(source, choices._replace(force_column=stresses[0].text), _MOST_PLAIN_STRAIN)
    return test


def _from_arrays(name: str, curve: Any, reading: Reading) -> Recording:
    try:
        is_two_columns = not isinstance(curve, tuple) and np.shape(curve)[1:] == (2,) and len(curve) != 2
        first, second = np.transpose(curve) if is_two_columns else curve
        (values, own_unit), (force, unit) = _without_unit(first), _without_unit(second)
    except (TypeError, ValueError):
        values = force = np.array(np.nan)
    if values.ndim != 1 or values.shape != force.shape or not np.isfinite([values, force]).all():
        raise ValueError(f"{name}: give a file, a DataFrame, or (stretch, stress): two equally long rows of numbers.")
    steps = np.diff(values)
    is_shuffled = np.abs(steps).sum() > 0.2 * len(steps) * np.ptp(values) and len(steps) > 10
    rows = np.argsort(values) if is_shuffled else np.arange(len(values))
    along = read_heading(f"x ({own_unit})")
    is_length = along.size_in("m") or reading.choices.gauge_length
    meaning = reading.choices.stretch_as or ("extension" if is_length else "percent" if own_unit == "%" else "stretch")
    if choice("stretch_as", meaning, STRETCH_AS) == "extension":
        if not (gauge_length := gauge_in_its_unit(reading.choices.gauge_length, along.size_in("m"))):
            raise ValueError(f"{name}: an extension needs a `gauge_length`.")
        rows = rows[rows_from_rest(values[rows], force[rows])]
        stretch = 1 + extension_of(values[rows], force[rows]) / gauge_length
    elif own_unit not in ("", "%"):
        raise ValueError(f"{name}: {own_unit} is the unit of no stretch, strain or extension.")
    else:
        stretch = values[rows] if meaning == "stretch" else 1 + values[rows] / (100 if meaning == "percent" else 1)
    heading = read_heading(f"values ({unit})" if unit else "values")
    is_travel = meaning != "stretch"
    return Recording(stretch, force[rows], rows, "", [], heading, [], "" if is_travel else "tension", "", is_travel)


def _without_unit(values: Any) -> tuple[Floats, str]:
    """Pint's quantities have one, and so may the name of a pandas Series."""
    if not hasattr(values, "magnitude"):
        heading = read_heading(str(getattr(values, "name", "")))
        return np.asarray(values, float), "" if heading.ratio == 1 else heading.unit or heading.unknown_unit
    for unit in ("Pa", "N"):
        if values.is_compatible_with(unit):
            return np.asarray(values.m_as(unit), float), unit
    return np.asarray(values.magnitude, float), f"{values.units:~C}"


def _pascals(name: str, heading: Heading, reading: Reading) -> float:
    """For one unit of the column."""
    area, text = reading.area, heading.text
    if reading.unit is not None:
        given = read_heading(f"x ({reading.unit})")
        if not (given.size_in("Pa") or given.size_in("N")):
            raise ValueError(f"unit: {shown(reading.unit)} is neither a stress's nor a force's.")
        stated, meant = ((one.size_in("Pa"), one.size_in("N")) for one in (heading, given))
        if any(stated) and stated != meant:
            raise ValueError(f"unit: {text!r} in {name} states its own, which is not {reading.unit}.")
        heading = given if not any(stated) else heading
    if heading.unknown_unit or (heading.unit and not (heading.size_in("Pa") or heading.size_in("N"))):
        raise ValueError(
            f"{name}: the unit of {text!r} is neither a stress's nor a force's. If it has one, give `unit`."
        )
    if heading.size_in("Pa") or (not heading.unit and heading.role != "force" and (area is None or heading.role)):
        if area is not None:
            raise ValueError(f"area: {text!r} in {name} is a stress already, so an area would change nothing.")
        return heading.size_in("Pa") or 1.0
    if area is None:
        raise ValueError(f"{name}: {text!r} is a force. Give the specimen's section, as in area='12 mm2'.")
    return (heading.size_in("N") or 1.0) / area


def _is_far_from_linear(test: Recording) -> bool:
    """Then a strain of up to 15 with no unit is a ratio, since 15% would leave a rubber all but linear."""
    strain = test.stretch - 1
    is_loaded = (strain > 0.1 * strain.max()) & (np.arange(len(strain)) <= test.force.argmax())
    secants = [
        np.median(part) for part in np.array_split((test.force / np.maximum(strain, 1e-9))[is_loaded], 4) if len(part)
    ]
    return strain.max() <= 15 and len(secants) == 4 and max(secants) > _LINEAR * min(secants)
