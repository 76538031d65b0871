"""A study, resolved: all that a job needs to list its samples and compute them."""

import hashlib
import itertools
import json
import math
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any, NamedTuple

from entnet_core.model.laws.base import Law
from entnet_core.samples.family import Family, Size
from entnet_core.samples.files import FromFile, Saved
from entnet_core.studies import cost
from entnet_core.studies.inputs import Facts, load_described
from entnet_core.studies.laws import COVALENT, Content, build_law
from entnet_core.studies.parsing import parse_study
from entnet_core.studies.registry import LAWS
from entnet_core.studies.sample_keys import Cell
from entnet_core.studies.study import Study
from entnet_core.support.sources import code_digest, digest_with_imports

SHARD_SECONDS = 3600
MAX_SHARDS = 200

# A sample's key holds the values of these axes by their place, and any other key of its family by name, unless that has
# its default. So a key that becomes an axis leaves the journal's records valid.
_BY_PLACE = ("phi_s", "N_y", "file", "network", "law", "seed", "aspect_ratio")


class Sample(NamedTuple):
    key: str  # a hash of all that decides the result
    place: int  # in the flattened store
    cell: Cell
    size: Size


@dataclass(frozen=True)
class Plan:
    """`laws` and `files` hold the content of the study's laws and the facts of its files, by name."""

    name: str
    study: Study
    laws: dict[str, Content]
    files: dict[str, Facts]
    shards: int = 1
    law_coordinates: dict[str, list[float | None]] = field(default_factory=dict)  # the laws' keys that had lists

    def sharded(self, shards: int | None) -> "Plan":
        """Without a number of `shards`, each is about an hour of one core."""
        hours = sum(map(self.stage_seconds, self.study.stages)) / SHARD_SECONDS
        return replace(self, shards=min(shards or min(MAX_SHARDS, math.ceil(hours)), self.study.count))

    @classmethod
    def from_json(cls, text: str) -> "Plan":
        content = _as_of_today(json.loads(text))
        content["study"] = parse_study(content["study"])
        return cls(**content)

    def to_json(self) -> str:
        content = {name: getattr(self, name) for name in self.__dataclass_fields__}
        return json.dumps(content | {"study": self.study.dump()})

    @cached_property
    def digest(self) -> str:
        """Of all that a store's content depends on."""
        files = {name: facts["sha256"] for name, facts in self.files.items()}
        return _hash([self.code, self.name, self.study.dump(), self.laws, files])[:16]

    @cached_property
    def code(self) -> str:
        """A hash of all the code that computes its samples. Figures and the viewer are no part of that."""
        kinds = sorted({content["kind"] for content in self.laws.values()} - {COVALENT, "python"})
        classes = type(self.study), self.study.keys.family, *(LAWS[kind] for kind in kinds)
        return _hash([code_digest(*classes), digest_with_imports("entnet_core.run.worker")])[:16]

    @cached_property
    def built_laws(self) -> dict[str, Law]:
        """A covalent law is that of the first sample."""
        return {name: self.law({"law": name}) for name in self.laws}

    def law(self, cell: Cell) -> Law:
        name = cell["law"]
        if self.is_covalent(name):
            return self.study.keys.at(cell).covalent_law()
        law: Any = self._fixed_law(name)
        if self.takes_its_bond(name):
            with suppress(ValueError):  # its polymer has no known bond, so nothing may break
                return law.with_bond_of(self.study.keys.at(cell).covalent_law())
        return law

    def takes_its_bond(self, law: str) -> bool:
        """Whether the law differs from recipe to recipe."""
        return self.is_covalent(law) or (
            self.study.keys.family.is_cured and bool(getattr(self._fixed_law(law), "unstated", ()))
        )

    def is_covalent(self, law: str) -> bool:
        return self.laws[law]["kind"] == COVALENT

    @cached_property
    def _fixed_law(self) -> Callable[[str], Law]:
        return cache(lambda name: build_law(self.laws[name]))

    def family(self, cell: Cell, saved: Saved | None = None) -> Family:
        """The keys of this cell's sample. To build one from a file, give what that holds."""
        family = self.study.keys.at(cell)
        return family.knowing(self.files[family.file], saved) if isinstance(family, FromFile) else family

    @property
    def is_si(self) -> bool:
        return self.study.keys.family.is_si or {facts.get("units") for facts in self.files.values()} == {"SI"}

    def origin(self, cell: Cell) -> tuple[Any, ...]:
        """The file and the frame that this cell's sample is made from; nothing if it has no file."""
        if "file" not in cell:
            return ()
        return cell["file"], cell.get("frame", self.study.keys.values.get("frame", [None])[0])

    def saved(self, origin: tuple[Any, ...]) -> Saved | None:
        """What that frame of that file holds."""
        if not origin:
            return None
        file, frame = origin
        return load_described(self.files[file], frame)

    @cached_property
    def sizes(self) -> list[tuple[Size, int]]:
        """Each size of sample, largest first, with how many samples have it."""
        each = self.study.count // len(self._groups)
        return [(size, each * groups) for size, groups in Counter(size for size, _ in self._groups).items()]

    def seconds(self, stage: str, size: Size) -> float:
        """The expected cost of one sample in one stage."""
        return self.study.solves(stage, size) * cost.solve_seconds(size)

    def stage_seconds(self, stage: str) -> float:
        return sum(count * self.seconds(stage, size) for size, count in self.sizes)

    def samples(self, shard: int | None = None) -> Iterator[Sample]:
        """The samples, largest first. They are dealt to the shards in turn, so that the shards cost about the same."""
        axes = self.study.axes()
        settings = self.study.settings()
        strides = {name: math.prod(map(len, list(axes.values())[k + 1 :])) for k, name in enumerate(axes)}
        # The content of a law or a file decides the result; its name does not.
        content = {("law", name): _hash(law) for name, law in self.laws.items()}
        content |= {("file", name): facts["sha256"] for name, facts in self.files.items()}
        # For each value of each axis: itself, its part of the place in the store, and what stands for it in the key.
        entries = {
            name: {one: (one, k * strides[name], content.get((name, one), one)) for k, one in enumerate(values)}
            for name, values in axes.items()
        }
        is_placed = [name in _BY_PLACE for name in axes]

        def combinations() -> Iterator[tuple[Size, str, Any]]:
            for size, keys in self._groups:
                chosen = self.study.keys.off_default(keys)
                named = {key: value for key, value in chosen.items() if not (key in axes and key in _BY_PLACE)}
                common = _hash([self.code, settings | named])
                choices = ([entry[keys[name]]] if name in keys else entry.values() for name, entry in entries.items())
                yield from ((size, common, combination) for combination in itertools.product(*choices))

        stride = 1 if shard is None else self.shards
        for size, common, combination in itertools.islice(combinations(), shard, None, stride):
            values, places, identities = zip(*combination, strict=True)
            placed = tuple(itertools.compress(identities, is_placed))
            key = hashlib.sha256(f"{common} {placed}".encode()).hexdigest()[:32]
            yield Sample(key, sum(places), dict(zip(axes, values, strict=True)), size)

    @cached_property
    def _groups(self) -> list[tuple[Size, Cell]]:
        """Each combination of the family's keys, with its size, largest first."""
        groups = [(self.study.size(self.family(cell)), cell) for cell in self.study.keys.cells()]
        return sorted(groups, key=lambda group: -cost.solve_seconds(group[0]))


def _as_of_today(content: dict[str, Any]) -> dict[str, Any]:
    """The plan in a store of any release. Early ones call the sample `lattice`, and some hold a hash beside a law."""
    study = {key: value for key, value in content["study"].items() if value is not None}
    if "lattice" in study:
        study["sample"] = study.pop("lattice")
    laws = {name: {key: one for key, one in law.items() if key != "source"} for name, law in content["laws"].items()}
    return content | {"study": study, "laws": laws}


def describe(cell: Cell) -> str:
    """A sample as messages name it."""
    return ", ".join(f"{name}={value}" for name, value in cell.items())


def _hash(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
