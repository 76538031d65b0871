"""How the threshold depends on the sizes of its specimen."""

import math

import entnet_core as en
from entnet_core.threshold.design import Design
from validation.case import Case, Check, Outcome
from validation.cracks import PAPERS_GEL, TETRA_PEG, Mean, designed, mean_of

# Each with its seeds: at the default sizes, twice as fine, and twice as thick.
GELS = {
    "A dilute gel": (TETRA_PEG, 24, 12, 12),
    "A dry rubber": (en.Recipe("PDMS", "6 kg/mol", conversion=0.95), 24, 12, 12),
    "An entangled gel": (PAPERS_GEL, 20, 16, 10),
}


def compared(name: str, found: Mean, usual: Mean, guard: float | None = None) -> Check:
    noise = math.hypot(found.error / found.gamma0, usual.error / usual.gamma0)
    return Check(
        f"… against {name}: {found}, {found.seeds} seeds (± {noise:.0%})", usual.gamma0 / found.gamma0 - 1, guard
    )


def other_changes(recipe: en.Recipe, usual: Design) -> dict[str, Design]:
    return {
        "a twentieth of the height": designed(recipe, height=usual.height * recipe.coil_size / 20),
        "a hundred times the height": designed(recipe, height=100 * usual.height * recipe.coil_size),
        "breaking one strand at a time": usual._replace(batch=1e-9),
        "a mesh that is half as stiff": usual._replace(
            continuum=usual.continuum._replace(modulus=usual.continuum.modulus / 2), stretch=1.4 * usual.stretch
        ),
    }


def run() -> Outcome:
    checks = []
    for name, (recipe, seeds, fine, thick) in GELS.items():
        planned = designed(recipe)
        usual = mean_of(planned, seeds)
        checks.append(Check(f"**{name}**: {usual}, {seeds} seeds. The scatter of one seed", usual.scatter, 0.25))
        larger = {
            "twice as fine": mean_of(designed(recipe, resolution=2 * planned.shape.resolution), fine),
            "twice as thick": mean_of(designed(recipe, thickness=2 * planned.shape.thickness), thick),
        }
        checks += [compared(change, one, usual, 0.15) for change, one in larger.items()]
        if recipe is TETRA_PEG:
            others = other_changes(recipe, planned).items()
            checks += [compared(change, mean_of(one, 6), usual) for change, one in others]
    return Outcome(checks)


CASE = Case(
    "convergence",
    "Convergence of the fracture energy",
    "Tetra-PEG of 20 kg/mol at 60 g/L, PDMS of 6 kg/mol, and the paper's gel of 50,000 monomers per crosslinker. Each "
    "error is that of the default specimen, against the one that is named. Specimens of different sizes are different "
    "networks, so each ratio has the standard error in its brackets.",
    run,
)
