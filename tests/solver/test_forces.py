"""A certificate vouches for the forces too."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import entnet_core as en
from entnet_core.solver.certified import CertifiedSolver
from entnet_core.solver.descent import MomentumDescent
from entnet_core.solver.linear.direct import Direct
from entnet_core.solver.linear.iterative import Iterative
from tests.support.networks import laws, seeds, tangle

networks = st.one_of(
    st.builds(en.triangular(6, 4).dilute, st.floats(0.2, 0.6), seeds),
    st.builds(en.honeycomb(5, 3).dilute, st.floats(0, 0.1), seeds),
    st.builds(en.kagome(6, 4).entangle, st.floats(0, 1), seeds),
    st.builds(en.voronoi, st.just(6), st.just(6), seeds),
    st.builds(tangle, seeds),
    st.builds(en.end_linked, st.just(60), conversion=st.floats(0.4, 1), entanglements=st.integers(0, 2), seed=seeds),
)
stretches = st.one_of(st.floats(0.7, 2), st.floats(-9, -1).map(lambda power: 1 + 10**power))
SOLVERS = {
    "factorisation": lambda network, law: CertifiedSolver(network, law, linear=Direct),
    "conjugate gradients": lambda network, law: CertifiedSolver(network, law, linear=Iterative),
    "descent": MomentumDescent,
}


def overpull(state):
    allowed = state.network.stiffness * state.law.force(state.chain_stretch)
    excess = np.linalg.norm(state.segment_force, axis=1) - allowed[state.network.chains.owner]
    return excess.max() / max(allowed.max(), state.network.stiffness.min())


@pytest.mark.parametrize("solver", SOLVERS)
@settings(max_examples=60)
@given(network=networks, law=st.one_of(laws, st.just(en.FreelyJointedLaw())), stretch=stretches)
def test_no_segment_pulls_harder_than_its_law_allows(solver, network, law, stretch):
    state = SOLVERS[solver](network, law).solve(stretch)
    assert state.certified == (solver != "descent")
    assert overpull(state) <= 1e-4


@pytest.mark.filterwarnings("ignore:.*span")
@pytest.mark.parametrize(("length", "force"), [(1, 1), (1e-9, 1e-12)])
def test_a_slack_network_has_no_force_and_no_modulus(length, force):
    network = en.triangular(6, 4).dilute(0.45, 2).scaled(length, force)
    state = en.relax(network, en.LinearLaw(), 1.05)
    assert (state.certified, state.energy, np.abs(state.segment_force).max()) == (True, 0, 0)
    assert en.shear_modulus(network, en.LinearLaw()) == 0


@given(seeds)
def test_a_search_proves_its_forces_too(seed):
    state = en.critical_stretch(en.Strip(en.voronoi(16, 6, seed)).network(notch=True), en.LinearLaw(1.2)).state
    assert state.certified
    assert overpull(state) <= 1e-4
