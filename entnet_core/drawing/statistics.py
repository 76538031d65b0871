"""What figures and claims both derive from a store."""

from typing import Any

import numpy as np
import xarray as xr


def mean_and_margin(values: xr.DataArray) -> tuple[xr.DataArray, xr.DataArray]:
    """The mean over the seeds, and the half-width of its 95% confidence interval by Student's t; NaN for one seed."""
    from scipy.special import stdtrit

    if "seed" not in values.dims:
        return values, values * np.nan
    mean, deviation = mean_and_deviation(values)
    count = values.count("seed")
    return mean, stdtrit(count - 1, 0.975) * deviation / np.sqrt(count)


def mean_and_deviation(values: xr.DataArray) -> tuple[xr.DataArray, xr.DataArray]:
    """Over the seeds that did not fail. It is written out, since NumPy's `std` warns where fewer than two are left."""
    count = values.count("seed")
    mean = values.sum("seed") / count.where(count > 0)
    return mean, (((values - mean) ** 2).sum("seed") / (count - 1).where(count > 1)) ** 0.5


def first_nonzero(values: xr.DataArray, axes: list[str]) -> dict[str, Any]:
    """The first cell along these axes that holds a number other than 0, or else the very first."""
    within_a_sample = [dimension for dimension in values.dims if dimension not in axes]
    has_result = (values.fillna(0) != 0).any(within_a_sample).transpose(*axes).values
    place = np.unravel_index(has_result.argmax(), has_result.shape)
    return {axis: values[axis].values[k] for axis, k in zip(axes, place, strict=True)}


def wilson_interval(hits: Any, trials: Any) -> tuple[Any, Any]:
    """The 95% confidence interval of a fraction, which stays sound near 0 and 1."""
    z = 1.959964
    spread = z * np.sqrt(hits * (trials - hits) / np.maximum(trials, 1) + z**2 / 4)
    return (hits + z**2 / 2 - spread) / (trials + z**2), (hits + z**2 / 2 + spread) / (trials + z**2)
