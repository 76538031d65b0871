"""The warnings of a study's samples, told once for each kind."""

import re
from collections import defaultdict
from collections.abc import Sequence

from entnet_core.plans.plan import Plan, describe


class SampleWarnings:
    def __init__(self) -> None:
        # Warnings that differ only in their numbers are of one kind. For each: the message of every sample, by key.
        self._kinds: dict[str, dict[str, str]] = defaultdict(dict)

    def add(self, key: str, messages: Sequence[str]) -> None:
        for message in messages:
            self._kinds[re.sub(r"[\d.,e+-]*\d", "", message)][key] = message

    def lines(self, plan: Plan) -> list[str]:
        """For each kind: how many samples have it, and the first of them with its message."""
        lines = []
        for messages in self._kinds.values():
            first = next(sample for sample in plan.samples() if sample.key in messages)
            count = f"{len(messages)} of {plan.study.count} samples, such as {describe(first.cell)}"
            lines.append(f"{count}: {messages[first.key]}")
        return sorted(lines)
