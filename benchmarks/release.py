"""The present code beside an earlier commit, and two threads beside one."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from statistics import geometric_mean

from benchmarks.report import Row, in_new_process

COMMIT = "12ecd9f"
ROOT = Path(__file__).parents[1]

# The work is done once on a smaller sample, which loads the kernels, and then timed.
_TIMED = """
law, square = en.LinearLaw(), lambda rows, phi_s=0.5: en.SquareLattice.random(4 * rows, rows, phi_s, 0)
def work(rows): return {work}
work({small})
start = time.perf_counter()
work({rows})
print(time.perf_counter() - start)
"""
_STRETCHES = "[1.2 + 0.2 * k for k in range(20)]"


@cache
def _earlier() -> Path:
    """The commit, unpacked from the repository's history. It stays in build/, with its compiled kernels."""
    folder = ROOT / "build" / COMMIT
    if not folder.exists():
        with tarfile.open(fileobj=io.BytesIO(subprocess.check_output(["git", "archive", COMMIT], cwd=ROOT))) as archive:
            archive.extractall(folder, filter="data")
    return folder


def _best_of(scripts: list[tuple[str, Path]], rounds: int) -> list[float]:
    """The least seconds of each script in its folder. They take turns, so that a slow minute hits all alike."""
    seconds = [[in_new_process(script, cwd=folder)[0] for script, folder in scripts] for _ in range(rounds)]
    return [min(column) for column in zip(*seconds, strict=True)]


def _against_earlier(work: str, rows: int, earlier_work: str | None = None) -> tuple[float, str]:
    scripts = [_TIMED.format(work=one, rows=rows, small=30) for one in (earlier_work or work, work)]
    before, now = _best_of(list(zip(scripts, (_earlier(), ROOT), strict=True)), 5)
    return before / now, f"{before / now:.2f}× faster: {now:.2f} s against {before:.2f} s"


def release() -> Iterator[Row]:
    ratios = []
    for rows, phi_s in ((rows, phi_s) for rows in (60, 100) for phi_s in (0.1, 0.5, 0.9)):
        ratio, text = _against_earlier(f"en.pure_shear(square(rows, {phi_s}), law)", rows)
        ratios.append(ratio)
        yield Row(f"`pure_shear` against {COMMIT}, {4 * rows} × {rows}, φs = {phi_s}", text, "1×", ratio >= 1)
    mean = geometric_mean(ratios)
    yield Row(f"`pure_shear` against {COMMIT}, geometric mean", f"{mean:.2f}× faster", "1.5×", mean >= 1.5)
    ratio, text = _against_earlier("en.crack_growth(square(rows).network(True), law, 40 if rows == 40 else 2)", 40)
    yield Row(f"40 breaks at 160 × 40, against {COMMIT}", text, "2×", ratio >= 2)
    earlier = f"en.experiments.tension.stretch_lattice(square(rows), law, {_STRETCHES}, 'newton', 1e-6)"
    earlier = f"__import__('entnet_core.experiments.tension') and {earlier}"
    ratio, text = _against_earlier(f"en.elasticity(square(rows), law, {_STRETCHES})", 60, earlier)
    yield Row(f"`elasticity` over 20 stretches at 240 × 60, against {COMMIT}", text, "1.5×", ratio >= 1.5)


def threads() -> Iterator[Row]:
    for name, sample, rows, rounds in (
        ("960 × 240", "square(rows)", 240, 3),
        ("the slab", "en.DiamondLattice.random(120, rows, 8, 0.5, 0)", 32, 5),
    ):
        work = f"en.pure_shear({sample}, law, threads={{}})"
        scripts = [(_TIMED.format(work=work.format(n), rows=rows, small=rows // 8 * 2), ROOT) for n in (1, 2)]
        one, two = _best_of(scripts, rounds)
        text = f"{one / two:.2f}× faster: {two:.1f} s against {one:.1f} s"
        yield Row(f"`pure_shear` on two threads against one, {name}", text, "1.5×", one / two >= 1.5)


def small_studies() -> Iterator[Row]:
    """The processor time of the whole command and its children, with figures. A first run compiles the kernels."""

    def run(source: Path, *targets: str) -> tuple[float, int]:
        with tempfile.TemporaryDirectory() as folder:
            command = [
                sys.executable,
                "-c",
                "from entnet_core.cli import main; main()",
                "run",
                str(configuration),
                *targets,
            ]
            start, env = os.times(), os.environ | {"PYTHONPATH": str(source)}
            done = subprocess.run(command, cwd=folder, env=env, capture_output=True, check=True)
        return sum(os.times()[2:4]) - sum(start[2:4]), (done.stdout + done.stderr).count(b"\n")

    configuration = Path(__file__).with_name("small_studies.yaml")
    for source in (_earlier(), ROOT):
        run(source, "stores")
    (before, lines_before), (now, lines) = run(_earlier()), run(ROOT)
    text = f"{now / before:.2f} of its time: {now:.0f} s against {before:.0f} s"
    yield Row(f"Eight small studies, processor time against {COMMIT}", text, "at most ⅓", now <= before / 3)
    yield Row("Their lines of output", f"{lines} against {lines_before}", "at most 30", lines <= 30)
