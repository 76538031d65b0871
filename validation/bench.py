"""Recipes as a laboratory weighs them in: polyacrylamide, natural rubber, and the swelling of PEG diacrylate."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import entnet_core as en
from entnet_core.gels.crosslinkers import LEAST_OVERLAP, RING_OVERLAP
from entnet_core.gels.shortening import affordable_box
from entnet_core.support.errors import ImpossibleError, gathered_warnings
from validation.case import Case, Check, Outcome


def modulus(recipe: en.Recipe) -> float:
    with gathered_warnings():
        return en.shear_modulus(affordable_box(recipe, nodes=5000).cure())


def polyacrylamide(moduli: Path) -> Outcome:
    table = pd.read_csv(moduli)
    is_measured = table.measured == "yes"
    mixes = zip(table.acrylamide, table.bis, np.where(is_measured, "wt%", "%w/v"), strict=True)
    ours = [3 * modulus(en.Recipe("PAAm", concentration=f"{a} {u}", crosslinker=f"{b} {u}")) for a, b, u in mixes]
    ratio = ours / table.young_modulus
    figure = Figure((4, 3.2), layout="constrained")
    ax = figure.add_subplot(xscale="log", yscale="log", xlabel="published E (kPa)", ylabel="ours (kPa)")
    checks = []
    for name, rows in (("measured", is_measured), ("nominal or quoted", ~is_measured)):
        ax.plot(table.young_modulus[rows] / 1e3, (ratio * table.young_modulus)[rows] / 1e3, "o", label=name)
        what = f"{rows.sum()} {name} moduli, which ours are {ratio[rows].min():.2f} to {ratio[rows].max():.2f} times"
        factor = np.exp(np.abs(np.log(ratio[rows])).median())
        checks.append(Check(f"{what}: their median ratio", ratio[rows].median() - 1, 0.4))
        checks.append(Check("The median miss, to either side", factor - 1))
    ax.axline((1, 1), (2, 2), color="0.5", linewidth=0.8)
    ax.legend()
    remarks = (
        "Ours is furthest above the softest published values, which are of dilute mixes or of little bis. Others "
        "publish several times as much for nearly the same recipes."
    )
    return Outcome(checks, remarks, figure)


def natural_rubber() -> Outcome:
    checks, moduli = [], []
    for phr in (1, 2, 4, 8, 16):
        recipe = en.Recipe("polyisoprene", chain_mass="193 kg/mol", crosslinker=f"{phr} phr", temperature=298)
        ours, woods = modulus(recipe), 1e5 * ((0.005925 * 298 + 0.0684) * (phr - 0.45) + 2.70)
        moduli.append((ours, woods))
        checks.append(Check(f"{phr} phr: {ours / 1e6:.2f} MPa, against {woods / 1e6:.2f}", ours / woods - 1))
    ours, woods = np.subtract(moduli[-1], moduli[2]) / 12e6
    remarks = (
        f"From 4 to 16 phr, each adds {ours:.3f} MPa here and {woods:.3f} in his rubber, whose slope is that of "
        "crosslinks that move affinely. Ours fluctuate, and some close rings. At the other end, his first 0.45 phr "
        "is lost to impurities, which we leave out, and his entanglements are worth less than the melt's plateau."
    )
    return Outcome(checks, remarks)


def diacrylate(swellings: Path) -> Outcome:
    checks = []
    for mass, percent, water in pd.read_csv(swellings).itertuples(index=False):
        what = f"{mass:,} g/mol, cured at {percent}%"
        recipe = en.Recipe("PEG", mass, concentration=f"{percent} wt%", functionality=20, strands=2000)
        try:
            with gathered_warnings():
                polymer = recipe.concentration / en.swelling_ratio(recipe, "water")
        except ImpossibleError:
            checks.append(Check(f"{what}: refused, as far below overlap", np.nan))
            continue
        theirs = recipe.replace(concentration=f"{100 - water:g} wt%").concentration
        checks.append(Check(f"{what}: φ = {polymer:.3f} once swollen, against {theirs:.3f}", polymer / theirs - 1))
    remarks = (
        "Each is cured by its ends, with a functionality of 20. A real junction is a polyacrylate chain, which shuns "
        "water and is a large part of a short diacrylate. The model gives it no volume, and so swells too much."
    )
    return Outcome(checks, remarks)


POLYACRYLAMIDE = Case(
    "polyacrylamide",
    "Moduli of polyacrylamide gels",
    "**This is a calibration, and no test.** The two constants of the crosslinker's waste, "
    f"{RING_OVERLAP:g} and {LEAST_OVERLAP:g}, were chosen on these gels. Laboratories differ by a factor of 2 to 5 at "
    "nearly one recipe.",
    polyacrylamide,
    ("polyacrylamide_moduli.csv",),
    "eLife 81112, 23190, 23060 and 81048, and JoVE 57361. Its columns are `acrylamide` and `bis` in per cent, "
    "`young_modulus` in Pa, and `measured`",
)
NATURAL_RUBBER = Case(
    "natural_rubber",
    "Natural rubber cured with peroxide",
    "The shear modulus by Wood's equation (J. Res. NBS; PMC6742828) at 298 K, with chains of 193 kg/mol. We take one "
    "crosslink for each molecule of dicumyl peroxide, and fit nothing.",
    natural_rubber,
)
DIACRYLATE = Case(
    "diacrylate",
    "Swelling of PEG diacrylate",
    "The polymer's volume fraction in water, with nothing fitted.",
    diacrylate,
    ("pegda_swelling.csv",),
    "table 2 of Nguyen and others (Biomaterials 33, 6682), with the columns `mass`, `percent` and `water_percent`",
)
