"""How much memory the samples may use, and whether the largest fits."""

import os
import resource
from contextlib import suppress
from pathlib import Path

import psutil

from entnet_core.sweep import cost
from entnet_core.sweep.errors import UserError
from entnet_core.sweep.plan import Plan


def available_bytes(limit: float | None) -> float:
    """The least of the free memory, the configuration's `limit`, and any limit on this job or container."""
    limits = [psutil.virtual_memory().available, limit, resource.getrlimit(resource.RLIMIT_AS)[0]]
    limits.append(int(os.environ.get("SLURM_MEM_PER_NODE", 0)) * 2**20)
    for path in ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()))
    return min(size for size in limits if size is not None and size > 0)


def needed_bytes(size: cost.Size, workers: int = 1) -> float:
    """For a job whose workers each hold a sample of this size. The job's own process counts as one more worker."""
    return cost.WORKER_BYTES + workers * (cost.WORKER_BYTES + cost.peak_bytes(size))


def check_fits(plan: Plan, size: cost.Size, needed: float, available: float, where: str) -> None:
    if needed > available:
        raise UserError(
            f"studies.{plan.name}: a sample of {size.nodes:,} nodes needs about {gigabytes(needed)} of memory, but "
            f"{where} has {gigabytes(available)}. Use a smaller N_y or network, or more memory."
        )


def gigabytes(size: float) -> str:
    return f"{size / 1e9:.2f} GB" if size < 1e10 else f"{size / 1e9:.0f} GB"
