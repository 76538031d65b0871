"""The sections of a data file, its header, and tables of numbers whose faults are named by their line."""

import io
import math
import re
from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from entnet_core.support.arrays import Floats

MAX_ATOMS = 20_000_000

# A fix may name its section as it likes. So a heading is any line whose words all begin with a letter.
_HEADING = re.compile(r"\n[ \t]*([A-Za-z][^\s#]*(?:[ \t]+[A-Za-z][^\s#]*)*)[ \t]*(?:#[ \t]*(.*))?(?=\n)")
# The keywords that follow more than one number, with LAMMPS's defaults.
DEFAULT_BOX: dict[str, list[float]] = {"xlo xhi": [-0.5, 0.5], "ylo yhi": [-0.5, 0.5], "zlo zhi": [-0.5, 0.5]}
DEFAULT_BOX |= {"xy xz yz": [0, 0, 0], "avec": [1, 0, 0], "bvec": [0, 1, 0], "cvec": [0, 0, 1], "abc origin": [0, 0, 0]}

Header = dict[str, tuple[int, list[float]]]  # for each keyword such as "xlo xhi", its line and the numbers before it


class Section(NamedTuple):
    name: str
    comment: str
    text: str  # from the end of its heading
    line: int  # of its heading

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Each row's line and words. This is slow, and serves for short sections and to find the line of a fault."""
        for k, line in enumerate(io.StringIO(self.text)):
            if words := line.partition("#")[0].split():
                yield self.line + k, words

    def fault(self, row: int, cause: str) -> ValueError:
        line = next(line for k, (line, _) in enumerate(self.rows()) if k == row)
        return ValueError(f"line {line}: {cause}")


def cut_short(line: int, sign: str) -> ValueError:
    return ValueError(f"line {line}: {sign}. Is the file cut short?")


def under_headings(text: str, heading: re.Pattern[str], line: int) -> Iterator[Section]:
    """The text begins at this `line`. The `heading` has two groups: a section's name, and its comment."""
    start = 0
    for found, following in zip_longest(headings := list(heading.finditer(text)), headings[1:]):
        line += text.count("\n", start, found.end())
        start = found.end()
        yield Section(" ".join(found[1].split()), found[2] or "", text[start : following and following.start()], line)


def split_sections(text: str) -> dict[str, Section]:
    """The first line is a title, whatever it says."""
    sections: dict[str, Section] = {}
    for section in under_headings("\nheader" + text[text.index("\n") :], _HEADING, 0):
        if section.name in sections and section.name in ("Atoms", "Bonds"):
            raise ValueError(f"line {section.line}: the section {section.name} is repeated.")
        sections[section.name] = section
    return sections


def needed_section(sections: dict[str, Section], name: str) -> Section:
    if name not in sections:
        last = list(sections.values())[-1]
        line = last.line + last.text.rstrip().count("\n")
        raise ValueError(f"line {line}: the file ends with no {name} section. A network needs atoms and bonds.")
    if next(sections[name].rows(), None) is None:
        raise ValueError(f"line {sections[name].line}: the section {name} is empty. A network needs {name.lower()}.")
    return sections[name]


def read_header(section: Section) -> Header:
    header = {}
    for line, words in section.rows():
        numbers = [float(word) for word in words if is_finite(word)]
        keyword = " ".join(words[len(numbers) :])
        if not re.fullmatch(r"[A-Za-z][\w /-]*", keyword) or len(numbers) != len(DEFAULT_BOX.get(keyword, [0])):
            raise ValueError(f"line {line}: {' '.join(words)[:60]!r} is no line of a LAMMPS data file's header.")
        if keyword in ("atoms", "bonds"):
            check_count(line, numbers[0], keyword)
        header[keyword] = line, numbers
    return header


def check_count(line: int, count: float, what: str) -> None:
    if count > MAX_ATOMS:
        raise ValueError(f"line {line}: {count:,.0f} {what} are past the limit of {MAX_ATOMS:,}.")


def check_promise(section: Section, header: Header, rows: int) -> None:
    what = section.name.lower()
    if what not in header:
        raise ValueError(f"line {section.line}: the header does not say how many {what} there are.")
    line, (count,) = header[what]
    if rows != count:
        found = f"the section {section.name} from line {section.line} has {rows}"
        raise cut_short(line, f"the header promises {count:.0f} {what}, but {found}")


def check_last_number(section: Section) -> None:
    """A file that ends with no new line may end inside a number. That then has fewer decimals than all above it."""
    if section.text[-1:].isspace():
        return
    last_words = [line.split()[-1] for line in section.text[-20_000:].splitlines()[1:] if line.strip()]
    decimals = [len(re.sub(r"^[-+]?\d*", "", word)) for word in last_words]
    if len(decimals) > 3 and decimals[-1] < min(decimals[:-1]):
        line = section.line + section.text.count("\n")
        raise ValueError(
            f"line {line}: the file ends at {last_words[-1]!r}, with fewer decimals than the rows above and no new "
            "line. Is it cut short? If not, end the line."
        )


def read_numbers(section: Section, widths: tuple[int, ...], type_column: int, labels: dict[str, int]) -> Floats:
    """The first `widths[0]` columns of rows with any of these widths. A type whose label is unknown becomes 0."""

    def number_of_type(word: str) -> float:
        return labels.get(word, 0) if is_label(word) else float(word)

    for converters in (None, {type_column: number_of_type}):
        try:
            table = np.loadtxt(io.StringIO(section.text), ndmin=2, converters=converters)  # type: ignore[call-overload]
        except (ValueError, IndexError):
            continue
        if table.shape[1] in widths and np.isfinite(table).all():
            return table[:, : widths[0]]
    rows = []
    for line, words in section.rows():
        if len(words) not in widths:
            raise ValueError(
                f"line {line}: the row has {len(words)} columns, but these {section.name.lower()} need "
                f"{' or '.join(map(str, widths))}. Is the file cut short, or its `style` misnamed?"
            )
        if is_label(words[type_column]):
            words[type_column] = str(number_of_type(words[type_column]))
        rows.append(finite_numbers(line, words)[: widths[0]])
    return np.array(rows)


def finite_numbers(line: int, words: list[str]) -> list[float]:
    for word in words:
        if not is_finite(word):
            raise ValueError(f"line {line}: {word[:40]!r} is not a finite number.")
    return [float(word) for word in words]


def is_label(word: str) -> bool:
    """A type may be given by a label, which cannot begin with a digit."""
    return not word[0].isdigit() and not is_finite(word)


def is_finite(word: str) -> bool:
    try:
        return math.isfinite(float(word))
    except ValueError:
        return False
