"""How much memory the samples may use, and how much a study demands."""

import math
from typing import NamedTuple

from entnet_core.samples.family import Size
from entnet_core.studies import cost
from entnet_core.studies.plan import Plan
from entnet_core.support.cores import WORKER_BYTES, usable_memory
from entnet_core.support.errors import UserError


def available_bytes(limit: float | None) -> float:
    """The least of the free memory, the configuration's `limit`, and any limit on this process, job or container."""
    return min(usable_memory(), limit or math.inf)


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


def demand(plan: Plan, size: Size) -> Demand:
    """Of one of the plan's samples."""
    longest = max(plan.seconds(stage, size) for stage in plan.study.stages)
    return Demand(plan.name, size.nodes, cost.peak_bytes(size), longest)
