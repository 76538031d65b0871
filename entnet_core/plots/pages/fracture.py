"""The figures of a fracture study."""

from functools import partial
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from entnet_core.experiments.theory import AWAY_LAYER
from entnet_core.plots.curves import plot_boxes, plot_curves
from entnet_core.plots.fracture import plot_break_away, plot_gamma0_against_tip, plot_layer_energy, plot_tip_length
from entnet_core.plots.pages import parts
from entnet_core.plots.pages.parts import Entry
from entnet_core.plots.style import cell_label, page, share_legend
from entnet_core.sweep.plan import Plan

_RESULTS = ("lambda_c", "gamma0")
_BREAK = "at the critical stretch, coloured by chain stretch"


def fracture_figures(plan: Plan) -> dict[str, Entry]:
    study: Any = plan.study
    is_random = len(study.axes()["seed"]) > 1
    figures = {"summary": _summary(study, is_random)}
    for name, axis, what in (
        ("size", "N_y", "the number of rows"),
        ("aspect_ratio", "aspect_ratio", "the aspect ratio"),
    ):
        if len(getattr(study, axis)) > 2:
            caption = f"Convergence of λc and Γ0 in {what}. Over several seeds: means in 95% confidence bands."
            figures[name] = Entry(
                parts.by_law([parts.panel(plot_curves, y, axis) for y in _RESULTS]), caption, not is_random
            )
    figures["layers"] = Entry(
        parts.at_largest(
            parts.by_law([plot_layer_energy]) if len(study.phi_s) > 1 else partial(_panels, [plot_layer_energy])
        ),
        "The energy per unit length in each layer around the tip at λc, over that of the far field.",
    )
    sizes = [
        n
        for n in sorted(study.N_y)
        if study.size({"N_y": n, "aspect_ratio": study.aspect_ratio[0]}, {}).nodes <= parts.MAX_MAPPED_NODES
    ]
    for n_y in parts.spread(sizes, 3) if sizes else []:
        which = "The samples of median Γ0" if is_random else "The notched samples"
        figures[f"deformed_{n_y}"] = Entry(partial(_maps, n_y, True), f"{which} {_BREAK}, for {n_y} rows.")
        if not is_random:
            caption = f"{which} {_BREAK} and drawn undeformed, for {n_y} rows."
            figures[f"maps_{n_y}"] = Entry(partial(_maps, n_y, False), caption)
        for law in parts.spread(study.law, 4) if is_random else []:
            caption = f"The samples of least, median and greatest Γ0 {_BREAK} and drawn undeformed, for {n_y} rows."
            figures[f"maps_{n_y}_{law}"] = Entry(partial(_extremes, n_y, law), caption)
    if is_random:
        figures["tip_energy"] = Entry(
            parts.at_largest(parts.by_law([plot_gamma0_against_tip], 2.8)),
            "Each sample's Γ0 against its tip chain's length.",
        )
        figures["tip_length"] = Entry(
            parts.at_largest(_tip_lengths),
            "The distribution of the tip chain's length. The formula leaves out the edges, which cut long chains.",
        )
        figures["break_away"] = Entry(
            parts.by_law([plot_break_away], 2.6),
            f"The share of samples that break in layer {AWAY_LAYER} or beyond, with 95% intervals. "
            "Such a sample is too small for its notch to rule, and its Γ0 is not yet intrinsic.",
        )
    return figures


def _summary(study: Any, is_random: bool) -> Entry:
    if is_random:
        panels = [parts.panel(plot_boxes, y) for y in _RESULTS]
        caption = (
            "λc and Γ0 over the seeds. Boxes span the quartiles; diamonds are means with 95% confidence intervals."
        )
        return Entry(parts.by_law(panels), caption, True)
    x = "law" if len(study.phi_s) == 1 and len(study.law) > 1 else "phi_s"
    sides = [parts.panel(plot_curves, y, x) for y in _RESULTS]
    many = len(study.N_y) > 1 or len(study.aspect_ratio) > 1
    draw = parts.by_law(sides) if many and x == "phi_s" else partial(_panels, sides)
    return Entry(draw, "The critical stretch λc and the intrinsic fracture energy Γ0 of each sample.", True)


def _panels(panels: list[parts.Panel], dataset: xr.Dataset) -> Figure:
    figure, axes = page(1, len(panels), 2.7)
    for panel, ax in zip(panels, axes.flat, strict=True):
        panel(dataset, ax)
    return share_legend(figure)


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
