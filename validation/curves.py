"""Stress curves of rubbers: `fit_material` sees the uniaxial one, and the others are predicted."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import entnet_core as en
from entnet_core.support.arrays import Floats
from entnet_core.support.errors import gathered_warnings
from validation.case import Case, Check, Outcome
from validation.closed_forms import FORMS, fitted_form

LEAST_STRAIN = 0.1  # below it, a reading's last digit is several percent of the stress


def one_stress_a_row(two_stresses: Path, one_stress: Path) -> pd.DataFrame:
    wide = pd.read_csv(two_stresses)
    table = pd.concat([*(wide.assign(axis=a, stress=wide[f"stress_{a}"]) for a in "xy"), pd.read_csv(one_stress)])
    return table[table.stress.abs() > 1].reset_index(drop=True)


def errors_of(predict: Callable[[Floats, Floats], Floats], rows: pd.DataFrame) -> Floats:
    both = predict(rows.stretch_x.to_numpy(), rows.stretch_y.to_numpy())
    return np.where(rows.axis == "x", *both.T) / rows.stress.to_numpy() - 1


def run(*paths: Path) -> Outcome:
    table, figure, checks, fits = one_stress_a_row(*paths), Figure((9, 5.6), layout="constrained"), [], []
    sets = {  # the source, its polymer, the largest stretch, and the guard
        "Kawabata, isoprene rubber": ("Kawabata", "polyisoprene", 9, 0.05),
        "James, natural rubber": ("James", "polyisoprene", 9, 0.05),
        "Kawamura, PDMS": ("Kawamura", "PDMS", 9, 0.10),
        "Treloar, natural rubber to λ = 5": ("Treloar", "polyisoprene", 5, None),
        "Treloar, to its steep end": ("Treloar", "polyisoprene", 9, None),
    }
    for k, (name, (source, polymer, most, guard)) in enumerate(sets.items()):
        rows = table[(table.source == source) & (table.stretch_x <= most)]
        own = rows[(rows.loading == "uniaxial") & (rows.axis == "x") & (rows.stretch_x > 1.02)]
        others = rows[(rows.loading != "uniaxial") & (rows[["stretch_x", "stretch_y"]].max(axis=1) > 1 + LEAST_STRAIN)]
        uniaxial = own.stretch_x.to_numpy(), own.stress.to_numpy()
        with gathered_warnings() as warnings:
            fit = en.fit_material({"uniaxial": uniaxial}, polymer, progress=False)
            errors = errors_of(fit.material.nominal_stress, others)
        theirs = {form: np.median(np.abs(errors_of(fitted_form(form, *uniaxial), others))) for form in FORMS}
        ranked = ", ".join(f"{form} {theirs[form]:.1%}" for form in sorted(theirs, key=theirs.__getitem__))
        checks += [
            Check(f"{name}: {len(others)} other stresses, median", float(np.median(np.abs(errors))), guard, ranked),
            Check("Their worst", np.abs(errors).max()),
        ]
        is_unexplained = any("no network" in str(warning) for warning in warnings)
        fits.append(f"- {name}: {repr(fit)[14:-1]}." + (" It warns that no network explains this." * is_unexplained))

        ax = figure.add_subplot(2, 3, k + 1, title=name, xscale="log", yscale="log")
        for part, label in ((others, "predicted"), (own, "fitted")):
            with gathered_warnings():
                ours = part.stress * (1 + errors_of(fit.material.nominal_stress, part))
            ax.plot(part.stress.abs() / 1e6, ours.abs() / 1e6, "o", markersize=2.5, label=label)
        ax.axline((0.1, 0.1), (0.2, 0.2), color="0.5", linewidth=0.8)
        ax.set(xlabel="measured stress (MPa)", ylabel="ours (MPa)")
        ax.legend()
    return Outcome(checks, "\n".join(fits), figure)


def silicones(*paths: Path) -> Outcome:
    figure, checks = Figure((9, 2.8), layout="constrained"), []
    for path, ax in zip(paths, figure.subplots(1, len(paths)), strict=True):
        with gathered_warnings():
            fit = en.fit_material(path, "PDMS", progress=False)
        fit.plot(ax).set_title(path.stem)
        checks.append(Check(f"{path.stem}: {repr(fit)[14:-1].rpartition(',')[0]}. The residual", fit.residual, 0.12))
    return Outcome(checks, figure=figure)


SILICONES = Case(
    "silicones",
    "Fits of silicones",
    "Each is a tension to failure, whose strain is the crosshead's. The filler's term was chosen with these three in "
    "view. It also takes up the error of a dumb-bell's shoulders, and no other loading of a silicone checks it.",
    silicones,
    ("dragon-skin-20.csv", "ecoflex-00-30.csv", "sortaclear-40.csv"),
    "the Soft Robotics Materials Database of Marechal and others (doi 10.1089/soro.2019.0115, ODbL)",
)
CASE = Case(
    "curves",
    "Stress curves of rubbers",
    "Kawabata, Matsuda, Tei and Kawai (Macromolecules 14, 154); James, Green and Simpson (J. Appl. Polym. Sci. 19, "
    "2033); Kawamura, Urayama and Kohjiya (Macromolecules 34, 8252); and Treloar (Trans. Faraday Soc. 40, 59). "
    "`fit_material` and five closed forms are each fitted to uniaxial tension alone, with the same toe and loss. "
    "They predict the other loadings, "
    f"at strains above {LEAST_STRAIN:.0%}. The fit is shaped on these four rubbers, so they are not blind tests. "
    "The errors also turn on the points that are fitted and scored.",
    run,
    ("rubber_curves.csv", "more_curves.csv"),
    "the repositories TRACER-LULab/Hyperelastics.jl, 3MAH/simcoon and Chongran-Zhao/Hyperelastic-fitting. Both have "
    "the columns `source`, `loading`, `stretch_x` and `stretch_y`. The first adds `stress_x` and `stress_y`, and the "
    "second `axis` and `stress` (nominal, in Pa)",
)
