"""The figures of cracks that open, and of cracks that grow."""

from functools import partial
from typing import Any

import xarray as xr
from matplotlib.figure import Figure

from entnet_core.drawing.curves import plot_curves
from entnet_core.drawing.style import cell_label, page, share_legend
from entnet_core.experiments.growth_figures import plot_avalanches, plot_tearing
from entnet_core.studies.figures.crack import plot_crack_path, plot_resistance, plot_slopes, plot_tip_stretch
from entnet_core.studies.figures.fracture import plot_layer_energy
from entnet_core.studies.figures.page import Page
from entnet_core.studies.figures.pages import parts
from entnet_core.studies.figures.pages.general import general_pages, is_papers_grid, map_pages, varying_axes
from entnet_core.studies.plan import Plan

_REGIMES = {"small stretch": 1.1, "intermediate stretch": 1.5, "large stretch": float("inf")}


def opening_pages(plan: Plan) -> dict[str, Page]:
    if not is_papers_grid(plan):
        return general_pages(plan) | map_pages(plan, "at the largest stretch")
    study: Any = plan.study
    power_laws = sum(law["kind"] in ("linear", "power") for law in plan.laws.values())
    sizes = parts.by_law([parts.panel(plot_curves, "tip_stretch", "stretch")], 2.8)
    layers = parts.at_largest(_layers)
    figures = {
        "summary": Page(parts.at_largest(_regimes), "The tip chain's stretch against the far field's, in each regime."),
        "sizes": Page(sizes, "The tip chain's stretch against the network's, at each size.", False),
        "layers": Page(layers, "The energy in each layer around the tip, over that of the far field.", False),
    }
    if power_laws > 1 and len(study.stretch) > 1 and (study.dump()["pattern"], study.sample) == ("periodic", "square"):
        caption = "The slope of the tip stretch at the largest stretches, beside k_s and k_e with α measured from Γ0."
        figures["slopes"] = Page(parts.side_by_side([plot_slopes], 3.2), caption)
    return figures


def growth_pages(plan: Plan) -> dict[str, Page]:
    variables = plan.study.stored_variables()
    axis = next(iter(varying_axes(plan)), next(iter(plan.study.axes())))
    panels: list[parts.Panel] = [plot_resistance] if "gamma0" in variables else []
    panels.append(parts.panel(plot_curves, "lambda_c", "event"))
    pages = {"summary": Page(parts.by_law(panels), "Resistance curves: Γ and the critical stretch at each break.")}
    if plan.sizes[-1][0].nodes <= parts.MAX_MAPPED_NODES:
        caption = "The breaks in their order, at the smallest size and the first value of every other axis."
        pages["paths"] = Page(partial(_paths, "phi_s" if is_papers_grid(plan) else axis), caption)
    if "avalanche" in variables:
        caption = "The force under a rising stretch, for the first seed."
        pages["force"] = Page(parts.by_law([plot_tearing], 2.8), caption)
        pages["avalanches"] = Page(parts.by_law([plot_avalanches], 2.8), "The sizes of the avalanches, over all seeds.")
        pages["strength"] = general_pages(plan, ("strength", "work"))["summary"]
    return pages


def _regimes(dataset: xr.Dataset) -> Figure:
    regimes = {(dataset.stretch <= top).sum().item(): (name, top) for name, top in _REGIMES.items()}
    shown = [regime for count, regime in regimes.items() if count > 1] or [("", float("inf"))]
    datasets = {name: dataset.sel(stretch=dataset.stretch <= top) for name, top in shown}
    return share_legend(parts.one_for_each(plot_tip_stretch, datasets, 2.7))


def _layers(dataset: xr.Dataset) -> Figure:
    loaded = dataset.stretch.sortby("stretch").values
    stretches = parts.spread(loaded[loaded > 1] if loaded.max() > 1 else loaded, 3)
    datasets = {cell_label(stretch=stretch): dataset.sel(stretch=stretch) for stretch in stretches}
    return share_legend(parts.one_for_each(plot_layer_energy, datasets, 2.7))


def _paths(axis: str, dataset: xr.Dataset) -> Figure:
    values = parts.spread(dataset[axis], 4)
    samples = [parts.one_sample(dataset, **{axis: value}) for value in values]
    is_strip = "gamma0" in dataset
    figure, axes = page(len(values), 1, 2.1) if is_strip else page(1, len(values), 3)
    figure.set_figwidth(7.2)
    for value, sample, ax in zip(values, samples, axes.flat, strict=True):
        if sample.breaks > 0:
            plot_crack_path(sample, ax, key=is_strip)
        ax.set_title(cell_label(**{axis: value}), loc="left", pad=12)
    return figure
