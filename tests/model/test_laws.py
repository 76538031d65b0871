import numpy as np
import pytest
from scipy.integrate import quad

import entnet_core as en

STRETCH = np.linspace(1, 4, 300)
FORCE = (STRETCH - 1) + (STRETCH - 1) ** 3
EVERY_LAW = [
    en.LinearLaw(3),
    en.LangevinLaw(),
    en.LangevinLaw(9, 0.5),
    en.PowerLaw(0.5),
    en.TabulatedLaw(STRETCH, FORCE),
]


@pytest.mark.parametrize("law", EVERY_LAW, ids=repr)
def test_energy_is_the_integral_of_a_rising_force(law):
    for stretch in (1.3, law.break_stretch, 2 * law.break_stretch):
        assert law.energy(stretch) == pytest.approx(quad(law.force, 1, stretch, limit=200)[0], rel=1e-7)
    assert (np.diff(law.force(np.linspace(1, 20, 500))) > 0).all()
    assert (law.u_chain, law.break_force) == (law.energy(law.break_stretch), law.force(law.break_stretch))


@pytest.mark.parametrize("law", EVERY_LAW, ids=repr)
def test_a_slack_chain_carries_nothing(law):
    assert law.force([[0, 0.5, 1]]).tolist() == law.energy([[0, 0.5, 1]]).tolist() == [[0, 0, 0]]


def test_langevin_law_has_the_papers_coefficients():
    law, beyond = en.LangevinLaw(), np.array([0, 0.4, 1.5, 3])
    cubic = 0.30263707 * np.polyval([5.93167298 / 6, 2.94667963 / 2, 2.49142637, 2.82843137], beyond)
    assert law.force(3.5 + beyond) == pytest.approx(cubic, rel=1e-7)
    assert law.break_force == pytest.approx(4)
    assert law.u_chain == pytest.approx(3.843541, rel=1e-6)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: en.LinearLaw(1), "break_stretch: 1"),
        (lambda: en.LinearLaw(float("nan")), "break_stretch: nan"),
        (lambda: en.LangevinLaw(beta=1.5), "beta: 1.5"),
        (lambda: en.PowerLaw(0), "exponent: 0"),
        (lambda: en.PowerLaw("3"), "exponent: '3'"),
        (lambda: en.TabulatedLaw([1, 2, 3], [0, 1]), "shapes"),
        (lambda: en.TabulatedLaw([1, 2, 3], [0, np.nan, 2]), "row 1"),
    ],
)
def test_bad_arguments_are_named(make, words):
    with pytest.raises(ValueError, match=words):
        make()


@pytest.mark.parametrize("seed", range(5))
def test_the_fit_sees_through_noise_and_drops_the_snap(seed):
    noisy = FORCE + np.random.default_rng(seed).normal(0, 0.3, len(FORCE))
    law = en.TabulatedLaw([*STRETCH, 4.01, 4.02], [*noisy, 9, 0.1])
    assert law.break_stretch == STRETCH[noisy.argmax()]
    assert np.abs(law.force(STRETCH) - FORCE).max() < 0.3
    assert en.pure_shear(en.SquareLattice.random(32, 8, 0.5, seed), law).notched.gap <= 1e-8


def test_the_unit_of_force_leaves_the_critical_stretch():
    sample = en.SquareLattice.random(32, 8, 0.5, 0)
    newton, nano, giga = (en.pure_shear(sample, en.TabulatedLaw(STRETCH, FORCE * unit)) for unit in (1, 1e-9, 1e9))
    assert [nano.lambda_c, giga.lambda_c] == pytest.approx([newton.lambda_c] * 2, rel=1e-6)
    assert nano.gamma0 == pytest.approx(1e-9 * newton.gamma0, rel=1e-5, abs=0)
