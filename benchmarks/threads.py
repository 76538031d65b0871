"""Two threads beside one, on one large sample."""

from collections.abc import Iterator

from benchmarks.report import Row, in_new_process

# A small sample loads the kernels. Then one and two threads take turns, so that a slow minute hits both alike.
_TIMED = """
def build(size): return {sample}
def work(sample, threads): return {work}
work(build({small}), 2)
sample = build({size})
for threads in (1, 2) * 3:
    start = time.perf_counter()
    work(sample, threads)
    print(time.perf_counter() - start)
"""
_TEAR = "en.pure_shear(sample, en.LinearLaw(), threads=threads)"
_RELAX = "en.relax(sample, en.GaussianLaw(), 2, threads=threads)"


def threads() -> Iterator[Row]:
    for name, sample, work, small, size in (
        ("`pure_shear` at 960 × 240", "en.SquareLattice.random(4 * size, size, 0.5, 0)", _TEAR, 60, 240),
        ("`pure_shear` on the slab", "en.DiamondLattice.random(120, size, 8, 0.5, 0)", _TEAR, 8, 32),
        ("100,000 entangled strands", "en.end_linked(size, entanglements=2)", _RELAX, 4000, 100_000),
    ):
        seconds = in_new_process(_TIMED.format(sample=sample, work=work, small=small, size=size))
        one, two = min(seconds[::2]), min(seconds[1::2])
        yield Row(f"Two threads against one, {name}", f"{one / two:.2f}× faster: {two:.1f} s against {one:.1f} s")
