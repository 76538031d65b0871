"""The part of a configuration that says where to compute."""

import math
import re
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, ByteSize, Field, PlainSerializer, model_validator

from entnet_core.support.checks import shown
from entnet_core.support.keys import AS_LIST, OR_EMPTY, Count, unless
from entnet_core.support.sections import KeyProblem, Section, without_its_name
from entnet_core.support.units import quantity


def _wall_seconds(value: Any) -> int:
    """A number alone is refused: it would be minutes to SLURM, and Snakemake's YAML turns 1:30:00 into seconds."""
    if match := re.fullmatch(r"(?:(\d+)-)?(\d+):(\d\d):(\d\d)", str(value)):
        units = 86400, 3600, 60, 1
        seconds = sum(int(part or 0) * unit for part, unit in zip(match.groups(), units, strict=True))
    elif isinstance(value, str) and re.search(r"\d ?[a-z]+$", value):
        with without_its_name():
            seconds = round(quantity("walltime", value, "s", "90 min"))
    else:
        raise ValueError(f'{shown(value)} needs its unit. Write "90 min" or "2 h", or "1:30:00" within quotes.')
    if seconds < 60:
        raise ValueError(f"{shown(value)} is not a time of at least a minute.")
    return seconds


Memory = Annotated[
    ByteSize, unless(lambda size: f"{size} bytes is too little. Write it as 8GB." if size < 1e8 else None)
]


class Slurm(Section):
    """Where jobs go, for the SLURM profile and for Dask's own jobs alike."""

    partition: str | None = None
    account: str | None = None
    mem_per_cpu: Memory | None = Field(
        default=None, description="At a site that gives memory by the CPU: how much each brings."
    )

    def cpus_for(self, threads: int, memory: float) -> int:
        """Where memory comes by the CPU, a job may need more of them than it uses."""
        return max(threads, math.ceil(memory / self.mem_per_cpu)) if self.mem_per_cpu else threads


class Tls(Section):
    ca_file: str
    cert: str
    key: str | None = None


class WorkerJobs(Section):
    """The SLURM jobs that hold Dask's workers."""

    cores: Count = 8
    memory: Memory | None = None
    walltime: Annotated[
        int, BeforeValidator(_wall_seconds, json_schema_input_type=str), PlainSerializer("{} s".format)
    ] = 3600
    max_jobs: Count = 4
    host: str | None = None
    interface: str | None = None
    tls: bool = True
    directives: Annotated[list[str], AS_LIST] = []


class Dask(Section):
    """Where samples run, if not on local workers."""

    scheduler: str | None = None
    scheduler_file: str | None = None
    tls: Tls | None = None
    slurm: Annotated[WorkerJobs | None, OR_EMPTY] = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        ways = [key for key in ("scheduler", "scheduler_file", "slurm") if getattr(self, key) is not None]
        if len(ways) > 1:
            raise KeyProblem(ways[1], f"it cannot go with {ways[0]}. Keep one.")
        if self.tls and not (self.scheduler or self.scheduler_file):
            raise KeyProblem("tls", "these files are for an existing scheduler. Give scheduler or scheduler_file too.")
        if self.scheduler and not re.fullmatch(r"(\w+://)?\S+:\d+", self.scheduler):
            raise KeyProblem("scheduler", f"{shown(self.scheduler)} is not an address such as tcp://127.0.0.1:8786.")
        if self.scheduler and self.scheduler.startswith("tcp://") and self.tls:
            raise KeyProblem("scheduler", f"{self.scheduler} is not encrypted. With tls files, write tls://.")
        return self

    @property
    def is_local(self) -> bool:
        return not (self.scheduler or self.scheduler_file or self.slurm)


class Computing(Section):
    """Where samples are computed. None of this changes a result."""

    memory: Memory | None = None
    dask: Annotated[Dask, OR_EMPTY] = Dask()
    slurm: Annotated[Slurm, OR_EMPTY] = Slurm()
