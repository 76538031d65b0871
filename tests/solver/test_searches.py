import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import entnet_core as en
from entnet_core.solver.brackets import Trials, by_secants
from entnet_core.solver.certified import CertifiedSolver
from entnet_core.solver.conic.interior_point import InteriorPoint
from tests.support.networks import LAWS, arguments_of, case, lattices, laws

NETWORK = en.SquareLattice.random(32, 8, 0.5, 0).network(notch=True)


@given(lattices, laws)
def test_both_searches_agree(sample, law):
    network = sample.network(notch=True)
    newton, bisection = (en.critical_stretch(network, law, search) for search in ("newton", "bisection"))
    assert newton.stretch == pytest.approx(bisection.stretch, rel=1e-6)
    assert newton.state.chain_stretch[newton.chain] == pytest.approx(law.break_stretch, rel=1e-6)
    assert network.watched[newton.chain]


@pytest.mark.parametrize("law", [en.FreelyJointedLaw(), en.WormLikeLaw()], ids=repr)
def test_a_search_in_a_gel_of_stiffening_strands_needs_no_fallback(law):
    for seed in range(3):
        assert CertifiedSolver(en.end_linked(200, entanglements=2, seed=seed), law).search(2.0).certified


def test_a_stretch_that_rests_between_moves_ends_at_the_same_place(monkeypatch):
    rests, may_rest = [], InteriorPoint._may_rest
    monkeypatch.setattr(InteriorPoint, "_may_rest", lambda *known: rests.append(may_rest(*known)) or rests[-1])
    resting = en.critical_stretch(NETWORK, en.LinearLaw()).stretch
    monkeypatch.setattr(InteriorPoint, "_may_rest", lambda *_: False)
    assert any(rests)
    assert resting == pytest.approx(en.critical_stretch(NETWORK, en.LinearLaw()).stretch, rel=2e-7)


def test_bisection_takes_a_tolerance():
    exact = en.critical_stretch(NETWORK, en.LinearLaw()).stretch
    assert 1e-5 < abs(en.critical_stretch(NETWORK, en.LinearLaw(), "bisection", tolerance=0.1).stretch - exact) < 0.1


@pytest.mark.parametrize("search", ["newton", "bisection"])
@pytest.mark.parametrize("change", [{"pull": np.zeros((256, 2))}, {"watched": np.zeros(len(NETWORK.chains), bool)}])
def test_a_network_that_cannot_break_says_so(search, change):
    parts = {name: getattr(NETWORK, name) for name in ("positions", "chains", "fixed", "pull")}
    with pytest.raises(en.UnbreakableError, match=next(iter(change))):
        en.critical_stretch(en.Network(**parts | change), en.LinearLaw(), search)


@pytest.mark.parametrize("law", LAWS)
def test_descent_comes_close_and_claims_no_proof(law):
    exact, state = en.relax(NETWORK, LAWS[law], 2), en.relax(NETWORK, LAWS[law], 2, solver="descent")
    assert exact.energy * (1 - 1e-8) <= state.energy <= exact.energy * 1.001
    assert (state.certified, np.isnan(state.gap)) == (False, True)


def test_only_descent_lets_chains_push_back():
    bar = en.Network([[0, 0], [0, 2]], [[0, 1]], np.ones((2, 2), bool), [[0, 0], [0, 2]])
    assert en.relax(bar, en.LinearLaw(), 0.5, solver="descent", push_back=True).tension == pytest.approx([-0.5])
    assert en.relax(bar, en.LinearLaw(), 0.5).energy == 0
    with pytest.raises(ValueError, match="push_back"):
        en.relax(bar, en.LinearLaw(), 0.5, push_back=True)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: en.relax(NETWORK, en.LinearLaw(), float("nan")), "stretch: nan"),
        (lambda: en.relax(NETWORK, "linear", 2), "law: 'linear'"),
        (lambda: en.relax("net.json", en.LinearLaw(), 2), "not a Network"),
        (lambda: en.critical_stretch(NETWORK, en.LinearLaw(), "bisect"), "bisection"),
        (lambda: en.pure_shear(NETWORK, en.LinearLaw()), "not a lattice"),
        (lambda: en.crack_growth(NETWORK, en.LinearLaw(), 0), "breaks: 0"),
    ],
)
def test_bad_arguments_are_named(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_a_pivot_lost_to_rounding_does_not_stall_the_search():
    """Locked nodes that slide freely as a cluster give this sample pivots 18 orders of magnitude apart."""
    network = en.SquareLattice.random(400, 100, 0.99, 21).network(notch=True)
    state = CertifiedSolver(network, en.LangevinLaw()).search(3.0)
    assert (state.certified, state.stretch) == (True, pytest.approx(5.100396, rel=1e-6))


@pytest.mark.parametrize(("name", "expected"), [("foam_1", 1.577773), ("foam_2", 1.672448), ("foam_3", 1.716781)])
def test_a_foams_tiny_segments_do_not_mislead_the_search(name, expected):
    critical = en.critical_stretch(case(name), en.LinearLaw(2))
    assert critical.stretch == pytest.approx(expected, rel=1e-6)
    assert critical.state.iterations <= 2.5 * en.relax(case(name), en.LinearLaw(2), expected).iterations


@pytest.mark.parametrize("guess", [1.05, 2, 9])
@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("network", [NETWORK, case("foam_2")], ids=repr)
def test_the_fallback_needs_few_trials(network, law, guess, monkeypatch):
    trials, tried = Trials(CertifiedSolver(network, LAWS[law])), []
    at = trials.at
    monkeypatch.setattr(trials, "at", lambda stretch, warm=False: tried.append(stretch) or at(stretch, warm))
    state = by_secants(trials, guess, 1e-6)
    assert (state.certified, state.stretch) == (
        True,
        pytest.approx(en.critical_stretch(network, LAWS[law]).stretch, 1e-6),
    )
    assert len(tried) <= 10


@given(lattices, st.floats(2, 150), st.sampled_from([0.1, 0.2, 0.3]))
def test_a_very_soft_law_reaches_its_gap(sample, stretch, exponent):
    state = en.relax(sample.network(notch=True), en.PowerLaw(exponent), stretch)
    assert (state.certified, state.iterations < 50) == (True, True)


@pytest.mark.parametrize("law", [en.LinearLaw(), en.PowerLaw(3)], ids=repr)
@pytest.mark.parametrize("seed", [0, 10])
def test_chains_of_very_uneven_stiffness_reach_their_gap(seed, law):
    lattice = en.SquareLattice.random(32, 10, 0.7, seed).network(notch=True)
    stiffness = 10 ** np.random.default_rng(seed).uniform(-2, 2, len(lattice.chains))
    state = en.relax(en.Network(**arguments_of(lattice) | {"stiffness": stiffness}), law, 1.01)
    assert (state.certified, state.iterations < 30) == (True, True)
