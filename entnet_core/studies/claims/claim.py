"""What a claim is, and the words in which its finding is told."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

LAWS = ["linear", "nonlinear"]

Finding = tuple[str, Any]  # our figure, and whether the claim holds
Check = Callable[..., Finding]


class Claim(NamedTuple):
    """`check` takes stores, and its parameters are their studies' names. A LookupError means that data is lacking."""

    source: str
    statement: str
    check: Check


def claim(source: str, statement: str) -> Callable[[Check], Claim]:
    """Where the paper says "about" or "converges", the statement gives our threshold in brackets."""
    return lambda check: Claim(source, statement, check)


def largest(dataset: xr.Dataset) -> xr.Dataset:
    """Both built-in laws at the largest size, with φs in order."""
    return dataset.sel(N_y=dataset.N_y.max(), law=LAWS).sortby("phi_s")


def toughness(dataset: xr.Dataset) -> xr.DataArray:
    """Γ0/U_chain."""
    return dataset.gamma0 / dataset.u_chain


def rises(values: xr.DataArray, along: str) -> bool:
    return bool((_steps(values, along) > 0).all())


def falls(values: xr.DataArray, along: str) -> bool:
    return rises(-values, along)


def dips(values: xr.DataArray, along: str) -> bool:
    """Whether the values fall at first, and rise at last."""
    steps = _steps(values, along)
    return bool(((steps.isel({along: 0}) < 0) & (steps.max(along) > 0)).all())


def deviation(values: Any, reference: Any) -> float:
    """The largest relative difference."""
    return float(np.max(np.abs(values / reference - 1)))


def listed(values: xr.DataArray, form: str = ".3g") -> str:
    """Such as "linear 1, 2; nonlinear 3, 4"."""
    values = values.squeeze()
    if "law" in values.dims and values.ndim > 1:
        return "; ".join(f"{law} {listed(values.sel(law=law), form)}" for law in values.law.values)
    return ", ".join(format(value, form) for value in values.values.ravel())


def series(values: xr.DataArray, along: str, form: str = ".3g") -> str:
    """The same, with the coordinates that the values follow."""
    symbol = {"phi_s": "φs", "stretch": "λ", "aspect_ratio": "N_x/N_y"}.get(along, along)
    size = f", N_y = {values.N_y.item()}" if "N_y" in values.coords and values.N_y.size == 1 else ""
    return f"{listed(values, form)} ({symbol} = {listed(values[along], 'g')}{size})"


def _steps(values: xr.DataArray, along: str) -> xr.DataArray:
    if values.sizes[along] < 2:
        raise KeyError(along)
    return values.diff(along)
