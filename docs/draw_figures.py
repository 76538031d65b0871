"""Draws the manual's figures that no study draws: the cover, three cracks, and the published random samples."""

from pathlib import Path

import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure

import entnet_core as en
from entnet_core.plots.pages import parts
from entnet_core.plots.style import JOURNAL, cell_label

DOCS = Path(__file__).parent


def cover() -> Figure:
    lattice = en.SquareLattice.random(64, 16, 0.7, 3).network(notch=True)
    foam = en.Strip(en.voronoi(44, 11, seed=1)).network(notch=True)
    gel = en.end_linked(1400, entanglements=2, seed=0).with_loading("shear")
    states = {
        "an entangled lattice, as it starts to tear": en.critical_stretch(lattice, en.LinearLaw(3)).state,
        "a notched foam": en.critical_stretch(foam, en.LinearLaw(3)).state,
        "a sheared gel": en.relax(gel, en.FreelyJointedLaw(), 1.3),
    }
    figure = Figure((9, 2.4), layout="constrained")
    widths = [1.4, 1.7, 1.3]
    for ax, (name, state) in zip(figure.subplots(1, 3, width_ratios=widths), states.items(), strict=True):
        en.plots.plot_state(state, ax, key=False).set_axis_off()
        ax.set(anchor="N", title=name)
    return figure


def cracks() -> Figure:
    law, panels = en.LinearLaw(), []
    for phi_s in (0, 0.5, 0.9):
        state = en.pure_shear(en.SquareLattice.random(40, 10, phi_s, 0), law).notched
        panels.append((rf"{cell_label(phi_s=phi_s)}, $\lambda_c$ = {state.stretch:.2f}", state))
    return parts.map_page([[*panels]], True, law.break_stretch)


def random() -> Figure:
    samples = pd.read_csv(DOCS / "data" / "random_fracture.csv", index_col=["phi_s", "N_y", "law", "seed"]).to_xarray()
    samples["u_chain"] = "law", [law.energy(law.break_stretch) for law in (en.LinearLaw(), en.LangevinLaw())]
    return parts.by_law([parts.panel(en.plots.plot_boxes, name) for name in ("lambda_c", "gamma0")])(samples)


if __name__ == "__main__":
    with mpl.rc_context(JOURNAL):
        for draw in (cover, cracks, random):
            draw().savefig(DOCS / "figures" / f"{draw.__name__}.png", dpi=150)
