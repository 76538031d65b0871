"""What a shard's job asks of SLURM."""

import math
from typing import NamedTuple

from entnet_core.run.cluster.memory import demand
from entnet_core.studies.plan import Plan

_SECONDS_PER_THREAD = 900
_MAX_FIRST_THREADS = 8
_SNAKEMAKE_BYTES = 600e6  # the Snakemake processes around the job
_START_MINUTES = 5  # for imports and compilation on a cold cache


class Request(NamedTuple):
    threads: int
    megabytes: int
    minutes: int


def job_request(plan: Plan, stage: str, pace: float, attempt: int) -> Request:
    """`pace` is measured over expected seconds. Each attempt after the first asks for more of everything."""
    largest = plan.sizes[0][0]
    samples = math.ceil(plan.study.count / plan.shards)
    seconds = pace * plan.stage_seconds(stage) / plan.shards
    first_threads = min(math.ceil(seconds / _SECONDS_PER_THREAD), _MAX_FIRST_THREADS, samples)
    threads = min(first_threads * attempt, samples)
    memory = _SNAKEMAKE_BYTES + 1.25 * attempt * demand(plan, largest).job_bytes(threads)
    duration = seconds / first_threads + pace * plan.seconds(stage, largest)
    return Request(threads, math.ceil(memory / 2**20), attempt * math.ceil(_START_MINUTES + 2 * duration / 60))
