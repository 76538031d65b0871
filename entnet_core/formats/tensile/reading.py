"""From the export of a test in tension or compression to stretch and force."""

import math
import re
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from entnet_core.formats.numerals import is_number, to_numbers
from entnet_core.formats.tables import Table, read_tables, table_of_frame
from entnet_core.formats.tensile.columns import heading_of
from entnet_core.formats.tensile.headings import Heading, named_loading, read_heading
from entnet_core.formats.tensile.specimens import Specimen, find_specimens
from entnet_core.formats.tensile.travel import extension_of, rows_from_rest
from entnet_core.formats.text import folded
from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.checks import choice, number, shown, suggestion, whole
from entnet_core.support.units import quantity, split_quantity

MAX_BYTES = 50_000_000
STRETCH_AS = ("stretch", "strain", "percent", "extension")

# A cell that shows more than 1500% may hold a per cent that was formatted as one again.
_MOST_FORMATTED = 15
_HEIGHT = "the specimen's height"
_GAUGE = re.compile(r"(gau?ge length|messlange|longueur (initiale|de jauge)|l0|标距|標点距離)\b")


class Choices(NamedTuple):
    """What the user has said of a file. These are the arguments of `TabulatedLaw.from_file`."""

    gauge_length: float | str | None = None
    stretch_column: int | str | None = None
    force_column: int | str | None = None
    stretch_as: str | None = None
    sheet: str | None = None
    specimen: int | None = None
    encoding: str | None = None


class Recording(NamedTuple):
    """A test as it was exported."""

    stretch: Floats
    force: Floats
    lines: Integers
    reading: str  # which columns these are, and how they were taken
    warnings: list[str]
    force_heading: Heading
    headings: list[Heading]  # of all the columns
    loading: str = ""  # that it names: "tension", "compression", "biaxial", "planar", "other", or none
    doubt: str = ""  # if its strain has no unit, and may be in per cent
    is_travel: bool = False  # whether it held a strain or an extension, and not the specimen's whole length


def read_recording(source: Any, choices: Choices, most_plain_strain: float = 4) -> Recording:
    """From a path or a DataFrame. A strain with no unit is in `doubt` above `most_plain_strain`."""
    _check(choices)
    is_file = isinstance(source, Path)
    tables = read_tables(source, MAX_BYTES, choices.encoding) if is_file else {"": table_of_frame(source)}
    try:
        place, table, specimen = _choose_specimen(tables, choices)
        specimen, stretch, meaning = _stretch(specimen, table, choices)
    except ValueError as error:
        advice = "" if str(error).isascii() or "" not in tables else " If the headings look garbled, give `encoding`."
        raise ValueError(f"{source if is_file else 'DataFrame'}, {error}{advice}") from None
    block = specimen.block
    stretch_name, force_name = (_name(specimen, column) for column in specimen.columns)
    reading = f"{place}{stretch_name} as {meaning}, {force_name} as force"
    headings = heading_of(block, specimen.columns.force), list(block.headings)
    loading = named_loading(f"{stretch_name} {force_name}", " ".join(row.text for row in block.above))
    is_travel = not meaning.startswith("stretch") and meaning != _HEIGHT
    if loading in ("", "other") and not is_travel:
        loading = "tension" if stretch[np.abs(specimen.force).argmax()] > 1 else "compression"
    is_plain = meaning == "strain" and not choices.stretch_as
    doubt = _doubt_of_per_cent(specimen) if is_plain and specimen.values.max() > most_plain_strain else ""
    return Recording(
        stretch, specimen.force, specimen.lines, reading, specimen.warnings, *headings, loading, doubt, is_travel
    )


def _doubt_of_per_cent(specimen: Specimen) -> str:
    """A true strain in another column settles it."""
    block, most = specimen.block, specimen.values.max()
    if heading_of(block, specimen.columns.stretch).ratio:
        return ""
    row = next(row for row in block.rows if row.line == specimen.lines[specimen.values.argmax()])
    cells = [row.cell(k) for k, heading in enumerate(block.headings) if heading.role == "strain" and heading.is_true]
    if any(
        is_number(cell) and abs(to_numbers([cell], [row.line], ".")[0] / math.log1p(most) - 1) < 0.02 for cell in cells
    ):
        return ""
    return (
        f"line {block.line}: {_name(specimen, specimen.columns.stretch)} reaches {most:g} and has no unit, which is "
        "ambiguous. Give stretch_as: 'percent', or 'strain' for a plain ratio."
    )


def _check(choices: Choices) -> None:
    if choices.gauge_length is not None:
        number("gauge_length", quantity("gauge_length", choices.gauge_length, "m", "25 mm"), above=0)
    if choices.stretch_as is not None:
        choice("stretch_as", choices.stretch_as, STRETCH_AS)
    if choices.specimen is not None:
        whole("specimen", choices.specimen, 0)
    for name in ("stretch_column", "force_column"):
        if not isinstance(column := getattr(choices, name), str | None):
            whole(name, column, 0)


def _choose_specimen(tables: dict[str, Table], choices: Choices) -> tuple[str, Table, Specimen]:
    """With the words that say where it is, if the file holds more."""
    if choices.sheet is not None:
        if choices.sheet not in tables:
            advice = "This file is no workbook." if "" in tables else suggestion(choices.sheet, tables)
            raise ValueError(f"sheet: there is no {shown(choices.sheet)}. {advice}")
        tables = {choices.sheet: tables[choices.sheet]}
    found, refusals = [], []
    for sheet, table in tables.items():
        try:
            specimens = find_specimens(table, choices.stretch_column, choices.force_column, choices.stretch_as)
            found += [(sheet, table, specimen) for specimen in specimens]
        except ValueError as error:
            refusals.append((len(table.rows), f"sheet {sheet!r}, {error}" if sheet else str(error)))
    if not found:
        raise ValueError(max(refusals)[1])
    sheets = list(dict.fromkeys(sheet for sheet, _, _ in found))
    if len(found) > 1 and choices.specimen is None:
        if len(sheets) > 1:
            raise ValueError(f"sheet: {', '.join(map(repr, sheets))} each hold a specimen. Give sheet, by its name.")
        raise ValueError(
            f"line {found[1][2].lines[0]}: the file holds {len(found)} specimens. Give specimen, from 0 "
            f"to {len(found) - 1}."
        )
    if (choices.specimen or 0) >= len(found):
        raise ValueError(f"specimen: there is no {choices.specimen}. The file holds {len(found)}, counted from 0.")
    sheet, table, specimen = found[choices.specimen or 0]
    if refusals and max(refusals)[0] > len(table.rows) / 2:
        specimen.warnings.append(f"{max(refusals)[1]} So sheet {sheet!r} is read. Give sheet to confirm that.")
    place = (f"sheet {sheet!r}, " if sheet else "") + (f"specimen {choices.specimen}, " if len(found) > 1 else "")
    return place, table, specimen


def _name(specimen: Specimen, column: int) -> str:
    text = heading_of(specimen.block, column).text
    return repr(text) if text else f"column {column}"


def _stretch(specimen: Specimen, table: Table, choices: Choices) -> tuple[Specimen, Floats, str]:
    """The rows that count, their stretch, and what the column was taken for."""
    values = specimen.values
    heading = heading_of(specimen.block, specimen.columns.stretch)
    if any(row.cell(specimen.columns.stretch).endswith("%") for row in specimen.block.rows[:5]):
        heading = heading._replace(role="stretch" if heading.role == "stretch" else "strain", unit="%")
    is_formatted = [specimen.columns.stretch in row.percents for row in specimen.block.rows]
    if 2 * sum(is_formatted) > len(is_formatted) and choices.stretch_as in (None, "percent"):
        if abs(values).max() <= _MOST_FORMATTED:
            is_stretch = heading.role == "stretch" and values[0] >= 0.5
            return specimen, values + (not is_stretch), f"{'stretch' if is_stretch else 'strain'} in per cent"
        if choices.stretch_as is None:
            raise ValueError(
                f"line {specimen.block.line}: {_name(specimen, specimen.columns.stretch)} is formatted as per cent, "
                f"and shows {abs(values).max():.0%}. Give stretch_as: 'strain' if that is meant, or else 'percent'."
            )
    meaning = choices.stretch_as or _meaning(specimen, heading, table, choices)
    if meaning == "extension":
        specimen = specimen.part(rows_from_rest(values, specimen.force))
        gauge_length = gauge_in_its_unit(choices.gauge_length, heading.size_in("m"))
        if heading.is_gap:
            return specimen, specimen.values / (gauge_length or specimen.values[0]), _HEIGHT
        gauge_length = gauge_length or _stated_gauge_length(specimen, heading)
        strain = extension_of(specimen.values, specimen.force) / gauge_length
        return specimen, 1 + strain, f"extension of a gauge length of {gauge_length:g}"
    if meaning == "percent":
        return specimen, 1 + values / 100, "strain in per cent"
    # `stretch_as` overrules the heading's unit too, except for one that it has no word for, such as mm/m.
    scale = 1.0 if choices.stretch_as and heading.ratio == 0.01 else heading.ratio or 1.0
    meaning += "" if scale == 1 else " in per cent" if scale == 0.01 else f" in {heading.unit}"
    ratios = values / round(1 / scale, 9)
    return specimen, (ratios if meaning.startswith("stretch") else 1 + ratios), meaning


def _meaning(specimen: Specimen, heading: Heading, table: Table, choices: Choices) -> str:
    """One of STRETCH_AS, from the heading."""
    values = specimen.values
    where = f"line {specimen.block.line}: {_name(specimen, specimen.columns.stretch)}"
    is_length = heading.role == "extension" or (not heading.role and (heading.size_in("m") or choices.gauge_length))
    if is_length and not heading.is_true:
        return "stretch" if specimen.starts_at_one and not choices.gauge_length else "extension"
    if heading.is_true or (heading.unit and not heading.ratio):
        cause = "is not the nominal strain" if heading.is_true else f"has the unit {heading.unit}, which is no strain's"
        raise ValueError(f"{where} {cause}. Convert it or, to take it as it stands, give stretch_as.")
    if heading.ratio == 0.01 and table.may_hide_percents and abs(values).max() < _MOST_FORMATTED:
        raise ValueError(
            f"{where} may be formatted as per cent, so that 0.5 shows as 50%. Give stretch_as: 'strain' "
            "if it is, or else 'percent'."
        )
    if heading.role == "stretch":
        return "percent" if heading.ratio == 0.01 and values[0] < 50 else "stretch"
    if heading.role != "strain" and not heading.ratio:
        if specimen.starts_at_one or abs(values[0] - 1) < 1e-3:
            return "stretch"
        raise ValueError(f"{where} could be a strain, a per cent or an extension. Give stretch_as.")
    return "strain"


def gauge_in_its_unit(gauge_length: Any, metres_per_unit: float | None) -> float | None:
    """In the unit of the extension, in which a number is already."""
    if gauge_length is None or isinstance(gauge_length, Real):
        return None if gauge_length is None else float(gauge_length)
    if isinstance(gauge_length, str) and not split_quantity("gauge_length", gauge_length)[1]:
        return split_quantity("gauge_length", gauge_length)[0]
    if not metres_per_unit:
        raise ValueError("gauge_length: the extension states no unit of length, so give a number in its own unit.")
    return quantity("gauge_length", gauge_length, "m", "25 mm") / metres_per_unit


def _stated_gauge_length(specimen: Specimen, heading: Heading) -> float:
    """From the settings above the table, in the extension's unit."""
    stated = []
    for row in specimen.block.above:
        text = folded(" ".join(row.cells))
        words = re.split(r"[ :=]+|(?<=\d)(?=mm$)", _GAUGE.sub(" ", text))
        numbers = [word for word in words if is_number(word)]
        units = [unit for word in words if (unit := read_heading(f"x ({word.strip('()[]')})").size_in("m"))]
        if _GAUGE.match(text) and len(numbers) == len(units) == 1 and heading.size_in("m"):
            stated.append(to_numbers(numbers, [row.line], None)[0] * units[0] / heading.size_in("m"))
    if len(stated) != 1 or stated[0] <= 0:
        raise ValueError(
            f"line {specimen.block.line}: {_name(specimen, specimen.columns.stretch)} is an extension, a "
            "length. Give gauge_length, in the same unit; or stretch_as, if it is no length."
        )
    return float(stated[0])
