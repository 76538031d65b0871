"""Figures for any study, from its variables and its axes."""

from collections.abc import Sequence
from functools import partial

import xarray as xr
from matplotlib.figure import Figure

from entnet_core.drawing.curves import plot_curves
from entnet_core.drawing.style import cell_label, page, share_legend
from entnet_core.studies.figures.page import Page
from entnet_core.studies.figures.pages import parts
from entnet_core.studies.plan import Plan
from entnet_core.studies.restoring import plan_of

BANDS = "Over several seeds: means in 95% confidence bands."
MAX_VARIABLES = 6


def is_papers_grid(plan: Plan) -> bool:
    """Whether the study has just the axes that the paper's figures are laid out for."""
    axes = set(plan.study.axes())
    return plan.study.keys.family.is_grid and axes == {"phi_s", "N_y", "law", "seed", "aspect_ratio"}


def varying_axes(plan: Plan) -> list[str]:
    """Those with several values, apart from the seed. Numbers come before names, and the longest first."""
    axes = {name: values for name, values in plan.study.axes().items() if len(values) > 1 and name != "seed"}
    return sorted(axes, key=lambda name: (isinstance(axes[name][0], str | bool), -len(axes[name])))


def general_pages(plan: Plan, names: Sequence[str] | None = None) -> dict[str, Page]:
    """The single values against each axis, and the others along their own dimension. `names` picks the variables."""
    variables = {name: one for name, one in plan.study.stored_variables().items() if names is None or name in names}
    single = [name for name, one in variables.items() if not one.over][:MAX_VARIABLES]
    curves = [(name, one.over[0]) for name, one in variables.items() if len(one.over) == 1][:MAX_VARIABLES]
    pages = {}
    if single:
        for axis in varying_axes(plan) or ["law"]:
            draw = partial(curve_panels, [(name, axis) for name in single])
            pages[f"against_{axis}"] = Page(draw, f"{', '.join(single)} against {axis}. {BANDS}")
    if curves:
        caption = f"{', '.join(f'{y} against {x}' for y, x in curves)}. {BANDS}"
        pages["curves"] = Page(partial(curve_panels, curves), caption)
    return {"summary" if k == 0 else name: one for k, (name, one) in enumerate(pages.items())}


def curve_panels(pairs: Sequence[tuple[str, str]], dataset: xr.Dataset) -> Figure:
    """A panel for each pair of a variable and a dimension."""
    grid = parts.in_rows(list(pairs), 3)
    figure, axes = page(len(grid), len(grid[0]), 2.6)
    for (y, x), ax in zip(pairs, axes.flat, strict=True):
        plot_curves(dataset, y, x, ax)
    if len({x for _, x in pairs if x in plan_of(dataset).study.axes()}) < 2:
        return share_legend(figure)
    # Against another axis, colours and marks stand for other things, so each panel keeps its own legend.
    figure.set_figheight(figure.get_figheight() + 0.6 * len(grid))
    for ax in axes.flat:
        if legend := ax.get_legend():
            labels = [text.get_text() for text in legend.get_texts()]
            ax.legend(legend.legend_handles, labels, loc="upper center", bbox_to_anchor=(0.5, -0.22), ncols=2)
    return figure


def map_pages(plan: Plan, when: str) -> dict[str, Page]:
    """The samples along the first axis that varies, if they are small enough to draw."""
    if plan.sizes[-1][0].nodes > parts.MAX_MAPPED_NODES:
        return {}
    axis = next(iter(varying_axes(plan)), "law")
    caption = f"Samples {when}, undeformed, for the first value of every other axis."
    return {"maps": Page(partial(_maps, axis), caption, False)}


def _maps(axis: str, dataset: xr.Dataset) -> Figure:
    cells = [{axis: value} for value in parts.spread(dataset[axis], 4)]
    panels = [(cell_label(**cell), parts.state_of(parts.one_sample(dataset, **cell))) for cell in cells]
    return parts.map_page(parts.in_rows(panels, 2), False, parts.break_stretch(dataset))
