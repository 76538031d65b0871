"""The figures of the two-chain model."""

from collections.abc import Callable
from functools import partial
from typing import Any

import xarray as xr
from matplotlib.figure import Figure

from entnet_core.drawing.curves import plot_curves
from entnet_core.drawing.style import cell_label, page, share_legend
from entnet_core.studies.figures.page import Page
from entnet_core.studies.figures.pages import parts
from entnet_core.studies.figures.two_chain import plot_chain_shares, plot_landscape, plot_search, plot_slice
from entnet_core.studies.plan import Plan

_LANDSCAPES = "The energy against the middle node's place, for the first law, with both methods' paths from (1, 1)."
_SLICES = "Slices of the energy through the entangled minimum. Once the entanglement locks, the minimum is a kink."
_SEARCHES = "The excess energy of each iterate. Newton's method does not converge on a kink; gradient descent does."


def two_chain_pages(plan: Plan) -> dict[str, Page]:
    study: Any = plan.study
    networks = study.axes()["network"]
    # The paper's small displacement, and the largest, which may lock.
    deltas = sorted({min(study.delta, key=lambda delta: abs(delta - 2)), max(study.delta)})
    curves = [parts.panel(plot_curves, y, "delta") for y in ("energy", "force")]
    return {
        "summary": Page(parts.by_law(curves, 2.1), "Energy and force against the displacement δ."),
        "shares": Page(_shares, "Each chain's energy, and the displacement at which the entanglement locks.", False),
        "configurations": Page(partial(_configurations, deltas), "At rest and displaced, for the first law.", False),
        "landscapes": Page(partial(_grid, plot_landscape, networks, deltas), _LANDSCAPES, False),
        "slices": Page(partial(_grid, _slice, ["x", "y"], deltas), _SLICES, False),
        "searches": Page(partial(_grid, plot_search, networks, deltas), _SEARCHES, False),
    }


def _slice(dataset: xr.Dataset, along: str, delta: float, ax: Any) -> Any:
    return plot_slice(dataset, delta, along, ax)


def _shares(dataset: xr.Dataset) -> Figure:
    cells = [{"network": dataset.network.values[0], "law": law} for law in parts.spread(dataset.law, 3)]
    return parts.one_for_each(plot_chain_shares, {cell_label(**cell): dataset.sel(cell) for cell in cells}, 2.4)


def _configurations(deltas: list[float], dataset: xr.Dataset) -> Figure:
    def panel(network: str, delta: float) -> Any:
        state = parts.state_of(parts.one_sample(dataset, network=network), stretch=1 + delta)
        return f"{network}\n{cell_label(delta=delta)}", state

    panels = [panel(network, delta) for network in dataset.network.values.tolist() for delta in sorted({0, *deltas})]
    figure = parts.map_page([panels], True, max((state.max_stretch for _, state in panels if state), default=1))
    figure.set_size_inches(7.2, 4.6)
    return figure


def _grid(panel: Callable[..., Any], rows: list[str], deltas: list[float], dataset: xr.Dataset) -> Figure:
    figure, axes = page(len(rows), len(deltas), 2.5)
    for row, line in zip(rows, axes, strict=True):
        for delta, ax in zip(deltas, line, strict=True):
            panel(dataset.isel(law=0), row, delta, ax).set_title(cell_label(row=row, delta=delta))
    return share_legend(figure)
