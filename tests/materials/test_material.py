"""A network as a continuum."""

import dataclasses

import numpy as np
import pytest

import entnet_core as en
from entnet_core.gels.recipe_family import RecipeFamily
from entnet_core.gels.shortening import NODES_IN_A_BOX, affordable_box
from entnet_core.materials.resting_box import RestingBox

pytestmark = pytest.mark.xdist_group("material")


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


def test_past_the_first_break_there_is_no_stress(rubber):
    along_x = en.critical_stretch(rubber.network, rubber.law).stretch
    assert 0.75 * along_x < rubber.limit() < 1.1 * along_x
    assert np.isnan(rubber.curve("uniaxial", [2, 1.1 * rubber.limit()])).tolist() == [False, True]
    with pytest.raises(ValueError, match="first strand breaks"):
        rubber.hyperelastic("ogden", up_to=15)


def test_a_flaw_runs_when_it_releases_gamma0(rubber):
    stretch, stress = rubber.rupture(30, "0.05 mm")
    assert 6 * rubber.energy(stretch, stretch**-0.5) * 5e-5 / stretch**0.5 == pytest.approx(30)
    assert stress == rubber.curve("uniaxial", stretch)
    with pytest.raises(ValueError, match="too small to run"):
        rubber.rupture(30, 1e-9)


@pytest.mark.parametrize("source", ["PDMS", en.SquareLattice.random(8, 4, 0, 0).network()])
def test_what_is_no_box_is_refused(source):
    with pytest.raises(ValueError, match="periodic 3D Network"):
        en.Material(source)


def test_a_study_gives_the_same_curves(rubber):
    keys = {"polymer": "PDMS", "strand_mass": 4000, "conversion": 0.95, "strands": 300}
    store = en.run_study(kind="material", stretch=[0.8, 2, 30], progress=False, **keys).squeeze()
    assert store.biaxial.values[:2] == pytest.approx(rubber.curve("biaxial", [0.8, 2]), rel=1e-5)
    assert np.isnan(store.uniaxial.values[2])
    assert (store.shear_modulus.item(), store.uniaxial.units) == (pytest.approx(rubber.shear_modulus, rel=1e-5), "Pa")


@pytest.mark.parametrize("monomers", [500, 50_000])
def test_a_study_of_an_entangled_gel_takes_the_same_small_box(monomers):
    keys = {"polymer": "PAAm", "concentration": 0.5, "monomers_per_crosslinker": monomers}
    box = RecipeFamily(**keys).for_many_equilibria().whole(seed=0)
    assert len(box.positions) == pytest.approx(5000, rel=0.05)
    assert box.positions == pytest.approx(affordable_box(en.Recipe(**keys), NODES_IN_A_BOX).cure().positions, abs=1e-15)
    assert RecipeFamily(**keys, strands=9000).for_many_equilibria().boxed().strands == 9000
