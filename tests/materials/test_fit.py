"""From curves back to a recipe."""

import dataclasses

import numpy as np
import pytest

import entnet_core as en

STRETCH = np.linspace(1.05, 3, 20)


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
