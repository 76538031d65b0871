"""A laboratory's curves, as they are really saved: each is read as the same rubber, or refused with its cause."""

import numpy as np
import pandas as pd
import pint
import pytest

import entnet_core as en
from entnet_core.formats.tensile.reading import Choices
from entnet_core.materials.curves import measured_points
from entnet_core.materials.recordings import Reading

STRETCH = np.linspace(1.05, 3, 20)
NEO_HOOKE = 4e5 * (STRETCH - STRETCH**-2)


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


def points_of(curve, **keys):
    choices = Choices(**{name: keys.pop(name) for name in Choices._fields if name in keys})
    return measured_points(curve, Reading(choices, **keys))


def assert_is_the_rubber(points, is_squeezed=False, within=0.02):
    assert points.stress == pytest.approx(4e5 * points.neo_hooke, rel=within, abs=within * 4e5)
    assert (points.stress[-1] < 0) == is_squeezed


@pytest.mark.parametrize(
    ("unit", "newtons"),
    [("lb-f", 4.448222), ("lb_f", 4.448222), ("kg-f", 9.80665), ("g-force", 9.80665e-3), ("mg", 9.80665e-6)],
)
def test_a_weight_in_any_spelling(tmp_path, unit, newtons):
    path = saved(tmp_path, f"Stretch,Load ({unit})", PULLED, 1e-5 * stress_at(PULLED) / newtons)
    assert_is_the_rubber(points_of(path, area=1e-5))


@pytest.mark.parametrize(
    ("heading", "pascals"),
    [
        ("Stress (hPa)", 100),
        ("Stress (lb/sq in)", 6894.757),
        ("Stress (N·mm⁻²)", 1e6),
        ("1st Piola-Kirchhoff stress (kPa)", 1e3),
    ],
)
def test_a_nominal_stress_in_any_spelling(tmp_path, heading, pascals):
    path = saved(tmp_path, f"Stretch,{heading}", PULLED, stress_at(PULLED) / pascals)
    assert_is_the_rubber(points_of(path))


@pytest.mark.parametrize(
    ("headings", "words"),
    [
        ("Stretch,Load (stone-force)", "unit"),
        ("Stretch,2nd PK stress (kPa)", "not the nominal"),
        ("Stretch,Second Piola stress (kPa)", "not the nominal"),
        ("Stretch,Actual stress (kPa)", "not the nominal"),
        ("Stretch,von Mises stress (kPa)", "not the nominal"),
        ("Natural strain,Stress (kPa)", "not the nominal"),
        ("Areal strain (%),Stress (kPa)", "not the nominal"),
        ("Oscillation strain (%),Oscillation stress (Pa)", "not the nominal"),
        ("1/λ,Stress (kPa)", "not the nominal"),
        ("λ²,Stress (kPa)", "not the nominal"),
        ("Stretch,Equibiaxial stress (kPa)", "{'biaxial': ...}"),
        ("Test: pure shear\nStretch,Stress (kPa)", "{'planar': ...}"),
        ("Test: simple shear\nStrain (%),Stress (kPa)", "a shear"),
    ],
)
def test_another_measure_or_loading_is_refused(tmp_path, headings, words):
    with pytest.raises(ValueError, match=words):
        points_of(saved(tmp_path, headings, PULLED, stress_at(PULLED)))


def test_a_compression_that_does_not_say_so_is_refused_until_the_user_does(tmp_path):
    noise = 1 + 0.01 * np.random.default_rng(0).standard_normal(51)
    path = saved(tmp_path, "Strain (%),Stress (Pa)", 100 - 100 * SQUEEZED, -stress_at(SQUEEZED) * noise)
    with pytest.raises(ValueError, match="stiffens as a compression"):
        points_of(path)
    assert_is_the_rubber(points_of({"compression": path}), is_squeezed=True, within=0.04)
    assert (points_of({"tension": path}).stress > 0).all()


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("most", [1.15, 1.5, 1.9])
def test_a_short_noisy_tension_is_not_mistaken_for_one(tmp_path, most, seed):
    stretch = np.linspace(1, most, 60)
    noise = 1 + 0.02 * np.random.default_rng(seed).standard_normal(60)
    path = saved(tmp_path, "Strain (%),Stress (Pa)", 100 * stretch - 100, stress_at(stretch) * noise)
    assert_is_the_rubber(points_of(path), within=0.08)


TRAVEL, LOAD = 25 * (PULLED - 1), 1e-5 * stress_at(PULLED)


@pytest.mark.parametrize("as_arrays", [False, True])
@pytest.mark.parametrize(
    ("travel", "load"),
    [
        pytest.param(TRAVEL + 112, LOAD, id="from the crosshead's own zero"),
        pytest.param(TRAVEL[::-1], LOAD[::-1], id="backwards"),
        pytest.param(TRAVEL[10:], LOAD[10:], id="under load from its first row"),
        pytest.param(np.append(9, TRAVEL), np.append(0, LOAD), id="stray first reading"),
    ],
)
def test_an_extension_counts_from_rest(tmp_path, travel, load, as_arrays):
    curve = (travel, load) if as_arrays else saved(tmp_path, "Extension (mm),Load (N)", travel, load)
    assert_is_the_rubber(points_of(curve, area=1e-5, gauge_length=25))


def test_a_distance_is_an_extension(tmp_path):
    path = saved(tmp_path, "Time (s),Distance (mm),Force (N)", 2 * TRAVEL, TRAVEL, LOAD)
    assert_is_the_rubber(points_of(path, area=1e-5, gauge_length=25))


@pytest.mark.parametrize("heading", ["Gap", "Height"])
@pytest.mark.parametrize("first", [2, 2.1, 2.6, 5])
@pytest.mark.parametrize("noise", [0, 0.003, 0.1])
def test_a_plate_may_start_above_the_specimen(tmp_path, heading, first, noise):
    gap = np.linspace(first, 1, 300)
    force = -5e-5 * stress_at(np.minimum(gap / 2, 1)) + noise * np.random.default_rng(1).standard_normal(300)
    path = saved(tmp_path, f"{heading} (mm),Normal force (N)", gap, force)
    assert_is_the_rubber(points_of(path, area=5e-5), is_squeezed=True, within=0.04)


@pytest.mark.parametrize("air", [0.1, 0.3, 1])
@pytest.mark.parametrize("least", [0.8, 0.5, 0.2])
@pytest.mark.parametrize(("heading", "height"), [("Gap", None), ("Gap", 2), ("Compressive extension", 2)])
def test_the_way_through_the_air_is_no_strain_however_deep_the_squeeze(tmp_path, heading, height, least, air):
    stretch = np.linspace(1 + air, least, 200)
    stress = 5e3 - stress_at(np.minimum(stretch, 1)) + 2e3 * np.random.default_rng(2).standard_normal(200)
    recorded = 2 * stretch if heading == "Gap" else 2 * (stretch[0] - stretch)
    points = points_of(saved(tmp_path, f"{heading} (mm),Stress (Pa)", recorded, stress), gauge_length=height)
    assert_is_the_rubber(points, is_squeezed=True, within=0.04)


def test_a_little_slack_counts_in_a_long_pull():
    stretch = np.linspace(1, 7, 400)
    assert_is_the_rubber(points_of((stretch, np.maximum(stress_at(stretch / 1.12), 0))))


@pytest.mark.parametrize("stretch", [np.linspace(1, 1.2, 80), PULLED, SQUEEZED])
def test_a_small_preload_is_taken_off_and_a_large_one_refused(stretch):
    is_squeezed = stretch[-1] < 1
    sign = -1 if is_squeezed else 1
    assert_is_the_rubber(points_of((stretch, stress_at(stretch * (1 + 0.01 * sign)))), is_squeezed, within=0.03)
    with pytest.raises(ValueError, match="preload"):
        points_of((stretch, stress_at(stretch * (1 + 0.06 * sign))))


@pytest.mark.parametrize(("stretch", "preload"), [(PULLED, 1.06), (SQUEEZED, 0.94)])
def test_a_preload_gets_its_unloaded_length(stretch, preload):
    with pytest.raises(ValueError, match="rest_stretch=") as refusal:
        points_of((stretch, stress_at(preload * stretch)))
    advised = float(str(refusal.value).split("rest_stretch=")[1].split()[0])
    assert advised == pytest.approx(1 / preload, abs=0.01)


def test_a_preload_is_seen_though_the_later_readings_are_noisy():
    noise = 1 + 0.03 * np.random.default_rng(0).standard_normal(101)
    with pytest.raises(ValueError, match="preload"):
        points_of((PULLED, stress_at(1.06 * PULLED) * noise))


@pytest.mark.parametrize(("rows", "left"), [(40, 0.1), (40, 0.5), (300, 0.1), (300, 0.7), (3000, 0.1), (3000, 0.7)])
def test_the_pieces_of_a_broken_gel_are_not_the_gel(rows, left):
    stretch = np.linspace(1, 0.1, rows)
    with pytest.warns(en.ReadingWarning, match="rupture"):
        points = points_of((stretch, stress_at(stretch) * np.where(stretch < 0.5, left, 1)))
    assert_is_the_rubber(points, is_squeezed=True)
    assert np.exp(points.strains[:, 0].min()) == pytest.approx(0.5, abs=0.03)


@pytest.mark.parametrize("rows", [20, 60, 1000])
def test_noise_is_no_rupture(rows):
    stretch = np.linspace(1, 3, rows)
    for noise in 1 + 0.05 * np.random.default_rng(0).standard_normal((30, rows)):
        assert np.exp(points_of((stretch, stress_at(stretch) * noise)).strains[-1, 0]) > 2.5


def test_a_squeeze_past_the_height_is_refused(tmp_path):
    path = saved(tmp_path, "Compressive extension (mm),Stress (Pa)", 2 - 2 * SQUEEZED, -stress_at(SQUEEZED))
    with pytest.raises(ValueError, match="times its height"):
        points_of(path, gauge_length=0.5)


def test_a_stray_first_gap_is_not_the_height(tmp_path):
    gap, force = np.append(40, 2 * SQUEEZED), np.append(0, -5e-5 * stress_at(SQUEEZED))
    assert_is_the_rubber(points_of(saved(tmp_path, "Gap (mm),Normal force (N)", gap, force), area=5e-5), True)


def test_a_small_strain_with_no_unit_may_be_in_per_cent(tmp_path):
    stretch = np.linspace(1, 1.035, 30)
    with pytest.raises(ValueError, match="stretch_as"):
        points_of(saved(tmp_path, "Strain,Stress (Pa)", 100 * stretch - 100, stress_at(stretch)))
    stretch = np.linspace(1, 4.5, 30)
    assert_is_the_rubber(points_of(saved(tmp_path, "Strain,Stress (Pa)", stretch - 1, stress_at(stretch))))


def test_a_series_keeps_the_unit_in_its_name():
    table = pd.DataFrame({"Strain (%)": 100 * PULLED - 100, "Stress (kPa)": stress_at(PULLED) / 1e3})
    assert_is_the_rubber(points_of((table["Strain (%)"], table["Stress (kPa)"])))
