"""Primitive paths: a picture of them, and the distributions over the strands."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from entnet_core.drawing.curves import styled_cells
from entnet_core.drawing.style import PALETTE, axes_or_new
from entnet_core.support.checks import choice
from entnet_core.topology.paths import PrimitivePaths

_LABELS = {"length": "length of the primitive path", "end_to_end": "distance from end to end", "kinks": "kinks"}


def plot_path_distribution(paths: PrimitivePaths | xr.Dataset, name: str = "length", ax: Axes | None = None) -> Axes:
    """How the `length`, the `end_to_end` distance or the `kinks` are spread over the strands, and over all frames.

    Parameters
    ----------
    paths
        `PrimitivePaths`, or a store of `kind: topology`.
    name
        "length", "end_to_end" or "kinks".
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = axes_or_new(ax)
    name = choice("name", name, _LABELS)
    is_stored = isinstance(paths, xr.Dataset)
    values = getattr(paths, name).compute() if is_stored else xr.DataArray(getattr(paths, name), dims="strand")
    most = float(values.max()) if values.count() else 1.0
    bins = np.arange(-0.5, most + 1) if name == "kinks" else np.linspace(0, 1.02 * most, 26)
    for cell, style in styled_cells(values, ["strand", "frame"], ax):
        found = values.sel(cell).values
        counts, _ = np.histogram(found[np.isfinite(found)], bins)
        fractions = counts / max(1, counts.sum())
        ax.stairs(fractions, bins, color=style["color"], linestyle=style["linestyle"], linewidth=1.2)
        ax.stairs(fractions, bins, color=style["color"], fill=True, alpha=0.15)
    ax.set(xlabel=_LABELS[name], ylabel="fraction of strands")
    return ax


def plot_paths(paths: PrimitivePaths, ax: Axes | None = None, *, strands: int = 6) -> Axes:
    """All the paths, unwrapped and seen along z, with a few of those nearest to the middle in colour.

    Parameters
    ----------
    paths
        `PrimitivePaths`.
    ax
        The Matplotlib axes to draw on; by default new ones.
    strands
        How many to colour.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = axes_or_new(ax, (5, 5))
    middles = np.array([line.mean(axis=0) for line in paths.points])
    shifts: Any = 0 * middles if paths.box is None else np.floor(middles @ np.linalg.inv(paths.box)) @ paths.box
    away = np.linalg.norm(middles - shifts - np.median(middles - shifts, axis=0), axis=1)
    for rank, k in enumerate(np.argsort(away)[:2000]):
        x, y, _ = (paths.points[k] - shifts[k]).T
        if rank < strands:
            ax.plot(x, y, "o-", color=PALETTE[rank % 6], linewidth=2.2, markersize=5, markevery=[0, -1], zorder=3)
        else:
            ax.plot(x, y, color="0.8", linewidth=0.7)
    ax.set(aspect="equal", xlabel="$x$", ylabel="$y$")
    return ax
