"""Colours, labels and page sizes that all figures share."""

import json
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Okabe and Ito's palette, which colour-blind readers can tell apart, and a map that is even in lightness.
PALETTE = ["#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#000000"]
COLOUR_MAP = "viridis"
DASHES = ["-", "--", "-.", ":"]
MARKERS = "os^Dv<>"
PAGE_WIDTH = 7.2  # inches: two columns of a journal

JOURNAL: Any = {
    "font.size": 8,
    "axes.titlesize": 8,
    "legend.fontsize": 7,
    "legend.frameon": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "lines.linewidth": 1.2,
    "lines.markersize": 3.5,
    "pdf.fonttype": 42,
    "savefig.dpi": 250,
}

LABELS = {
    "phi_s": r"entanglement fraction $\varphi_s$",
    "N_y": "rows $N_y$",
    "aspect_ratio": "aspect ratio $N_x/N_y$",
    "stretch": r"network stretch $\lambda$",
    "delta": r"displacement $\delta$",
    "layer": "layer $n$",
    "lambda_c": r"critical stretch $\lambda_c$",
    "gamma0": r"fracture energy $\Gamma_0/U_\mathrm{chain}$",
    "layer_energy": r"energy concentration $U_n/U_\infty$",
    "l_tip": r"tip chain's length $l_\mathrm{tip}$",
    "tip_stretch": r"tip stretch $\Lambda_\mathrm{tip}$",
    "far_stretch": r"far-field stretch $\Lambda_\infty$",
    "lambda_f": r"stretch at failure $\lambda_f$",
    "stress": "nominal stress $S$",
    "modulus": "modulus",
    "strength": "strength, with no flaw",
    "energy": "energy $U$",
    "band_energy": "energy per unit section",
    "locked_fraction": "locked fraction",
    "nominal_stress": "nominal stress",
    "shear_modulus": "shear modulus $G$",
    "sliding": "entanglements",
    "chain_stretch": r"chain stretch $\Lambda$",
}
_SYMBOLS = {
    "phi_s": r"$\varphi_s$",
    "N_y": "$N_y$",
    "stretch": r"$\lambda$",
    "delta": r"$\delta$",
    "aspect_ratio": "$N_x/N_y$",
}


def value_label(dimension: str, value: Any) -> str:
    """Such as φs = 0.5, or a law's name."""
    if isinstance(value, bool):
        return ("sliding" if value else "fixed") if dimension == "sliding" else f"{dimension} {value}"
    if dimension in ("polymer", "strand_mass", "solvent", "within") and str(value).startswith("{"):
        return _mapping_label(dimension, json.loads(value))
    if isinstance(value, str) and dimension != "strand_mass":  # beside a blend, a plain mass is text too
        return (Path(value).name if dimension == "file" else value).replace("$", r"\$").lstrip("_")
    if dimension.endswith("_mass"):
        return f"{dimension.replace('_', ' ')} {float(value) / 1000:g} kg/mol"
    return f"{_SYMBOLS[dimension]} = {value:g}" if dimension in _SYMBOLS else f"{dimension} {value:.12g}"


def _mapping_label(dimension: str, keys: dict[str, Any]) -> str:
    if dimension == "strand_mass":
        return " + ".join(f"{moles:.0%} of {float(mass) / 1000:g}" for mass, moles in keys.items()) + " kg/mol"
    if dimension == "solvent":
        return f"χ = {keys['chi']:g}, {1e6 * keys['molar_volume']:g} cm³/mol"
    return f"{dimension} " + json.dumps(keys).translate(str.maketrans("", "", '{}":\\$'))


def cell_label(**cell: Any) -> str:
    return ", ".join(value_label(dimension, value) for dimension, value in cell.items())


def colours(count: int) -> list[Any]:
    return PALETTE[:count] if count <= len(PALETTE) else list(mpl.colormaps[COLOUR_MAP](np.linspace(0, 0.9, count)))


def axes_or_new(ax: Axes | None, size: tuple[float, float] = (5, 3.6)) -> Axes:
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots(figsize=size, layout="constrained")[1]


def remark_above(ax: Axes, *remarks: str | None) -> None:
    """In small print: what a reader must know before they quote these numbers."""
    ax.set_title("; ".join(filter(None, remarks)), loc="right", fontsize="x-small", color="0.4")


def page(rows: int, columns: int, height: float = 2.5, **options: Any) -> tuple[Figure, Any]:
    """A figure for print, and its 2D array of axes. `height` is that of a row."""
    width = max(min(PAGE_WIDTH, 3.6 * columns), 1.8 * columns)
    figure = Figure((width, rows * height + 0.3), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def lay_out_once(figure: Figure) -> None:
    """While a figure has a layout engine, even an idle one, Matplotlib draws it twice for each file or frame."""
    figure.get_layout_engine().execute(figure)
    with mpl.rc_context({"figure.autolayout": False, "figure.constrained_layout.use": False}):
        figure.set_layout_engine(None)


def share_legend(figure: Figure) -> Figure:
    """Replace the panels' legends by one below them all."""
    entries: dict[str, Any] = {}
    for ax in figure.axes:
        if legend := ax.get_legend():
            entries.update(zip((text.get_text() for text in legend.get_texts()), legend.legend_handles, strict=True))
            legend.remove()
    if entries:
        columns = max(1, int(figure.get_figwidth() / (0.55 + 0.05 * min(60, max(map(len, entries))))))
        rows = -(-len(entries) // columns)
        figure.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=-(-len(entries) // rows))
    return figure
