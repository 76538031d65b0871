"""Which columns of a tensile test's file are the stretch and the force."""

import re
from pathlib import Path

import numpy as np

from entnet_core.arrays import Floats
from entnet_core.checks import number
from entnet_core.model.laws.table_file import Row, is_number, split_rows, to_numbers
from entnet_core.text import read_text

MAX_BYTES = 50_000_000

# The first role whose words a heading holds is its own. Within each kind, the earlier role is preferred.
_WORDS = {
    "time": r"time|sec|secs|seconds",
    "stretch": r"stretch|stretches|lambda|λ|extension ratio|elongation ratio",
    "strain": r"strain|strains|epsilon|eps|ε",
    "displacement": r"displacement|disp|extension|elongation|travel|stroke|position|deformation",
    "force": r"force|forces|load|tension|f",
    "stress": r"stress|sigma|σ",
}
_EXTENSIONS, _FORCES = ("stretch", "strain", "displacement"), ("force", "stress")
_NAME_THEM = "Head the columns 'force' and one of 'stretch', 'strain', 'strain (%)' or 'displacement'."


def read_tensile_test(path: Path, gauge_length: float | None) -> tuple[Floats, Floats, list[int]]:
    """The stretch, the force and the line of each row."""
    if gauge_length is not None:
        number("gauge_length", gauge_length, above=0)
    rows, delimiter = split_rows(read_text(path, MAX_BYTES))
    try:
        header, body = _find_header(rows, delimiter)
        if header is None:
            return _without_header(body)
        headings = header.cells
        extension, force = _column(header, _EXTENSIONS), _column(header, _FORCES)
        (values, forces), lines = _numbers(body, (extension, force), len(headings))
        heading = headings[extension] + " %" * any("%" in "".join(row.cells[extension:][:1]) for row in body[:5])
        return _stretch(values, heading, header.line, gauge_length), forces, lines
    except ValueError as error:
        raise ValueError(f"{path}, {error}") from None


def _role(heading: str) -> str | None:
    name = re.sub(r"[_\W\d]+", " ", re.sub(r"([a-z])([A-Z])", r"\1 \2", heading) + " " + heading).lower()
    return next((role for role, words in _WORDS.items() if re.search(rf"\b({words})\b", name)), None)


def _is_data(row: Row) -> bool:
    return not row.is_comment and sum(map(is_number, row.cells)) >= max(2, len(list(filter(None, row.cells))) / 2)


def _find_header(rows: list[Row], delimiter: str) -> tuple[Row | None, list[Row]]:
    """The header, if there is one, with any row of units joined to it; and the rows below it."""
    data = [k for k, row in enumerate(rows) if _is_data(row)]
    if len(data) < 2:
        raise ValueError("line 1: there are no two rows of numbers here. A tensile test has two columns of them.")
    # An instrument's preamble may hold stray numbers; the table starts where they come in a run.
    first = next((k for k, later in zip(data, data[2:], strict=False) if later == k + 2), data[0])
    width = len(rows[first].cells)
    above = [row._replace(cells=_headings(row, width)) if delimiter == " " else row for row in rows[:first]]
    for k in reversed(range(first)):
        roles = [_role(cell) for cell in above[k].cells]
        if len(roles) >= 2 and any(role in _EXTENSIONS for role in roles) and any(role in _FORCES for role in roles):
            header, body = above[k], rows[k + 1 :]
            if not any(map(is_number, body[0].cells)):
                units = _headings(body[0], width) if delimiter == " " else body[0].cells
                if len(units) <= len(header.cells) and all(len(unit) < 12 for unit in units):
                    units = units + [""] * len(header.cells)
                    joined = [f"{name} {unit}".strip() for name, unit in zip(header.cells, units, strict=False)]
                    return header._replace(cells=joined), body[1:]
            return header, body
    if above and not above[-1].is_comment and len(above[-1].cells) == width:
        roles = [_role(cell) for cell in above[-1].cells]
        if any(role in ("time", "strain", "displacement") for role in roles):
            raise ValueError(f"line {above[-1].line}: cannot tell the columns from {above[-1].text!r}. {_NAME_THEM}")
    return None, rows[next(k for k in data if len(rows[k].cells) == width) :]


def _headings(row: Row, width: int) -> list[str]:
    """Headings that spaces separate, and that may hold spaces themselves."""
    text = (
        row.text.strip().lstrip("%").strip() if row.is_comment and "strain" not in row.text[:10].lower() else row.text
    )
    for cells in (row.cells, re.split(r"\s{2,}", text.strip())):
        if len(cells) == width:
            return cells
    headings: list[str] = []
    for word in text.split():
        if not headings or (_role(word) and _role(headings[-1])):
            headings.append(word)
        else:
            headings[-1] += " " + word
    return headings


def _column(header: Row, roles: tuple[str, ...]) -> int:
    found = [_role(cell) for cell in header.cells]
    role = next(role for role in roles if role in found)
    if found.count(role) > 1:
        names = " and ".join(repr(cell) for cell in header.cells if _role(cell) == role)
        raise ValueError(f"line {header.line}: {names} could each be the {role}. Keep one.")
    if re.search(r"\b(true|log|hencky|cauchy)", header.cells[found.index(role)].lower()):
        raise ValueError(f"line {header.line}: {header.cells[found.index(role)]!r} is not the nominal {role}.")
    return found.index(role)


def _numbers(body: list[Row], columns: tuple[int, int], width: int) -> tuple[list[Floats], list[int]]:
    body = [row for row in body if not row.is_comment]
    # Text below the table is a footer.
    while body and not (body[-1].cells and is_number(body[-1].cells[0])) and not _is_data(body[-1]):
        body.pop()
    for row in body:
        if len(row.cells) > width and is_number(row.cells[width]):
            raise ValueError(f"line {row.line}: {row.text!r} has {len(row.cells)} cells for {width} columns. "
                             "With decimal commas, separate the columns by semicolons.")  # fmt: skip
        for column in columns:
            if column >= len(row.cells) or not is_number(row.cells[column]):
                raise ValueError(f"line {row.line}: column {column + 1} of {row.text!r} is not a number.")
    lines = [row.line for row in body]
    return [np.array(to_numbers([row.cells[column] for row in body], lines)) for column in columns], lines


def _without_header(body: list[Row]) -> tuple[Floats, Floats, list[int]]:
    """Two columns, of which the stretch is the one that starts at 1."""
    if len(body[0].cells) != 2:
        raise ValueError(
            f"line {body[0].line}: {len(body[0].cells)} columns with no header are ambiguous. {_NAME_THEM}"
        )
    columns, lines = _numbers(body, (0, 1), 2)
    for near in (0.5, 0.02):
        starts_at_one = [bool(0.9 < column.min() < 1 + near) for column in columns]
        if sum(starts_at_one) == 1:
            return columns[starts_at_one[1]], columns[starts_at_one[0]], lines
    raise ValueError(f"line {lines[0]}: with no known headings, one column must be a stretch that starts at 1; "
                     f"{body[0].text!r} is ambiguous. {_NAME_THEM}")  # fmt: skip


def _stretch(values: Floats, heading: str, line: int, gauge_length: float | None) -> Floats:
    role, percent = _role(heading), re.search(r"%|per ?_?cent|pct", heading.lower())
    if role == "stretch":
        return values / 100 if percent else values
    if percent:
        return 1 + values / 100
    if role == "strain":
        if values.max() > 50 and not re.search(r"/|[(\[](-|1)[)\]]", heading):
            raise ValueError(f"line {line}: {heading!r} reaches {values.max():g}, which is ambiguous. "
                             "Write 'strain (%)' for per cent, or 'strain (-)' for a plain ratio.")  # fmt: skip
        return 1 + values
    if gauge_length is None:
        raise ValueError(f"line {line}: {heading!r} is a displacement. Give gauge_length, in the same unit.")
    return 1 + values / gauge_length
