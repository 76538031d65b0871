"""What is done, failed and left, and what the rest will cost. It only reads, so it works during a run."""

import itertools
from pathlib import Path
from typing import NamedTuple

from entnet_core.sweep.config import Config
from entnet_core.sweep.journal import read_records
from entnet_core.sweep.layout import Layout
from entnet_core.sweep.memory import available_bytes, gigabytes, needed_bytes
from entnet_core.sweep.plan import Plan, describe


class Status(NamedTuple):
    done: int
    failed: list[str]
    left: int
    seconds: float  # for those that are left or failed
    memory: float  # for the largest of them


def pace(plan: Plan, journal: Path) -> float:
    """Measured over expected seconds, from up to a thousand samples of each stage; 1 before there are any."""
    measured = expected = 1.0
    for stage in plan.study.stages:
        for _, record in itertools.islice(read_records(journal, stage), 1000):
            if not record.error:
                measured, expected = measured + record.seconds, expected + record.expected_seconds
    return measured / expected


def study_status(plan: Plan, journal: Path) -> Status:
    done: dict[str, set[str]] = {stage: set() for stage in plan.study.stages}
    errors: dict[str, dict[str, str]] = {stage: {} for stage in plan.study.stages}
    for stage in plan.study.stages:
        for key, record in read_records(journal, stage):
            if record.error:
                errors[stage][key] = record.error
            else:
                done[stage].add(key)
    failed, left, seconds, memory = [], 0, 0.0, 0.0
    for sample in plan.samples():
        if missing := [stage for stage in plan.study.stages if sample.key not in done[stage]]:
            seconds += sum(plan.seconds(stage, sample.size) for stage in missing)
            memory = max(memory, needed_bytes(sample.size))
            if error := errors[missing[0]].get(sample.key):
                failed.append(f"{describe(sample.cell)}: {error}")
            else:
                left += 1
    return Status(plan.study.count - len(failed) - left, failed, left, seconds * pace(plan, journal), memory)


def status_report(config: Config) -> str:
    statuses = {name: study_status(plan, Layout(config.output, name).journal) for name, plan in config.plans.items()}
    width = max(5, *map(len, statuses))
    lines = [f"{'study':{width}}  {'samples':>9}{'done':>9}{'failed':>8}{'left':>9}{'core-hours':>12}{'memory':>10}"]
    for name, status in statuses.items():
        lines.append(
            f"{name:{width}}  {config.plans[name].study.count:9}{status.done:9}{len(status.failed):8}{status.left:9}"
            f"{_hours(status.seconds):>12}{gigabytes(status.memory) if status.memory else '-':>10}"
        )
    seconds, memory = sum(s.seconds for s in statuses.values()), max(s.memory for s in statuses.values())
    if memory:
        lines.append(
            f"\nStill needed: about {_hours(seconds)} core-hours, and {gigabytes(memory)} of memory for one worker."
        )
        if memory > (available := available_bytes(config.settings.memory)):
            lines.append(f"The largest sample cannot fit in this machine's {gigabytes(available)}.")
    for name, status in statuses.items():
        lines += failure_lines(name, status.failed)
    return "\n".join(lines)


def failure_lines(study: str, failed: list[str], most: int = 20) -> list[str]:
    if not failed:
        return []
    heading = f"{study}: {len(failed)} failed, with NaN in the store. The next run tries them again."
    return [heading, *(f"  {line}" for line in failed[:most])] + [f"  and {len(failed) - most} more"] * (
        len(failed) > most
    )


def _hours(seconds: float) -> str:
    return (
        f"{seconds / 3600:.2g}"
        if 3.6 <= seconds < 36_000
        else "<0.001"
        if 0 < seconds < 3.6
        else f"{seconds / 3600:.0f}"
    )
