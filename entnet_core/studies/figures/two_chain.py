"""The two-chain model. Each function takes a store with one law chosen."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from entnet_core.drawing.curves import add_to_legend, plot_curves
from entnet_core.drawing.style import COLOUR_MAP, LABELS, PALETTE, axes_or_new
from entnet_core.experiments.two_chain import NETWORKS, landscape, search_path, two_chain_network
from entnet_core.model.laws.base import Law
from entnet_core.solver.relaxation import relax
from entnet_core.studies.restoring import plan_of
from entnet_core.support.checks import choice

_METHODS = {"newton": ("Newton's method", 16, PALETTE[3], "o"), "descent": ("gradient descent", 300, PALETTE[5], "s")}


def plot_chain_shares(dataset: xr.Dataset, ax: Axes | None = None) -> Axes:
    """Each chain's energy against δ, and the displacement at which the entanglement locks.

    Parameters
    ----------
    dataset
        A store of `kind: two_chain`, with one law chosen.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = plot_curves(dataset.assign_coords(chain=["pulled chain", "other chain"]), "chain_energy", "delta", ax)
    for delta in dataset.locking_delta.values.ravel():
        if delta <= dataset.delta.max():
            ax.axvline(delta, ymax=0.7, color="0.4", linestyle=":", linewidth=0.8)
            add_to_legend(ax, rf"locks at $\delta$ = {delta:.3f}", color="0.4", linestyle=":")
    return ax


def plot_landscape(dataset: xr.Dataset, network: str, delta: float, ax: Axes | None = None) -> Axes:
    """The energy against the middle node's place, with its minimum and the paths of both methods.

    Parameters
    ----------
    dataset
        A store of `kind: two_chain`, with one law chosen.
    network
        "entangled" or "spring".
    delta
        The displacement δ.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = axes_or_new(ax)
    law = _law(dataset)
    entangled = choice("network", network, NETWORKS) == "entangled"
    x, y = _equilibrium(entangled, law, delta)
    paths = {method: search_path(method, entangled, law, delta, steps) for method, (_, steps, *_) in _METHODS.items()}
    # The view holds the paths, unless one runs away.
    shown = np.clip(np.nan_to_num(np.vstack([*paths.values(), (0, 0.5), (2, 2), (x, y)])), -5, y + 5)
    low, high = shown.min(axis=0) - 0.4, shown.max(axis=0) + 0.4
    grid = np.stack(np.meshgrid(*np.linspace(low, high, 160).T), axis=-1)
    energy = landscape(entangled, law, delta, grid)[0]
    levels = energy.min() + (np.ptp(energy) or 1) * np.linspace(0, 1, 16) ** 2
    filled = ax.contourf(*grid.transpose(2, 0, 1), energy, levels, cmap=COLOUR_MAP)
    ax.figure.colorbar(filled, ax=ax, label=LABELS["energy"], format="%.3g")
    for method, (name, _, colour, marker) in _METHODS.items():
        ax.plot(*paths[method].T, marker=marker, color=colour, linewidth=0.6, markersize=2.5, label=name)
    ax.plot(x, y, "w*", markeredgecolor="k", markeredgewidth=0.5, markersize=9, label="minimum")
    ax.set(xlabel="$x$", ylabel="$y$", xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    ax.legend()
    return ax


def plot_slice(dataset: xr.Dataset, delta: float, along: str, ax: Axes | None = None) -> Axes:
    """The energy of both networks along "x" or "y", through the entangled one's minimum.

    Parameters
    ----------
    dataset
        A store of `kind: two_chain`, with one law chosen.
    delta
        The displacement δ.
    along
        "x" or "y".
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = axes_or_new(ax)
    law = _law(dataset)
    axis = "xy".index(choice("along", along, ("x", "y")))
    centre = _equilibrium(True, law, delta)
    places = centre + np.outer(np.linspace(-1, 1, 401), np.eye(2)[axis])
    for network, colour in zip(NETWORKS, PALETTE, strict=False):
        ax.plot(places[:, axis], landscape(network == "entangled", law, delta, places)[0], color=colour, label=network)
    ax.plot(centre[axis], landscape(True, law, delta, centre)[0], "k*", markersize=6, label="minimum")
    ax.locator_params("x", nbins=5)
    ax.set(xlabel=f"${along}$", ylabel=LABELS["energy"])
    ax.legend()
    return ax


def plot_search(dataset: xr.Dataset, network: str, delta: float, ax: Axes | None = None) -> Axes:
    """How far above the least energy each iterate of Newton's method and of gradient descent lies.

    Parameters
    ----------
    dataset
        A store of `kind: two_chain`, with one law chosen.
    network
        "entangled" or "spring".
    delta
        The displacement δ.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = axes_or_new(ax)
    law = _law(dataset)
    entangled = choice("network", network, NETWORKS) == "entangled"
    least = relax(two_chain_network(entangled), law, 1 + delta).energy
    for method, (name, _, colour, _) in _METHODS.items():
        energy = landscape(entangled, law, delta, search_path(method, entangled, law, delta, 1000))[0]
        ax.semilogy(np.maximum(energy / (least or np.nan) - 1, 1e-8), color=colour, linewidth=0.8, label=name)
    ax.set_xscale("symlog", linthresh=1)
    ax.set(xlim=(0, None), xlabel="iteration", ylabel=r"$U/U_\mathrm{min} - 1$, down to $10^{-8}$")
    ax.legend()
    return ax


def _law(dataset: xr.Dataset) -> Law:
    if dataset.law.size > 1:
        raise ValueError(f"law: choose one of the store's {dataset.law.size}, with dataset.sel(law=...).")
    return plan_of(dataset).built_laws[dataset.law.item()]


def _equilibrium(entangled: bool, law: Law, delta: float) -> np.ndarray:
    return relax(two_chain_network(entangled), law, 1 + delta).positions[4]
