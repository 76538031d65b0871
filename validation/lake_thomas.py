"""The fracture energy of tetra-PEG gels, beside the estimate of Lake and Thomas."""

import math

import numpy as np
from matplotlib.figure import Figure

import entnet_core as en
from validation.case import Case, Check, Outcome

LAW, PEO, SEEDS = en.FreelyJointedLaw(), en.Polymer.named("PEO"), 6
MEASURED_RATIO = 3
RECIPES = (5_000, 0.1), (10_000, 0.05), (10_000, 0.1), (20_000, 0.05)  # a strand is half a star


def estimate(gel: en.Network, law: en.Law, kuhn_length: float) -> float:
    """√(3/8)·ν·R·U: the strands that cross a plane, each with the energy U that it holds as it breaks."""
    contour = gel.chain_length.mean()
    per_volume, span = len(gel.chains) / np.linalg.det(np.asarray(gel.box)), math.sqrt(contour * kuhn_length)
    return float(math.sqrt(3 / 8) * per_volume * span * contour * gel.stiffness.mean() * law.energy(law.break_stretch))


def run() -> Outcome:
    figure, checks = Figure((4.5, 3.4), layout="constrained"), []
    ax = figure.subplots()
    for mass, concentration in RECIPES:
        recipe = {"linking": "stars", "strands": 1500, "conversion": 0.9, "concentration": concentration}
        gels = [en.cure(PEO, mass, seed=seed, **recipe) for seed in range(SEEDS)]  # type: ignore[arg-type]
        found = np.array([en.pure_shear(en.Strip(gel, (3, 1, 1)), LAW).gamma0 for gel in gels])
        expected, error = np.mean([estimate(gel, LAW, PEO.kuhn_length) for gel in gels]), found.std(ddof=1) / SEEDS**0.5
        name, ratio = f"{mass / 1e3:g} kg/mol, φ = {concentration:g}", found.mean() / expected
        text = f"{name}: Γ0 = {found.mean():.2f} ± {error:.2f} J/m², {ratio:.1f} times the estimate"
        checks.append(Check(text, ratio / MEASURED_RATIO - 1, 0.5))
        ax.errorbar(expected, found.mean(), error, fmt="o", label=name)
    for ratio, style, name in ((1, ":", "Lake and Thomas"), (MEASURED_RATIO, "-", "3 times that, as measured")):
        ax.axline((0, 0), slope=ratio, color="0.5", linestyle=style, linewidth=0.8, label=name)
    ax.set(xlabel="the estimate (J/m²)", ylabel="$\\Gamma_0$ (J/m²)", xlim=(0, None), ylim=(0, None))
    ax.legend(frameon=False, fontsize="small")
    remarks = (
        "Only the ratio can be compared. Both sides here take a strand's energy from the law's placeholder for its "
        "breaking force, which is far below a covalent bond's. Γ0 is that of the first break, in a strip some ten "
        "strands high."
    )
    return Outcome(checks, remarks, figure)


CASE = Case(
    "lake_thomas",
    "Fracture energy of tetra-PEG",
    "Akagi, Sakurai, Gong, Chung and Sakai (J. Chem. Phys. 139, 144905) measured about three times the estimate of "
    f"Lake and Thomas, whatever the mass and the concentration. Each recipe has {SEEDS} seeds of 1,500 strands at a "
    "conversion of 0.9, repeated three times across the strip. Errors are those of the mean.",
    run,
)
