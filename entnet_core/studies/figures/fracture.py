"""What happens around the crack tip, over a study's samples."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from entnet_core.drawing.curves import add_to_legend, label, make_logarithmic, plot_curves, styled_cells, variable
from entnet_core.drawing.statistics import wilson_interval
from entnet_core.drawing.style import LABELS, axes_or_new
from entnet_core.experiments.theory import AWAY_LAYER, tip_length_probability
from entnet_core.studies.restoring import plan_of


def plot_layer_energy(dataset: xr.Dataset, ax: Axes | None = None) -> Axes:
    """Uₙ/U∞ against the layer n, from a fracture or crack-opening store.

    Parameters
    ----------
    dataset
        A store of `kind: fracture` or `crack_opening`.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = plot_curves(dataset, "layer_energy", "layer", ax)
    ax.axhline(1, color="0.6", linewidth=0.6, zorder=0)
    # A sample whose tip is still slack has no place on a logarithmic axis.
    if dataset.layer_energy.fillna(1).min() > 1e-3 and dataset.layer_energy.count():
        make_logarithmic(ax, "xy")
    return ax


def plot_gamma0_against_tip(dataset: xr.Dataset, ax: Axes | None = None) -> Axes:
    """Each sample's Γ0 against the length of its tip chain, with the median over bins that double in length.

    Parameters
    ----------
    dataset
        A store of `kind: fracture`.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = axes_or_new(ax)
    gamma0, length = variable(dataset, "gamma0", "seed"), variable(dataset, "l_tip", "seed")
    for cell, style in styled_cells(gamma0, ["seed"], ax):
        dots = {"linestyle": "", "markersize": 2.5, "alpha": 0.6, "mew": 0}
        ax.plot(length.sel(cell), gamma0.sel(cell), **style | dots)
    samples = xr.Dataset({"length": length, "gamma0": gamma0}).to_dataframe()[["length", "gamma0"]].dropna()
    medians = samples.groupby(np.floor(np.log2(samples.length))).median()
    ax.plot(medians.length, medians.gamma0, "k-")
    add_to_legend(ax, "median", color="k")
    ax.set(xlabel=LABELS["l_tip"], ylabel=label(dataset, "gamma0"), xscale="log" if len(samples) else "linear")
    ax.xaxis.set_major_formatter("{x:g}")
    return ax


def plot_tip_length(dataset: xr.Dataset, ax: Axes | None = None) -> Axes:
    """The distribution of l_tip with 95% intervals, beside the paper's formula where that applies.

    Parameters
    ----------
    dataset
        A store of `kind: fracture`.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = axes_or_new(ax)
    length = variable(dataset, "l_tip", "seed")
    study = plan_of(dataset).study.dump()
    length = length.max("law") if "law" in length.dims else length  # every law has the same networks
    has_formula = (study.get("pattern"), study["sample"], study.get("orientation")) == ("random", "square", "aligned")
    lengths = np.arange(1, length.fillna(4).max().item() + 1)
    for cell, style in styled_cells(length, ["seed"], ax):
        found = length.sel(cell).dropna("seed")
        counts = (found.values[:, None] == lengths).sum(axis=0)
        ax.plot(lengths, counts / max(1, found.size), **style | {"linestyle": ""})
        ax.vlines(lengths, *wilson_interval(counts, found.size), color=style["color"], linewidth=0.5, alpha=0.6)
        if has_formula:
            ax.plot(lengths, tip_length_probability(found.phi_s.item(), lengths), color="k", linewidth=0.8)
    add_to_legend(ax, "samples, 95% interval", color="0.3", marker="o", linestyle="")
    if has_formula:
        add_to_legend(ax, "the paper's formula", color="k", linewidth=0.8)
    ax.set(xlabel=LABELS["l_tip"], ylabel="probability")
    ax.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    return ax


def plot_break_away(dataset: xr.Dataset, ax: Axes | None = None, *, layer: int = AWAY_LAYER) -> Axes:
    """The fraction of samples whose breaking chain lies in this `layer` or beyond, with 95% intervals.

    Parameters
    ----------
    dataset
        A store of `kind: fracture`.
    ax
        The Matplotlib axes to draw on; by default new ones.
    layer
        The least layer that counts as away from the tip.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = axes_or_new(ax)
    layers = variable(dataset, "break_layer", "phi_s").sortby("phi_s")
    away = (layers >= layer).sum("seed")
    count = layers.count("seed")
    for cell, style in styled_cells(away, ["phi_s"], ax):
        hits, trials = away.sel(cell), count.sel(cell)
        ax.plot(layers.phi_s, hits / trials.where(trials > 0), **style)
        ax.fill_between(layers.phi_s, *wilson_interval(hits, trials), color=style["color"], alpha=0.15, linewidth=0)
    ax.set(xlabel=LABELS["phi_s"], ylabel=f"fraction that breaks in layer {layer} or beyond", ylim=(-0.02, None))
    return ax
