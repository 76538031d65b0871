"""Unnotched lattices in tension."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from entnet_core.drawing.curves import add_to_legend, cells, plot_curves
from entnet_core.drawing.style import LABELS, PALETTE, axes_or_new
from entnet_core.experiments.theory import UnitCell
from entnet_core.solver.relaxation import make_solver
from entnet_core.studies.restoring import plan_of, restore

_THEORY_LINE = {"color": "0.35", "linewidth": 0.7, "linestyle": ":", "zorder": 3}
_THEORY_MARK = {"color": "0.35", "marker": "+", "linestyle": "", "markersize": 9, "zorder": 1}


def plot_elasticity(dataset: xr.Dataset, y: str, ax: Axes | None = None) -> Axes:
    """A variable of an elasticity store: against λ up to failure if it depends on λ, and otherwise against φs.

    Periodic square lattices are drawn beside the paper's unit-cell formulas.

    Parameters
    ----------
    dataset
        A store of `kind: elasticity`.
    y
        The variable's name.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    is_curve = y in dataset and "stretch" in dataset[y].dims
    # The curves stop where the typical sample breaks.
    typical = dataset.lambda_f.compute().median("seed") if "seed" in dataset.dims else dataset.lambda_f
    intact = dataset.assign({y: dataset[y].where(dataset.stretch <= 1.05 * typical)}) if is_curve else dataset
    ax = plot_curves(intact, y, "stretch" if is_curve else "phi_s", ax)
    plan = plan_of(dataset)
    study = plan.study.dump()
    if not _has_formulas(study) or y in ("energy", "locked_fraction"):
        return ax
    style = _THEORY_LINE if is_curve else _THEORY_MARK
    every = dataset[y].expand_dims([name for name in ("phi_s", "N_y", "law") if name not in dataset[y].dims])
    for cell in cells(every, ["stretch", "seed", "aspect_ratio"]):
        unit = UnitCell(cell["phi_s"], plan.built_laws[cell["law"]])
        stretch = np.linspace(1, min(unit.lambda_f, max(study["stretch"])), 100)
        if not is_curve:
            ax.plot(unit.phi_s, getattr(unit, y), **style)
        else:
            curve = unit.stress(stretch) if y == "stress" else (cell["N_y"] - 1) * unit.energy(stretch)
            ax.plot(stretch, curve, **style)
    add_to_legend(ax, "unit cell", **style)
    return ax


def _has_formulas(study: dict[str, Any]) -> bool:
    needed = {"pattern": "periodic", "sample": "square", "sliding": [True], "dilution": [0]}
    return all(study.get(key) == value for key, value in needed.items())


def plot_chain_paths(dataset: xr.Dataset, ax: Axes | None = None) -> Axes:
    """Each watched chain's stretch along the loading, for one cell of an elasticity store.

    Parameters
    ----------
    dataset
        A store of `kind: elasticity`.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = axes_or_new(ax)
    network, failure = restore(dataset.drop_dims("stretch"))
    plan = plan_of(dataset)
    solver = make_solver(network, plan.built_laws[dataset.law.item()], **plan.study.options())
    stretch = np.linspace(1, failure.stretch, 16)
    paths = np.array([solver.solve(value).chain_stretch[network.watched] for value in stretch]).T
    lines = [np.column_stack([stretch, path]) for path in paths]
    ax.add_collection(LineCollection(lines, color=PALETTE[0], linewidth=0.5, alpha=0.2, rasterized=True))
    ax.plot(stretch, (stretch + 1) / 2, "--", color=PALETTE[3], label=r"$\Lambda = (\lambda + 1)/2$")
    ax.set(xlabel=LABELS["stretch"], ylabel=LABELS["chain_stretch"])
    ax.legend()
    return ax
