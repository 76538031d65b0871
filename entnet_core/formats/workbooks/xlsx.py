"""Excel's Office Open XML. Names are matched without their namespaces, which differ in its strict form."""

import posixpath
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from entnet_core.formats.workbooks.cells import BUILT_IN_FORMATS, Cell, Sheets, number_cell


def read_xlsx(archive: ZipFile) -> Sheets:
    links = list(fromstring(archive.read("xl/_rels/workbook.xml.rels")))
    paths = {link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:] for link in links}
    by_type = {link.get("Type", "").rpartition("/")[2]: paths[link.get("Id")] for link in links}

    def part(kind: str) -> Element:
        return fromstring(archive.read(by_type[kind])) if by_type.get(kind) in archive.namelist() else Element(kind)

    texts, formats = [_text(entry) for entry in part("sharedStrings")], _formats(part("styles"))
    sheets = {}
    for sheet in fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next(value for name, value in sheet.attrib.items() if name.endswith("}id"))
        sheets[sheet.attrib["name"]] = list(_cells(archive, paths[link], texts, formats))
    return sheets


def _formats(styles: Element) -> list[str]:
    """The number format of each style of cell."""
    own = {int(one.attrib["numFmtId"]): one.get("formatCode", "") for one in styles.iterfind("{*}numFmts/*")}
    codes = BUILT_IN_FORMATS | own
    return [codes.get(int(style.get("numFmtId", 0)), "") for style in styles.iterfind("{*}cellXfs/*")]


def _text(string: Element) -> str:
    """Plain, or in runs of different fonts."""
    return "".join(part.text or "" for part in (*string.iterfind("{*}t"), *string.iterfind("{*}r/{*}t")))


def _cells(archive: ZipFile, path: str, texts: list[str], formats: list[str]) -> Iterator[Cell]:
    """A row or a cell that does not say where it is follows the one before."""
    row = -1
    with archive.open(path) as stream:
        for _, line in iterparse(stream):
            if not line.tag.endswith("}row"):
                continue
            row, column = int(line.get("r", row + 2)) - 1, -1
            for cell in line.iterfind("{*}c"):
                column = _column(cell.attrib["r"]) if "r" in cell.attrib else column + 1
                kind, value, style = cell.get("t", "n"), cell.findtext("{*}v"), int(cell.get("s", 0))
                if (inline := cell.find("{*}is")) is not None:
                    yield Cell(row, column, _text(inline))
                elif value and kind == "n":
                    yield number_cell(row, column, float(value), formats[style] if style < len(formats) else "")
                elif value and kind == "s":
                    yield Cell(row, column, texts[int(value)])
                elif value:
                    yield Cell(row, column, str(value == "1") if kind == "b" else value)
            line.clear()


def _column(reference: str) -> int:
    """From a name such as AB12."""
    number = 0
    for letter in re.sub("[^A-Z]", "", reference.upper()):
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1
