"""The keys that a study gives its family of samples, each with one value or several."""

import itertools
import math
import types
import typing
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Annotated, Any

from pydantic import ConfigDict, TypeAdapter, ValidationError

from entnet_core.samples.family import Family
from entnet_core.support.keys import Axis, Single, as_list, axis_problem
from entnet_core.support.sections import KeyProblem, describe_problem

Cell = dict[str, Any]  # a value for each axis


@dataclass(frozen=True)
class SampleKeys:
    family: type[Family]
    values: dict[str, list[Any]]  # for each key that is given, or has a default

    @classmethod
    def parse(cls, family: type[Family], content: dict[str, Any]) -> "SampleKeys":
        values = {}
        content = family.default_axes | content
        for key, field in family.model_fields.items():
            if content.get(key) is not None or (key in content and field.default is not None):
                values[key] = _checked_values(family, key, content[key])
            elif field.is_required():
                raise KeyProblem(key, "this key is missing.")
            elif field.default is not None:
                values[key] = [field.default]
        return cls(family, values)

    def leading_axes(self) -> dict[str, list[Any]]:
        """The family's own dimensions, which come before the law and the seed."""
        return {key: self.values[key] for key in self.family.dimensions if key in self.values}

    def trailing_axes(self) -> dict[str, list[Any]]:
        """Any other key with several values. The aspect ratio is always among them, since samples' keys hold it."""
        others = [key for key in self.values if key not in self.family.dimensions]
        chosen = [key for key in others if key == "aspect_ratio" or len(self.values[key]) > 1]
        return {key: self.values[key] for key in sorted(chosen, key=lambda key: key in Family.model_fields)}

    @property
    def count(self) -> int:
        return math.prod(map(len, self.values.values()))

    def cells(self) -> Iterator[Cell]:
        for values in itertools.product(*self.values.values()):
            yield dict(zip(self.values, values, strict=True))

    def at(self, cell: Cell) -> Family:
        """The family's keys in this cell. One that the cell leaves open has its first value."""
        return self.family.model_validate({key: cell.get(key, values[0]) for key, values in self.values.items()})

    def off_default(self, cell: Cell) -> dict[str, Any]:
        chosen = {key: cell.get(key, values[0]) for key, values in self.values.items()}
        return {key: value for key, value in chosen.items() if value != self.family.model_fields[key].default}

    def dump(self) -> dict[str, Any]:
        return {key: values if may_be_list(self.family, key) else values[0] for key, values in self.values.items()}


def may_be_list(family: type[Family], key: str) -> bool:
    parts = list(_parts(family.model_fields[key].rebuild_annotation()))
    return Single not in parts and any(part in (int, float, bool, Axis) for part in parts)


def _checked_values(family: type[Family], key: str, given: Any) -> list[Any]:
    try:
        given = family.expand(key, given)
        items = as_list(given) if may_be_list(family, key) else [given]
        values = [_adapter(family, key).validate_python(str(v) if isinstance(v, Path) else v) for v in items]
    except ValidationError as error:
        raise KeyProblem(key, describe_problem(error.errors()[0])[1]) from None
    except ValueError as error:
        raise KeyProblem(key, str(error)) from None
    if problem := "a value is empty. Remove it." if None in values else axis_problem(values):
        raise KeyProblem(key, problem)
    return values


@cache
def _adapter(family: type[Family], key: str) -> TypeAdapter[Any]:
    return TypeAdapter(family.model_fields[key].rebuild_annotation(), config=ConfigDict(coerce_numbers_to_str=True))


def _parts(annotation: Any) -> Iterator[Any]:
    """The types and the marks in an annotation such as `Annotated[float, ...] | None`."""
    if typing.get_origin(annotation) in (Annotated, typing.Union, types.UnionType):
        for part in typing.get_args(annotation):
            yield from _parts(part)
    else:
        yield annotation
