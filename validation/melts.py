"""Primitive paths of two melts, beside Z1+ and PPA+."""

from pathlib import Path

import entnet_core as en
from validation.case import Case, Check, Outcome

# By Z1+ the mean length, the kinks on a chain and Ne by the modified coil estimator; and the mean length by PPA+.
PUBLISHED = {"benchmark-10.Z1.xz": (25.27, 4.98, 67.10, 26.37), "benchmark-07.dump.xz": (57.14, 16.48, 21.48, 64.43)}


def run(*paths: Path) -> Outcome:
    checks = []
    for path in paths:
        found = en.primitive_paths(en.read_beads(path), progress=False)
        thin, kinks, ne, thick = PUBLISHED[path.name]
        name, length = path.name.split(".")[0], found.length.mean()
        checks += [
            Check(f"{name}: mean length of {length:.2f}, against PPA+", length / thick - 1, 0.05),
            Check("The same against Z1+, whose paths have no thickness", length / thin - 1),
            Check(f"Its {found.kinks.mean():.2f} kinks a chain, against Z1+", found.kinks.mean() / kinks - 1, 0.25),
            Check(
                f"Its Ne of {found.entanglement_length:.1f}, against Z1+'s {ne:.1f}", found.entanglement_length / ne - 1
            ),
        ]
    return Outcome(checks, "Our paths have a thickness, so they are longer than those of Z1+, and our Ne is lower.")


CASE = Case(
    "melts",
    "Primitive paths of melts",
    "Martin Kröger's benchmarks for Z1+ (MIT licence), with the results that he publishes for Z1+ and PPA+.",
    run,
    tuple(PUBLISHED),
    "the repository mkmat/Z1plus-code; pack each with `xz`",
)
