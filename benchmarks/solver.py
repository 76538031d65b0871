"""The solver beside itself: the search, the laws, the size, and the start of a process."""

import os
import tempfile
from collections.abc import Iterator

import entnet_core as en
from benchmarks.report import Row, in_new_process, lattice, timed
from entnet_core.solver.certified import CertifiedSolver

FRACTIONS = (0.1, 0.5, 0.9)


def search() -> Iterator[Row]:
    ratios = []
    for network in (lattice(n_y, phi_s).network(notch=True) for n_y in (60, 100) for phi_s in FRACTIONS):
        seconds, critical = timed(en.critical_stretch, network, en.LinearLaw())
        ratios.append(seconds / timed(en.relax, network, en.LinearLaw(), critical.stretch)[0])
    text = f"{min(ratios):.2f}× to {max(ratios):.2f}×"
    yield Row("`critical_stretch` against `relax` at λc, the six lattices", text)


def foams() -> Iterator[Row]:
    ratios, law = [], en.LinearLaw(2)
    for seed in range(60):
        network = en.Strip(en.voronoi(32 + seed % 3 * 24, 8 + seed % 3 * 6, seed)).network(notch=True)
        seconds, critical = timed(en.critical_stretch, network, law)
        ratios.append(seconds / timed(en.relax, network, law, critical.stretch)[0])
    mean, worst = sum(ratios) / len(ratios), max(ratios)
    text = f"{mean:.2f}× on average, {worst:.2f}× at worst"
    yield Row("The same on 60 Voronoi strips", text)


def laws() -> Iterator[Row]:
    def per_iteration(network: en.Network, law: en.Law) -> float:
        seconds, state = timed(CertifiedSolver(network, law).solve, 4.0, repeats=5)
        return seconds / state.iterations

    networks = [lattice(60, phi_s).network(notch=True) for phi_s in FRACTIONS]
    ratios = [per_iteration(n, en.LangevinLaw()) / per_iteration(n, en.LinearLaw()) for n in networks]
    text = f"{min(ratios):.2f}× to {max(ratios):.2f}×"
    yield Row("Langevin against linear law, per iteration, 240 × 60", text)


_SHEAR = """
en.pure_shear(en.SquareLattice.random(16, 4, 0.5, 0), en.LinearLaw())
start, before = time.perf_counter(), peak()
en.pure_shear(en.SquareLattice.random(4 * {0}, {0}, 0.5, 0), en.LinearLaw())
print(time.perf_counter() - start, peak() - before, peak())
"""


def scaling() -> Iterator[Row]:
    """The memory is what the sample adds to a process that has loaded the kernels."""
    small, large = (in_new_process(_SHEAR.format(n_y)) for n_y in (76, 240))
    time, memory, what = large[0] / small[0], large[1] / small[1], "`pure_shear` from 76 to 240 rows"
    yield Row(f"{what}, time", f"{time:.0f}×: {small[0]:.2f} s to {large[0]:.1f} s")
    yield Row(f"{what}, added memory", f"{memory:.1f}×")
    yield Row("The whole process at 960 × 240", f"{large[2] / 1e9:.2f} GB")


def start() -> Iterator[Row]:
    code = "en.relax(en.SquareLattice.random(16, 4, 0.5, 0).network(), en.LinearLaw(), 2)"
    with tempfile.TemporaryDirectory() as cache:
        cold, warm = (
            timed(in_new_process, code, env=os.environ | {"NUMBA_CACHE_DIR": cache}, repeats=n) for n in (1, 3)
        )
    yield Row("A new process to its first solve", f"{warm[0]:.1f} s")
    yield Row("The same with the first compilation", f"{cold[0]:.0f} s")
