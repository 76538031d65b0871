"""How much memory the samples may use, and how much a study demands."""

import os
from contextlib import suppress
from typing import NamedTuple

import psutil

from entnet_core.support.cores import cgroup_folders
from entnet_core.support.errors import UserError

WORKER_BYTES = 250e6  # a worker with the kernels loaded, before its first sample


def available_bytes(limit: float | None) -> float:
    """The least of the free memory, the configuration's `limit`, and any limit on this process, job or container."""
    limits = [psutil.virtual_memory().available, limit, *_slurm_limits(), *_cgroup_limits()]
    if hasattr(psutil, "RLIMIT_AS"):
        limits.append(psutil.Process().rlimit(psutil.RLIMIT_AS)[0])
    return min(size for size in limits if size is not None and size > 0)


def _slurm_limits() -> list[float]:
    """SLURM states a job's megabytes for the node, or for each CPU. Zero means all of the node's."""

    def stated(name: str) -> int:
        return int(value) if (value := os.environ.get(f"SLURM_{name}", "")).isdecimal() else 0

    cpus = stated("CPUS_ON_NODE") or stated("JOB_CPUS_PER_NODE") or stated("CPUS_PER_TASK") or 1
    return [stated("MEM_PER_NODE") * 2**20, stated("MEM_PER_CPU") * cpus * 2**20]


def _cgroup_limits() -> list[float]:
    limits = []
    for folder in cgroup_folders("memory"):
        for name in ("memory.max", "memory.limit_in_bytes"):
            with suppress(OSError, ValueError):
                limits.append(float((folder / name).read_text()))
    return limits


def gigabytes(size: float) -> str:
    return f"{size / 1e9:.2f} GB" if size < 1e10 else f"{size / 1e9:.0f} GB"


class Demand(NamedTuple):
    study: str
    nodes: int
    peak_bytes: float  # that the sample adds to its worker
    seconds: float  # of its longest stage

    def job_bytes(self, workers: int = 1) -> float:
        """For a job whose workers each hold such a sample. The job's own process counts as one more worker."""
        return WORKER_BYTES + workers * (WORKER_BYTES + self.peak_bytes)

    def check_fits(self, needed: float, available: float, where: str) -> None:
        if needed > available:
            raise UserError(
                f"studies.{self.study}: a sample of {self.nodes:,} nodes needs about {gigabytes(needed)} of memory, "
                f"but {where} has {gigabytes(available)}. Use a smaller N_y or network, or more memory."
            )
