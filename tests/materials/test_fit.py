"""From curves back to a recipe."""

import dataclasses

import numpy as np
import pandas as pd
import pint
import pytest

import entnet_core as en
from entnet_core.materials.curves import measured_points
from entnet_core.materials.recordings import Reading

STRETCH = np.linspace(1.05, 3, 20)
NEO_HOOKE = 4e5 * (STRETCH - STRETCH**-2)


def test_it_recovers_its_own_parameters_from_another_box():
    polymer = dataclasses.replace(en.Polymer.named("PDMS"), entanglement_modulus=3e5)
    recipe = en.Recipe(polymer, 4000, strands=1500)
    truth = en.Material(recipe.cure(seed=7), recipe.law(), threads=1, progress=False)
    stretches = {"uniaxial": STRETCH, "biaxial": STRETCH[:14]}  # some boxes break at a biaxial stretch of 2.9
    curves = {loading: (stretch, truth.curve(loading, stretch)) for loading, stretch in stretches.items()}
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
        ("Strain (%),Load (kN)", [100 * (STRETCH - 1), NEO_HOOKE * 8e-9], 8e-6),
    ],
)
def test_an_export_gives_its_stress_in_pascals_up_to_its_rupture(tmp_path, headings, columns, area):
    rows = np.transpose(columns)
    broken = rows[-1] * [1.01, *[0] * (len(columns) - 1)]
    np.savetxt(tmp_path / "test.csv", [*rows, broken], delimiter=",", header=headings, comments="")
    points = measured_points(tmp_path / "test.csv", Reading(area=area))
    assert (np.exp(points.strains[:, 0]), points.stress) == (pytest.approx(STRETCH), pytest.approx(NEO_HOOKE))


def test_a_force_needs_an_area(tmp_path):
    np.savetxt(
        tmp_path / "test.csv", np.transpose([STRETCH, STRETCH]), delimiter=",", header="stretch,Force (N)", comments=""
    )
    with pytest.raises(ValueError, match="Give the specimen's section"):
        en.fit_material(tmp_path / "test.csv", "PDMS")


def saved(folder, headings, *columns):
    np.savetxt(folder / "test.csv", np.transpose(columns), delimiter=",", header=headings, comments="")
    return folder / "test.csv"


def stress_at(stretch):
    return 4e5 * (stretch - stretch**-2)


PULLED, SQUEEZED = np.linspace(1, 3, 101), np.linspace(1, 0.5, 51)
BACK = np.concatenate([PULLED, PULLED[-2::-1]])
SLACK = np.linspace(1, 3.6, 131)
AS_RECORDED = {
    "pounds": lambda to: (saved(to, "stretch,Load (lbs)", PULLED, stress_at(PULLED) * 1e-5 / 4.448222), {"area": 1e-5}),
    "kilograms": lambda to: (
        saved(to, "stretch,Load (kg)", PULLED, stress_at(PULLED) * 1e-5 / 9.80665),
        {"area": 1e-5},
    ),
    "total": lambda to: (saved(to, "Total strain (%),Total stress (Pa)", 100 * PULLED - 100, stress_at(PULLED)), {}),
    "positive compression": lambda to: (
        saved(to, "Compressive strain (%),Compressive stress (Pa)", 100 - 100 * SQUEEZED, -stress_at(SQUEEZED)),
        {},
    ),
    "gap": lambda to: (
        saved(to, "Gap (mm),Normal force (N)", 2 * SQUEEZED, -5e-5 * stress_at(SQUEEZED)),
        {"area": 5e-5},
    ),
    "backwards": lambda to: ((PULLED[::-1], stress_at(PULLED)[::-1]), {}),
    "unloaded": lambda to: ((BACK, stress_at(BACK) * np.where(np.arange(201) > 100, 0.6, 1)), {}),
    "slack": lambda to: ((SLACK, np.maximum(stress_at(SLACK / 1.2), 0)), {}),
    "force": lambda to: ((PULLED, 1e-5 * stress_at(PULLED)), {"area": 1e-5}),
    "no unit": lambda to: ((PULLED, stress_at(PULLED) / 1e3), {"unit": "kPa"}),
    "two columns": lambda to: (np.column_stack([PULLED, stress_at(PULLED)]), {}),
    "DataFrame": lambda to: (pd.DataFrame({"Stretch": PULLED, "Stress (MPa)": stress_at(PULLED) / 1e6}), {}),
    "Pint": lambda to: ((PULLED, pint.Quantity(stress_at(PULLED) / 1e3, "kPa")), {}),
}


@pytest.mark.filterwarnings("ignore:.*(slack|unload)")
@pytest.mark.parametrize("kind", AS_RECORDED)
def test_each_recording_is_the_same_rubber(tmp_path, kind):
    curve, keys = AS_RECORDED[kind](tmp_path)
    points = measured_points(curve, Reading(**keys))
    assert points.stress == pytest.approx(4e5 * points.neo_hooke, rel=0.02, abs=0.02 * 4e5)
    assert (points.stress[-1] < 0) == (kind in ("positive compression", "gap"))


@pytest.mark.parametrize(
    ("headings", "words"), [("stretch,Load (V)", "unit"), ("Shear strain (%),Shear stress (Pa)", "(?i)shear")]
)
def test_what_is_no_tension_is_refused(tmp_path, headings, words):
    with pytest.raises(ValueError, match=words):
        en.fit_material(saved(tmp_path, headings, PULLED, stress_at(PULLED)), "PDMS", area="12 mm ** 2")


@pytest.mark.filterwarnings("ignore:curves. they cannot tell")
def test_a_rubber_that_stiffens_early_is_given_a_filler():
    stretch = np.linspace(1.05, 4, 30)
    stress = (2e5 + 5e4 * (stretch**2 + 2 / stretch - 3) ** 0.8) * (stretch - stretch**-2)
    fit = en.fit_material((stretch, stress), "PDMS", threads=1, progress=False)
    assert fit.residual < 0.03
    assert fit.parameters["filler_exponent"].value == pytest.approx(0.8, rel=0.25)
    assert fit.material.energy(3, 3**-0.5) == pytest.approx(np.trapezoid(stress[:20], stretch[:20]), rel=0.1)
    assert fit.to_dataset().measured_stress.size == 30
    assert fit.plot().get_legend()
