"""Whether a similar gel has the threshold, the modulus and the swelling of the gel that it stands for."""

import math
import statistics

from matplotlib.figure import Figure

import entnet_core as en
from entnet_core.gels.shortening import affordable_box, shortened
from validation.case import Case, Check, Outcome
from validation.cracks import PAPERS_GEL, designed, mean_of, strands_strength

SIZES = {"resolution": 6, "path": 6}
SEEDS_BY_ENTANGLEMENTS = {1: 12, 2: 24, 4: 16, 8: 12, 16: 8, 30: 6}
SEEDS_BY_OVERLAP = dict.fromkeys((6, 12, 24, 48, 96), 6)
PER_ENTANGLEMENT = PAPERS_GEL.kuhn_lengths / PAPERS_GEL.entanglements_per_strand


def alpha(recipe: en.Recipe, seeds: int, on_a_square: float) -> tuple[float, float]:
    """Γ0/(M·f·L) of the gel itself, and its standard error."""
    planned = designed(recipe, similar=False, sliding=True, thickness=on_a_square / recipe.overlap, **SIZES)
    found = mean_of(planned, seeds)
    return found.gamma0 / strands_strength(recipe), found.error / strands_strength(recipe)


def against(name: str, found: tuple[float, float], capped: tuple[float, float]) -> Check:
    noise = math.hypot(found[1] / found[0], capped[1] / capped[0])
    return Check(f"{name}: α = {found[0]:.2f} ± {found[1]:.2f} (± {noise:.0%})", capped[0] / found[0] - 1)


def boxes() -> list[Check]:
    """A gel with 60 entanglements on a strand, in a box of its own and in a similar one."""
    gel = PAPERS_GEL.replace(monomers_per_crosslinker=4500, strands=200)
    pair = affordable_box(gel, nodes=4000), gel
    similar, real = (en.Material(one.cure(), progress=False) for one in pair)
    ratios = [en.swelling_ratio(one, "water") for one in pair]
    name = f"Z = {gel.entanglements_per_strand:.0f}, in a similar box"
    return [
        Check(f"{name}: the modulus", similar.shear_modulus / real.shear_modulus - 1, 0.1),
        Check("… the stress at λ = 2", float(similar.curve("uniaxial", 2) / real.curve("uniaxial", 2)) - 1, 0.1),
        Check("… the stretch of the first break", similar.limit() / real.limit() - 1),
        Check("… the swelling in water", ratios[0] / ratios[1] - 1, 0.1),
    ]


def run() -> Outcome:
    by_entanglements = {
        z: alpha(shortened(PAPERS_GEL, z * PER_ENTANGLEMENT, z, 24), seeds, 24)
        for z, seeds in SEEDS_BY_ENTANGLEMENTS.items()
    }
    # A slice that is a quarter of a coil thick would be no gel, so these all have 48 strands on a square.
    by_overlap = {p: alpha(shortened(PAPERS_GEL, 100, 0, p), seeds, 48) for p, seeds in SEEDS_BY_OVERLAP.items()}
    figure = Figure((7.5, 2.8), layout="constrained")
    series = ("entanglements on a strand, Z", by_entanglements, 2), ("overlap P", by_overlap, 24)
    checks = []
    for ax, (label, found, cap) in zip(figure.subplots(1, 2, sharey=True), series, strict=True):
        ax.errorbar(list(found), *zip(*found.values(), strict=True), fmt="o", capsize=2)
        ax.axvline(cap, color="0.5", linestyle=":")
        ax.set(xscale="log", xlabel=label, ylabel="α = Γ0/(M·f·L)", ylim=(0, 2.2))
        ax.set_xticks(list(found), list(map(str, found)))
        ax.minorticks_off()
        checks += [against(f"{label[-1]} = {value}", one, found[cap]) for value, one in found.items() if value > cap]
    beyond = statistics.mean(one for z, (one, _) in by_entanglements.items() if z > 2)
    remarks = (
        f"At the caps, α is {by_entanglements[2][0]:.2f} ± {by_entanglements[2][1]:.2f} for Z = 2 and "
        f"{by_overlap[24][0]:.2f} ± {by_overlap[24][1]:.2f} for P = 24. Past Z = 2 its mean is {beyond:.2f}, "
        f"so that cap costs about {1 - by_entanglements[2][0] / beyond:.0%}. The evidence ends at Z = "
        f"{max(by_entanglements)} and P = {max(by_overlap)}. The paper's longest strands have Z = "
        f"{PAPERS_GEL.entanglements_per_strand:.0f} and P = {PAPERS_GEL.overlap:.0f}, "
        "so their Γ0 takes the plateau to go on."
    )
    return Outcome(checks + boxes(), remarks, figure)


CASE = Case(
    "similarity",
    "Similar gels",
    "Radical cures with the paper's chemistry and its N/Z, each computed as it is, with a resolution and a path of 6. "
    "Those along Z have P = 24 and a thickness of 1. Those along P have no entanglements, and a thickness of 48/P. "
    "Each has 6 to 24 seeds. An error is that of the gel at the cap, against the one that is named, with the standard "
    "error of the ratio in brackets.",
    run,
)
