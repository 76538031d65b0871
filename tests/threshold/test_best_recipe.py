"""From a modulus to the recipe with the highest threshold."""

import pytest

import entnet_core as en

GEL = en.Recipe("PEG", star_mass="10 kg/mol", concentration="60 g/L", conversion=0.9)
BOUNDS = {"star_mass": ("8 kg/mol", "16 kg/mol"), "concentration": ("50 g/L", "120 g/L")}


def test_the_best_has_the_modulus_and_the_longest_strands():
    best = en.find_recipe(GEL, BOUNDS, young_modulus="40 kPa", seeds=1, progress=False)
    assert 3 * en.shear_modulus(best.recipe.cure(seed=5)) == pytest.approx(40e3, rel=0.05)
    assert best.recipe.star_mass > 11e3
    trials = best.to_dataset()
    assert trials.gamma0.count() <= 3
    assert trials.gamma0.max() == best.threshold.gamma0
    assert best.plot().get_xlabel()


def test_a_modulus_out_of_reach_is_refused_with_the_range():
    with pytest.raises(ValueError, match=r"out of reach. These bounds allow from [\d.]+ to [\d.]+ kPa"):
        en.find_recipe(GEL, {"concentration": BOUNDS["concentration"]}, young_modulus="5 MPa", progress=False)
