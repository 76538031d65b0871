"""A sample being stretched."""

from pathlib import Path

import numpy as np
from matplotlib.animation import PillowWriter
from matplotlib.figure import Figure

from entnet_core.drawing.states import plot_state
from entnet_core.drawing.style import lay_out_once
from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network
from entnet_core.solver.relaxation import make_solver, warn_unless_converged
from entnet_core.support.checks import number, whole


def animate_stretching(network: Network, law: Law, stretch: float, path: str | Path, frames: int = 24) -> None:
    """Write a GIF of a network being stretched from rest.

    Parameters
    ----------
    network
        A box or a gripped network.
    law
        Its chains' force law.
    stretch
        λ in the last frame.
    path
        The file.
    frames
        How many equilibria to show.
    """
    stretches = np.linspace(1, number("stretch", stretch, above=0), whole("frames", frames, 2))
    solver = make_solver(network, law)
    figure = Figure((7, 5), layout="constrained")
    ax = figure.subplots()
    plot_state(solver.solve(stretches[-1]), ax, max_stretch=law.break_stretch)
    window = (*ax.get_xlim(), *ax.get_ylim())
    ax.set_title(" ", loc="left")
    lay_out_once(figure)
    with PillowWriter(fps=8).saving(figure, str(path), dpi=110) as writer:
        for value in stretches:
            for drawn in list(ax.collections):
                drawn.remove()
            state = warn_unless_converged(solver.solve(value))
            plot_state(state, ax, max_stretch=law.break_stretch, window=window, key=False)
            ax.set_title(rf"$\lambda$ = {value:.2f}", loc="left")
            writer.grab_frame()


def write_notice(text: str, path: Path) -> None:
    """A GIF that says why there is nothing to show."""
    figure = Figure((4, 1))
    figure.text(0.5, 0.5, text, ha="center")
    with PillowWriter().saving(figure, str(path), dpi=110) as writer:
        writer.grab_frame()
