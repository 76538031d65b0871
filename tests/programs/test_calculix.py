"""CalculiX pulls one element and bends a beam, with our card."""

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
    force = pulled(
        tmp_path, form.card("calculix", name="my rubber", unit=unit, bulk_modulus=1e4 * rubber.shear_modulus), 2, y
    )
    size, compressibility = {"Pa": 1, "kPa": 1e3, "MPa": 1e6}[unit], 5e-4
    assert size * force == pytest.approx(rubber.curve(loading, 2), rel=form.error + compressibility)


def bent(folder, card, element, force):
    """How far the tip of a cantilever of 10 × 1 × 1 goes, with 20 × 2 × 2 elements."""
    edges = [(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 7), (7, 4), (0, 4), (1, 5), (2, 6), (3, 7)]
    places = [*2 * CORNERS, *(CORNERS[a] + CORNERS[b] for a, b in edges if "20" in element)]
    nodes = {}
    cells = [
        [nodes.setdefault(tuple(2 * np.array(c) + p), len(nodes) + 1) for p in places] for c in np.ndindex(20, 2, 2)
    ]
    root, tip = ([node for place, node in nodes.items() if place[0] == x] for x in (0, 40))
    lines = ["*NODE", *(f"{node}, {x / 4}, {y / 4}, {z / 4}" for (x, y, z), node in nodes.items())]
    lines += [f"*ELEMENT, TYPE={element}, ELSET=BEAM"]
    lines += [",\n".join(str(part)[1:-1] for part in ([k, *c[:9]], c[9:]) if part) for k, c in enumerate(cells, 1)]
    lines += ["*NSET, NSET=TIP", *map(str, tip), card.strip(), "*SOLID SECTION, ELSET=BEAM, MATERIAL=rubber"]
    lines += ["*STEP, NLGEOM", "*STATIC", "0.25, 1", "*BOUNDARY", *(f"{node}, 1, 3" for node in root)]
    lines += ["*CLOAD", f"TIP, 2, {force / len(tip):.6e}", "*NODE PRINT, NSET=TIP", "U", "*END STEP"]
    (folder / "beam.inp").write_text("\n".join(lines) + "\n")
    subprocess.run(["ccx", "beam"], cwd=folder, check=True, capture_output=True)
    return float((folder / "beam.dat").read_text().split()[-2])


@pytest.mark.parametrize("element", ["C3D20R", "C3D8I"])
def test_the_elements_that_the_card_names_bend_as_a_beam_does(tmp_path, rubber, element):
    form = rubber.hyperelastic("neo_hooke", up_to=1.1)
    card = form.card("calculix", name="rubber")
    assert element in card
    force = 0.2 * 3 * 6 * form.coefficients["C10"] / 12 / 10**3  # for a deflection of 0.2, by Euler and Bernoulli
    assert bent(tmp_path, card, element, force) == pytest.approx(0.2, rel=0.06)
