"""The kinds of value in a configuration. Each reads numbers or text, and says what would do instead."""

import math
import re
from collections import Counter
from collections.abc import Callable, Collection
from contextlib import suppress
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from entnet_core.support.checks import fraction_problem, shown, suggestion

MAX_SAMPLES = 2_000_000


class Axis:
    """Marks a key of a sample that is no number, but may be a list all the same."""


class Single:
    """Marks a number or a flag of a sample that cannot be a list."""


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


def at_least(least: float, reason: str = "") -> "_Bound":
    return _Bound(lambda value: f"{value:g} is below {least:g}.{reason}" if value < least else None, minimum=least)


def at_most(most: int) -> "_Bound":
    return _Bound(lambda value: f"{value} is past the limit of {most:,}." if value > most else None, maximum=most)


def between(least: float, most: float) -> "_Bound":
    def problem(value: float) -> str | None:
        return None if least <= value <= most else f"{value:g} is not from {least:g} to {most:g}."

    return _Bound(problem, minimum=least, maximum=most)


def one_of(choices: Collection[str]) -> "_Bound":
    def problem(word: str) -> str | None:
        return None if word in choices else f"{shown(word)} is unknown. {suggestion(word, choices)}"

    return _Bound(problem, enum=list(choices))


class _Bound:
    """A check in our own words, which the JSON Schema states in its keywords."""

    def __init__(self, problem: Callable[[Any], str | None], **keywords: Any) -> None:
        self._check = unless(problem)
        self._keywords = keywords

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        return self._check.__get_pydantic_core_schema__(source, handler)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        return handler(schema) | self._keywords


def as_list(value: Any) -> Any:
    """A single value stands for a list of one. From Python, a range or an array is a list too."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, list | tuple | range):
        return [item.tolist() if hasattr(item, "tolist") else item for item in value]
    return [] if value is None else [value]


def axis_problem(values: list[Any]) -> str | None:
    if repeated := [value for value, count in Counter(values).items() if count > 1]:
        return f"{repeated[0]} is repeated. Give each value once."
    return None if values else "the list is empty. Give at least one value."


def _seeds(value: Any) -> int | list[int]:
    """A count stays a count, so that a large study stays small to plan."""
    if value is None or isinstance(value, list | tuple | range) or getattr(value, "ndim", False):
        seeds = [_whole(seed) for seed in as_list(value)]
        for seed in seeds:
            if not 0 <= seed < 2**63:
                raise ValueError(f"{seed} is not a seed. A seed cannot be negative, and is below 2^63.")
        if problem := axis_problem(seeds):
            raise ValueError(problem)
        return seeds
    if not 1 <= (count := _whole(value)) <= MAX_SAMPLES:
        raise ValueError(
            f"{count} is not a number of seeds from 1 to the limit of {MAX_SAMPLES:,}. "
            "For particular seeds, write a list such as [0, 7]."
        )
    return count


def _repeats(value: Any) -> str:
    counts = re.split(r" *[x×] *", value) if isinstance(value, str) else as_list(value)
    if not 1 <= len(counts) <= 3 or min(map(_whole, counts)) < 1:
        raise ValueError(f"{shown(value)} is not a number of copies, or one for each axis as in 8x2.")
    return "x".join(str(_whole(count)) for count in counts)


def name_problem(name: str) -> str | None:
    if re.fullmatch(r"\w([\w .+-]{0,78}[\w+])?", name) and ".." not in name:
        return None
    return f"{shown(name)} cannot be a name: it names a file, and must not be a path. Use letters, digits, _ and -."


Number = Annotated[float, BeforeValidator(_number)]
Positive = Annotated[
    Number, _Bound(lambda value: None if value > 0 else f"{value:g} is not above 0.", exclusiveMinimum=0)
]
Fraction = Annotated[Number, _Bound(fraction_problem, minimum=0, maximum=1)]
Stretch = Annotated[Number, at_least(1, " A stretch is 1 at rest."), at_most(10**6)]
Whole = Annotated[int, BeforeValidator(_whole)]
Count = Annotated[Whole, at_most(100_000), at_least(1)]
Seeds = Annotated[int | list[int], BeforeValidator(_seeds)]
Name = Annotated[str, unless(name_problem)]

# Keys that several families of samples have.
Rows = Annotated[
    Whole, at_most(10**7), at_least(4), Field(description="Rows of nodes; for a foam, its height in cells.")
]
AspectRatio = Annotated[Positive, at_most(10**7), Field(description="Width over height; on a grid, columns per row.")]
Dilution = Annotated[
    Fraction,
    unless(lambda fraction: "1 would remove every chain." if fraction == 1 else None),
    Field(description="The fraction of the bonds that is removed."),
]
Entanglements = Annotated[Number, at_least(0), Field(description="Entanglements drawn for a strand, on average.")]
Repeats = Annotated[
    str,
    BeforeValidator(_repeats, json_schema_input_type=int | str | list[int]),
    Axis,
    Field(description="Copies of the box in a strip: a number, or one for each axis as in 8x2."),
]

AS_LIST = BeforeValidator(as_list)
DISTINCT = unless(axis_problem)
Stretches = Annotated[list[Stretch], AS_LIST, DISTINCT, Field(description="Values of λ, from 1.")]
# A key with nothing after it stands for an empty section.
OR_EMPTY = BeforeValidator(lambda value: {} if value is None else value)
