"""Recipes as chemists write them, and their swelling."""

import dataclasses

import numpy as np
import pytest
from scipy.optimize import brentq

import entnet_core as en

PEO = en.Polymer.named("PEO")
GEL = en.Recipe("PEG", star_mass="10 kg/mol", linking="stars", concentration="60 g/L", temperature="25 °C", strands=400)
WATER = en.Solvent(0.426, 1.807e-5)


@pytest.mark.parametrize(
    ("text", "fraction"), [("60 g/L", 60 / 1060), ("6 %w/v", 60 / 1060), ("6 wt%", 6 / 1060 / (6 / 1060 + 94 / 997))]
)
def test_concentrations(text, fraction):
    assert GEL.replace(concentration=text).concentration == pytest.approx(fraction, rel=2e-3)


def test_a_bare_per_cent_is_refused_with_the_choices():
    with pytest.raises(ValueError, match=r"wt%.*w/v"):
        GEL.replace(concentration="6%")


def test_a_temperature_sets_kt_and_keeps_the_entanglements():
    cool, warm = (GEL.replace(temperature=kelvin).cure() for kelvin in (298, 353))
    assert cool.entangled.sum() == warm.entangled.sum() > 0
    moduli = [en.shear_modulus(gel, en.GaussianLaw()) for gel in (cool, warm)]
    assert moduli[0] / moduli[1] == pytest.approx(298 / 353)


def test_a_star_is_two_strands():
    assert np.array_equal(GEL.cure().positions, GEL.replace(star_mass=None, strand_mass=5000).cure().positions)


def test_a_blend_is_by_moles():
    lengths = en.cure("PDMS", {1100: 0.9, 18_500: 0.1}, strands=2000).chain_length
    assert lengths.max() / lengths.min() == pytest.approx(18_500 / 1100)
    assert np.mean(lengths > 2 * lengths.min()) == pytest.approx(0.1, abs=0.02)


def test_a_radical_cures_strands_lose_their_shortest_to_rings():
    keys = {"linking": "radical", "monomers_per_crosslinker": 300, "efficiency": 0.5, "concentration": 0.1}
    gel, polymer = en.cure("polyacrylamide", strands=3000, **keys), en.Polymer.named("polyacrylamide")
    monomers = gel.chain_length / polymer.kuhn_length * polymer.kuhn_mass / polymer.monomer_mass
    assert (monomers.mean(), monomers.std()) == pytest.approx((300, 300 * 0.5**0.5), rel=0.1)


@pytest.mark.parametrize("chi", [0, 0.45, 0.7])
def test_flory_and_rehner(chi):
    phantom = GEL.replace(polymer=dataclasses.replace(PEO, entanglement_modulus=0), strand_mass=None, conversion=0.7)
    gel = phantom.cure()
    modulus, cured = en.shear_modulus(gel, en.GaussianLaw()), phantom.concentration * (1 - gel.composition.sol_fraction)

    def excess(ratio):
        polymer = cured / ratio
        pressure = -8.314462 * 298.15 / 1.8e-5 * (np.log(1 - polymer) + polymer + chi * polymer**2)
        return pressure - modulus * ratio ** (-1 / 3)

    found = en.swelling_ratio(phantom, en.Solvent(chi, 1.8e-5), law=en.GaussianLaw(10))
    assert found == pytest.approx(brentq(excess, 1.001 * cured, 1e3), rel=1e-4)


def test_stiffening_strands_swell_less():
    laws = en.GaussianLaw(), en.FreelyJointedLaw(), en.WormLikeLaw()
    gaussian, jointed, worm_like = (en.swelling_ratio(GEL, "Water", law=law) for law in laws)
    assert gaussian > jointed > worm_like > 1


@pytest.mark.parametrize("chi", [2, 100])
def test_a_poor_solvent_dries_no_further_than_to_the_polymer(chi):
    dry = GEL.cure().volume_fraction
    assert dry <= en.swelling_ratio(GEL, en.Solvent(chi, 1.8e-5)) < 1.1 * dry


def test_what_is_unknown_is_refused_or_warned_of():
    with pytest.raises(ValueError, match=r"PEO in 'toluene'. Give Solvent\(chi, molar_volume\)"):
        en.swelling_ratio(GEL, "toluene")
    with pytest.raises(ValueError, match="needs a polymer's law"):
        en.swelling_ratio(GEL, WATER, law=en.LinearLaw())
    with pytest.raises(ValueError, match="m³/mol"):
        en.Solvent(0.4, 18)
    with pytest.warns(en.AssumptionWarning, match="353 K"):
        en.swelling_ratio(GEL.replace(temperature=353), "water")


def test_the_new_keys_are_axes():
    keys = {"kind": "bulk", "sample": "recipe", "polymer": "PEG", "linking": "stars", "strands": 100, "stretch": 2}
    axes = {"star_mass": ["10 kg/mol", 20_000], "concentration": ["60 g/L", 0.1], "temperature": ["25 °C", 305]}
    store = en.run_study(solvent=["water", dataclasses.asdict(WATER)], progress=False, **keys, **axes)
    first = store.swelling_ratio.isel(dict.fromkeys(axes, 0)).squeeze()
    assert first.values == pytest.approx([en.swelling_ratio(GEL.replace(strands=100), WATER)] * 2)
    assert set(store.swelling_ratio.squeeze().dims) == {*axes, "solvent"}
    with pytest.raises(ValueError, match="in place of `swelling`"):
        en.run_study(solvent="water", swelling=2, strand_mass=5000, **keys)
