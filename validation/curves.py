"""Stress curves of natural rubber: two numbers are fitted to the uniaxial one, and the others are predicted."""

import dataclasses
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.interpolate import CubicSpline
from scipy.optimize import least_squares

import entnet_core as en
from entnet_core.support.arrays import Floats
from validation.case import Case, Check, Outcome

LAW, STRANDS = en.FreelyJointedLaw(), 3000
LEAST_STRETCH = 1.05  # below it, a reading's last digit is several percent of the stress
_STARTS = 10_000, 4e5  # g/mol and Pa
_ROUNDS = 3


def rubber(strand_mass: float, entanglement_modulus: float) -> en.Network:
    polymer = dataclasses.replace(en.Polymer.named("polyisoprene"), entanglement_modulus=entanglement_modulus)
    return en.cure(polymer, strand_mass, strands=STRANDS)


def stresses(network: en.Network, stretches: Floats) -> Floats:
    """The nominal stresses along x and y, with the third face free, for each pair of stretches.

    A finite box's stress at rest differs from axis to axis, so the strands' part of each is scaled to their mean.
    """

    def parts(x: float, y: float) -> tuple[Floats, Floats]:
        state = en.relax(network.with_loading(lambda _: np.diag([x, y, 1 / (x * y)])), LAW, 1)
        return np.diag(state.stress - state.tube_stress), np.diag(state.tube_stress)

    at_rest, _ = parts(1, 1)
    normal = np.array(
        [strands * at_rest.mean() / at_rest + tube for strands, tube in (parts(*pair) for pair in stretches)]
    )
    return (normal[:, :2] - normal[:, 2:]) / stretches


def fitted(uniaxial: pd.DataFrame) -> Floats:
    """Every trial is a new random network, so the fit takes a few long steps on a curve of a few stretches."""
    knots = np.geomspace(uniaxial.stretch_x.min(), uniaxial.stretch_x.max(), 8)

    def errors(logs: Floats) -> Floats:
        curve = stresses(rubber(*np.exp(logs)), np.column_stack([knots, knots**-0.5]))[:, 0]
        return CubicSpline(np.log(knots), np.log(curve / (knots - 1)))(np.log(uniaxial.stretch_x)) - np.log(
            uniaxial.stress_x / (uniaxial.stretch_x - 1)
        )

    def slopes(logs: Floats) -> Floats:
        return np.column_stack([(errors(logs + step) - errors(logs - step)) / 0.3 for step in 0.15 * np.eye(2)])

    return np.exp(least_squares(errors, np.log(_STARTS), slopes, x_scale=0.05, max_nfev=_ROUNDS).x)


def compare(rows: pd.DataFrame, ax: Axes) -> tuple[pd.DataFrame, str]:
    """Every stress with its relative error, and the fit in words."""
    mass, modulus = fitted(rows[rows.loading == "uniaxial"])
    found = stresses(rubber(mass, modulus), rows[["stretch_x", "stretch_y"]].to_numpy())
    both = pd.concat(rows.assign(stress=rows[f"stress_{axis}"], ours=found[:, k]) for k, axis in enumerate("xy"))
    both = both[both.stress > 0]
    for loading, part in both.groupby("loading"):
        (line,) = ax.plot(part.stress / 1e6, part.ours / 1e6, "o", markersize=2.5, label=loading)
        line.set_zorder(3 if loading == "uniaxial" else 2)
    ax.axline((1, 1), (2, 2), color="0.5", linewidth=0.8)
    ax.set(xlabel="measured stress (MPa)", ylabel="predicted (MPa)", xscale="log", yscale="log")
    ax.legend(frameon=False)
    return both.assign(
        error=(both.ours / both.stress - 1).abs()
    ), f"{mass / 1e3:.1f} kg/mol and {modulus / 1e6:.2f} MPa"


def run(path: Path) -> Outcome:
    table, figure = pd.read_csv(path), Figure((9, 3.2), layout="constrained")
    table, checks, fits = table[table.stretch_x > LEAST_STRETCH], [], []
    kawabata, treloar = (table[table.source == source] for source in ("Kawabata", "Treloar"))
    sets = {
        "Kawabata": (kawabata, 0.06, 0.18),
        "Treloar to λ = 5": (treloar[treloar.stretch_x <= 5], None, None),
        "Treloar to its steep end": (treloar, None, None),
    }
    for ax, (name, (rows, median, worst)) in zip(figure.subplots(1, 3), sets.items(), strict=True):
        found, fit = compare(rows, ax)
        own, others = found.error[found.loading == "uniaxial"], found.error[found.loading != "uniaxial"]
        checks += [
            Check(f"{name}, {len(others)} other stresses, median", others.median(), median),
            Check("Their worst", others.max(), worst),
            Check("The worst on the fitted curve", own.max()),
        ]
        fits.append(f"{name}, {fit}")
        ax.set_title(name)
    remarks = (
        f"The fitted strand masses and entanglement moduli: {'; '.join(fits)}. The melt's own modulus is 0.72 MPa."
    )
    return Outcome(checks, remarks, figure)


CASE = Case(
    "curves",
    "Stress curves of natural rubber",
    "Kawabata, Matsuda, Tei and Kawai (Macromolecules 14, 154), and Treloar (Trans. Faraday Soc. 40, 59). Their "
    "recipes are not known, so the strand's mass and the entanglement modulus are fitted to the uniaxial curve "
    f"alone, with {STRANDS:,} freely jointed strands. Stretches up to {LEAST_STRETCH} are left out.",
    run,
    ("rubber_curves.csv",),
    "the repositories TRACER-LULab/Hyperelastics.jl and 3MAH/simcoon, as the columns `source`, `loading`, `stretch_x`, "
    "`stretch_y`, `stress_x` and `stress_y` (nominal, in Pa)",
)
