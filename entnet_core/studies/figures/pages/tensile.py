"""The figures of a study of tensile tests."""

from functools import partial

from entnet_core.experiments.tensile_figures import plot_breaks, plot_broken_share, plot_cycle_loss, plot_tensile_test
from entnet_core.studies.figures.page import Page
from entnet_core.studies.figures.pages import parts
from entnet_core.studies.figures.pages.general import BANDS, curve_panels, varying_axes
from entnet_core.studies.plan import Plan


def tensile_pages(plan: Plan) -> dict[str, Page]:
    damage = f"The broken fraction of each component for the first seed, and the energy lost in each cycle. {BANDS}"
    pages = {
        "summary": Page(parts.by_law([plot_tensile_test], 2.8), "The nominal stress with its loops, for one seed."),
        "damage": Page(parts.by_law([plot_broken_share, plot_cycle_loss], 2.8), damage),
        "breaks": Page(parts.by_law([plot_breaks], 2.8), "Where the chains of the first sample broke, seen along z."),
    }
    if pairs := [("strength", axis) for axis in varying_axes(plan)]:
        pages["strength"] = Page(partial(curve_panels, pairs), f"The strength against each axis. {BANDS}")
    return pages
