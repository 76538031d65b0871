"""The kinds of value in a configuration. Each reads numbers or text, and says what would do instead."""

import math
import re
from collections.abc import Callable, Collection
from contextlib import suppress
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, model_validator

from entnet_core.checks import fraction_problem, shown, suggestion

MAX_SAMPLES = 2_000_000


class KeyProblem(ValueError):
    """A fault at one key of the section that is being checked."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


class Section(BaseModel):
    """A mapping that has these keys and no others."""

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, content: Any) -> Any:
        if not isinstance(content, dict):
            raise ValueError(f"{shown(content)} is not a mapping with keys from {', '.join(cls.model_fields)}.")
        for key, value in content.items():
            if key not in cls.model_fields:
                raise KeyProblem(
                    key, f"this key (set to {shown(value)}) is unknown. {suggestion(key, cls.model_fields)}"
                )
        return content


def _number(value: Any) -> float:
    if not isinstance(value, bool):
        with suppress(TypeError, ValueError, OverflowError):
            if math.isfinite(number := float(value.replace("\u2212", "-") if isinstance(value, str) else value)):
                return number + 0.0
    text = str(value)
    hint = " Write a list as [1, 2], and decimals with a point." if "," in text else ""
    hint = " Write a per cent as a fraction, such as 0.5." if "%" in text else hint
    raise ValueError(f"{'NaN' if text.lower() in ('nan', '.nan') else shown(value)} is not a finite number.{hint}")


def _whole(value: Any) -> int:
    with suppress(ValueError):
        return int(str(value))
    if (number := _number(value)) != int(number):
        raise ValueError(f"{value} is not a whole number.")
    return int(number)


def unless(problem: Callable[[Any], str | None]) -> AfterValidator:
    """Refuse a value for which `problem` gives a message."""

    def check(value: Any) -> Any:
        if message := problem(value):
            raise ValueError(message)
        return value

    return AfterValidator(check)


def at_least(least: float, reason: str = "") -> AfterValidator:
    return unless(lambda value: f"{value:g} is below {least:g}.{reason}" if value < least else None)


def at_most(most: int) -> AfterValidator:
    return unless(lambda value: f"{value} is past the limit of {most:,}." if value > most else None)


def one_of(choices: Collection[str]) -> AfterValidator:
    return unless(
        lambda value: None if value in choices else f"{shown(value)} is unknown. {suggestion(value, choices)}"
    )


def _as_list(value: Any) -> Any:
    return [] if value is None else list(value) if isinstance(value, list | tuple) else [value]


def _axis_problem(values: list[Any]) -> str | None:
    seen = set()
    for value in values:
        if value in seen:
            return f"{value} is repeated. Give each value once."
        seen.add(value)
    return None if values else "the list is empty. Give at least one value."


def _seeds(value: Any) -> int | list[int]:
    """A count stays a count, so that a large study stays small to plan."""
    if value is None or isinstance(value, list | tuple):
        seeds = [_whole(seed) for seed in _as_list(value)]
        for seed in seeds:
            if not 0 <= seed < 2**63:
                raise ValueError(f"{seed} is not a seed. A seed cannot be negative, and is below 2^63.")
        if problem := _axis_problem(seeds):
            raise ValueError(problem)
        return seeds
    if not 1 <= (count := _whole(value)) <= MAX_SAMPLES:
        raise ValueError(
            f"{count} is not a number of seeds from 1 to the limit of {MAX_SAMPLES:,}. "
            "For particular seeds, write a list such as [0, 7]."
        )
    return count


def _name_problem(name: str) -> str | None:
    if re.fullmatch(r"\w([\w .+-]{0,78}[\w+])?", name) and ".." not in name:
        return None
    return f"{shown(name)} cannot be a name: it names a file, and must not be a path. Use letters, digits, _ and -."


Number = Annotated[float, BeforeValidator(_number)]
Positive = Annotated[Number, unless(lambda value: None if value > 0 else f"{value:g} is not above 0.")]
Fraction = Annotated[Number, unless(fraction_problem)]
Stretch = Annotated[Number, at_least(1, " A stretch is 1 at rest."), at_most(10**6)]
Whole = Annotated[int, BeforeValidator(_whole)]
Count = Annotated[Whole, at_most(100_000), at_least(1)]
Seeds = Annotated[int | list[int], BeforeValidator(_seeds)]
Name = Annotated[str, unless(_name_problem)]

# A single value stands for a list of one.
AS_LIST, DISTINCT = BeforeValidator(_as_list), unless(_axis_problem)
Stretches = Annotated[list[Stretch], AS_LIST, DISTINCT]
# A key with nothing after it stands for an empty section.
OR_EMPTY = BeforeValidator(lambda value: {} if value is None else value)
