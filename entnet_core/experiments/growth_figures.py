"""Tearing to the end. Each function takes a `CrackGrowth`, or a store of `breaks: all`."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from entnet_core.drawing.curves import add_to_legend, make_logarithmic, styled_cells
from entnet_core.drawing.style import LABELS, axes_or_new
from entnet_core.drawing.units import readable
from entnet_core.experiments.growth import CrackGrowth
from entnet_core.support.arrays import Floats


def plot_tearing(tearing: CrackGrowth | xr.Dataset, ax: Axes | None = None) -> Axes:
    """The force against a stretch that only rises, with a drop at each avalanche. A store shows its first seed.

    The force is known at each break, so between the avalanches each rise is drawn as the chord from the origin.

    Parameters
    ----------
    tearing
        A `CrackGrowth`, or a store with `breaks: all`.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = axes_or_new(ax)
    dataset = _as_dataset(tearing)
    dataset = dataset.isel(seed=0) if "seed" in dataset.dims else dataset
    forces, unit = readable(dataset.force)
    for one, style in _each(dataset.assign(force=forces), ["event"], ax):
        stretch, force, avalanche = (one[name].dropna("event").values for name in ("lambda_c", "force", "avalanche"))
        x, y = rising_path(stretch, force, avalanche, bool(one.parted == 1))
        ax.plot(x, y, **style | {"marker": "", "linewidth": 0.9})
        ax.plot(stretch, force, ".", color=style["color"], markersize=2, alpha=0.5)
    add_to_legend(ax, "each break", color="0.4", marker=".", markersize=3, linestyle="")
    ax.set(xlabel=LABELS["stretch"], ylabel=("nominal stress" if "Pa" in unit else "force") + unit, ylim=(0, None))
    return ax


def plot_avalanches(tearing: CrackGrowth | xr.Dataset, ax: Axes | None = None) -> Axes:
    """The fraction of the avalanches that have at least each size, over all seeds.

    Parameters
    ----------
    tearing
        A `CrackGrowth`, or a store with `breaks: all`.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = axes_or_new(ax)
    for one, style in _each(_as_dataset(tearing), ["event", "seed"], ax):
        runs = one.avalanche.transpose(..., "event").values.reshape(-1, one.sizes["event"])
        sizes = np.sort(np.concatenate([np.bincount(run[np.isfinite(run)].astype(int)) for run in runs]))
        distinct, smaller = np.unique(sizes, return_index=True)
        ax.plot(distinct, 1 - smaller / max(1, len(sizes)), **style)
    if any(len(line.get_xdata()) for line in ax.lines):
        make_logarithmic(ax, "xy")
    ax.set(xlabel="breaks in an avalanche", ylabel="fraction at least as large")
    return ax


def rising_path(stretch: Floats, force: Floats, avalanche: Floats, parted: bool) -> tuple[Floats, Floats]:
    """The corners of the force curve. After each avalanche the force drops to the next one's chord from λ = 1."""
    leads = np.diff(avalanche, prepend=-1) > 0
    at, peak = stretch[leads], force[leads]
    if not len(at):
        return at, peak
    dropped = np.append(peak[1:] * (at[:-1] - 1) / (at[1:] - 1), 0 if parted else np.nan)
    return np.append(1, np.repeat(at, 2)), np.append(0, np.column_stack([peak, np.minimum(dropped, peak)]))


def _as_dataset(tearing: CrackGrowth | xr.Dataset) -> xr.Dataset:
    if isinstance(tearing, CrackGrowth):
        return replace(tearing, _sample=None).to_dataset()  # with no twin to solve
    if "avalanche" not in tearing:
        raise ValueError("dataset: it has no avalanches. They are stored by a crack_growth study with `breaks: all`.")
    return tearing


def _each(dataset: xr.Dataset, without: list[str], ax: Axes) -> Iterator[tuple[xr.Dataset, dict[str, Any]]]:
    for cell, style in styled_cells(dataset.force, without, ax):
        yield dataset.sel(cell).compute(), style
