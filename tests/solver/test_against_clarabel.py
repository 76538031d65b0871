"""An independent formulation, solved by an independent solver."""

import numpy as np
import pytest

import entnet_core as en
from benchmarks.conic import solve_conic
from tests.support.networks import ROOT, tangle

NETWORKS = {
    "square": lambda seed: en.SquareLattice.random(32, 8, 0.2 + 0.25 * seed, seed).network(notch=True),
    "mirrored": lambda seed: en.SquareLattice.random(32, 8, 0.6, seed, orientation="mirrored").network(notch=True),
    "rings": lambda seed: en.SquareLattice.random(32, 8, 0.9, seed, orientation="random").network(notch=True),
    "diamond": lambda seed: en.DiamondLattice.random(12, 8, 3, 0.2 + 0.25 * seed, seed).network(notch=True),
    "own 2D": tangle,
    "own 3D": lambda seed: tangle(seed, 3),
}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", NETWORKS)
def test_equilibrium_and_critical_stretch(kind, seed):
    network = NETWORKS[kind](seed)
    critical = en.critical_stretch(network, en.LinearLaw())
    peer = solve_conic(network, critical.stretch, tolerance=1e-10, lean=seed % 2 == 1)
    assert critical.state.energy == pytest.approx(peer.energy, rel=1e-7)
    assert peer.chain_stretch[network.watched].max() == pytest.approx(5, abs=1e-4)
    assert critical.state.tension == pytest.approx(np.maximum(peer.chain_stretch - 1, 0), abs=2e-3)


@pytest.mark.parametrize("exponent", [0.5, 2, 3])
def test_power_laws(exponent):
    network = NETWORKS["square"](1)
    peer = solve_conic(network, 2.5, exponent)
    assert en.relax(network, en.PowerLaw(exponent), 2.5).energy == pytest.approx(peer.energy, rel=1e-6)


@pytest.mark.parametrize(
    "law", [en.LangevinLaw(), en.TabulatedLaw.from_file(ROOT / "examples" / "fibre.csv")], ids=repr
)
def test_curved_laws_against_a_fine_broken_line(law):
    network = en.SquareLattice.random(16, 6, 0.5, 2).network(notch=True)
    state = en.critical_stretch(network, law).state
    strains = np.linspace(0, state.chain_stretch.max() - 0.99, 300)
    peer = solve_conic(network, state.stretch, hinges=(strains[:-1], np.diff(law.force(1 + strains)) / strains[1]))
    # The chords of 300 pieces lie above the curve by about a part in 10⁵.
    assert state.energy == pytest.approx(peer.energy, rel=1e-4)
    assert peer.chain_stretch[network.watched].max() == pytest.approx(law.break_stretch, rel=1e-4)


@pytest.mark.parametrize("kind", ["square", "rings", "diamond", "own 2D"])
def test_every_break_of_a_growing_crack(kind):
    network = NETWORKS[kind](1)
    growth = en.crack_growth(network, en.LinearLaw(), 4)
    assert len(growth.chain) == 4
    for n, (stretch, broken) in enumerate(zip(growth.stretch, growth.chain, strict=True)):
        left = np.setdiff1d(np.arange(len(network.chains)), growth.chain[:n])
        rest = en.Network(network.positions, [network.chains[k] for k in left], network.fixed, network.pull)
        peer = solve_conic(rest, stretch, tolerance=1e-10).chain_stretch
        assert [peer[network.watched[left]].max(), peer[left == broken].item()] == pytest.approx([5, 5], abs=1e-4)
