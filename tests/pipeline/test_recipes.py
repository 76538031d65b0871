"""Recipes and tensile tests through the workflow: units, liquids, figures and `restore`."""

import numpy as np
import pint_xarray  # noqa: F401
import pytest
import yaml

import entnet_core as en
from tests.support.runs import run, store

pytestmark = pytest.mark.xdist_group("recipes")

RECIPE = {"sample": "recipe", "polymer": "PDMS", "strand_mass": "6 kg/mol", "strands": 150}
FIRST = {"polymer": "PDMS", "strand_mass": "3 kDa", "concentration": 0.3, "strands": 100, "swelling": 4}
STUDIES = {
    "map": RECIPE | {"kind": "bulk", "strand_mass": ["6 kg/mol", 9000], "stoichiometry": [0.2, 0.8, 1], "stretch": 2},
    "grown": RECIPE | {"kind": "crack_growth", "geometry": "whole", "conversion": [0.3, 1], "breaks": 2},
    "pulled": RECIPE | {"kind": "tensile_test", "conversion": [0.3, 1], "peaks": [5, 8], "step": 0.5},
    "double": RECIPE | {"kind": "tensile_test", "concentration": 0.4, "within": FIRST, "stretch": [1, 3, 5, 3]},
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recipes")
    (folder / "config.yaml").write_text(yaml.safe_dump({"studies": STUDIES}))
    run(folder)
    return folder


@pytest.mark.parametrize("name", STUDIES)
def test_every_store_has_units_that_pint_reads_and_figures(folder, name):
    dataset = store(folder, name)
    assert dataset.converged.all()
    assert any(
        not variable.pint.units.dimensionless for variable in dataset.pint.quantify().values() if variable.pint.units
    )
    assert (folder / "results" / "figures" / name / "summary.png").exists()


def test_the_modulus_is_in_pascals_and_a_liquid_has_none(folder):
    dataset = store(folder, "map").squeeze()
    assert not dataset.shear_modulus.sel(stoichiometry=0.2).any()
    assert (dataset.sol_fraction.sel(stoichiometry=0.2) == 1).all()
    found = dataset.shear_modulus.sel(stoichiometry=1, strand_mass=9000).pint.quantify().pint.to("kPa")
    expected = en.shear_modulus(en.cure("PDMS", 9000, strands=150), en.FreelyJointedLaw())
    assert found.pint.magnitude == pytest.approx(expected / 1e3, 1e-6)


def test_a_step_of_a_double_network_is_restored_with_its_breaks(folder):
    dataset = store(folder, "double")
    (_, state), step = en.restore(dataset, step=2), dataset.sel(step=2)
    assert step.broken.item() > 0
    assert set(state.network.component) == {0, 1}
    assert state.nominal_stress == pytest.approx(step.nominal_stress.item(), 1e-3)


def test_cycles_lose_what_is_dissipated(folder):
    dataset = store(folder, "pulled").sel(conversion=1).squeeze()
    assert dataset.cycle_loss.sum().item() == pytest.approx(dataset.dissipated[-1].item(), abs=0)
    assert np.count_nonzero(dataset.stretch == 1) == 3
