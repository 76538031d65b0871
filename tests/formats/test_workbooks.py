"""Spreadsheets, and tables that are large or oddly encoded."""

import tracemalloc

import numpy as np
import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

import entnet_core as en

STRAIN = np.linspace(0, 1.2, 25)


def write(path, heading, values, code):
    rows = [(value, 3 * strain + strain**2) for value, strain in zip(values.tolist(), STRAIN.tolist(), strict=True)]
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for row in [(heading, "Force (N)"), *rows]:
            book.active.append(row)
            book.active.cell(book.active.max_row, 1).number_format = code
    elif path.suffix == ".xls":
        sheet = (book := xlwt.Workbook()).add_sheet("test")
        for k, (value, force) in enumerate([(heading, "Force (N)"), *rows]):
            sheet.write(k, 0, value, xlwt.easyxf(num_format_str=code))
            sheet.write(k, 1, force)
    else:
        book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="test")
        book.spreadsheet.addElement(sheet)
        for row in [(heading, "Force (N)"), *rows]:
            sheet.addElement(line := table.TableRow())
            for value, kind in zip(row, ("percentage" if values.max() < 15 else "float", "float"), strict=True):
                typed = {"valuetype": "string"} if isinstance(value, str) else {"valuetype": kind, "value": value}
                line.addElement(cell := table.TableCell(**typed))
                cell.addElement(text.P(text=f"{value}%" if value is row[0] and value != heading else value))
    book.save(str(path))


@pytest.mark.parametrize("heading", ["Strain (%)", "Strain"])
@pytest.mark.parametrize(
    ("code", "factor"), [("0.00%", 1), (r"0.0\ %", 1), ('[Red]0.0" "%', 1), (r"0.0\%", 100), ('0.0" %"', 100)]
)
def test_a_cell_that_shows_120_per_cent_is_read_so(tmp_path, heading, code, factor):
    write(path := tmp_path / "t.xlsx", heading, factor * STRAIN, code)
    assert en.TabulatedLaw.from_file(path).break_stretch == pytest.approx(2.2)
    for said in ("percent", "strain") if factor == 1 else ("percent",):
        assert en.TabulatedLaw.from_file(path, stretch_as=said).break_stretch == pytest.approx(2.2)


@pytest.mark.parametrize("ending", ["xls", "ods"])
def test_a_workbook_whose_formats_are_not_read_is_never_misread(tmp_path, ending):
    write(path := tmp_path / f"t.{ending}", "Strain (%)", 100 * STRAIN, "0.0")
    assert en.TabulatedLaw.from_file(path).break_stretch == pytest.approx(2.2)
    write(path, "Strain (%)", STRAIN, "0.00%")
    with pytest.raises(ValueError, match="may be formatted as per cent"):
        en.TabulatedLaw.from_file(path)
    assert en.TabulatedLaw.from_file(path, stretch_as="strain").break_stretch == pytest.approx(2.2)


def test_a_per_cent_that_is_formatted_as_one_again_is_not_guessed(tmp_path):
    write(tmp_path / "t.xlsx", "Strain (%)", 100 * STRAIN, "0%")
    with pytest.raises(ValueError, match="shows 12000%"):
        en.TabulatedLaw.from_file(tmp_path / "t.xlsx")


def peak_bytes(work):
    work()
    tracemalloc.start()
    try:
        return work(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_a_far_cell_and_a_small_file_take_little_memory(tmp_path):
    write(path := tmp_path / "t.xlsx", "Strain (%)", 100 * STRAIN, "0.0")
    book = openpyxl.load_workbook(path)
    book.active["XFD50000"] = "stray"  # in the last column, so the sheet spans 800 million cells
    book.save(path)
    law, peak = peak_bytes(lambda: en.TabulatedLaw.from_file(path))
    assert (law.break_stretch, peak < 1e7) == (pytest.approx(2.2), True)


def test_stacked_specimens_of_different_lengths(tmp_path):
    ends = 229, 121, 162
    rows = [f"{strain:.2f},{strain / 50:.4f}" for end in ends for strain in np.linspace(0, end, 30)]
    (tmp_path / "t.csv").write_text("\n".join(["Strain (%),Force (N)", *rows]))
    found = [en.TabulatedLaw.from_file(tmp_path / "t.csv", specimen=k).break_stretch for k in range(3)]
    assert found == pytest.approx([1 + end / 100 for end in ends])
