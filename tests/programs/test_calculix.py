"""CalculiX pulls one element with our card."""

import subprocess

import numpy as np
import pytest

import entnet_core as en

pytestmark = pytest.mark.programs
CORNERS = np.array([(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))])


@pytest.fixture(scope="module")
def rubber():
    return en.Material(en.Recipe("PDMS", "4 kg/mol", conversion=0.95, strands=300), progress=False)


def pulled(folder, card, x, y):
    """The force on a unit cube's face along x. With no `y`, that axis is free."""
    lines = ["*NODE", *(f"{k + 1}, {a}, {b}, {c}" for k, (a, b, c) in enumerate(CORNERS))]
    lines += ["*ELEMENT, TYPE=C3D8, ELSET=CUBE", "1, 1, 2, 3, 4, 5, 6, 7, 8", "*NSET, NSET=FACE", "2, 3, 6, 7"]
    lines += [card.strip(), "*SOLID SECTION, ELSET=CUBE, MATERIAL=my_rubber"]
    lines += ["*STEP, NLGEOM, INC=1000", "*CONTROLS, PARAMETERS=FIELD", "1e-6, 1e-6", "*STATIC", "0.01, 1, 1e-6, 0.02"]
    lines += ["*BOUNDARY"]
    for axis, stretch in enumerate((x, y, None)):
        for node, corner in enumerate(CORNERS[:, axis], 1):
            if not corner or stretch:
                lines.append(f"{node}, {axis + 1}, {axis + 1}, {corner * (stretch - 1) if corner else 0:.6f}")
    lines += ["*NODE PRINT, NSET=FACE, TOTALS=ONLY", "RF", "*END STEP"]
    (folder / "cube.inp").write_text("\n".join(lines) + "\n")
    said = subprocess.run(["ccx", "cube"], cwd=folder, check=True, capture_output=True, text=True).stdout
    assert "WARNING" not in said
    return float((folder / "cube.dat").read_text().split()[-3])


@pytest.mark.parametrize("model", ["neo_hooke", "mooney_rivlin", "yeoh", "arruda_boyce", "ogden"])
@pytest.mark.parametrize(
    ("loading", "y", "unit"), [("uniaxial", None, "Pa"), ("planar", 1, "kPa"), ("biaxial", 2, "MPa")]
)
def test_it_gives_our_stress_to_the_cards_error(tmp_path, rubber, model, loading, y, unit):
    form = rubber.hyperelastic(model, up_to=2)
    force = pulled(tmp_path, form.card("calculix", name="my rubber", unit=unit), 2, y)
    size, compressibility = {"Pa": 1, "kPa": 1e3, "MPa": 1e6}[unit], 5e-4
    assert size * force == pytest.approx(rubber.curve(loading, 2), rel=form.error + compressibility)
