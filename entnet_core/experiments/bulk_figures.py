"""Periodic boxes under a loading."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from entnet_core.drawing.curves import plot_curves


def plot_mooney_rivlin(dataset: xr.Dataset, ax: Axes | None = None) -> Axes:
    """The reduced stress against 1/λ, from a store of uniaxial tension. It is flat, at G, for a neo-Hookean solid.

    It is the nominal stress over λ − 1/λ², or in 2D over λ − 1/λ³. Near λ = 1 a small sample's own anisotropy shows.

    Parameters
    ----------
    dataset
        A store of `kind: bulk`.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    dataset = dataset.sel(loading="uniaxial") if "loading" in dataset.dims else dataset
    stretch, is_3d = dataset.stretch, dataset.stress.count("i").max(("j", "stretch")) == 3
    reduced = dataset.nominal_stress / (stretch - stretch ** xr.where(is_3d, -2.0, -3.0)).where(stretch != 1)
    reduced.attrs = dataset.nominal_stress.attrs | {"long_name": "reduced stress"}
    inverse = xr.Dataset({"reduced": reduced.sel(stretch=stretch != 1)}).rename(stretch="inverse")
    ax = plot_curves(inverse.assign_coords(inverse=np.reciprocal(inverse.inverse.values)), "reduced", "inverse", ax)
    ax.set(xlabel=r"$1/\lambda$")
    return ax


def plot_stress_parts(dataset: xr.Dataset, ax: Axes | None = None) -> Axes:
    """The stress σxx − (σyy + σzz)/2 against the stretch, and the parts of it that the strands and the tube bear.

    Parameters
    ----------
    dataset
        A store of `kind: bulk`.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    if "tube_stress" not in dataset:
        raise ValueError("dataset: it has no tube. A bulk study stores one for a recipe, or for found entanglements.")
    weights = xr.DataArray(np.diag([1, -0.5, -0.5]), dims=("i", "j"))
    whole, tube = ((dataset[name] * weights).sum(("i", "j"), skipna=False) for name in ("stress", "tube_stress"))
    parts = xr.concat([whole, whole - tube, tube], "part").assign_coords(part=["whole", "strands", "tube"])
    parts = parts.transpose(..., "part").assign_attrs(dataset.stress.attrs, long_name="true stress")
    return plot_curves(xr.Dataset({"true_stress": parts}), "true_stress", "stretch", ax)
