"""The stress that one snapshot predicts, beside that of molecular dynamics."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import entnet_core as en
from validation.case import Case, Check, Outcome


def predicted(path: Path, kuhn_length: float, stretches: list[float]) -> list[float]:
    """The true stress along the pull, less the mean of those across it, in kT/σ³."""
    network = en.read_lammps(path, entanglements="found").scaled(1, 1 / kuhn_length)
    stresses = [en.relax(network, en.FreelyJointedLaw(), one).stress.diagonal() for one in stretches]
    return [float(along - (across + deep) / 2) for along, across, deep in stresses]


def run(table: Path, *snapshots: Path) -> Outcome:
    measured, figure, checks = pd.read_csv(table), Figure((4.5, 3.4), layout="constrained"), []
    ax = figure.subplots()
    for path in snapshots:
        rows, name = measured[measured.file == path.name], path.name.split(".")[0].capitalize()
        ours = predicted(path, rows.kuhn_length.iloc[0], list(rows.stretch))
        for stretch, error in zip(rows.stretch, ours / rows.stress - 1, strict=True):
            checks.append(Check(f"{name} strands, λ = {stretch:g}", error, 0.25 if stretch > 1 else 0.45))
        (line,) = ax.plot(rows.stretch, ours, label=name.lower())
        ax.errorbar(rows.stretch, rows.stress, rows.error, fmt="o", color=line.get_color(), markersize=4)
    checks.append(Check("Median", float(np.median([abs(check.error) for check in checks])), 0.15))
    ax.set(xlabel="stretch", ylabel="true stress ($kT/\\sigma^3$)", title="lines: predicted; points: dynamics")
    ax.legend(frameon=False)
    remarks = (
        "These flexible strands come out too soft, but that is no rule: a network of longer ones came out 13 to 29% "
        "too stiff. The hardness of the ropes' "
        "contacts was chosen with these data in view, and moves the median by about a point."
    )
    return Outcome(checks, remarks, figure)


CASE = Case(
    "dynamics",
    "Stress of simulated networks",
    "Three end-linked Kremer–Grest networks, each held at four stretches in molecular dynamics. The prediction takes "
    "one snapshot at rest and the Kuhn length.",
    run,
    ("stress.csv", "flexible.data.xz", "short.data.xz", "stiff.data.xz"),
    "`tests/data/dynamics` in this repository, which `make validate` reads by itself. `examples/kremer_grest` has "
    "LAMMPS scripts that make and stretch such a network; the table's columns are `file`, `kuhn_length`, `stretch`, "
    "`stress` and `error`",
)
