"""The moduli of end-linked PDMS, from recipes alone."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

import entnet_core as en
from validation.case import Case, Check, Outcome

TOLERANCES = {"dynamics": 0.05, "experiment": 0.16}


def predicted(row: Any) -> float:
    """A rubber that was extracted and dried has shrunk by its sol."""
    cure = {"conversion": row.conversion} if np.isnan(row.sol_fraction) else {"sol_fraction": row.sol_fraction}
    rubber = en.cure("PDMS", row.strand_mass, functionality=row.functionality, stoichiometry=row.stoichiometry, **cure)
    assert rubber.composition is not None
    kept = 1 - rubber.composition.sol_fraction if row.extracted else 1
    return en.shear_modulus(rubber, en.GaussianLaw()) * kept ** (-1 / 3)


def run(path: Path) -> Outcome:
    table = pd.read_csv(path)
    table["ours"] = [predicted(row) for row in table.itertuples()]
    table["error"] = table.ours / table.modulus - 1
    figure, checks = Figure((7, 3.4), layout="constrained"), []
    for ax, (method, rows) in zip(figure.subplots(1, 2), table.groupby("method"), strict=True):
        name = f"{len(rows)} {'simulated' if method == 'dynamics' else 'measured'} rubbers"
        theirs = f"{(rows.force_balance / rows.modulus - 1).abs().median():.1%}, by Bernhard and Gusev"
        checks += [
            Check(f"{name}, median", rows.error.abs().median(), TOLERANCES[method], theirs),
            Check(f"{name}, worst", rows.error.loc[rows.error.abs().idxmax()]),
        ]
        ax.loglog(rows.modulus / 1e3, rows.ours / 1e3, "o", markersize=3)
        ax.axline((100, 100), (200, 200), color="0.5", linewidth=0.8)
        ax.minorticks_off()
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_major_locator(LogLocator(subs=(1, 2, 5) if method == "dynamics" else (1,)))
            axis.set_major_formatter("{x:g}")
        ax.set(title=name, xlabel="their modulus (kPa)", ylabel="predicted (kPa)")
    by_source = "; ".join(f"{source} {error:+.0%}" for source, error in table.groupby("source").error.median().items())
    return Outcome(checks, f"The median error by the work that a rubber comes from: {by_source}.", figure)


CASE = Case(
    "moduli",
    "Moduli of PDMS",
    "The data set of Tim Bernhard and Andrei Gusev (doi 10.1021/acspolymersau.5c00036, CC BY 4.0). Each rubber is "
    "cured with 10,000 strands and seed 0. We fit nothing, but the reach of an entanglement is those authors' own "
    "calibration. With Gaussian strands, a recipe's modulus is that of fixed entanglements, since its tube makes up "
    "what sliding loses. So this checks the cure and those authors' rule, and not sliding.",
    run,
    ("pdms_moduli.csv",),
    "`combined-all-experimental-systems.csv` in the repository GenieTim/SNSF_200021_204196_datasets, with the "
    "columns `source`, `method` (dynamics or experiment), `strand_mass` (g/mol), `functionality`, `stoichiometry`, "
    "`conversion`, `sol_fraction`, `extracted`, `modulus` and `force_balance` (Pa). Of its 190 rows we leave out 24 "
    "with neither a conversion nor a sol fraction, 7 with polymeric crosslinkers, and the 30 of Patel et al. and "
    "Chambon et al., whose stated stoichiometry seems not to be what reacted",
)
