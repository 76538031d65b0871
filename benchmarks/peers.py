"""entnet beside Clarabel, QDLDL, dgemm and the paper's descent."""

from collections.abc import Iterator, Sequence
from statistics import geometric_mean

import numpy as np
import qdldl
import scipy.sparse as sp

import entnet_core as en
from benchmarks.conic import solve_conic
from benchmarks.report import Row, in_new_process, lattice, timed
from entnet_core.solver.certified import CertifiedSolver
from entnet_core.solver.linear.analysis import Fronts
from entnet_core.solver.linear.direct import Direct
from entnet_core.solver.linear.entries import matrix_entries

METHODS = ("qdldl", "faer")
SLAB = 120, 32, 8


def _against_clarabel(network: en.Network, methods: Sequence[str]) -> tuple[float, str]:
    """At λc. Our time includes the ordering; Clarabel's is by its own clock, with the fastest of `methods`."""
    stretch = en.critical_stretch(network, en.LinearLaw()).stretch
    seconds, state = timed(en.relax, network, en.LinearLaw(), stretch)
    peers = {method: solve_conic(network, stretch, method=method, lean=True) for method in methods}
    method, peer = min(peers.items(), key=lambda entry: entry[1].seconds)
    if not state.certified or abs(peer.energy / state.energy - 1) > 1e-6:
        raise RuntimeError(f"the answers differ: {state.energy} against Clarabel's {peer.energy} ({peer.status})")
    ratio = peer.seconds / seconds
    return ratio, f"{ratio:.1f}× faster: {seconds:.2f} s against {peer.seconds:.1f} s ({method})"


def clarabel() -> Iterator[Row]:
    ratios = []
    for n_y in (60, 100):
        for phi_s in (0.1, 0.5, 0.9):
            ratio, text = _against_clarabel(lattice(n_y, phi_s).network(notch=True), METHODS)
            ratios.append(ratio)
            yield Row(f"Against Clarabel, {4 * n_y} × {n_y}, φs = {phi_s}", text)
    mean = geometric_mean(ratios)
    yield Row("Against Clarabel, geometric mean", f"{mean:.1f}× faster")


def slab() -> Iterator[Row]:
    """Fronts are large in 3D, so only Clarabel's supernodal solver is run. With QDLDL it takes far longer."""
    network = en.DiamondLattice.random(*SLAB, 0.5, 0).network(notch=True)
    _, text = _against_clarabel(network, ["faer"])
    yield Row(f"Against Clarabel, diamond slab of {len(network.positions):,} nodes, φs = 0.5", text)
    (peak,) = in_new_process(f"en.pure_shear(en.DiamondLattice.random(*{SLAB}, 0.5, 0), en.LinearLaw()); print(peak())")
    yield Row("Memory of `pure_shear` on that slab", f"{peak / 1e9:.2f} GB")


def factorisation() -> Iterator[Row]:
    """Both sides factor the last matrix of a solve again, after their own ordering and analysis."""
    square = np.random.default_rng(0).random((2000, 2000))
    dgemm = 2 * len(square) ** 3 / timed(np.matmul, square, square)[0]
    for name, sample in (("400 × 100", lattice(100, 0.5)), ("the slab", en.DiamondLattice.random(*SLAB, 0.5, 0))):
        solver = CertifiedSolver(sample.network(notch=True), en.LinearLaw())
        solver.solve(3)
        linear, values = solver.system.linear, solver.system.values.ravel()
        assert isinstance(linear, Direct)
        seconds, _ = timed(linear.factorisation.factor, values, linear.diagonal, repeats=9)
        size = linear.problem.unknowns
        listed = matrix_entries(linear.problem, np.array([0, size]))
        entries = sp.csc_matrix((listed.of(values), (listed.row, listed.column)), (size, size))
        upper = sp.csc_matrix(entries + sp.diags(linear.diagonal[:-1]))
        peer, _ = timed(qdldl.Solver(upper, upper=True).update, upper, upper=True)
        rate = _flops(linear.factorisation._fronts) / seconds
        text = f"{peer / seconds:.1f}× faster: {1000 * seconds:.0f} ms against {1000 * peer:.0f} ms"
        yield Row(f"Factorisation against QDLDL, {name}", text)
        yield Row(f"Its rate, {name}", f"{rate / dgemm:.0%} of `dgemm`: {rate / 1e9:.0f} of {dgemm / 1e9:.0f} GFLOP/s")


def _flops(fronts: Fronts) -> float:
    """The arithmetic of one factorisation: a pivot with c entries to its right costs c(c + 1)."""
    border = np.diff(fronts.border_start).astype(float)
    size = border + np.diff(fronts.start)
    return float(((size**3 - size) - (border**3 - border)).sum() / 3)


def descent() -> Iterator[Row]:
    for phi_s in (0.1, 0.5, 0.9):
        network = lattice(20, phi_s).network(notch=True)
        en.relax(network, en.LinearLaw(), 1, solver="descent")
        seconds, exact = timed(en.critical_stretch, network, en.LinearLaw())
        peer, rough = timed(en.critical_stretch, network, en.LinearLaw(), solver="descent", repeats=1)
        text = f"{peer / seconds:.0f}× faster; descent's λc is off by {rough.stretch / exact.stretch - 1:+.2%}"
        yield Row(f"λc against descent with bisection, 80 × 20, φs = {phi_s}", text)
