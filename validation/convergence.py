"""How the threshold depends on the sizes of its specimen."""

import dataclasses
import math
from typing import Any

import entnet_core as en
from entnet_core.support.errors import gathered_warnings
from validation.case import Case, Check, Outcome

SEEDS = 16
# Strands of 25 Kuhn lengths, three to a coil's volume, with no entanglement.
POLYMER = dataclasses.replace(en.Polymer.named("PEO"), entanglement_modulus=0)
GEL = en.Recipe(POLYMER, 25 * POLYMER.kuhn_mass, linking="stars", concentration=0.12, conversion=0.9)
COIL = 5 * POLYMER.kuhn_length


def threshold(law: en.Law | None = None, **sizes: Any) -> en.FractureThreshold:
    with gathered_warnings():  # of specimens that are too low
        return en.fracture_threshold(GEL, law, seeds=SEEDS, progress=False, **sizes)


def compared(name: str, crack: en.FractureThreshold, usual: en.FractureThreshold, guard: float | None) -> Check:
    noise = math.hypot(crack.error / crack.gamma0, usual.error / usual.gamma0)
    return Check(
        f"{name}: {crack.gamma0:.3g} J/m² (± {noise:.0%} on the ratio)", crack.gamma0 / usual.gamma0 - 1, guard
    )


def run() -> Outcome:
    usual = threshold()
    scatter = usual.values.std(ddof=1) / usual.gamma0
    checks = [
        Check(f"The defaults give {usual.gamma0:.3g} J/m². The standard error of 8 seeds", scatter / 8**0.5, 0.12)
    ]
    changes: dict[str, tuple[dict[str, Any], float | None]] = {
        "A quarter of the height": ({"height": usual.height / 4}, 0.2),
        "Four times the height": ({"height": 4 * usual.height}, 0.2),
        "Twice the resolution": ({"resolution": 12}, 0.2),
        "Half the path and half the thickness": ({"path": 5, "thickness": 2}, None),
        "Twice the path and twice the thickness": ({"path": 20, "thickness": 8}, None),
        "Twice the path alone": ({"path": 20}, None),
        "Twice the thickness alone": ({"thickness": 8}, None),
    }
    checks += [compared(name, threshold(**sizes), usual, guard) for name, (sizes, guard) in changes.items()]
    weak = GEL.law(20 * POLYMER.force)
    plain = threshold(weak, height=48 * COIL, resolution=math.inf)
    graded = threshold(weak, height=48 * COIL)
    checks += [
        compared("With a bond of 20 kT/b and 48 coils high, graded against plain", graded, plain, 0.2),
        compared("The same at the default height, since that plain one is near locking", threshold(weak), plain, None),
    ]
    return Outcome(checks)


CASE = Case(
    "convergence",
    "Convergence of the fracture energy",
    f"A gel of stars, with strands of 25 Kuhn lengths at φ = 0.12 and no entanglements, over {SEEDS} seeds. Each row "
    "is set against the defaults. Specimens of different sizes are different networks, so each ratio has that much "
    "noise.",
    run,
)
