"""The figures of cracks that open, and of cracks that grow."""

from typing import Any

import xarray as xr
from matplotlib.figure import Figure

from entnet_core.plots.crack import plot_crack_path, plot_resistance, plot_slopes, plot_tip_stretch
from entnet_core.plots.curves import plot_curves
from entnet_core.plots.fracture import plot_layer_energy
from entnet_core.plots.pages import parts
from entnet_core.plots.pages.parts import Entry
from entnet_core.plots.style import cell_label, page, share_legend
from entnet_core.sweep.plan import Plan

_REGIMES = {"small stretch": 1.1, "intermediate stretch": 1.5, "large stretch": float("inf")}


def opening_figures(plan: Plan) -> dict[str, Entry]:
    study: Any = plan.study
    power_laws = sum(law["kind"] in ("linear", "power") for law in plan.laws.values())
    figures = {
        "summary": Entry(
            parts.at_largest(_regimes), "The tip chain's stretch against the far field's, in each regime.", True
        ),
        "sizes": Entry(
            parts.by_law([parts.panel(plot_curves, "tip_stretch", "stretch")], 2.8),
            "The tip chain's stretch against the network's, at each size.",
        ),
        "layers": Entry(
            parts.at_largest(_layers), "The energy in each layer around the tip, over that of the far field."
        ),
    }
    if power_laws > 1 and len(study.stretch) > 1 and (study.pattern, study.lattice) == ("periodic", "square"):
        caption = "The slope of the tip stretch at the largest stretches, beside k_s and k_e with α measured from Γ0."
        figures["slopes"] = Entry(_slopes, caption, True)
    return figures


def growth_figures(plan: Plan) -> dict[str, Entry]:
    panels = [plot_resistance, parts.panel(plot_curves, "lambda_c", "event")]
    return {
        "summary": Entry(parts.by_law(panels), "Resistance curves: Γ and the critical stretch at each break.", True),
        "paths": Entry(
            _paths, "The places of the breaks in their order, for the first law and seed at the smallest size.", True
        ),
    }


def _regimes(dataset: xr.Dataset) -> Figure:
    regimes = {(dataset.stretch <= top).sum().item(): (name, top) for name, top in _REGIMES.items()}
    shown = [regime for count, regime in regimes.items() if count > 1] or [("", float("inf"))]
    figure, axes = page(1, len(shown), 2.7)
    for (name, top), ax in zip(shown, axes.flat, strict=True):
        plot_tip_stretch(dataset.sel(stretch=dataset.stretch <= top), ax).set_title(name)
    return share_legend(figure)


def _layers(dataset: xr.Dataset) -> Figure:
    loaded = dataset.stretch.sortby("stretch").values
    stretches = parts.spread(loaded[loaded > 1] if loaded.max() > 1 else loaded, 3)
    figure, axes = page(1, len(stretches), 2.7)
    for stretch, ax in zip(stretches, axes.flat, strict=True):
        plot_layer_energy(dataset.sel(stretch=stretch), ax).set_title(cell_label(stretch=stretch))
    return share_legend(figure)


def _slopes(dataset: xr.Dataset) -> Figure:
    figure, axes = page(1, 1, 3.2)
    plot_slopes(dataset, axes[0, 0])
    return share_legend(figure)


def _paths(dataset: xr.Dataset) -> Figure:
    fractions = parts.spread(dataset.phi_s, 4)
    figure, axes = page(len(fractions), 1, 2.1)
    figure.set_figwidth(7.2)
    for phi_s, ax in zip(fractions, axes.flat, strict=True):
        if (sample := parts.one_sample(dataset, phi_s=phi_s)).breaks > 0:
            plot_crack_path(sample, ax)
        ax.set_title(cell_label(phi_s=phi_s), loc="left")
    return figure
