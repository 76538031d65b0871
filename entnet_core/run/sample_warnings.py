"""The warnings of a study's samples, told once for each kind."""

import re
from collections import defaultdict
from collections.abc import Iterable

from entnet_core.studies.plan import Plan, describe


def warning_lines(plan: Plan, warnings: Iterable[tuple[str, str]]) -> list[str]:
    """From samples' keys with their messages. For each kind: how many samples have it, and the first of them."""
    kinds: dict[str, dict[str, str]] = defaultdict(dict)
    for key, message in warnings:  # those that differ only in their numbers are of one kind
        kinds[re.sub(r"[\d.,e+-]*\d", "", message)][key] = message
    lines = []
    for messages in kinds.values():
        first = next(sample for sample in plan.samples() if sample.key in messages)
        count = f"{len(messages)} of {plan.study.count} samples, such as {describe(first.cell)}"
        lines.append(f"{count}: {messages[first.key]}")
    return sorted(lines)
