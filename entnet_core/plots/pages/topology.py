"""The figures of a study of primitive paths."""

from functools import partial

import xarray as xr
from matplotlib.figure import Figure

from entnet_core.plans.plan import Plan
from entnet_core.plots.page import Page
from entnet_core.plots.pages.general import curve_panels, varying_axes
from entnet_core.plots.style import page, share_legend
from entnet_core.plots.topology import plot_path_distribution


def topology_pages(plan: Plan) -> dict[str, Page]:
    pages = {"summary": Page(_distributions, "The paths' length and kinks, over the strands of all frames.")}
    if pairs := [("entanglement_length", axis) for axis in varying_axes(plan)]:
        pages["entanglement_length"] = Page(partial(curve_panels, pairs), "Ne, by the modified coil estimator.")
    return pages


def _distributions(dataset: xr.Dataset) -> Figure:
    figure, axes = page(1, 2)
    for name, ax in zip(("length", "kinks"), axes.flat, strict=True):
        plot_path_distribution(dataset, name, ax)
    return share_legend(figure)
