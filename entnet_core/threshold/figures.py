"""A crack's threshold. Each function takes a `FractureThreshold`, or a store of `kind: threshold`."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from entnet_core.drawing.curves import add_to_legend, label, make_logarithmic, name_the_ticks, styled_cells, variable
from entnet_core.drawing.statistics import first_nonzero, mean_and_deviation
from entnet_core.drawing.style import COLOUR_MAP, axes_or_new
from entnet_core.threshold.best_recipe import BestRecipe
from entnet_core.threshold.result import FractureThreshold

Thresholds = FractureThreshold | xr.Dataset


def plot_threshold(dataset: xr.Dataset, x: str, ax: Axes | None = None) -> Axes:
    """Γ0 with its standard error against one dimension, beside the estimate of Lake and Thomas.

    Parameters
    ----------
    dataset
        A store of `kind: threshold`.
    x
        A dimension's name.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = axes_or_new(ax)
    dataset = _as_dataset(dataset)
    values, estimate = (variable(dataset, name, x) for name in ("gamma0", "lake_thomas"))
    if not (is_named := values[x].dtype.kind not in "if"):
        values, estimate = values.sortby(x), estimate.sortby(x)
    mean, deviation = mean_and_deviation(values)
    error = deviation / np.sqrt(values.count("seed"))
    estimate = mean_and_deviation(estimate)[0]
    places = np.arange(mean.sizes[x]) if is_named else mean[x].values
    for cell, style in styled_cells(mean, [x], ax):
        line = style | ({"linestyle": ""} if is_named else {})
        ax.errorbar(places, mean.sel(cell), error.sel(cell), capsize=2, **line)
        ax.plot(places, estimate.sel(cell), "x" if is_named else "x:", color=style["color"], linewidth=0.8)
    add_to_legend(ax, "Lake and Thomas", color="0.4", marker="x", linestyle=":", linewidth=0.8)
    if is_named:
        name_the_ticks(ax, mean[x])
    ax.set(xlabel=label(dataset, x), ylabel=label(dataset, "gamma0"), ylim=(0, None))
    return ax


def plot_crack_resistance(threshold: Thresholds, ax: Axes | None = None) -> Axes:
    """The energy release rate against the crack's advance, with a curve for each seed, and their mean Γ0.

    Parameters
    ----------
    threshold
        A `FractureThreshold`, or a store of `kind: threshold`.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = axes_or_new(ax)
    dataset = _as_dataset(threshold)
    for cell, style in styled_cells(dataset.gamma0, ["seed"], ax):
        for seed in dataset.seed.values:
            one = dataset.sel(cell | {"seed": seed})
            ax.step(1e9 * one.advance, one.gamma, where="pre", **style | {"marker": "", "linewidth": 0.8})
        ax.axhline(dataset.gamma0.sel(cell).mean(), color=style["color"], linestyle=":", linewidth=0.8)
    add_to_legend(ax, "Γ0", color="0.4", linestyle=":", linewidth=0.8)
    ax.set(xlabel="advance of the tip (nm)", ylabel="energy release rate Γ (J/m²)", ylim=(0, None))
    return ax


def plot_crack_damage(threshold: Thresholds, ax: Axes | None = None) -> Axes:
    """Where the strands of the first gel broke, at rest, coloured by Γ. The notch comes from the left.

    Parameters
    ----------
    threshold
        A `FractureThreshold`, or a store of `kind: threshold`.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = axes_or_new(ax)
    dataset = _as_dataset(threshold)
    one = dataset.sel(first_nonzero(dataset.gamma0, list(map(str, dataset.gamma0.dims))))
    x, y, steps = (one[name].dropna("event").values for name in ("break_x", "break_y", "broken_at"))
    marks = ax.scatter(1e9 * x, 1e9 * y, 14, one.gamma.values[steps.astype(int)], marker="x", cmap=COLOUR_MAP)
    reach = 1e9 * np.abs(x).max(initial=1e-9)
    ax.plot([-0.4 * reach, 0], [0, 0], color="k", linewidth=2, solid_capstyle="butt", label="notch")
    ax.axvline(1e9 * one.advance.max().values, color="0.5", linestyle="--", linewidth=0.8, label="cut through to here")
    ax.figure.colorbar(marks, ax=ax, label="Γ at the break (J/m²)")
    ax.set(xlabel="x (nm)", ylabel="y (nm)")
    ax.set_aspect("equal", "datalim")
    ax.legend(loc="upper left")
    return ax


def plot_released_energy(threshold: Thresholds, ax: Axes | None = None) -> Axes:
    """The fraction of the released energy that comes from within each distance of the crack, as the seeds' mean.

    Parameters
    ----------
    threshold
        A `FractureThreshold`, or a store of `kind: threshold`.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = axes_or_new(ax)
    released = mean_and_deviation(_as_dataset(threshold).released)[0]
    shells = 1 + int((abs(released - 1) > 1e-9).sum("distance").max())  # up to the first that holds the specimen
    released = released.isel(distance=slice(shells))
    for cell, style in styled_cells(released, ["distance"], ax):
        ax.plot(released.distance, released.sel(cell), **style)
    ax.set(xscale="log", xlabel="distance from the crack, in coil sizes", ylabel="released within this distance")
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    return ax


def _as_dataset(threshold: Any) -> xr.Dataset:
    if isinstance(threshold, FractureThreshold):
        return threshold.to_dataset()
    if "lake_thomas" not in getattr(threshold, "data_vars", ()):
        raise ValueError("threshold: this is neither a FractureThreshold nor a store of `kind: threshold`.")
    return (threshold if "seed" in threshold.dims else threshold.expand_dims("seed")).compute()


def plot_stiffness_threshold(dataset: Thresholds, ax: Axes | None = None) -> Axes:
    """Γ0 against Young's modulus, on logarithmic axes and with standard errors. A line joins the longest dimension.

    Parameters
    ----------
    dataset
        A store of `kind: threshold`, or a `FractureThreshold`.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = axes_or_new(ax)
    dataset = _as_dataset(dataset)
    if "shear_modulus" not in dataset:
        raise ValueError("dataset: it has no `shear_modulus`. Run its study again.")
    both = xr.Dataset({"x": 3e-3 * dataset.shear_modulus, "y": dataset.gamma0}).where(dataset.gamma0 > 0)
    (x, x_spread), (y, y_spread) = mean_and_deviation(both.x), mean_and_deviation(both.y)
    seeds = np.sqrt(both.y.count("seed"))
    along = sorted(map(str, y.dims), key=y.sizes.__getitem__)[-1:]
    for cell, style in styled_cells(y, along, ax):
        points = np.array([np.ravel(one.sel(cell)) for one in (x, y, y_spread / seeds, x_spread / seeds)])
        ax.errorbar(*points[:, np.argsort(points[0])], capsize=2, **style)
    if y.count():
        make_logarithmic(ax, "xy")
    ax.set(xlabel="Young's modulus $E$ (kPa)", ylabel=r"fracture energy $\Gamma_0$ (J/m²)")
    return ax


def plot_search(best: BestRecipe, ax: Axes | None = None) -> Axes:
    """The recipes that `find_recipe` tried, over its first two keys; or with one key, their moduli against it."""
    ax = axes_or_new(ax)
    tried = best.to_dataset()
    x, y = [*best._keys, "young_modulus"][:2]
    tried = tried.where(tried.young_modulus > 0, drop=True)
    dots = ax.scatter(tried[x], tried[y], 14, 1e-3 * tried.young_modulus, cmap=COLOUR_MAP, norm="log")
    ax.figure.colorbar(dots, ax=ax, label="Young's modulus (kPa)")
    cracked = tried.where(tried.gamma0 > 0, drop=True)
    for one in (cracked.isel(trial=k) for k in range(cracked.sizes["trial"])):
        is_best = bool(one.gamma0 == best.threshold.gamma0)
        ax.plot(one[x], one[y], "r*" if is_best else "ko", markersize=12 if is_best else 8, fillstyle="none")
        ax.annotate(f"{one.gamma0.item():.3g} J/m²", (one[x], one[y]), (6, 6), textcoords="offset points")
    make_logarithmic(ax, "".join(axis for axis, name in zip("xy", (x, y), strict=True) if tried[name].min() > 0))
    ax.set(xlabel=tried[x].long_name, ylabel=tried[y].long_name, title=f"E = {best.young_modulus / 1e3:.3g} kPa")
    return ax
