import numpy as np
import pytest

import entnet_core as en
from entnet_core.formats.tensile.headings import read_heading

STRAIN = np.linspace(0, 2.5, 26)
FORCE = np.round(STRAIN + STRAIN**2, 4)


def table(header, row, strain=STRAIN, force=FORCE):
    rows = [row.format(s=1 + e, e=e, p=100 * e, d=20 * e, f=f, t=k) for k, (e, f) in enumerate(np.c_[strain, force])]
    return header + "\n".join(rows) + "\n"


CLEAN = table("stretch,force\n", "{s:.2f},{f}")
FILES = {
    "commas": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": table("stretch,force\n", '"{s:.2f}","{f}"').replace(".", ","),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace("\n", "\r\n").encode("utf-16"),
    "Windows-1252": table("Probe µ-3, 20 °C\nStretch,Force (µN)\n", "{s:.2f},{f}").encode("cp1252"),
    "title and comments": "Tensile test 12\n# rate, 5 mm/min\n\n" + CLEAN,
    "no header": table("", "{s:.2f},{f}"),
    "no header, force first": table("", "{f} {s:.2f}"),
    "empty rows": CLEAN.replace("\n", "\n,\n\n"),
    "units, order and case": table("FORCE [N],Stretch (-)\n", "{f},{s:.2f}"),
    "a row of units": table("Time;Strain;Load\n(s);(%);(N)\n", "{t};{p:.1f};{f}"),
    "strain": table("strain,force\n", "{e:.2f},{f}"),
    "per cent strain": table("Strain (%) Force (N)\n", "{p:.1f} {f}"),
    "snap": CLEAN + "3.6,2.0\n3.7,0.01\n",
}


def read(tmp_path, content, **options):
    path = tmp_path / "fibre.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return en.TabulatedLaw.from_file(path, **options)


@pytest.mark.parametrize("name", FILES)
def test_every_way_of_saving_gives_the_same_law(tmp_path, name):
    law = read(tmp_path, FILES[name])
    assert law.measured_stretch == pytest.approx(1 + STRAIN)
    assert law.force(1 + STRAIN) == pytest.approx(FORCE, abs=1e-3)


def test_a_displacement_needs_a_gauge_length(tmp_path):
    content = table("Displacement (mm),Load (N)\n", "{d:.1f},{f}")
    assert read(tmp_path, content, gauge_length=20).measured_stretch == pytest.approx(1 + STRAIN)
    with pytest.raises(ValueError, match=r"line 1.*gauge_length"):
        read(tmp_path, content)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "no two rows"),
        (table("", "{e:.2f},{f}"), "line 1.*ambiguous"),
        (table("", "{t},{s:.2f},{f}"), "3 columns with no header"),
        (table("strain,force\n", "{p:.1f},{f}"), "line 1.*ambiguous"),
        (table("stretch,force,load\n", "{s:.2f},{f},{f}"), "could each be the force"),
        (table("true strain,force\n", "{e:.2f},{f}"), "not the nominal strain"),
        (CLEAN.replace("2.00,2.0", "2.00,oops"), "line 12.*not a number"),
        (CLEAN.replace("2.50,3.75", "2.50,1.0"), "line 17.*force falls"),
        (b"PK\x03\x04\0\0\x81\x8d", "not a text file"),
    ],
)
def test_a_doubtful_file_names_its_cause_and_line(tmp_path, content, words):
    with pytest.raises(ValueError, match=f"fibre.csv.*{words}"):
        read(tmp_path, content)


@pytest.mark.parametrize(
    ("heading", "role", "metres", "pascals"),
    [
        ("Pull (pN)", "force", None, None),
        ("Travel (ft)", "extension", 0.3048, None),
        ("σ [ksi]", "stress", None, 6894757.3),
    ],
)
def test_units_that_pint_knows(heading, role, metres, pascals):
    found = read_heading(heading)
    assert (found.role, found.size_in("m"), found.size_in("Pa")) == (role, *map(pytest.approx, (metres, pascals)))
