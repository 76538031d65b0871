"""SI values in the multiples that people read: kPa or MPa, nm, kg/mol."""

import numpy as np
import xarray as xr

from entnet_core.support.units import converted

# For each unit, the multiples to choose from, the smallest first. Other units are shown as they are.
_MULTIPLES = {
    "Pa": ("kPa", "MPa"),
    "m": ("nm", "µm", "mm"),
    "g/mol": ("kg/mol",),
    "J": ("aJ", "fJ", "pJ", "J"),
    "N": ("pN", "nN", "µN", "N"),
    "J/m**2": ("J/m²",),
    "K": ("K",),
}


def multiple_for(units: str | None, largest: float) -> tuple[str, float]:
    """Its name in brackets, for the end of a label, and its size. For a unit that is not SI: nothing, and 1."""
    if units not in _MULTIPLES:
        return "", 1.0
    multiples = [(name, converted(1, name.replace("²", "2"), units) or 1.0) for name in _MULTIPLES[units]]
    name, size = next(((name, size) for name, size in multiples[::-1] if largest >= size), multiples[0])
    return f" ({name})", size


def readable(values: xr.DataArray) -> tuple[xr.DataArray, str]:
    """The values in their multiple, and its name in brackets."""
    if values.attrs.get("units") not in _MULTIPLES:
        return values, ""
    name, size = multiple_for(values.attrs["units"], np.abs(values.fillna(0).values).max(initial=0))
    return values.copy(data=values.values / size), name
