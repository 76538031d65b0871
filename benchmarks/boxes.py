"""Polymer networks: building, reading and solving them, beside Clarabel, our factorisation and pylimer-tools."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

import numpy as np

import entnet_core as en
from benchmarks.conic import solve_conic
from benchmarks.report import Row, in_new_process, timed
from entnet_core.solver.certified import CertifiedSolver
from entnet_core.solver.linear.direct import Direct

LAW = en.GaussianLaw()

_LARGE = """
en.relax(en.end_linked(4000, entanglements=2), en.GaussianLaw(), 2)
start = time.perf_counter()
gel = en.end_linked({strands}, entanglements=2)
built = time.perf_counter()
assert en.relax(gel, en.GaussianLaw(), 2).certified
print(built - start, time.perf_counter() - built, peak())
"""


def gels() -> Iterator[Row]:
    """Gaussian strands of 20 bonds with 2 entanglements each, at λ = 2."""
    small, middle = (en.end_linked(strands, entanglements=2) for strands in (1000, 10_000))
    seconds, state = timed(en.relax, small, LAW, 2, repeats=5)
    peer = min(
        (solve_conic(small, 2, method=method, gaussian=True) for method in ("qdldl", "faer")), key=lambda s: s.seconds
    )
    _agree(state.energy, peer.energy)
    text = f"{peer.seconds / seconds:.1f}× faster: {seconds:.2f} s against {peer.seconds:.1f} s"
    yield Row("1,000 entangled strands, against Clarabel", text)
    seconds, state = timed(en.relax, middle, LAW, 2)
    factored, exact = timed(lambda: CertifiedSolver(middle, LAW, linear=Direct).solve(2.0), repeats=1)
    _agree(state.energy, exact.energy)
    text = f"{factored / seconds:.0f}× faster: {seconds:.2f} s against {factored:.0f} s"
    yield Row("10,000 entangled strands, against our factorisation", text)
    searching, _ = timed(en.critical_stretch, middle, LAW, repeats=1)
    yield Row("Their `critical_stretch`", f"{searching:.1f} s")


def large_gel() -> Iterator[Row]:
    for strands in (100_000, 1_000_000):
        building, solving, peak = in_new_process(_LARGE.format(strands=strands))
        text = f"{building:.0f} s to build and {solving:.0f} s to prove, in {peak / 1e9:.1f} GB"
        yield Row(f"{strands:,} entangled strands", text)


def phantom() -> Iterator[Row]:
    """100,000 strands of 10 bonds with no entanglement, from one LAMMPS file. Each side solves the box as it is."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "gel.data")
        atoms = write_lammps(en.end_linked(100_000, bonds=10), path)
        reading, gel = timed(en.read_lammps, path, 1.0, repeats=1)
        yield Row(f"`read_lammps` on {atoms:,} atoms", f"{reading:.1f} s")
        if find_spec("pylimer_tools") is None:
            yield Row("Against pylimer-tools", "not installed: pip install '.[peers]'")
            return
        peer, peer_modulus = pylimer_relaxation(path)
    seconds, state = timed(en.relax, gel, LAW, 1)
    text = f"{peer / seconds:.1f}× faster: {seconds:.2f} s against {peer:.2f} s"
    yield Row("100,000 phantom strands, against `MEHPForceBalance2`", text)
    miss = abs(en.shear_modulus(gel, LAW) / peer_modulus - 1)
    _agree(np.trace(state.stress) / 3, peer_modulus)
    yield Row("Their modulus against its", f"differs by {miss:.0e}")


def pylimer_relaxation(path: Path) -> tuple[float, float]:
    """The seconds of its relaxation alone, without its setting up; and its modulus."""
    from pylimer_tools_cpp import MEHPForceBalance2, UniverseSequence

    sequence = UniverseSequence()
    sequence.initialize_from_data_sequence([str(path)])
    universe = sequence.at_index(0)
    balance = MEHPForceBalance2(universe, 2)
    with silenced():
        seconds, _ = timed(balance.run_force_relaxation, repeats=1)
    return seconds, float(np.sum(balance.get_gamma_factors(1.0)) / universe.get_volume())


@contextmanager
def silenced() -> Iterator[None]:
    """Compiled code prints past sys.stdout, and would break up the table."""
    kept = os.dup(1)
    with tempfile.TemporaryFile() as sink:
        os.dup2(sink.fileno(), 1)
        try:
            yield
        finally:
            os.dup2(kept, 1)
            os.close(kept)


def write_lammps(gel: en.Network, path: Path) -> int:
    """Strands of equal length as straight rows of beads, with crosslinks of type 2. Returns the number of atoms."""
    assert gel.box is not None
    sides, nodes, strands, bonds = np.diag(gel.box), len(gel.positions), len(gel.chains), int(gel.lengths[0])
    shares = np.arange(1, bonds)[:, None] / bonds
    beads = gel.positions[gel.chains.tail, None] + shares * gel.segment_vector[:, None]
    places = np.vstack([gel.positions, beads.reshape(-1, 3)]) % sides
    ids = np.arange(1, len(places) + 1)
    paths = np.column_stack([gel.chains.tail + 1, ids[nodes:].reshape(strands, -1), gel.chains.head + 1])
    pairs = np.column_stack([paths[:, :-1].ravel(), paths[:, 1:].ravel()])
    with path.open("w") as file:
        file.write(f"A synthetic gel\n\n{len(places)} atoms\n2 atom types\n{len(pairs)} bonds\n1 bond types\n\n")
        file.writelines(f"0 {side:.10f} {axis}lo {axis}hi\n" for side, axis in zip(sides, "xyz", strict=True))
        file.write("\nMasses\n\n1 1\n2 1\n\nAtoms # molecular\n\n")
        np.savetxt(file, np.column_stack([ids, 1 + (ids <= nodes), places]), "%d 1 %d %.10f %.10f %.10f 0 0 0")
        file.write("\nBonds\n\n")
        np.savetxt(file, np.column_stack([np.arange(1, len(pairs) + 1), pairs]), "%d 1 %d %d")
    return len(places)


def _agree(ours: float, theirs: float) -> None:
    if abs(ours / theirs - 1) > 1e-6:
        raise RuntimeError(f"the answers differ: {ours} against {theirs}")
