"""The paper's polyacrylamide gels, from the studies of examples/hydrogels.yaml."""

import numpy as np
import xarray as xr

from entnet_core.drawing.statistics import mean_and_deviation
from entnet_core.studies.claims.claim import Finding, claim, listed

_AXIS = "monomers_per_crosslinker"
_FLAW = 1e-4  # m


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
def modulus(hydrogel_threshold: xr.Dataset) -> Finding:
    return _trend(hydrogel_threshold.shear_modulus / 1e3, "kPa", -1)


@claim("Fig. 3N", "A hydrogel's strength rises with M (by two standard errors, with an edge crack of 0.1 mm).")
def strength(hydrogel_threshold: xr.Dataset, hydrogel_material: xr.Dataset) -> Finding:
    """As in `Material.rupture`, the crack runs when its 6·W·c/√λ reaches Γ0."""
    stress = hydrogel_material.uniaxial.mean("seed").squeeze("law", drop=True).sortby("stretch")
    stress = stress.sel(stretch=slice(1, None))
    gamma = 6 * stress.cumulative_integrate("stretch") * _FLAW / stress.stretch**0.5
    along = [[], ["stretch"], ["stretch"]]
    found = xr.apply_ufunc(np.interp, hydrogel_threshold.gamma0, gamma, stress, input_core_dims=along, vectorize=True)
    return _trend(found / 1e3, "kPa", 1)


@claim("Fig. 5H", "A hydrogel's Γ0 rises with M (by two standard errors).")
def threshold(hydrogel_threshold: xr.Dataset) -> Finding:
    return _trend(hydrogel_threshold["gamma0"], "J/m²", 1)
