"""A network as a continuum, and its closed forms."""

import dataclasses
from xml.etree import ElementTree

import numpy as np
import pytest

import entnet_core as en
from entnet_core.materials.resting_box import RestingBox

pytestmark = pytest.mark.xdist_group("material")
MODELS = ["neo_hooke", "mooney_rivlin", "yeoh", "arruda_boyce", "ogden"]
RECIPE = en.Recipe("PDMS", "4 kg/mol", conversion=0.95, strands=300)


@pytest.fixture(scope="module")
def rubber():
    return en.Material(RECIPE, progress=False)


def test_phantom_gaussian_strands_are_neo_hookean():
    polymer = dataclasses.replace(en.Polymer.named("PDMS"), entanglement_modulus=0)
    box = en.cure(polymer, "40 kg/mol", strands=1000)
    material = en.Material(box, en.GaussianLaw())
    modulus, (x, y) = material.shear_modulus, np.random.default_rng(0).uniform(0.6, 2, (2, 50))
    assert modulus == pytest.approx(en.shear_modulus(box, en.GaussianLaw()), rel=0.01)
    assert material.energy(x, y) == pytest.approx(modulus / 2 * (x**2 + y**2 + (x * y) ** -2 - 3), rel=1e-4)
    assert material.curve("biaxial", x) == pytest.approx(modulus * (x - x**-5), rel=1e-4)
    assert material.curve("shear", [0.5, 1, 2]) == pytest.approx(modulus * np.array([-0.5, 0, 1]), rel=1e-4)


def test_it_is_free_of_stress_at_rest_and_isotropic(rubber):
    assert (rubber.energy(1, 1), *rubber.nominal_stress(1, 1)) == (0, 0, 0)
    assert rubber.curve("uniaxial", 1.0001) == pytest.approx(1e-4 * rubber.young_modulus, rel=1e-3)
    assert rubber.curve("uniaxial", 1.05) == pytest.approx(rubber.shear_modulus * (1.05 - 1.05**-2), rel=0.03)
    assert rubber.energy([1.5, 0.8, 1 / 1.2], [0.8, 1.5, 1.5]) == pytest.approx([rubber.energy(1.5, 0.8)] * 3)
    assert rubber.nominal_stress(2, 2**-0.5)[1] == pytest.approx(0, abs=1e-6 * rubber.shear_modulus)


def test_its_stress_is_its_energys_slope(rubber):
    (x, y), h = np.random.default_rng(1).uniform(0.7, 2.2, (2, 200)), 1e-6
    slopes = [(rubber.energy(x + a, y + b) - rubber.energy(x - a, y - b)) / (2 * h) for a, b in ((h, 0), (0, h))]
    assert rubber.nominal_stress(x, y) == pytest.approx(np.transpose(slopes), abs=1e-5 * rubber.shear_modulus)


@pytest.mark.parametrize("power", [-0.5, 0.2, 0.75])
def test_its_table_meets_the_box_between_its_knots(rubber, monkeypatch, power):
    monkeypatch.setattr("entnet_core.materials.resting_box.RAYS", dict.fromkeys(["uniaxial"], (1, power, -1 - power)))
    stretch = np.linspace(1.1, 0.8 * rubber.limit("biaxial"), 5)
    solved = RestingBox(rubber.network, rubber.law, 1).response("uniaxial", stretch).stress
    _, ours = rubber._strands(np.outer(np.log(stretch), (1, power, -1 - power)))
    assert ours[:, 0] - ours[:, 2] == pytest.approx(solved[:, 0] - solved[:, 2], rel=0.03)


def test_past_the_first_break_it_says_so(rubber):
    along_x = en.critical_stretch(rubber.network, rubber.law).stretch
    assert 0.75 * along_x < rubber.limit() < 1.1 * along_x
    with pytest.warns(en.AssumptionWarning, match="1 of the stretches are past .* first strand breaks"):
        rubber.curve("uniaxial", [2, 1.1 * rubber.limit()])
    with pytest.raises(ValueError, match="first strand breaks"):
        rubber.hyperelastic("ogden", up_to=15)


def test_a_flaw_runs_when_it_releases_gamma0(rubber):
    stretch, stress = rubber.rupture(30, "0.05 mm")
    assert 6 * rubber.energy(stretch, stretch**-0.5) * 5e-5 / stretch**0.5 == pytest.approx(30)
    assert stress == rubber.curve("uniaxial", stretch)
    with pytest.warns(en.AssumptionWarning, match="too small to run"):
        assert rubber.rupture(30, 1e-9).stretch == rubber.limit()


@pytest.mark.parametrize("source", ["PDMS", en.SquareLattice.random(8, 4, 0, 0).network()])
def test_what_is_no_box_is_refused(source):
    with pytest.raises(ValueError, match="periodic 3D Network"):
        en.Material(source)


def energy_of(form, strains):
    """Abaqus's forms, written out."""
    c, stretches = form.coefficients, np.exp([*strains, -sum(strains)])
    first, second = (stretches**2).sum(axis=0), (stretches**-2).sum(axis=0)
    if form.model == "ogden":
        terms = [(c[f"mu{k}"], c[f"alpha{k}"]) for k in (1, 2, 3)]
        return sum(2 * mu / alpha**2 * ((stretches**alpha).sum(axis=0) - 3) for mu, alpha in terms)
    if form.model == "arruda_boyce":
        series = enumerate([1 / 2, 1 / 20, 11 / 1050, 19 / 7000, 519 / 673750], 1)
        return c["mu"] * sum(term / c["lambda_m"] ** (2 * k - 2) * (first**k - 3**k) for k, term in series)
    return sum(c.get(f"C{k}0", 0) * (first - 3) ** k for k in (1, 2, 3)) + c.get("C01", 0) * (second - 3)


@pytest.mark.parametrize("model", MODELS)
def test_a_closed_form_has_its_stated_error_and_is_stable(rubber, model):
    form, h = rubber.hyperelastic(model, up_to=2.5), 1e-4
    errors, strain = [], np.log(np.linspace(1.002, 2.5, 300))
    for loading, power in (("uniaxial", -0.5), ("planar", 0), ("biaxial", 1)):
        slope = (energy_of(form, [strain + h, power * strain]) - energy_of(form, [strain - h, power * strain])) / (
            2 * h
        )
        errors.append(slope / np.exp(strain) / rubber.curve(loading, np.exp(strain)) - 1)
    assert np.abs(errors).max() == pytest.approx(form.error, abs=1e-3)
    assert form.error < (0.01 if model == "ogden" else 0.25)

    points, turns = np.random.default_rng(2).uniform(-0.45, 0.9, (2, 500)), np.linspace(0, np.pi, 500)
    step = 0.01 * np.array([np.cos(turns), np.sin(turns)])
    assert (energy_of(form, points + step) + energy_of(form, points - step) > 2 * energy_of(form, points)).all()


def test_each_program_gets_its_own_ogden_coefficients(rubber):
    form = rubber.hyperelastic("ogden", up_to=2)
    mu, alpha, bulk = form.coefficients["mu2"] / 1e6, form.coefficients["alpha2"], 2000
    card = {p: form.card(p, unit="MPa", bulk_modulus="2 GPa") for p in ("abaqus", "ansys", "comsol", "febio")}
    assert all("Stress in MPa" in text and "bulk modulus of 2000" in text for text in card.values())

    rows = [[float(value) for value in line.split(",")] for line in card["abaqus"].splitlines() if line[0] != "*"]
    assert [len(row) for row in rows] == [8, 1]
    assert [*rows[0][2:4], *rows[0][6:]] == pytest.approx([mu, alpha, 2 / bulk, 0])
    assert "TB,HYPER,1,1,3,OGDEN\nTBDATA,1," in card["ansys"]
    first, second = ([float(value) for value in line.split(",")[1:]] for line in card["ansys"].splitlines()[-2:])
    assert [*first[3:5], *second] == pytest.approx([2 * mu / alpha, alpha, 7, 2 / bulk, 0, 0])
    comsol = dict(line.split()[:2] for line in card["comsol"].splitlines() if line[0] != "%")
    assert float(comsol["mu2"].removesuffix("[MPa]")) == pytest.approx(2 * mu / alpha)
    febio = {value.tag: float(value.text) for value in ElementTree.fromstring(card["febio"])}
    assert (febio["c2"], febio["m2"], febio["k"]) == pytest.approx((2 * mu, alpha, bulk))


@pytest.mark.parametrize("model", MODELS)
def test_a_name_stays_text(rubber, model):
    form, name = rubber.hyperelastic(model, up_to=1.5), 'gel "A", <1>\n*STEP $ /EXIT -->'
    for program, sign in (("abaqus", "**"), ("calculix", "**"), ("ansys", "!"), ("comsol", "%")):
        plain, named = (form.card(program, name=one).splitlines() for one in ("gel_A_1_STEP_EXIT_--", name))
        assert [line for line in named if not line.startswith(sign)] == [
            line for line in plain if not line.startswith(sign)
        ]
    assert ElementTree.fromstring(form.card("febio", name=name)).get("name") == name.replace("\n", " ")


def test_a_study_gives_the_same_curves(rubber):
    keys = {"polymer": "PDMS", "strand_mass": 4000, "conversion": 0.95, "strands": 300}
    store = en.run_study(kind="material", stretch=[0.8, 2, 30], progress=False, **keys).squeeze()
    assert store.biaxial.values[:2] == pytest.approx(rubber.curve("biaxial", [0.8, 2]), rel=1e-5)
    assert np.isnan(store.uniaxial.values[2])
    assert (store.shear_modulus.item(), store.uniaxial.units) == (pytest.approx(rubber.shear_modulus, rel=1e-5), "Pa")
