"""Which unit cell is the toughest."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from entnet_core.drawing.curves import add_to_legend, variable
from entnet_core.drawing.style import COLOUR_MAP, LABELS, axes_or_new
from entnet_core.samples.lattices.cells import family_of_shifts


def rank_cells(dataset: xr.Dataset) -> xr.Dataset:
    """The `least` and the `greatest` Γ0/U_chain of each family of cells that differ only by a shift, toughest first.

    A shift puts other nodes at the tip. A crack starts at the least, and stops at the greatest. Seeds are averaged.

    Parameters
    ----------
    dataset
        A store of `kind: fracture` with an axis `cell`.

    Returns
    -------
    xarray.Dataset
        Over the dimension `family`.
    """
    toughness = variable(dataset, "gamma0", "cell")
    toughness = toughness.mean("seed") if "seed" in toughness.dims else toughness
    for name in set(toughness.dims) - {"cell"}:
        if toughness.sizes[name] > 1:
            raise ValueError(f"{name}: choose one of its {toughness.sizes[name]} values, with dataset.sel.")
    table = toughness.to_dataframe("gamma0")
    families = table.groupby(table.index.get_level_values("cell").map(family_of_shifts).rename("family"))
    ranked = families.agg(least=("gamma0", "min"), greatest=("gamma0", "max"), phi_s=("phi_s", "first"))
    return ranked.sort_values(["least", "greatest"], ascending=False).to_xarray()


def plot_cell_ranking(dataset: xr.Dataset, ax: Axes | None = None, *, by: str = "least", most: int = 24) -> Axes:
    """The `most` toughest families of cells, each from its least to its greatest Γ0, ranked `by` one of the two.

    Parameters
    ----------
    dataset
        A store of `kind: fracture` with an axis `cell`.
    ax
        The Matplotlib axes to draw on; by default new ones.
    by
        "least" or "greatest".
    most
        How many families to show.

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = axes_or_new(ax, (5, 5))
    ranked = rank_cells(dataset)
    ranked = ranked.sortby(-ranked[by]).isel(family=slice(most))
    place = np.arange(ranked.sizes["family"])
    scale = ScalarMappable(Normalize(0, 1), COLOUR_MAP)
    ax.hlines(place, ranked.least, ranked.greatest, colors=scale.to_rgba(ranked.phi_s.values), linewidth=3)
    for name, marker in (("least", "o"), ("greatest", "D")):
        ax.plot(ranked[name], place, marker, color="k", markersize=2.5)
        add_to_legend(ax, f"{name} of its shifts", color="k", marker=marker, markersize=2.5, linestyle="")
    ax.set_yticks(place, ranked.family.values, family="monospace", fontsize="small")
    ax.set(xlabel=LABELS["gamma0"], ylim=(len(place) - 0.4, -0.6), title=f"ranked by the {by}")
    ax.figure.colorbar(scale, ax=ax, label=r"$\varphi_s$", shrink=0.5)
    return ax
