"""Which figures the workflow draws for a study."""

from pathlib import Path
from pkgutil import resolve_name

import matplotlib as mpl
import xarray as xr
from matplotlib.figure import Figure

from entnet_core.drawing.animation import animate_stretching, write_notice
from entnet_core.drawing.style import JOURNAL, lay_out_once, page
from entnet_core.gels.curing import NoGelError
from entnet_core.studies.figures.laws import plot_laws
from entnet_core.studies.figures.page import Page
from entnet_core.studies.figures.pages.parts import one_sample
from entnet_core.studies.plan import Plan
from entnet_core.studies.restoring import case_of, plan_of, restore


def all_pages(plan: Plan) -> dict[str, Page]:
    """By name. A study that names none gets some from its variables."""
    own_pages = resolve_name(f"entnet_core.studies.figures.pages.{plan.study.drawn_by or 'general:general_pages'}")
    pages = plan.study.pages(plan) or own_pages(plan)
    if not plan.study.has_law:
        return pages
    is_measured = any(law["kind"] == "table" for law in plan.laws.values())
    pages["laws"] = Page(_laws, "The force laws up to breaking. A measured law is drawn over its points.", is_measured)
    if not plan.study.breaks_chains:
        pages["stretching"] = Page(_animate, "One of the smallest samples, being stretched.", False, ("gif",))
    return pages


def wanted_pages(plan: Plan) -> dict[str, Page]:
    """Those that the study's `figures` asks for."""
    pages = {} if plan.study.figures == "none" else all_pages(plan)
    return {name: one for name, one in pages.items() if one.in_summary or plan.study.figures == "all"}


def save_figure(dataset: xr.Dataset, name: str, paths: list[Path]) -> None:
    wanted = all_pages(plan_of(dataset))[name]
    with mpl.rc_context(JOURNAL):
        if wanted.endings == ("gif",):
            wanted.draw(dataset, paths[0])
            return
        figure = wanted.draw(dataset)
        figure.set_dpi(JOURNAL["savefig.dpi"])
        lay_out_once(figure)
        for path in paths:
            figure.savefig(path)


def _laws(dataset: xr.Dataset) -> Figure:
    figure, axes = page(1, 1)
    plot_laws(dataset, axes[0, 0])
    return figure


def _animate(dataset: xr.Dataset, path: Path) -> None:
    middle = {"phi_s": dataset.phi_s.values[dataset.sizes["phi_s"] // 2]} if "phi_s" in dataset.dims else {}
    sample = one_sample(dataset, **middle)
    try:
        network, state = restore(sample)
    except NoGelError:
        write_notice("No sample has gelled.", path)
        return
    except ValueError:  # the sample failed, or its study has no one stretch
        network, state = restore(sample, stretch=2)
    animate_stretching(network, case_of(sample).law, state.stretch, path)
