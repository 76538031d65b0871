"""A study, resolved: all that a job needs to list its samples and compute them."""

import hashlib
import itertools
import json
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from entnet_core.model.laws.base import Law
from entnet_core.sweep import cost
from entnet_core.sweep.law_specs import build_law
from entnet_core.sweep.studies import STUDY_KINDS
from entnet_core.sweep.studies.base import Cell, Study

# Raise this when a change alters results: no journal record of an earlier version is then used.
ALGORITHM = 1

SHARD_SECONDS = 3600
MAX_SHARDS = 200


class Sample(NamedTuple):
    key: str  # a hash of all that decides the result
    place: int  # in the flattened store
    cell: Cell
    size: cost.Size


@dataclass(frozen=True)
class Plan:
    """`laws` and `files` hold the content of the study's laws and the facts of its saved networks, by name."""

    name: str
    study: Study
    laws: dict[str, dict[str, Any]]
    files: dict[str, dict[str, Any]]
    shards: int = 1

    @classmethod
    def sharded(cls, name: str, study: Study, laws: Any, files: Any, shards: int | None) -> "Plan":
        """Without a number of `shards`, each is about an hour of one core."""
        plan = cls(name, study, laws, files)
        shards = shards or min(MAX_SHARDS, math.ceil(sum(map(plan.stage_seconds, study.stages)) / SHARD_SECONDS))
        return replace(plan, shards=min(shards, study.count))

    @classmethod
    def from_json(cls, text: str) -> "Plan":
        content = json.loads(text)
        return cls(**content | {"study": STUDY_KINDS[content["study"]["kind"]].model_validate(content["study"])})

    def to_json(self) -> str:
        content = {"name": self.name, "study": self.study.model_dump(), "laws": self.laws, "files": self.files}
        return json.dumps(content | {"shards": self.shards})

    @cached_property
    def digest(self) -> str:
        return _hash([ALGORITHM, self.to_json()])[:16]

    @cached_property
    def built_laws(self) -> dict[str, Law]:
        return {name: build_law(content) for name, content in self.laws.items()}

    @cached_property
    def sizes(self) -> list[tuple[cost.Size, int]]:
        """Each size of sample, largest first, with how many samples have it."""
        return [(size, self.study.count // len(self._groups)) for size, _ in self._groups]

    def seconds(self, stage: str, size: cost.Size) -> float:
        """The expected cost of one sample in one stage."""
        return self.study.solves(stage) * cost.solve_seconds(size)

    def stage_seconds(self, stage: str) -> float:
        return sum(count * self.seconds(stage, size) for size, count in self.sizes)

    def samples(self, shard: int | None = None) -> Iterator[Sample]:
        """The samples, largest first. They are dealt to the shards in turn, so that the shards cost about the same."""
        axes = self.study.axes()
        strides = {name: math.prod(map(len, list(axes.values())[k + 1 :])) for k, name in enumerate(axes)}
        common = _hash([ALGORITHM, self.study.settings()])
        # The content of a law or a file decides the result; its name does not.
        content = {("law", name): _hash(law) for name, law in self.laws.items()}
        content |= {("file", name): facts["sha256"] for name, facts in self.files.items()}
        entries = {
            name: [(value, k * strides[name], content.get((name, value), value)) for k, value in enumerate(values)]
            for name, values in axes.items()
        }
        combinations = (
            (size, combination)
            for size, fixed in self._groups
            for combination in itertools.product(*([e[fixed[n]]] if n in fixed else e for n, e in entries.items()))
        )
        for size, combination in itertools.islice(combinations, shard, None, None if shard is None else self.shards):
            values, places, identities = zip(*combination, strict=True)
            key = hashlib.sha256(f"{common} {identities}".encode()).hexdigest()[:32]
            yield Sample(key, sum(places), dict(zip(axes, values, strict=True)), size)

    @cached_property
    def _groups(self) -> list[tuple[cost.Size, dict[str, int]]]:
        """The size at each combination of places along the axes that decide it."""
        axes = {name: values for name, values in self.study.axes().items() if name in self.study.size_axes}
        groups = []
        for places in itertools.product(*(range(len(values)) for values in axes.values())):
            fixed = dict(zip(axes, places, strict=True))
            groups.append((self.study.size({name: axes[name][k] for name, k in fixed.items()}, self.files), fixed))
        return sorted(groups, key=lambda group: -cost.solve_seconds(group[0]))


def describe(cell: Cell) -> str:
    """A sample as messages name it."""
    return ", ".join(f"{name}={value}" for name, value in cell.items())


def _hash(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
