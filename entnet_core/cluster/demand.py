"""All that the machines must know of a study: what its largest sample takes."""

from typing import NamedTuple

from entnet_core.cluster.memory import gigabytes
from entnet_core.support.errors import UserError

WORKER_BYTES = 250e6  # a worker with the kernels loaded, before its first sample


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
