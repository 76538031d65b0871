"""Cracks that open, and cracks that grow."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from entnet_core.drawing.curves import add_to_legend, plot_curves, styled_cells, variable
from entnet_core.drawing.states import plot_state
from entnet_core.drawing.statistics import mean_and_margin
from entnet_core.drawing.style import LABELS, axes_or_new
from entnet_core.experiments.growth import CrackGrowth
from entnet_core.studies.restoring import restore
from entnet_core.studies.tip_slopes import tip_slopes


def plot_tip_stretch(dataset: xr.Dataset, ax: Axes | None = None) -> Axes:
    """The tip chain's stretch against the far field's, from a crack-opening store.

    Parameters
    ----------
    dataset
        A store of `kind: crack_opening`.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = axes_or_new(ax)
    stretches = (variable(dataset, name, "stretch").sortby("stretch") for name in ("tip_stretch", "far_stretch"))
    tip, far = (mean_and_margin(values)[0] for values in stretches)
    for cell, style in styled_cells(tip, ["stretch"], ax):
        ax.plot(far.sel(cell), tip.sel(cell), **style)
    ax.axline((1, 1), slope=1, color="0.5", linewidth=0.7, zorder=0)
    add_to_legend(ax, r"$\Lambda_\mathrm{tip} = \Lambda_\infty$", color="0.5", linewidth=0.7)
    ax.set(xlabel=LABELS["far_stretch"], ylabel=LABELS["tip_stretch"])
    return ax


def plot_slopes(dataset: xr.Dataset, ax: Axes | None = None) -> Axes:
    """dΛ_tip/dλ at the largest stretches for each power law, beside the paper's k_s (φs = 0) and k_e (φs = 0.5).

    Parameters
    ----------
    dataset
        A store of `kind: crack_opening`.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = axes_or_new(ax)
    slopes = tip_slopes(dataset)
    for cell, style in styled_cells(slopes.measured, ["law"], ax):
        ax.plot(slopes.exponent, slopes.measured.sel(cell), **style)
        ax.plot(slopes.exponent, slopes.predicted.sel(cell), "k+", markersize=7, markeredgewidth=0.7)
    add_to_legend(ax, "$k_s$, $k_e$", color="k", marker="+", markersize=7, linestyle="")
    ax.set(xlabel="exponent $p$", ylabel=r"slope $d\Lambda_\mathrm{tip}/d\lambda$")
    return ax


def plot_resistance(dataset: xr.Dataset, ax: Axes | None = None) -> Axes:
    """The resistance curve: Γ at each break of a growing crack.

    Parameters
    ----------
    dataset
        A store of `kind: crack_growth`.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = plot_curves(dataset, "gamma0", "event", ax)
    ax.set(ylabel=ax.get_ylabel().replace(r"\Gamma_0", r"\Gamma"), ylim=(0, None))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    return ax


def plot_crack_path(dataset: xr.Dataset | CrackGrowth, ax: Axes | None = None, *, key: bool = True) -> Axes:
    """The breaks in their order, over the network at its last break. Give a growth, or one cell of a store.

    Parameters
    ----------
    dataset
        A `CrackGrowth`, or one cell of a store of `kind: crack_growth`.
    ax
        The Matplotlib axes to draw on; by default new ones.
    key
        Add the colour bar and the legend.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = axes_or_new(ax, (7, 3))
    if isinstance(dataset, CrackGrowth):
        x, y = dataset.place.T[:2]
        state = dataset.state
    else:
        x, y = (dataset[name].values.ravel() for name in ("break_x", "break_y"))
        state = restore(dataset)[1]
    if state is None:
        raise ValueError("dataset: no chain broke, so there is no path.")
    plot_state(state, ax, deformed=False, key=key)
    count = int(np.isfinite(x).sum())
    outline = [withStroke(linewidth=3, foreground="w")]
    # A long tearing jumps about, and a line would only hide it.
    line, size = ("-", 6) if count <= 12 else ("", 4)
    ax.plot(x, y, f"k{line}X", linewidth=0.9, markeredgewidth=0, markersize=size, path_effects=outline, zorder=4)
    for event, rise in {count - 1: -14, 0: 9}.items():
        box = {"boxstyle": "round,pad=0.15", "facecolor": "w", "linewidth": 0.4}
        text = "last" if event else "first"
        ax.annotate(text, (x[event], y[event]), (0, rise), textcoords="offset points", ha="center", bbox=box, zorder=5)
    return ax
