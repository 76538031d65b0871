"""Fracture energies in J/m², beside measured ones. Nothing is fitted to them."""

import dataclasses
import math

import numpy as np
from matplotlib.figure import Figure

import entnet_core as en
from entnet_core.threshold.specimen import lake_thomas
from validation.case import Case, Check, Outcome
from validation.cracks import TETRA_PEG, Mean, designed, mean_of, strands_strength

SEEDS = 6
WANGS_MODULUS = 23.5e3
# Wang's three linkers: our estimate of the force at which each breaks, and the measured tearing energy.
LINKERS = {"strong": (None, 27.1), "weaker": (1.8e-9, 10.6), "weakest": (1.0e-9, 3.4)}
# Zhang's fractions of water by mass, and their thresholds.
ZHANG = {0.96: 4.3, 0.87: 8.4, 0.78: 20.5, 0.69: 64.5}


def threshold(recipe: en.Recipe, seeds: int = SEEDS) -> Mean:
    return mean_of(designed(recipe), seeds)


def zhangs_gels() -> list[Check]:
    """Their recipe is not known to us. So we take a usual one of that laboratory's kind, and compare the ratios."""
    cast = en.Recipe("PAAm", concentration="13 wt%", monomers_per_crosslinker=5965, efficiency=1)
    filled = {water: cast.replace(concentration=f"{100 * (1 - water):g} wt%").concentration for water in ZHANG}
    found = {water: threshold(cast.replace(swelling=cast.concentration / filled[water]), 4) for water in ZHANG}
    return [
        Check(f"Zhang's gel with {water:.0%} of water: {one}, against {ZHANG[water]}", one.gamma0 / ZHANG[water] - 1)
        for water, one in found.items()
    ]


def solvents_pressure(recipe: en.Recipe) -> float:
    """That which holds the strands apart, over the stress that they bear round the crack, 8 coil sizes from its tip."""
    pressure = en.relax(recipe.cure().with_loading("held"), recipe.law(), 1.0).stress.trace() / 3
    contour = recipe.kuhn_lengths * recipe.polymer.kuhn_length
    return float(pressure / (strands_strength(recipe) / contour / 8))


def wangs_gel() -> en.Recipe:
    """Its concentration is not known to us, so we take the one that gives its measured modulus."""
    recipe = en.Recipe("PEG", 2500, concentration=0.1, conversion=0.95)
    for _ in range(4):
        softer = WANGS_MODULUS / en.shear_modulus(recipe.cure(), recipe.law())
        recipe = recipe.replace(concentration=round(recipe.concentration * softer**0.65, 3))
    return recipe


def left_out(estimate: float) -> list[Check]:
    """Two effects that would raise the tetra-PEG's Γ0, each at the most that it could be. Neither is built in."""
    polymer = TETRA_PEG.polymer
    # Beyer's bond bears 0.74 nN less for six decades more of time. A tear loads it for some 10 µs, and not 1 s.
    quick = dataclasses.replace(polymer, break_force=3.81e-9 + 5 * 0.74e-9 / 6)
    # In the best of solvents a coil is φ^(−1/8) times as large. Longer Kuhn lengths do that at the same contour.
    longer = TETRA_PEG.concentration**-0.25
    swollen = {"kuhn_length": longer * polymer.kuhn_length, "kuhn_mass": longer * polymer.kuhn_mass}
    polymers = {
        "a bond that is loaded as quickly as in a tear": quick,
        "coils that the best of solvents has swollen": dataclasses.replace(polymer, **swollen),
        "both": dataclasses.replace(quick, **swollen),
    }
    cracks = {name: threshold(TETRA_PEG.replace(polymer=one)) for name, one in polymers.items()}
    return [
        Check(f"The same with {name}: {crack}, against Akagi's", crack.gamma0 / (3 * estimate) - 1)
        for name, crack in cracks.items()
    ]


def run() -> Outcome:
    figure = Figure((7.5, 3.2), layout="constrained")
    parity, mixed = figure.subplots(1, 2)
    peg, estimate = threshold(TETRA_PEG, 12), lake_thomas(TETRA_PEG)
    name, ratio = f"Tetra-PEG of 20 kg/mol at 60 g/L: {peg}", peg.gamma0 / estimate
    checks = [
        Check(f"{name}, against Akagi's 3 × {estimate:.1f}", ratio / 3 - 1, 0.85),
        Check(f"The same against Barney's, who needs no factor on {estimate:.1f}", ratio - 1),
        *left_out(estimate),
    ]
    parity.errorbar(3 * estimate, peg.gamma0, peg.error, fmt="s", label="tetra-PEG")

    gel, found = wangs_gel(), {}
    for linker, (force, measured) in LINKERS.items():
        crack = found[linker] = threshold(gel.replace(weak_fraction=1, weak_force=force) if force else gel)
        checks.append(Check(f"Wang's {linker} linker: {crack}, against {measured}", crack.gamma0 / measured - 1))
        parity.errorbar(measured, crack.gamma0, crack.error, fmt="o", label=f"Wang, {linker}")
    for factor, style in ((1, "-"), (0.5, ":")):
        parity.plot([0, 30], [0, 30 * factor], style, color="0.5", linewidth=0.8)
    parity.set(xlabel="measured (J/m²)", ylabel="$\\Gamma_0$ (J/m²)", title="solid: equal; dotted: half")
    parity.legend()

    strong = np.array([0, 0.25, 0.45, 0.7, 1])
    between = [threshold(gel.replace(weak_fraction=1 - one, weak_force=1e-9)) for one in strong[1:-1]]
    blends = [found["weakest"], *between, found["strong"]]
    mixed.errorbar(strong, [one.gamma0 for one in blends], [one.error for one in blends], fmt="o-")
    mixed.set(xlabel="fraction of strong strands", ylabel="$\\Gamma_0$ (J/m²)", ylim=(0, None))
    risen = (blends[2].gamma0 - blends[0].gamma0) / (blends[-1].gamma0 - blends[0].gamma0)
    checks.append(Check(f"With 45% strong strands, {blends[2]}: the part of its rise, where they see none", risen))

    short, long, diene = (threshold(en.Recipe(*one), 4) for one in (("PDMS", 1500), ("PDMS", 6000), ("PB", 1500)))
    exponent = math.log(long.gamma0 / short.gamma0, 4)
    checks += [
        Check(
            f"PDMS of 1.5 and 6 kg/mol, {short} and {long}: exponent {exponent:.2f}, against 1/2",
            2 * exponent - 1,
        ),
        Check(f"That PDMS over polybutadiene's {diene}, against 1/3", 3 * short.gamma0 / diene.gamma0 - 1),
    ]
    checks += zhangs_gels()
    remarks = (
        f"Wang's gel has φ = {gel.concentration:g}, which gives its measured modulus at a conversion of 0.95. Its "
        "weaker linkers break at 1.8 and 1.0 nN, which are our estimates. Its energies are those of tearing at a "
        "finite speed, which lie above a threshold.\n\n"
        "Three rows add physics that the model leaves out, each at its upper bound. The quick bond breaks at 4.4 nN, "
        "which is Beyer's force extrapolated from 1 s to 10 µs. The swollen coils are φ^(−1/8) times as large, as "
        "in a semidilute solution in an athermal solvent. Neither is built in: a threshold is the limit of slow "
        "tearing, and water swells PEG by less than that bound. The solvent's pressure cannot close the gap either: "
        f"in the tetra-PEG it is {solvents_pressure(TETRA_PEG):.1%} of the stress at the rim of the core.\n\n"
        "Zhang's gels are taken to be cast at 13 wt% with 6,000 monomers a link, which is our guess, so only their "
        "trend is a check. Ours follows the strands across a unit area, and misses their steep rise. That rise comes "
        "as the gel dries, and its chains begin to rub on each other, which the model leaves out."
    )
    return Outcome(checks, remarks, figure)


CASE = Case(
    "thresholds",
    "Fracture energy",
    "Akagi, Sakurai, Gong, Chung and Sakai (J. Chem. Phys. 139, 144905) find three times the estimate of Lake and "
    "Thomas. Barney and others (PNAS, 2022) need no such factor once loops are counted, so the two disagree. Wang, "
    "Beech, Bowser, Kouznetsova, Olsen, Rubinstein and Craig (*Mechanism Dictates Mechanics*, 2021) vary the linker. "
    "The same groups mix weak and strong strands (ACS Macro Lett.), and Gent and Tobias vary the strand and the "
    "polymer. Zhang, Bai, Morelle and Suo (Soft Matter 14, 3563) vary the water in one polyacrylamide network. "
    "All those figures are from abstracts. Ours are over 4 to 12 seeds, with standard "
    "errors, and with nothing fitted.",
    run,
)
