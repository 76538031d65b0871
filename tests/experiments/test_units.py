"""Every experiment gives the same answer in metres and newtons as in Kuhn lengths and kT."""

import numpy as np
import pytest

import entnet_core as en

LAW, PDMS = en.FreelyJointedLaw(), en.Polymer.named("PDMS")
LENGTH, FORCE = PDMS.kuhn_length, PDMS.force
STRESS, ENERGY = FORCE / LENGTH**2, FORCE * LENGTH


def relaxed(network, **options):
    state = en.relax(network, LAW, 2, **options)
    assert state.certified
    return [(state.energy, ENERGY), (state.nominal_stress, STRESS), (np.trace(state.stress), STRESS)]


def modulus(network):
    return [(en.shear_modulus(network, LAW), STRESS)]


def first_break(network):
    return [(en.critical_stretch(network, LAW, search).stretch, 1) for search in ("newton", "bisection")]


def fracture(network):
    test = en.pure_shear(en.Strip(network.replace(composition=None), (2, 1, 1)), LAW)
    return [(test.lambda_c, 1), (test.gamma0, FORCE / LENGTH)]


def elasticity(network):
    test = en.elasticity(en.Strip(network.replace(composition=None)), LAW, [2])
    return [(test.lambda_f, 1), (test.strength, STRESS), (test.modulus, STRESS)]


def tearing(network):
    torn = en.crack_growth(en.Strip(network.replace(composition=None), (2, 1, 1)), LAW, 4)
    return [(torn.stretch, 1), (torn.chain, 1), (torn.place, LENGTH), (torn.work, ENERGY)]


def tensile(network):
    test = en.tensile_test(network, LAW, np.linspace(1, 9, 9), exact=True)
    assert test.broken[-1] > 0
    return [(test.strength, STRESS), (test.broken_at, 1), (test.work, ENERGY), (test.dissipated, ENERGY)]


@pytest.mark.filterwarnings("ignore:.*not the material")
@pytest.mark.parametrize("experiment", [relaxed, modulus, first_break, fracture, elasticity, tearing, tensile])
def test_the_scale_does_not_matter(experiment):
    rubber = en.cure(PDMS, 6000, strands=120)
    plain = rubber.scaled(1 / LENGTH, 1 / FORCE)
    for (in_si, unit), (expected, _) in zip(experiment(rubber), experiment(plain), strict=True):
        assert in_si / unit == pytest.approx(expected, 1e-4)
