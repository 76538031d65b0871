"""Each result presents itself."""

import json

import matplotlib.pyplot as plt
import pytest

import entnet_core as en

LATTICE, SPRING = en.SquareLattice.random(16, 4, 0.5, 0), en.LinearLaw()
RUBBER = en.Recipe("PDMS", 3000, strands=100)
RESULTS = {
    "fracture": lambda: en.pure_shear(LATTICE, SPRING),
    "elasticity": lambda: en.elasticity(LATTICE, SPRING, [1, 2]),
    "crack_opening": lambda: en.crack_opening(LATTICE, SPRING, [1.5, 2]),
    "crack_growth": lambda: en.crack_growth(LATTICE.network(notch=True), SPRING, 2),
    "tensile_test": lambda: en.tensile_test(RUBBER.cure(), RUBBER.law(), [1, 2, 6]),
    "material": lambda: en.Material(RUBBER, progress=False),
    "topology": lambda: en.primitive_paths(en.Beads([[0, 0, 0], [1, 0, 0], [1, 1, 1]], [[0, 1], [1, 2]])),
}


@pytest.mark.parametrize("kind", RESULTS)
def test_a_result_has_its_dataset_and_its_figure(kind):
    result = RESULTS[kind]()
    dataset = result.to_dataset()
    assert dataset.attrs["entnet_version"] == en.__version__
    assert all({"long_name", "units"} <= set(variable.attrs) for variable in dataset.data_vars.values())
    if kind in ("tensile_test", "material"):
        assert en.Recipe(**json.loads(dataset.attrs["recipe"])) == result.recipe == RUBBER
    assert result.plot().has_data()
    plt.close("all")


def test_a_study_stores_what_its_result_presents():
    stored = en.run_study(kind="fracture", phi_s=0.5, N_y=4, progress=False).squeeze()
    for name, variable in RESULTS["fracture"]().to_dataset().data_vars.items():
        assert stored[name].values == pytest.approx(variable.values, nan_ok=True)
        assert stored[name].attrs == variable.attrs
