"""One state: its map, and the distributions over its chains."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.ticker import MaxNLocator

from entnet_core.drawing.segments import drawn_segments
from entnet_core.drawing.style import COLOUR_MAP, LABELS, PALETTE, axes_or_new
from entnet_core.solver.state import CriticalStretch, State
from entnet_core.support.arrays import Floats

# Beyond this many nodes in view, marks would hide the chains.
MAX_MARKED_NODES = 2000


def plot_state(
    state: State,
    ax: Axes | None = None,
    *,
    deformed: bool = True,
    max_stretch: float | None = None,
    window: tuple[float, float, float, float] | None = None,
    key: bool = True,
) -> Axes:
    """The chains, coloured by their stretch up to `max_stretch`. A 3D network is seen along z.

    Parameters
    ----------
    state
        An equilibrium.
    ax
        The Matplotlib axes to draw on; by default new ones.
    deformed
        False draws the network at rest.
    max_stretch
        The top of the colour scale; by default the largest watched stretch.
    window
        The (left, right, bottom, top) to show. If it holds few enough nodes, each kind of node is marked.
    key
        Add the colour bar and the legend.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = axes_or_new(ax, (7, 4.5))
    network, chains = state.network, state.network.chains
    drawing = drawn_segments(state, deformed)
    places = drawing.nodes[:, :2]
    (left, bottom), (right, top) = places.min(axis=0), places.max(axis=0)
    margin = 0.02 * max(right - left, top - bottom)
    left, right, bottom, top = window or (left - margin, right + margin, bottom - margin, top + margin)
    has_marks = ((places >= (left, bottom)) & (places <= (right, top))).all(axis=1).sum() <= MAX_MARKED_NODES
    # The distance between neighbouring nodes on the page, in points.
    box = ax.get_window_extent()
    scale = min(box.width / (right - left), box.height / (top - bottom)) * 72 / ax.figure.dpi
    spacing = min(network.segment_extent.mean(), 1.5 * (np.ptp(places, axis=0).prod() / len(places)) ** 0.5 or np.inf)
    pitch = min(scale * spacing, 14) / (network.positions.shape[1] - 1)  # finer in 3D, where chains hide each other

    stretch = state.chain_stretch[chains.owner[drawing.segment]]
    least = state.law.taut_from if state.law else 1
    order = np.argsort(stretch)  # the most stretched on top
    lines = LineCollection(
        np.stack([drawing.starts, drawing.ends], axis=1)[order, :, :2],
        array=stretch[order],
        cmap=COLOUR_MAP,
        norm=Normalize(least, max(max_stretch or state.max_stretch, least + 0.01)),
        linewidths=min(0.3 * pitch, 1.8) if has_marks else 0.6 * pitch,
        rasterized=len(order) > 2000,
    )
    ax.add_collection(lines)
    if has_marks:
        _mark_nodes(ax, state, places, pitch)
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal", xlabel="$x$", ylabel="$y$")
    if key:
        ax.figure.colorbar(lines, ax=ax, label=LABELS["chain_stretch"], shrink=0.7, extend="max")
        if has_marks:
            node_legend(ax, ax, loc="lower center", bbox_to_anchor=(0.5, 1))
    return ax


def plot_critical_state(critical: CriticalStretch, ax: Axes | None = None) -> Axes:
    return plot_state(critical.state, ax)


def _mark_nodes(ax: Axes, state: State, places: Floats, pitch: float) -> None:
    entangled, locked = state.network.entangled, state.locked
    marks: list[tuple[str, Any, float, dict[str, Any]]] = [
        ("crosslink", ~entangled, 0.4, {"color": "k", "linewidths": 0}),
        ("entanglement", entangled & ~locked, 0.45, {"facecolors": "w", "edgecolors": "k", "linewidths": 0.06 * pitch}),
        ("locked", locked, 0.6, {"marker": "D", "color": PALETTE[3], "linewidths": 0}),
    ]
    for name, chosen, size, style in marks:
        x, y = places[chosen].T
        ax.scatter(x, y, s=(size * pitch) ** 2, label=name, zorder=3, rasterized=len(places) > 1000, **style)


def node_legend(owner: Any, ax: Axes, **options: Any) -> None:
    """Give `owner`, a figure or axes, a legend of the marks in `ax`, at a size that can be read."""
    for handle in owner.legend(*ax.get_legend_handles_labels(), ncols=3, **options).legend_handles:
        handle.set(sizes=[20], linewidth=0.6)


def plot_stretch_histogram(state: State, ax: Axes | None = None) -> Axes:
    """The distribution of the watched chains' stretch.

    Parameters
    ----------
    state
        An equilibrium.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    stretch = state.chain_stretch[state.network.watched]
    bins = np.linspace(0, 1.1 * max(state.stretch if state.box is None else 0, state.max_stretch), 45)
    return _histogram(axes_or_new(ax), stretch, bins, LABELS["chain_stretch"])


def plot_length_histogram(state: State, ax: Axes | None = None) -> Axes:
    """The distribution of all chains' rest length, in mean segments.

    Parameters
    ----------
    state
        An equilibrium.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    length = state.network.chain_length / state.network.segment_length.mean()
    ax = _histogram(axes_or_new(ax), length, np.arange(0.5, max(length.max(), 5) + 1), "chain length $L$")
    ax.xaxis.set_major_locator(MaxNLocator(8, integer=True))
    return ax


def _histogram(ax: Axes, values: Floats, bins: Any, xlabel: str) -> Axes:
    ax.hist(values, bins, weights=np.ones(len(values)) / max(1, len(values)), color=PALETTE[0], rwidth=0.85)
    ax.set(xlabel=xlabel, ylabel="fraction of chains")
    return ax
