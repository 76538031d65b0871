"""The figures of a fracture study."""

from functools import partial
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from entnet_core.drawing.curves import plot_boxes, plot_curves
from entnet_core.drawing.style import cell_label, page, share_legend
from entnet_core.experiments.theory import AWAY_LAYER
from entnet_core.studies.figures.design import plot_cell_ranking
from entnet_core.studies.figures.fracture import (
    plot_break_away,
    plot_gamma0_against_tip,
    plot_layer_energy,
    plot_tip_length,
)
from entnet_core.studies.figures.page import Page
from entnet_core.studies.figures.pages import parts
from entnet_core.studies.figures.pages.general import BANDS, general_pages, is_papers_grid, map_pages
from entnet_core.studies.plan import Plan

_RESULTS = ("lambda_c", "gamma0")
_CONVERGENCES = ("size", "N_y", "the number of rows"), ("aspect_ratio", "aspect_ratio", "the aspect ratio")
_BREAK = "at the critical stretch, coloured by chain stretch"


def fracture_pages(plan: Plan) -> dict[str, Page]:
    axes = plan.study.axes()
    if "cell" in axes:
        caption = "Families of cells that differ only by a shift. A crack starts at the least Γ0 and stops at the "
        caption += "greatest. For the first value of every other axis."
        return {"summary": Page(_ranking, caption)} | map_pages(plan, _BREAK)
    if not is_papers_grid(plan):
        return general_pages(plan, _RESULTS) | map_pages(plan, _BREAK)
    is_random = len(axes["seed"]) > 1
    figures = {"summary": _summary(axes, is_random)}
    for name, axis, what in _CONVERGENCES:
        if len(axes[axis]) > 2:
            draw = parts.by_law([parts.panel(plot_curves, y, axis) for y in _RESULTS])
            figures[name] = Page(draw, f"Convergence of λc and Γ0 in {what}. {BANDS}", not is_random)
    layout = parts.by_law if len(axes["phi_s"]) > 1 else partial(parts.side_by_side, height=2.7)
    caption = "The energy per unit length in each layer around the tip at λc, over that of the far field."
    figures["layers"] = Page(parts.at_largest(layout([plot_layer_energy])), caption, False)
    sizes = [n for n in sorted(axes["N_y"]) if plan.family({"N_y": n}).size().nodes <= parts.MAX_MAPPED_NODES]
    for n_y in parts.spread(sizes, 3):
        which = "The samples of median Γ0" if is_random else "The notched samples"
        figures[f"deformed_{n_y}"] = Page(partial(_maps, n_y, True), f"{which} {_BREAK}, for {n_y} rows.", False)
        if is_random:
            caption = f"The samples of least, median and greatest Γ0 {_BREAK} and drawn undeformed, for {n_y} rows."
            for law in parts.spread(axes["law"], 4):
                figures[f"maps_{n_y}_{law}"] = Page(partial(_extremes, n_y, law), caption, False)
        else:
            caption = f"{which} {_BREAK} and drawn undeformed, for {n_y} rows."
            figures[f"maps_{n_y}"] = Page(partial(_maps, n_y, False), caption, False)
    if is_random:
        draw = parts.at_largest(parts.by_law([plot_gamma0_against_tip], 2.8))
        figures["tip_energy"] = Page(draw, "Each sample's Γ0 against its tip chain's length.", False)
        caption = "The distribution of the tip chain's length. The formula leaves out the edges, which cut long chains."
        figures["tip_length"] = Page(parts.at_largest(_tip_lengths), caption, False)
        caption = f"The fraction of samples that break in layer {AWAY_LAYER} or beyond, with 95% intervals. "
        caption += "Such a sample is too small for its notch to rule, and its Γ0 is not yet intrinsic."
        figures["break_away"] = Page(parts.by_law([plot_break_away], 2.6), caption, False)
    return figures


def _summary(axes: dict[str, Any], is_random: bool) -> Page:
    if is_random:
        caption = "λc and Γ0 over the seeds. Boxes span the quartiles; diamonds are means with 95% intervals."
        return Page(parts.by_law([parts.panel(plot_boxes, y) for y in _RESULTS]), caption)
    x = "law" if len(axes["phi_s"]) == 1 and len(axes["law"]) > 1 else "phi_s"
    sides = [parts.panel(plot_curves, y, x) for y in _RESULTS]
    many = len(axes["N_y"]) > 1 or len(axes["aspect_ratio"]) > 1
    draw = parts.by_law(sides) if many and x == "phi_s" else parts.side_by_side(sides, 2.7)
    return Page(draw, "The critical stretch λc and the intrinsic fracture energy Γ0 of each sample.")


def _ranking(dataset: xr.Dataset) -> Figure:
    chosen = parts.one_sample(dataset, cell=slice(None), seed=slice(None))
    panels = [partial(plot_cell_ranking, by=by) for by in ("least", "greatest")]
    return parts.side_by_side(panels, 1.3 + 0.12 * min(24, dataset.sizes["cell"]))(chosen)


def _ranked(dataset: xr.Dataset, quantile: float, **cell: Any) -> xr.Dataset:
    """The sample at this quantile of Γ0 over the seeds."""
    gamma0 = parts.one_sample(dataset, **cell, seed=slice(None)).gamma0.dropna("seed")
    if not gamma0.size:
        return parts.one_sample(dataset, **cell)
    return parts.one_sample(dataset, **cell, seed=gamma0.sortby(gamma0).seed.values[int(quantile * (gamma0.size - 1))])


def _maps(n_y: int, deformed: bool, dataset: xr.Dataset) -> Figure:
    def panel(phi_s: float, law: str) -> Any:
        sample = _ranked(dataset, 0.5, phi_s=phi_s, law=law, N_y=n_y)
        lines = cell_label(phi_s=phi_s, law=law), rf"$\lambda_c$ = {sample.lambda_c.item():.2f}"
        return ("\n" if deformed else ", ").join(lines), parts.state_of(sample)

    panels = [panel(phi_s, law) for phi_s in parts.spread(dataset.phi_s) for law in parts.spread(dataset.law, 4)]
    return parts.map_page(parts.in_rows(panels, 4 if deformed else 2), deformed, parts.break_stretch(dataset))


def _extremes(n_y: int, law: str, dataset: xr.Dataset) -> Figure:
    def panel(phi_s: float, rank: str, quantile: float) -> Any:
        sample = _ranked(dataset, quantile, phi_s=phi_s, law=law, N_y=n_y)
        gamma0 = rf"$\Gamma_0/U_\mathrm{{chain}}$ = {(sample.gamma0 / sample.u_chain).item():.1f}"
        return f"{cell_label(phi_s=phi_s, seed=sample.seed.item())}\n{rank}: {gamma0}", parts.state_of(sample)

    ranks = {"least": 0, "median": 0.5, "greatest": 1}
    grid = [[panel(phi_s, *rank) for rank in ranks.items()] for phi_s in parts.spread(dataset.phi_s)]
    figure = parts.map_page(grid, False, parts.break_stretch(dataset))
    figure.set_figheight(figure.get_figheight() + 0.15 * len(grid))
    figure.suptitle(cell_label(law=law, N_y=n_y), fontsize="medium")
    return figure


def _tip_lengths(dataset: xr.Dataset) -> Figure:
    fractions = parts.spread(dataset.phi_s)
    figure, axes = page(int(np.ceil(len(fractions) / 3)), min(3, len(fractions)), 2)
    for phi_s, ax in zip(fractions, axes.flat, strict=False):
        plot_tip_length(dataset.sel(phi_s=[phi_s]), ax).set_title(cell_label(phi_s=phi_s))
    for ax in axes.flat[len(fractions) :]:
        ax.remove()
    return share_legend(figure)
