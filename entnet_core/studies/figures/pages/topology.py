"""The figures of a study of primitive paths."""

from functools import partial

from entnet_core.drawing.paths import plot_path_distribution
from entnet_core.studies.figures.page import Page
from entnet_core.studies.figures.pages import parts
from entnet_core.studies.figures.pages.general import curve_panels, varying_axes
from entnet_core.studies.plan import Plan


def topology_pages(plan: Plan) -> dict[str, Page]:
    spreads = parts.side_by_side([parts.panel(plot_path_distribution, name) for name in ("length", "kinks")])
    pages = {"summary": Page(spreads, "The paths' length and kinks, over the strands of all frames.")}
    if pairs := [("entanglement_length", axis) for axis in varying_axes(plan)]:
        pages["entanglement_length"] = Page(partial(curve_panels, pairs), "Ne, by the modified coil estimator.")
    return pages
