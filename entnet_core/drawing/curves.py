"""Any variable of a store against any of its dimensions."""

import itertools
import re
import textwrap
from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from entnet_core.drawing.statistics import mean_and_margin
from entnet_core.drawing.style import COLOUR_MAP, DASHES, LABELS, MARKERS, axes_or_new, cell_label, colours, value_label
from entnet_core.drawing.units import readable
from entnet_core.support.checks import choice

_MAX_LEGEND = 16
_LABEL_WIDTH = 41  # characters that fit along a panel


def plot_curves(dataset: xr.Dataset, y: str, x: str, ax: Axes | None = None) -> Axes:
    """The variable `y` against the dimension `x`, with a curve for each value of the other dimensions.

    Over several seeds, a curve is the mean in its 95% confidence band. Γ0 is drawn over U_chain, or in SI
    units in J/m². Stresses in Pa are drawn in kPa or MPa.

    Parameters
    ----------
    dataset
        Any study's store.
    y
        The variable's name.
    x
        A dimension's name.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = axes_or_new(ax)
    values = variable(dataset, y, x)
    mean, margin = mean_and_margin(values)
    if x == "event" and "seed" in values.dims:
        # Tearings end after different numbers of breaks, and the few that last longest stand for no others.
        is_typical = 2 * values.count("seed") >= values.count("seed").max("event")
        mean, margin = mean.where(is_typical), margin.where(is_typical)
    if not (is_named := mean[x].dtype.kind not in "if"):
        mean, margin = mean.sortby(x), margin.sortby(x)
    for cell, style in styled_cells(mean, [x], ax):
        middle, half = mean.sel(cell).values, margin.sel(cell).values
        if is_named:
            ax.errorbar(range(len(middle)), middle, half, **style | {"linestyle": ""}, capsize=2)
            continue
        ax.plot(mean[x].values, middle, **style | ({"marker": ""} if len(middle) > 30 else {}))
        ax.fill_between(mean[x].values, middle - half, middle + half, color=style["color"], alpha=0.2, linewidth=0)
    if is_named:
        name_the_ticks(ax, mean[x])
    ax.set(xlabel=label(dataset, x), ylabel=label(dataset, y))
    return ax


def name_the_ticks(ax: Axes, coordinate: xr.DataArray) -> None:
    """Along x, for values that are no numbers, and lie at 0, 1, 2 and so on."""
    names = [value_label(str(coordinate.name), value) for value in coordinate.values.tolist()]
    slant = {"rotation": 30, "ha": "right"} if sum(map(len, names)) > 24 else {}
    ax.set_xticks(range(len(names)), names, **slant)
    ax.set_xlim(-0.5, len(names) - 0.5)


def plot_boxes(dataset: xr.Dataset, y: str, ax: Axes | None = None) -> Axes:
    """Box plots of `y` over the seeds at each φs, with the mean and its 95% confidence interval.

    Parameters
    ----------
    dataset
        Any study's store.
    y
        The variable's name.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = axes_or_new(ax)
    values = variable(dataset, y, "phi_s").sortby("phi_s")
    mean, margin = mean_and_margin(values)
    groups = cells(values, ["phi_s", "seed"])
    width = 0.8 / len(groups)
    handles = []
    for k, (cell, colour) in enumerate(zip(groups, colours(len(groups)), strict=True)):
        places = np.arange(values.sizes["phi_s"]) + (k + 0.5) * width - 0.4
        rows = values.sel(cell).transpose("phi_s", ...).values.reshape(len(places), -1)
        columns = [row[np.isfinite(row)] for row in rows]
        line = {"color": colour, "linewidth": 0.8}
        ax.boxplot(
            columns,
            positions=places,
            widths=0.8 * min(width, 0.5),
            patch_artist=True,
            manage_ticks=False,
            boxprops={"facecolor": (colour, 0.3), "edgecolor": colour, "linewidth": 0.8},
            medianprops=line | {"linewidth": 1.4},
            whiskerprops=line,
            capprops=line,
            flierprops={"marker": ".", "markersize": 2, "markeredgecolor": colour},
        )
        ax.errorbar(places, mean.sel(cell), margin.sel(cell), fmt="kD", markersize=1.8, linewidth=0.8, zorder=3)
        if caption := varying_label(values, cell):
            handles.append(Patch(facecolor=(colour, 0.3), edgecolor=colour, label=caption))
    handles.append(Line2D([], [], color="k", marker="D", markersize=1.8, linewidth=0.8, label="mean, 95% interval"))
    ax.legend(handles=handles)
    ax.set_xticks(range(values.sizes["phi_s"]), [f"{phi_s:g}" for phi_s in values.phi_s.values])
    ax.set(xlabel=LABELS["phi_s"], ylabel=label(dataset, y))
    if values.count() and values.max() > 10 * values.min() > 0:
        make_logarithmic(ax, "y")
    return ax


def make_logarithmic(ax: Axes, which: str) -> None:
    """The axes "x", "y" or "xy", labelled with plain numbers: the more, the less that they span."""
    for name in which:
        ax.set(**{f"{name}scale": "log"})
        axis = getattr(ax, f"{name}axis")
        low, high = getattr(ax, f"get_{name}lim")()
        digits = "123456789" if high < 4 * low else "25" if high < 300 * low else ""
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(lambda x, _, digits=digits: f"{x:g}" if f"{x:.0e}"[0] in digits else "")


def variable(dataset: xr.Dataset, name: str, along: str) -> xr.DataArray:
    values = dataset[choice("variable", name, [str(key) for key in dataset.data_vars])].compute()
    values, unit = readable(values)
    values = values / dataset.u_chain.compute() if name == "gamma0" and "u_chain" in dataset and not unit else values
    if along in values.coords and values[along].ndim == 0:
        values = values.expand_dims(along)
    choice("dimension", along, [str(dimension) for dimension in values.dims])
    if along not in values.coords:
        return values
    return values.assign_coords({along: readable(dataset[along])[0].values.ravel()})


def label(dataset: xr.Dataset, name: str) -> str:
    values = dataset[name] if name in dataset.variables else xr.DataArray()
    unit = readable(values)[1]
    if name == "gamma0" and unit:
        return rf"fracture energy $\Gamma_0${unit}"
    return (LABELS.get(name) or textwrap.fill(values.attrs.get("long_name", name), _LABEL_WIDTH)) + unit


def cells(values: xr.DataArray, without: list[str]) -> list[dict[str, Any]]:
    """Every combination of values along the dimensions but those named."""
    others = [str(dimension) for dimension in values.dims if dimension not in without]
    return [dict(zip(others, c, strict=True)) for c in itertools.product(*(values[d].values.tolist() for d in others))]


def varying_label(values: xr.DataArray, cell: dict[str, Any]) -> str:
    return cell_label(**{name: value for name, value in cell.items() if values.sizes[name] > 1})


def styled_cells(values: xr.DataArray, without: list[str], ax: Axes) -> Iterator[tuple[dict[str, Any], dict[str, Any]]]:
    """Each cell with its line's style, and the legend of those. The last dimension of several gets the dashes."""
    varying = [str(d) for d in values.dims if d not in without and values.sizes[d] > 1]
    varying.sort(key=lambda name: name == "sliding")
    dashed = varying.pop() if len(varying) > 1 and values.sizes[varying[-1]] <= len(DASHES) else None
    every = cells(values, without)
    captions = [", ".join(_with_unit(values, name, cell[name]) for name in varying) for cell in every]
    colour = dict(zip(dict.fromkeys(captions), colours(len(set(captions))), strict=True))
    kinds = values[dashed].values.tolist() if dashed else [None]
    dash = {kind: {"linestyle": DASHES[k], "marker": MARKERS[k]} for k, kind in enumerate(kinds)}
    handles = [Line2D([], [], color=shade, label=caption) for caption, shade in colour.items() if caption]
    handles = handles[:: -(-len(handles) // _MAX_LEGEND) or 1]
    handles += [
        Line2D([], [], color="0.3", label=_with_unit(values, dashed, kind), **dash[kind]) for kind in kinds if dashed
    ]
    if handles:
        ax.legend(handles=handles)
    for cell, caption in zip(every, captions, strict=True):
        yield cell, {"color": colour[caption], "markersize": 3} | dash[cell[dashed] if dashed else None]


def _with_unit(values: xr.DataArray, dimension: str, value: Any) -> str:
    """An amount's axis has the unit that was written at the end of its name."""
    unit = re.fullmatch(rf"{re.escape(dimension)} \((.*)\)", values[dimension].attrs.get("long_name", ""))
    return value_label(dimension, value) + (f" {unit[1]}" if unit else "")


def add_to_legend(ax: Axes, text: str, **style: Any) -> None:
    legend = ax.get_legend()
    ax.legend(handles=[*(legend.legend_handles if legend else ()), Line2D([], [], label=text, **style)])


def plot_map(dataset: xr.Dataset, name: str, x: str, y: str, ax: Axes | None = None) -> Axes:
    """A variable in colour over two dimensions, as its mean over the seeds. Others are taken at their first value.

    Parameters
    ----------
    dataset
        Any study's store.
    name
        The variable's name.
    x
        A dimension's name.
    y
        Another dimension's name.
    ax
        The Matplotlib axes to draw on; by default new ones.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = axes_or_new(ax)
    values = mean_and_margin(variable(dataset, name, x))[0]
    values = values.assign_coords({y: variable(dataset, name, y)[y]}).sortby([x, y])
    values = values.isel({other: 0 for other in values.dims if other not in (x, y)}).transpose(y, x)
    cells = ax.imshow(values.values, COLOUR_MAP, origin="lower", aspect="auto")
    for axis, along in ((ax.xaxis, values[x].values), (ax.yaxis, values[y].values)):
        shown = np.arange(0, len(along), 1 + len(along) // 10)
        axis.set_ticks(shown, [value if isinstance(value, str) else f"{value:.4g}" for value in along[shown].tolist()])
    ax.figure.colorbar(cells, ax=ax, label=label(dataset, name))
    ax.set(xlabel=label(dataset, x), ylabel=label(dataset, y))
    return ax
