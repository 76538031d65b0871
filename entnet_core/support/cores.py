"""How many cores this process may really use. A container's quota does not show in the count of processors."""

import math
import os
from contextlib import suppress
from pathlib import Path

import psutil

_CGROUPS = Path("/sys/fs/cgroup")


def visible_cores() -> int:
    """What Snakemake takes `all` for."""
    process = psutil.Process()
    return len(process.cpu_affinity()) if hasattr(process, "cpu_affinity") else os.cpu_count() or 1


def usable_cores() -> int:
    counts = [visible_cores()]
    for folder in cgroup_folders("cpu"):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with suppress(OSError, ValueError):  # "max" is no quota
                quota, period = map(int, " ".join((folder / name).read_text() for name in names).split())
                if quota > 0:
                    counts.append(math.ceil(quota / period))
    return min(counts)


def cgroup_folders(controller: str) -> list[Path]:
    """Those of this process's control group and of the ones above it, in either version."""
    folders = [_CGROUPS, _CGROUPS / controller]
    with suppress(OSError):
        for line in Path("/proc/self/cgroup").read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                own = Path(group.lstrip("/"))
                folders += [_CGROUPS / controllers / part for part in (own, *own.parents)]
    return folders
