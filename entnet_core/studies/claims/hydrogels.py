"""The paper's polyacrylamide gels, from the studies of examples/hydrogels.yaml."""

import xarray as xr

from entnet_core.drawing.statistics import mean_and_deviation
from entnet_core.studies.claims.claim import Finding, claim, listed

_AXIS = "monomers_per_crosslinker"


def _trend(values: xr.DataArray, unit: str, sign: int) -> Finding:
    """It holds if the last mean lies beyond the first, on the side of `sign`, by more than two standard errors."""
    values = values.sortby(_AXIS).squeeze("law", drop=True)
    if values.dims not in ((_AXIS, "seed"), ("seed", _AXIS)):
        raise KeyError(_AXIS)
    mean, deviation = mean_and_deviation(values)
    error = (deviation / values.count("seed") ** 0.5).values
    told = ", ".join(f"{value:.3g} ± {margin:.2g}" for value, margin in zip(mean.values, error, strict=True))
    holds = sign * (mean.values[-1] - mean.values[0]) > 2 * (error[0] ** 2 + error[-1] ** 2) ** 0.5
    return f"{told} {unit} (M = {listed(values[_AXIS], 'g')})", holds


@claim("Fig. 3M", "A hydrogel's modulus falls as its monomers per crosslinker M rise (by two standard errors).")
def modulus(hydrogel_modulus: xr.Dataset) -> Finding:
    return _trend(hydrogel_modulus.shear_modulus / 1e3, "kPa", -1)


@claim("Fig. 3N", "A hydrogel's strength rises with M (by two standard errors, in a box with no flaw).")
def strength(hydrogel_strength: xr.Dataset) -> Finding:
    return _trend(hydrogel_strength.strength / 1e6, "MPa", 1)


@claim("Fig. 5H", "A hydrogel's Γ0 rises with M (by two standard errors).")
def threshold(hydrogel_threshold: xr.Dataset) -> Finding:
    return _trend(hydrogel_threshold.gamma0, "J/m²", 1)
