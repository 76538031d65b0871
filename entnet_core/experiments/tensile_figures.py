"""Tensile tests. Each function takes a `TensileTest`, or a store of them, of which it shows the first seed."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from entnet_core.drawing.curves import label, plot_curves, styled_cells, variable
from entnet_core.drawing.style import COLOUR_MAP, LABELS, axes_or_new, remark_above
from entnet_core.drawing.units import multiple_for
from entnet_core.experiments.tensile import TensileTest


def plot_tensile_test(test: TensileTest | xr.Dataset, ax: Axes | None = None) -> Axes:
    """The nominal stress against the stretch, with its loops.

    Parameters
    ----------
    test
        A `TensileTest`, or a store of `kind: tensile_test`.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    return _along_the_path(_first_seed(test), "nominal_stress", axes_or_new(ax))


def plot_broken_share(test: TensileTest | xr.Dataset, ax: Axes | None = None) -> Axes:
    """The fraction of each component's chains that has broken, against the stretch.

    Parameters
    ----------
    test
        A `TensileTest`, or a store of `kind: tensile_test`.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    return _along_the_path(_first_seed(test), "broken_share", axes_or_new(ax))


def plot_cycle_loss(test: TensileTest | xr.Dataset, ax: Axes | None = None) -> Axes:
    """The energy that is lost in each cycle. A store shows the mean over its seeds.

    Parameters
    ----------
    test
        A `TensileTest`, or a store of `kind: tensile_test`.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = plot_curves(_as_dataset(test), "cycle_loss", "cycle", ax)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.set_ylim(bottom=0)
    return ax


def plot_breaks(test: TensileTest | xr.Dataset, ax: Axes | None = None) -> Axes:
    """Where the chains broke, at rest and seen along z, coloured by the stretch. A store shows its first sample.

    Parameters
    ----------
    test
        A `TensileTest`, or a store of `kind: tensile_test`.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = axes_or_new(ax)
    dataset = _as_dataset(test)
    one = dataset.isel({name: 0 for name in dataset.broken_at.dims if name != "event"}).compute()
    x, y, step = (one[name].values[np.isfinite(one.broken_at.values)] for name in ("break_x", "break_y", "broken_at"))
    unit, size = multiple_for(one.break_x.attrs.get("units"), np.abs(x).max(initial=0))
    marks = ax.scatter(x / size, y / size, 10, one.stretch.values[step.astype(int)], cmap=COLOUR_MAP, linewidths=0)
    ax.figure.colorbar(marks, ax=ax, label="stretch at the break")
    ax.set(xlabel=f"$x${unit}", ylabel=f"$y${unit}", aspect="equal", title="" if len(x) else "no chain broke")
    return ax


def _along_the_path(dataset: xr.Dataset, name: str, ax: Axes) -> Axes:
    values = variable(dataset, name, "step")
    for cell, style in styled_cells(values, ["step"], ax):
        ax.plot(dataset.stretch.values, values.sel(cell).values, **style | {"marker": ""})
    if name == "nominal_stress" and "strength" in dataset:
        remark_above(ax, "with no flaw")
    ax.set(xlabel=LABELS["stretch"], ylabel="broken fraction" if name == "broken_share" else label(dataset, name))
    return ax


def _first_seed(test: TensileTest | xr.Dataset) -> xr.Dataset:
    dataset = _as_dataset(test)
    return dataset.isel(seed=0) if "seed" in dataset.dims else dataset


def _as_dataset(test: TensileTest | xr.Dataset) -> xr.Dataset:
    if not isinstance(test, TensileTest):
        if "broken_share" not in getattr(test, "data_vars", ()):
            raise ValueError("test: this is not a TensileTest, nor a store of `kind: tensile_test`.")
        return test
    return test.to_dataset()
