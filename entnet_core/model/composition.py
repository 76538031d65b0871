"""What came of a cure."""

from typing import Any, NamedTuple

from entnet_core.support.checks import fraction, shown


class Composition(NamedTuple):
    """What came of a cure. Each field is a fraction from 0 to 1.

    Attributes
    ----------
    conversion
        Of the scarcer reactive group, the fraction that has reacted.
    sol_fraction
        Of the mass, the fraction that is outside the gel.
    dangling_fraction
        Of the mass, the fraction that is in the gel but bears no load.
    loop_fraction
        Of the strands with two linked ends, the fraction that has both on one crosslink.
    """

    conversion: float
    sol_fraction: float
    dangling_fraction: float
    loop_fraction: float


def checked_composition(given: Any) -> Composition:
    values = given._asdict() if isinstance(given, Composition) else given
    if not isinstance(values, dict) or values.keys() != set(Composition._fields):
        raise ValueError(f"composition: {shown(given)} is not a mapping of {', '.join(Composition._fields)}.")
    return Composition(**{name: fraction(f"composition.{name}", value) for name, value in values.items()})
