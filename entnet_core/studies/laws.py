"""Laws as a configuration describes them, and as a plan holds them: a kind, and its class's arguments."""

import dataclasses
import hashlib
import itertools
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import Field, create_model

from entnet_core.formats.tensile.reading import STRETCH_AS
from entnet_core.model.laws.base import Law, check_law
from entnet_core.model.laws.tabulated import TabulatedLaw
from entnet_core.studies.inputs import find_file
from entnet_core.studies.registry import LAWS
from entnet_core.support.keys import Number, Positive, Whole, at_least, axis_problem, one_of
from entnet_core.support.sections import KeyProblem, Section

BUILT_IN = {"linear": "linear", "nonlinear": "langevin"} | {k: k for k in ("gaussian", "freely_jointed", "worm_like")}
COVALENT = "covalent"  # stands for each sample's own law, which its family gives
MAX_VARIANTS = 10_000

Content = dict[str, Any]

# The objects of users' own classes, which a store cannot hold, by their fingerprints.
_own_laws: dict[str, Law] = {}


class TableKeys(Section):
    kind: str
    file: str = Field(description="The export of a tensile test: text, or a workbook.")
    encoding: str | None = Field(None, description="Of the file, such as `cp1252`, if it is not found by itself.")
    gauge_length: Positive | str | None = Field(None, description="In the unit of the extension, or as in `25 mm`.")
    stretch_column: str | None = Field(None, description="A heading, or an index from 0.")
    force_column: str | None = Field(None, description="A heading, or an index from 0.")
    stretch_as: Annotated[str, one_of(STRETCH_AS)] | None = Field(None, description="What the stretch column holds.")
    sheet: str | None = Field(None, description="A workbook's sheet, by name.")
    specimen: Annotated[Whole, at_least(0)] | None = Field(None, description="One of several, from 0.")
    rest_stretch: Positive | None = Field(None, description="The file's stretch at which the fibre is just taut.")


class Variants(NamedTuple):
    """A law's keys, once for each combination of those that are `listed`."""

    each: list[Section]
    listed: list[str]

    def labels(self, name: str) -> list[str]:
        """Such as steep(beta=0.6)."""
        settings = [", ".join(f"{key}={_short(getattr(keys, key))}" for key in self.listed) for keys in self.each]
        return [f"{name}({setting})" if setting else name for setting in settings]


@cache
def keys_of(law: type[Law]) -> type[Section]:
    """A dataclass's fields are its keys."""
    if law is TabulatedLaw:
        return TableKeys
    fields: Any = {
        field.name: (Number, ... if field.default is dataclasses.MISSING else field.default and float(field.default))
        for field in _arguments(law)
    }
    return create_model(law.__name__, __base__=Section, kind=(str, ...), **fields)


def parse_law(content: Any) -> Variants | Law:
    if isinstance(content, Law):
        return content
    keys = keys_of(LAWS.of_kind(content))
    listed = {key: value for key, value in content.items() if isinstance(value, list | tuple | range | np.ndarray)}
    if np.prod([len(values) for values in listed.values()], dtype=float) > MAX_VARIANTS:
        raise ValueError(f"its lists make more laws than the limit of {MAX_VARIANTS:,}.")
    choices = (dict(zip(listed, values, strict=True)) for values in itertools.product(*listed.values()))
    each = [keys.model_validate(content | choice) for choice in choices]
    for key, values in listed.items():
        if not len(values) or len({getattr(one, key) for one in each}) < len(values):
            raise KeyProblem(key, axis_problem(list(values)) or "a value is repeated. Give each once.")
    return Variants(each, list(listed))


def law_from_keys(keys: Section, folders: Sequence[Path]) -> Law:
    """A table's file is looked for in these `folders` too."""
    arguments = keys.model_dump()
    law = LAWS[arguments.pop("kind")]
    if law is TabulatedLaw:
        return law.from_file(find_file(arguments.pop("file"), folders), **arguments)
    return law(**arguments)


def content_of(law: Law) -> Content:
    """All that decides the law, with no reference to a file."""
    check_law(law)
    if type(law) is TabulatedLaw:
        points = {"stretch": law.measured_stretch.tolist(), "force": law.measured_force.tolist()}
        return {"kind": "table"} | points
    home = f"{type(law).__module__}:{type(law).__qualname__}"
    if kind := LAWS.name_of(home):
        stated = [field.name for field in _arguments(type(law)) if field.name not in getattr(law, "unstated", ())]
        arguments = {name: float(getattr(law, name)) for name in stated}
        return {"kind": kind} | arguments
    _own_laws[_fingerprint(law)] = law
    return {"kind": "python", "class": type(law).__qualname__, "fingerprint": _fingerprint(law)}


def build_law(content: Content) -> Law:
    if content["kind"] != "python":
        return LAWS.of_kind(content)(**{k: v for k, v in content.items() if k != "kind"})
    if content["fingerprint"] not in _own_laws:
        raise ValueError(
            f"law: {content['class']} is a class of your own, which a store cannot hold. Define it again, "
            "and pass its object: restore(dataset, law=...)."
        )
    return _own_laws[content["fingerprint"]]


def _arguments(law: Any) -> list[dataclasses.Field[Any]]:
    return [field for field in dataclasses.fields(law) if field.init] if dataclasses.is_dataclass(law) else []


def _fingerprint(law: Law) -> str:
    """From its code and its values, which also show what the code reads from outside."""
    code = [(f.__code__.co_code, f.__code__.co_consts, f.__code__.co_names) for f in (law._force, law._energy)]
    stretches = law.taut_from + (law.break_stretch - law.taut_from) * np.geomspace(1e-3, 3, 60)
    values = [f"{value:.10g}" for value in (*stretches, *law.force(stretches), *law._parameters())]
    return hashlib.sha256(repr((code, values)).encode()).hexdigest()[:32]


def _short(value: Any) -> str:
    return f"{value:.12g}" if isinstance(value, float) else str(value)
