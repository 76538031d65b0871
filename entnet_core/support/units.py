"""Quantities as people type them, such as "60 g/L". Pint knows the units, and is loaded only for text that has one."""

import re
import unicodedata
from functools import cache
from typing import Any

from entnet_core.support.checks import number, shown

_QUANTITY = re.compile(r"(?P<digits>[-+]?[\d.,' ]*\d\.?([eE][-+]?\d+)?) ?(?P<unit>.*)")
_GROUPED = re.compile(r"[1-9]\d{0,2}([,' ]\d{3})+")
# Pint evaluates whatever it is given, so it gets nothing but names, small powers, products and quotients.
_FACTOR = r"[^\W\d]+(\*\*-?\d)?"
_UNIT = re.compile(rf"°?{_FACTOR}([*/]{_FACTOR}){{0,3}}")


@cache
def registry() -> Any:
    import pint

    return pint.UnitRegistry()


def split_quantity(name: str, text: str, comma_groups_in: tuple[str, ...] = ()) -> tuple[float, str]:
    """The number and the unit. A number such as 12,000 is refused, unless its unit is one that counts in thousands."""
    plain = " ".join(unicodedata.normalize("NFKC", text).replace("\u2212", "-").split())
    digits, unit = match.group("digits", "unit") if (match := _QUANTITY.fullmatch(plain)) else ("", "")
    if not _GROUPED.fullmatch(digits):
        digits = digits.replace(",", ".")
    elif "," in digits and not re.fullmatch("|".join(comma_groups_in) or "(?!)", unit):
        raise ValueError(f"{name}: the comma in {shown(text)} could be decimal, or separate thousands. Use a point.")
    else:
        digits = re.sub("[,' ]", "", digits)
    try:
        return float(digits), unit
    except ValueError:
        raise ValueError(f"{name}: {shown(text)} does not begin with a number.") from None


def converted(value: float, unit: str, wanted: str) -> float | None:
    """The value in the `wanted` unit; None if its own is unknown, or measures something else."""
    import pint

    unit = re.sub(r" ?(/|\*\*?|\^) ?", r"\1", unit.strip())
    unit = re.sub(r"\b(grs?|gms?)\b", "g", unit)  # to Pint, a gr is a grain
    unit = re.sub(r"/100 ?m[lL]$", "/dL", unit)
    unit = re.sub(r"(?<=[^\W\d])(?:\^|\*\*)?(-?\d)", r"**\1", unit)
    unit = re.sub(r"[ ·.]", "*", unit)
    if not _UNIT.fullmatch(unit):
        return None
    try:
        # Twelve digits, so that 12 kg/mol is 12,000 g/mol exactly.
        return float(f"{registry().Quantity(value, unit).to(wanted).magnitude:.12g}")
    except (pint.PintError, ValueError, TypeError):
        return None


def as_typed(value: Any) -> Any:
    """One of Pint's quantities as text. Anything else is left as it is."""
    return f"{value.magnitude} {value.units:D}" if hasattr(value, "magnitude") else value


def quantity(name: str, value: Any, wanted: str, example: str) -> float:
    """In the `wanted` unit, from a number that is in it already, or from text with any unit."""
    value = as_typed(value)
    size, unit = split_quantity(name, value) if isinstance(value, str) else (value, "")
    if unit and (size := converted(size, unit, wanted)) is None:
        advice = f'Give a number, or text such as "{example}".'
        raise ValueError(f"{name}: {shown(value)} cannot be read in {wanted}. {advice}")
    return number(name, size)
