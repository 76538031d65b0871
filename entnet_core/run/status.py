"""What is done, failed and left, and what the rest will cost. It only reads, so it works during a run."""

import itertools
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from entnet_core.run.cluster.memory import available_bytes, demand, gigabytes
from entnet_core.run.stores.chunks import is_whole
from entnet_core.run.stores.journal import read_records
from entnet_core.run.stores.layout import Layout
from entnet_core.run.stores.zarr_store import read_attributes
from entnet_core.samples.family import Size
from entnet_core.studies.config.settings import Config
from entnet_core.studies.plan import Plan, describe


class Status(NamedTuple):
    done: int
    failed: list[str]
    left: int
    steps: int  # the stages that the failed samples and those that are left still lack
    expected_seconds: float  # for those steps
    memory: float  # for the largest of them


def is_stored_in(plan: Plan, store: Path) -> bool:
    """File times can mislead, after a copy or a `touch`. So the store says itself what it holds."""
    return read_attributes(store).get("plan_digest") == plan.digest and is_whole(store)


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
    failed, left = [], 0
    lacking: Counter[tuple[str, Size]] = Counter()
    for sample in plan.samples():
        if missing := [stage for stage in plan.study.stages if sample.key not in done[stage]]:
            lacking.update((stage, sample.size) for stage in missing)
            if error := errors[missing[0]].get(sample.key):
                failed.append(f"{describe(sample.cell)}: {error}")
            else:
                left += 1
    seconds = sum(count * plan.seconds(stage, size) for (stage, size), count in lacking.items())
    memory = max((demand(plan, size).job_bytes() for _, size in lacking), default=0.0)
    return Status(plan.study.count - len(failed) - left, failed, left, lacking.total(), seconds, memory)


def check_memory(plan: Plan, journal: Path, available: float) -> None:
    """Refuse a study with a sample that cannot fit, unless that has been computed elsewhere."""
    largest = demand(plan, plan.sizes[0][0])
    if largest.job_bytes() > available:
        largest.check_fits(study_status(plan, journal).memory, available, "this machine")


def status_report(config: Config) -> str:
    width = max(5, *map(len, config.plans))
    columns = f"{'samples':>9}{'done':>9}{'failed':>8}{'left':>9}{'core-hours':>12}{'memory':>10}"
    lines = [f"{'study':{width}}  {columns}  store"]
    notes, seconds, memory = [], 0.0, 0.0
    for name, plan in config.plans.items():
        layout = Layout(config.output, name)
        status = study_status(plan, layout.journal)
        own_seconds = status.expected_seconds * pace(plan, layout.journal)
        seconds += own_seconds
        memory = max(memory, status.memory)
        store = "none" if not layout.store.exists() else "current" if is_stored_in(plan, layout.store) else "stale"
        lines.append(
            f"{name:{width}}  {plan.study.count:9}{status.done:9}{len(status.failed):8}{status.left:9}"
            f"{_hours(own_seconds):>12}{gigabytes(status.memory) if status.memory else '-':>10}  {store}"
        )
        notes += [stale_line(layout)] if store == "stale" else []
        notes += failure_lines(name, status.failed)
    if memory:
        needed = f"about {_hours(seconds)} core-hours, and {gigabytes(memory)} of memory for one worker"
        lines.append(f"\nStill needed: {needed}.")
        if memory > (available := available_bytes(config.settings.memory)):
            lines.append(f"The largest sample cannot fit in this machine's {gigabytes(available)}.")
    return "\n".join(lines + notes + config.notes())


def stale_line(layout: Layout) -> str:
    why = "It is of another plan or of other code, or has lost a file, until a run replaces it."
    return f"{layout.study}: {layout.store} is stale. {why}"


def failure_lines(study: str, failed: list[str], most: int = 20) -> list[str]:
    if not failed:
        return []
    lines = [f"{study}: {len(failed)} failed, with NaN in the store. The next run tries them again."]
    lines += [f"  {line}" for line in failed[:most]]
    return [*lines, f"  and {len(failed) - most} more"] if len(failed) > most else lines


def _hours(seconds: float) -> str:
    if 0 < seconds < 3.6:
        return "<0.001"
    return f"{seconds / 3600:.2g}" if seconds < 36_000 else f"{seconds / 3600:.0f}"
