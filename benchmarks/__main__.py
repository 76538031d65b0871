"""Prints the table of docs/performance.md. Name parts to run only those: make benchmark PARTS="clarabel start"."""

import argparse
import platform
from importlib.metadata import version
from pathlib import Path

from threadpoolctl import threadpool_info, threadpool_limits

import entnet_core as en
from benchmarks import boxes, materials, peers, recipes, solver, sweep, threads, topology
from benchmarks.report import lattice

_PEERS = peers.clarabel, peers.slab, peers.factorisation, peers.descent
_OURS = (
    solver.search,
    solver.foams,
    solver.laws,
    solver.scaling,
    solver.start,
    sweep.sweep,
    sweep.overhead,
    sweep.planning,
)
_BOXES = boxes.gels, boxes.large_gel, boxes.phantom
_MATERIALS = recipes.recipes, recipes.tensile, materials.threshold, materials.fit, topology.paths, topology.large_melt
PARTS = {part.__name__: part for part in (*_PEERS, *_BOXES, *_MATERIALS, threads.threads, *_OURS)}


def _machine() -> str:
    info = Path("/proc/cpuinfo")
    names = [line for line in info.read_text().splitlines() if "model name" in line] if info.exists() else []
    processor = names[0].split(": ")[1] if names else platform.machine()
    blas = {
        pool.get("architecture") or pool["internal_api"] for pool in threadpool_info() if pool["user_api"] == "blas"
    }
    packages = ", ".join(f"{name} {version(name)}" for name in ("numba", "clarabel", "qdldl"))
    return f"{processor}; BLAS for {', '.join(blas)}; Python {platform.python_version()}, {packages}"


def main() -> None:
    parser = argparse.ArgumentParser("make benchmark", description=__doc__)
    parser.add_argument("parts", nargs="*", help=", ".join(PARTS))
    chosen = parser.parse_args().parts or list(PARTS)
    for name in set(chosen) - set(PARTS):
        parser.error(f"{name} is not one of {', '.join(PARTS)}")
    for law in (en.LinearLaw(), en.LangevinLaw()):
        en.pure_shear(lattice(4, 0.5), law)
    print(f"{_machine()}\n\n| What | Measured |\n| --- | --- |")
    with threadpool_limits(1):
        for name in chosen:
            for row in PARTS[name]():
                print(row, flush=True)


if __name__ == "__main__":
    main()
