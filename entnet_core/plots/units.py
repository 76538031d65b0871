"""SI values in the multiples that people read: kPa or MPa, nm, kg/mol."""

import numpy as np
import xarray as xr

# For each unit, its multiples from the smallest up. Other units are shown as they are.
_MULTIPLES = {"Pa": {"kPa": 1e3, "MPa": 1e6}, "m": {"nm": 1e-9, "µm": 1e-6, "mm": 1e-3}, "g/mol": {"kg/mol": 1e3}}
_MULTIPLES |= {"J": {"aJ": 1e-18, "fJ": 1e-15, "pJ": 1e-12, "J": 1}, "N": {"nN": 1e-9, "µN": 1e-6, "N": 1}}
_MULTIPLES |= {"J/m**2": {"J/m²": 1}}


def multiple_for(units: str | None, largest: float) -> tuple[str, float]:
    """Its name in brackets, for the end of a label, and its size. For a unit that is not SI: nothing, and 1."""
    if units not in _MULTIPLES:
        return "", 1.0
    multiples = list(_MULTIPLES[units].items())
    name, size = next(((name, size) for name, size in multiples[::-1] if largest >= size), multiples[0])
    return f" ({name})", size


def readable(values: xr.DataArray) -> tuple[xr.DataArray, str]:
    """The values in their multiple, and its name in brackets."""
    if values.attrs.get("units") not in _MULTIPLES:
        return values, ""
    name, size = multiple_for(values.attrs["units"], np.abs(values.fillna(0).values).max(initial=0))
    return values.copy(data=values.values / size), name
