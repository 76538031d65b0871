import tracemalloc

import numpy as np
import pytest
from scipy.integrate import simpson

import entnet_core as en
from entnet_core.experiments.growth import without_chains
from entnet_core.solver.linear import ldl
from tests.support.networks import arguments_of, case

SAMPLES = {
    "foam": (lambda: en.Strip(en.voronoi(24, 6, 1)).network(True), en.LinearLaw(2)),
    "triangular": (
        lambda: en.Strip(en.triangular(20, 4).dilute(0.1, 0).entangle(0.5, 0)).network(True),
        en.LangevinLaw(),
    ),
    "square": (lambda: en.SquareLattice.random(32, 8, 0.8, 0).network(True), en.LinearLaw()),
    "gel": (lambda: en.end_linked(150, entanglements=2, conversion=0.95), en.FreelyJointedLaw()),
    "fixed gel": (lambda: case("gel_entangled").spring_reference(), en.GaussianLaw()),
}


def left_after(network, chains, watched=None):
    watching = network if watched is None else en.Network(**arguments_of(network) | {"watched": watched})
    return without_chains(watching, ~np.isin(np.arange(len(network.chains)), chains))


@pytest.mark.filterwarnings("ignore:chain .* is past breaking at rest")
@pytest.mark.parametrize("name", SAMPLES)
def test_against_tearing_the_slow_way(name):
    network, law = SAMPLES[name][0](), SAMPLES[name][1]
    torn = en.crack_growth(network, law, None, progress=False)
    assert (torn.parted, torn.converged, torn.gap <= 1e-8) == (True, True, True)
    watched, grips = network.watched.copy(), np.ptp(network.pull[network.fixed[:, 1], 1]) if network.box is None else 0
    for n, (stretch, chain, place) in enumerate(zip(torn.stretch, torn.chain, torn.place, strict=True)):
        try:
            slow = en.critical_stretch(left_after(network, torn.chain[:n], watched), law)
        except en.UnbreakableError:
            watched[:] = True
            slow = en.critical_stretch(left_after(network, torn.chain[:n], watched), law)
        assert slow.stretch == pytest.approx(stretch, rel=1e-5)
        nearness = slow.state.chain_stretch[chain - (torn.chain[:n] < chain).sum()] / slow.state.max_stretch
        assert nearness == pytest.approx(1, abs=1e-5)
        force = slow.state.energy_slope / grips if grips else slow.state.nominal_stress
        assert torn.force[n] == pytest.approx(force, rel=1e-3, abs=1e-4 * torn.strength)
        is_near = np.linalg.norm(network.positions - place, axis=1) <= grips / 4 + 1e-9
        watched |= [is_near[nodes].any() for nodes in network.chains]


@pytest.mark.parametrize("name", ["foam", "square", "gel"])
def test_work_and_strength_against_a_fine_quadrature(name):
    network, law = SAMPLES[name][0](), SAMPLES[name][1]
    torn = en.crack_growth(network, law, None, progress=False)
    leads, work, reached = np.flatnonzero(np.diff(torn.avalanche, prepend=-1)), 0, 1
    assert torn.stretch[leads].tolist() == np.unique(np.maximum.accumulate(torn.stretch)).tolist()
    for n in leads:
        left, path = left_after(network, torn.chain[:n]), np.linspace(reached, torn.stretch[n], 13 if n else 81)
        work += simpson([en.relax(left, law, stretch).energy_slope for stretch in path], x=path)
        reached = torn.stretch[n]
    assert (torn.work, torn.strength) == (pytest.approx(work, rel=2e-3), torn.force[leads].max())


def test_breaking_stops_when_uneven_grips_have_parted():
    growth = en.crack_growth(case("foam_1"), en.LinearLaw(2), 100, progress=False)
    assert (len(growth.chain), growth.parted, len(growth.state.network.chains)) == (20, True, 876 - 19)


def test_equal_chains_break_in_their_order():
    torn = en.crack_growth(en.SquareLattice.periodic(8, 4, 0).network(), en.LinearLaw(), 1)
    state = torn.state
    assert torn.chain[0] == np.flatnonzero(state.network.watched & (state.chain_stretch > 4.9999))[0]


def test_one_analysis_serves_every_break_and_memory_stays(monkeypatch):
    network, calls, analyse = en.SquareLattice.random(80, 20, 0.5, 0).network(True), [], ldl.analyse
    monkeypatch.setattr(ldl, "analyse", lambda *given: calls.append(1) or analyse(*given))
    en.crack_growth(network, en.LinearLaw(), 2)
    peaks = []
    for breaks in (3, 20):
        tracemalloc.start()
        assert len(en.crack_growth(network, en.LinearLaw(), breaks, progress=False).chain) == breaks
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert (len(calls), peaks[1] < 1.1 * peaks[0]) == (3, True)


def test_descent_leaves_out_a_broken_chain():
    network, law = SAMPLES["square"][0](), en.LinearLaw()
    rough = en.crack_growth(network, law, 2, solver="descent", progress=False)
    slow = en.critical_stretch(left_after(network, rough.chain[:1]), law, solver="descent")
    assert rough.stretch[1] == pytest.approx(slow.stretch, rel=1e-5)
