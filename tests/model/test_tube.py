"""The tube remembers the state in which it was cured."""

import dataclasses

import numpy as np
import pytest

import entnet_core as en
from entnet_core.solver.certified import CertifiedSolver

LAW = en.GaussianLaw()


@pytest.fixture(scope="module")
def rubber():
    return en.cure("PDMS", "24 kg/mol", strands=60)


def test_swelling_in_steps_is_swelling_at_once_and_drying_undoes_it(tmp_path, rubber):
    rubber.swollen(8).save(tmp_path / "wet.json")
    for wet in (rubber.swollen(2).swollen(4), en.Network.load(tmp_path / "wet.json")):
        assert wet.tube_modulus == pytest.approx(rubber.tube_modulus * (2 + 1 / 2) / 16)
        assert en.shear_modulus(wet.swollen(1 / 8), LAW) == pytest.approx(en.shear_modulus(rubber, LAW), rel=1e-5)
    again = en.Network.from_networkx(rubber.swollen(8).to_networkx())
    assert again.swollen(1 / 8).tube_modulus == pytest.approx(rubber.tube_modulus)


def test_a_swollen_gels_mean_stress_is_the_slope_of_its_energy(rubber):
    less, state, more = (en.relax(rubber.swollen(ratio), LAW, 1) for ratio in (3.99, 4, 4.01))
    slope = (more.energy - less.energy) / (0.02 * np.linalg.det(rubber.box))
    assert state.stress.trace() / 3 == pytest.approx(slope, rel=1e-4)
    assert state.tube_stress[0, 0] > 0


def test_a_second_network_leaves_the_first_ones_tube_alone(rubber):
    first, phantom = rubber.swollen(8), dataclasses.replace(en.Polymer.named("PDMS"), entanglement_modulus=0)
    assert en.cure(phantom, 24_000, concentration=0.5, within=first).tube_modulus == first.tube_modulus
    both = en.cure("PDMS", 24_000, concentration=0.5, within=first)
    assert both.tube.cures[0] == first.tube.cures[0]
    assert 0 < both.tube_modulus - first.tube_modulus < 0.5 * rubber.tube_modulus


def test_the_tube_goes_with_the_chains(rubber):
    assert rubber.dilute(0.98, 0).tube_modulus == 0
    assert rubber.dilute(0.1, 0).tube_modulus == pytest.approx(0.81 * rubber.tube_modulus, rel=0.05)


def test_changing_a_network_solves_nothing(monkeypatch):
    monkeypatch.delattr(CertifiedSolver, "solve")
    first = en.cure("PDMS", 12_000, strands=60).swollen(2).dilute(0.1, 0).with_loading("shear")
    both = en.cure("PDMS", 12_000, concentration=0.3, within=first).scaled(2, 3)
    assert repr(both.tube) == "<Tube of 2 cures>"


def test_a_changed_network_does_not_borrow_the_modulus_of_its_spring_reference(rubber):
    longer = rubber.replace(lengths=2 * rubber.lengths)
    same = longer.replace(tube_modulus=rubber.tube_modulus)
    assert en.shear_modulus(longer, LAW) == pytest.approx(en.shear_modulus(same, LAW))
