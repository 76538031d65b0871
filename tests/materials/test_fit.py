"""From curves back to a recipe."""

import dataclasses

import numpy as np
import pytest

import entnet_core as en
from entnet_core.formats.tensile.reading import Choices
from entnet_core.materials.curves import measured_points

STRETCH = np.linspace(1.05, 3, 20)
NEO_HOOKE = 4e5 * (STRETCH - STRETCH**-2)


def test_it_recovers_its_own_parameters_from_another_box():
    polymer = dataclasses.replace(en.Polymer.named("PDMS"), entanglement_modulus=3e5)
    recipe = en.Recipe(polymer, 4000, strands=1500)
    truth = en.Material(recipe.cure(seed=7), recipe.law(), threads=1, progress=False)
    curves = {loading: (STRETCH, truth.curve(loading, STRETCH)) for loading in ("uniaxial", "biaxial")}
    fit = en.fit_material(curves, "PDMS", threads=1, progress=False)
    for name, true in (("strand_mass", 4000), ("entanglement_modulus", 3e5)):
        value, error = fit.parameters[name]
        assert value == pytest.approx(true, rel=0.1)
        assert abs(value - true) < 3 * error
    assert fit.recipe.strand_mass == fit.parameters["strand_mass"].value
    assert fit.residual < 0.02
    assert fit.material.curve("planar", STRETCH) == pytest.approx(truth.curve("planar", STRETCH), rel=0.03)


def test_a_short_curve_cannot_tell_them_apart():
    short = np.linspace(1.03, 1.15, 8)
    with pytest.warns(en.AssumptionWarning, match="cannot tell"):
        fit = en.fit_material({"uniaxial": (short, 9e5 * (short - short**-2))}, "PDMS", strands=200, progress=False)
    assert fit.parameters["entanglement_modulus"].error > 0.1 * fit.parameters["entanglement_modulus"].value


def test_a_yield_is_no_network():
    yielding = 1e6 * np.tanh(8 * (STRETCH - 1)) * (1.1 - 0.1 * STRETCH)
    with pytest.warns(en.AssumptionWarning, match="no network explains"):
        en.fit_material({"uniaxial": (STRETCH, yielding)}, "PDMS", strands=40, threads=1, progress=False)


@pytest.mark.parametrize(
    ("curve", "message"),
    [
        ((STRETCH, NEO_HOOKE / 1e6), "in MPa"),
        ((STRETCH, NEO_HOOKE / 1e3), "in kPa"),
        ((STRETCH, NEO_HOOKE * 1e3), "unit wrong"),
        ((STRETCH - 1, NEO_HOOKE), "Is that a strain"),
        ((100 * (STRETCH - 1), NEO_HOOKE), "per cent"),
        ((STRETCH, -NEO_HOOKE), "no tension"),
        ((STRETCH, NEO_HOOKE[1:]), "equally long"),
        ((STRETCH[:2], NEO_HOOKE[:2]), "four points"),
    ],
)
def test_a_wrong_unit_names_its_cause(curve, message):
    with pytest.raises(ValueError, match=message):
        en.fit_material({"uniaxial": curve}, "PDMS")


@pytest.mark.parametrize(
    ("headings", "columns", "area"),
    [
        ("stretch,stress", [STRETCH, NEO_HOOKE], None),
        ("Strain (%),Stress (MPa)", [100 * (STRETCH - 1), NEO_HOOKE / 1e6], None),
        ("Strain (%),Load (N),Stress (kPa)", [100 * (STRETCH - 1), NEO_HOOKE * 8e-6, NEO_HOOKE / 1e3], None),
        ("Strain (%),Load (kN)", [100 * (STRETCH - 1), NEO_HOOKE * 8e-9], "8 mm2"),
    ],
)
def test_an_export_gives_its_stress_in_pascals_up_to_its_rupture(tmp_path, headings, columns, area):
    rows = np.transpose(columns)
    broken = rows[-1] * [1.01, *[0] * (len(columns) - 1)]
    np.savetxt(tmp_path / "test.csv", [*rows, broken], delimiter=",", header=headings, comments="")
    points = measured_points(tmp_path / "test.csv", Choices(), area)
    assert (np.exp(points.strains[:, 0]), points.stress) == (pytest.approx(STRETCH), pytest.approx(NEO_HOOKE))


def test_a_force_needs_an_area(tmp_path):
    np.savetxt(
        tmp_path / "test.csv", np.transpose([STRETCH, STRETCH]), delimiter=",", header="stretch,Force (N)", comments=""
    )
    with pytest.raises(ValueError, match="Give the specimen's section"):
        en.fit_material(tmp_path / "test.csv", "PDMS")
