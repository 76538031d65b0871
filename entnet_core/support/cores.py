"""The cores and the memory that this process may really use. A job's or a container's limits are not the machine's."""

import os

import psutil

WORKER_BYTES = 250e6  # a worker with the kernels loaded, before its first sample


def visible_cores() -> int:
    """What Snakemake takes `all` for."""
    process = psutil.Process()
    return len(process.cpu_affinity()) if hasattr(process, "cpu_affinity") else os.cpu_count() or 1


def usable_cores() -> int:
    from dask.system import cpu_count

    return cpu_count()


def usable_memory() -> float:
    """The bytes that are free, within the limits of this process, its container and its SLURM job."""
    from distributed.system import memory_limit

    process = psutil.Process()
    limits = [psutil.virtual_memory().available, memory_limit(), *_slurm_limits()]
    if hasattr(psutil, "RLIMIT_AS") and (addresses := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
        limits.append(max(addresses - process.memory_info().vms, 1))
    return min(size for size in limits if size > 0)


def _slurm_limits() -> list[float]:
    """SLURM states a job's megabytes for the node, or for each CPU. Zero means all of the node's."""

    def stated(name: str) -> int:
        return int(value) if (value := os.environ.get(f"SLURM_{name}", "")).isdecimal() else 0

    cpus = stated("CPUS_ON_NODE") or stated("JOB_CPUS_PER_NODE") or stated("CPUS_PER_TASK") or 1
    return [stated("MEM_PER_NODE") * 2**20, stated("MEM_PER_CPU") * cpus * 2**20]
