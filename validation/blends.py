"""Whole curves of blends of short and long PDMS strands, from their recipes alone."""

import dataclasses
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

import entnet_core as en
from entnet_core.support.errors import gathered_warnings
from validation.case import Case, Check, Outcome

STRANDS = 2000
PDMS = en.Polymer.named("PDMS")
SHORTEST = 2 * PDMS.kuhn_mass  # a recipe refuses shorter strands
UNREACTED, INERT, FEW_LOOPS = READINGS = (
    "The sol is unreacted strands",
    "The sol is inert, and the cure complete",
    "Unreacted strands, with few loops",
)
# In a polymer that is so many times as dense, a strand's end finds more sites within its reach, and seldom closes a
# loop. Each strand keeps its length and its entanglements, so the stress is just that many times as large.
CROWDING = 10
CROWDED = dataclasses.replace(
    PDMS, density=CROWDING * PDMS.density, entanglement_modulus=CROWDING * PDMS.entanglement_modulus
)


def recipe_of(row: Any, reading: str) -> en.Recipe:
    """The rubbers were extracted and dried, so each has shrunk by its sol."""
    masses = {row.short_mass: row.short_fraction, row.long_mass: 1 - row.short_fraction}
    gel = 1 - row.sol_fraction
    sol = {"concentration": gel} if reading == INERT else {"sol_fraction": row.sol_fraction}
    blend = {mass: moles for mass, moles in masses.items() if moles}
    polymer = CROWDED if reading == FEW_LOOPS else PDMS
    return en.Recipe(polymer, blend, functionality=row.functionality, strands=STRANDS, swelling=gel, **sol)


def predicted(rows: pd.DataFrame, reading: str) -> pd.DataFrame:
    with gathered_warnings():
        material = en.Material(recipe_of(next(rows.itertuples()), reading), progress=False)
        ours = material.curve("uniaxial", rows.stretch) / (CROWDING if reading == FEW_LOOPS else 1)
    assert material.network.composition is not None
    return rows.assign(ours=ours, error=ours / rows.stress - 1, **material.network.composition._asdict())


def run(path: Path) -> Outcome:
    table = pd.read_csv(path)
    table = table[table.loading == "uniaxial"]
    is_in_range = (table.short_mass >= SHORTEST) | (table.short_fraction == 0)
    figure = Figure((7.5, 2.9), layout="constrained")
    checks, remarks = [], []
    for ax, reading in zip(figure.subplots(1, 3, sharey=True), READINGS, strict=True):
        found = pd.concat(predicted(rows, reading) for _, rows in table[is_in_range].groupby("network"))
        first, last = found.groupby("network").first(), found.groupby("network").last()
        checks += [
            Check(f"{reading}: {len(first)} rubbers, median at the first stretch", first.error.abs().median()),
            Check("At the last stretch", last.error.abs().median()),
            Check("The first for strands of 1,100 g/mol alone", first.error[first.short_mass == 1100].abs().median()),
        ]
        remarks.append(
            f"- {reading}: {(first.error < 0).sum()} are too soft at first. The median conversion is "
            f"{first.conversion.median():.2f}, and {first.loop_fraction.median():.0%} of the strands are loops."
        )
        for mass, rows in found.groupby("short_mass"):
            ax.loglog(rows.stress / 1e6, rows.ours / 1e6, "o", markersize=2, label=f"{mass:,} g/mol")
        ax.axline((0.1, 0.1), (0.2, 0.2), color="0.5", linewidth=0.8)
        ax.set(title=reading, xlabel="measured stress (MPa)", ylabel="predicted (MPa)")
        ax.legend(title="short strands")
    left_out = table[~is_in_range].network.nunique()
    ending = (
        f"{left_out} more rubbers have strands under two Kuhn lengths, which are outside the model's range. "
        "The reading of the sol matters most. Loops do not explain why we are too soft: a cure with few of them is"
        " softer still, since it comes to the measured sol at a lower conversion."
    )
    return Outcome(checks, "\n".join(remarks) + f"\n\n{ending}", figure)


CASE = Case(
    "blends",
    "Blends of short and long strands",
    "End-linked PDMS of J. E. Mark's group (Andrady, Llorente and Mark 1980; Mark and Tang 1984; Xu and Mark 1991). "
    "Nothing is fitted. A measured sol can be read in two ways, since PDMS holds a few percent of inert rings. "
    "The first set of rows takes it for unreacted strands, and the second for those rings. The third is the "
    "first again, cured in a crowded pot in which few strands close a loop.",
    run,
    ("bimodal_curves.csv",),
    "the repository jasonmulderrig/polydisperse-polymer-networks, as the columns `network`, `short_mass`, `long_mass`, "
    "`short_fraction` (by moles), `functionality`, `sol_fraction`, `loading`, `stretch` and `stress` (nominal, in Pa)",
)
