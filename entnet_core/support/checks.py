"""Checks of single arguments. Each returns the clean value, or raises a ValueError that names it."""

import difflib
import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

import numpy as np


def shown(value: Any) -> str:
    """A value as an error message quotes it."""
    text = str(value) if isinstance(value, Real) else repr(value)
    return text if len(text) <= 80 else text[:77] + "..."


def number(name: str, value: Any, above: float = -math.inf, below: float = math.inf) -> float:
    """A finite number strictly between two bounds."""
    if isinstance(value, bool) or not isinstance(value, Real) or not above < float(value) < below:
        bounds = [f" {side} {bound:g}" for side, bound in (("above", above), ("below", below)) if math.isfinite(bound)]
        raise ValueError(f"{name}: {shown(value)} is not a finite number{' and'.join(bounds)}.")
    return float(value)


def whole(name: str, value: Any, least: int) -> int:
    """A whole number of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{name}: {shown(value)} is not a whole number of at least {least}.")
    return int(value)


def flag(name: str, value: Any) -> bool:
    """True or false."""
    if not isinstance(value, bool | np.bool_):
        raise ValueError(f"{name}: {shown(value)} is not True or False.")
    return bool(value)


def instance(name: str, value: Any, kind: type, advice: str = "") -> None:
    """An object of this class. `advice` says how to come by one."""
    if not isinstance(value, kind):
        raise ValueError(f"{name}: {shown(value)} is not a {kind.__name__}. {advice}".rstrip())


def fraction(name: str, value: Any) -> float:
    """A number from 0 to 1."""
    if problem := fraction_problem(number(name, value)):
        raise ValueError(f"{name}: {problem}")
    return float(value)


def fraction_problem(value: float) -> str | None:
    """Why `value` is no fraction, if it is none."""
    if 0 <= value <= 1:
        return None
    hint = f" For {value:g}%, write {value / 100:g}." if 1 < value <= 100 else ""
    return f"{value:g} is not a fraction between 0 and 1.{hint}"


def choice(name: str, value: Any, choices: Collection[str]) -> str:
    """One of a few words."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name}: {shown(value)} is unknown. {suggestion(value, choices)}")
    return value


def suggestion(word: Any, choices: Collection[str]) -> str:
    """The sentence that follows a word which is not among the choices."""
    by_lower_case = {option.lower(): option for option in choices}
    close = difflib.get_close_matches(str(word).lower(), by_lower_case, n=1)
    listed = f"Choose from {', '.join(choices)}."
    return f"Did you mean {by_lower_case[close[0]]}? {listed}" if close else listed
