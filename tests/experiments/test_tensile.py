"""The tensile test."""

import numpy as np
import pytest

import entnet_core as en
from entnet_core.experiments import testing_machine

LAW = en.FreelyJointedLaw()


def gel(strands=100, seed=0):
    return en.end_linked(strands, 15, entanglements=2, seed=seed)


def test_fine_exact_steps_break_the_chains_that_crack_growth_does():
    strip, law = en.Strip(en.voronoi(12, 5, seed=1)), en.LinearLaw(2)
    torn = en.crack_growth(strip, law, None)
    test = en.tensile_test(strip, law, np.arange(1, 1.01 * torn.stretch.max(), 0.002), exact=True, notch=True)
    assert test.parted
    assert set(np.flatnonzero(test.broken_at >= 0)) == set(torn.chain)
    assert test.work == pytest.approx(torn.work, 0.02)
    assert (test.gap <= 1e-8).all()


def test_the_work_is_the_integral_of_the_stress_and_is_stored_or_dissipated():
    network = gel()
    test = en.tensile_test(network, LAW, np.linspace(1, 7, 160))
    assert test.dissipated[-1] > 0.1 * test.work
    assert test.work == pytest.approx(test.energy[-1] - test.energy[0] + test.dissipated[-1], rel=1e-12)
    assert test.work == pytest.approx(
        np.linalg.det(network.box) * np.trapezoid(test.nominal_stress, test.stretch), 0.03
    )


def test_a_coarse_cycle_that_breaks_nothing_does_no_work():
    test = en.tensile_test(en.cure("PDMS", 24_000, strands=60), LAW, [1, 2, 3, 4, 5, 1])
    assert test.broken[-1] == 0
    assert abs(test.work) < 1e-7 * test.energy.max()


def test_the_strength_does_not_depend_on_the_steps():
    rubber = en.cure("PB", 1500, strands=100)
    fine, *coarse = (en.tensile_test(rubber, None, np.geomspace(1, 12, steps)) for steps in (250, 40, 5))
    assert [test.strength for test in coarse] == pytest.approx([fine.strength] * 2, rel=0.03)
    assert len(coarse[1].stretch) == 5


def test_a_cured_network_knows_its_bond():
    recipe = en.Recipe("PDMS", 3000, strands=80)
    given, unsaid = (en.tensile_test(recipe.cure(), law, [1, 20]) for law in (recipe.law(), LAW))
    assert unsaid.strength == given.strength > 1e8
    assert en.Material(recipe.cure(), progress=False).limit() == en.Material(recipe, progress=False).limit()


def test_a_test_in_which_nothing_broke_has_no_strength():
    assert np.isnan(en.tensile_test(gel(), LAW, [1, 0.8, 1.5]).strength)


def test_a_biaxial_stress_is_what_one_load_cell_reads():
    box = gel().with_loading("biaxial")
    test, state = en.tensile_test(box, LAW, [1.5]), en.relax(box, LAW, 1.5)
    load_cells = (state.stress.diagonal()[:2] - state.stress[2, 2]) / 1.5
    assert test.nominal_stress[0] == pytest.approx(load_cells.mean(), 1e-6)


@pytest.mark.parametrize("kind", ["bulk", "tensile_test"])
def test_the_default_study_stores_a_stress(kind):
    assert en.run_study(kind=kind, strands=100, stretch=[1, 2], progress=False).nominal_stress.max() > 0


def test_a_slack_law_on_coils_says_that_nothing_pulls():
    with pytest.warns(en.AssumptionWarning, match="slack.*the tube’s alone"):
        en.shear_modulus(en.cure("PDMS", 6000, strands=60), en.LinearLaw())
    with pytest.warns(en.AssumptionWarning, match="1 of 1 samples.*LinearLaw is slack"):
        en.run_study(kind="bulk", strands=200, law="linear", progress=False)


def test_a_strip_of_an_entangled_rubber_is_not_the_material():
    with pytest.warns(en.AssumptionWarning, match="not the material"):
        en.Strip(en.cure("PDMS", 6000, strands=60).replace(composition=None))


def test_reloading_retraces_unloading():
    network, up, down = gel(), np.linspace(1, 7, 25), np.linspace(6.9, 1, 12)
    test = en.tensile_test(network, LAW, [*up, *down, *(1 + 1e-7) * down[::-1]])  # nudged, so that each is solved anew
    loading, unloading, reloading = np.split(test.nominal_stress, [25, 37])
    assert reloading[::-1] == pytest.approx(unloading, rel=1e-3, abs=1e-5)
    assert test.broken[24] == test.broken[-1] > 0
    assert unloading[4] < 0.9 * np.interp(down[4], up, loading)
    assert test.cycle_loss == pytest.approx([test.dissipated[-1], 0])


def test_the_default_has_the_exact_strength():
    quick, exact = (en.tensile_test(gel(300), LAW, 1.01 ** np.arange(140, 215), exact=one) for one in (False, True))
    assert quick.strength == pytest.approx(exact.strength, 0.03)
    assert quick.nominal_stress[-1] < 0.9 * quick.strength
    assert (quick.gap <= 1e-8).all()


def test_a_parted_rubber_has_no_stress_not_even_its_tube():
    test = en.tensile_test(en.cure("PDMS", 6000, strands=60), LAW, [2, 60, 70, 2])
    assert test.parted
    assert list(test.nominal_stress > 0) == [True, False, False, False]


@pytest.mark.parametrize(
    ("steps", "cause"), [([], "empty"), ([1, -2], "stretch"), ([1, np.nan], "stretch"), (range(1, 10**9), "limit")]
)
def test_bad_steps_are_refused(steps, cause):
    with pytest.raises(ValueError, match=cause):
        en.tensile_test(gel(), LAW, steps)


def test_ctrl_c_leaves_the_steps_so_far(monkeypatch):
    go_to = testing_machine.TestingMachine.go_to

    def interrupted(self, stretch):
        if stretch > 3:
            raise KeyboardInterrupt
        return go_to(self, stretch)

    expected = en.tensile_test(gel(), LAW, [1, 2, 3])
    monkeypatch.setattr(testing_machine.TestingMachine, "go_to", interrupted)
    with pytest.raises(KeyboardInterrupt, match="after 3 steps") as caught:
        en.tensile_test(gel(), LAW, [1, 2, 3, 4])
    assert np.array_equal(caught.value.test.nominal_stress, expected.nominal_stress)


def test_the_swollen_first_network_breaks_first():
    first = en.cure("PEO", 3000, strands=150, concentration=0.3).swollen(8)
    test = en.tensile_test(en.cure("PEO", 30_000, concentration=0.15, within=first), LAW, np.linspace(1, 5, 9))
    assert test.broken_share[-1, 0] > 0.05
    assert test.broken_share[-1, 1] == 0


def test_a_highly_entangled_gel_is_proven_while_it_falls_apart():
    """Each broken chain leaves a dozen hooks behind, which glide freely."""
    test = en.tensile_test(
        en.cure("PEO", 30_000, strands=300, concentration=0.3, seed=1), LAW, 1.05 ** np.arange(50, 66)
    )
    assert test.broken[-1] > 40
    assert test.converged
