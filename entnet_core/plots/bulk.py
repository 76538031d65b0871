"""Periodic boxes under a loading."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from entnet_core.plots.curves import plot_curves


def plot_mooney_rivlin(dataset: xr.Dataset, ax: Axes | None = None) -> Axes:
    """The reduced stress against 1/λ, from a store of uniaxial tension. It is flat, at G, for a neo-Hookean solid.

    It is the nominal stress over λ − 1/λ², or in 2D over λ − 1/λ³. Near λ = 1 a small sample's own anisotropy shows.
    """
    dataset = dataset.sel(loading="uniaxial") if "loading" in dataset.dims else dataset
    stretch, is_3d = dataset.stretch, dataset.stress.count("i").max(("j", "stretch")) == 3
    reduced = dataset.nominal_stress / (stretch - stretch ** xr.where(is_3d, -2.0, -3.0)).where(stretch != 1)
    inverse = xr.Dataset({"reduced": reduced.sel(stretch=stretch != 1)}).rename(stretch="inverse")
    ax = plot_curves(inverse.assign_coords(inverse=np.reciprocal(inverse.inverse.values)), "reduced", "inverse", ax)
    ax.set(xlabel=r"$1/\lambda$", ylabel="reduced stress")
    return ax
