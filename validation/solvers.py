"""The same equilibria from other programs, and from closed forms."""

import tempfile
from importlib.util import find_spec
from pathlib import Path

import entnet_core as en
from benchmarks.boxes import pylimer_relaxation, write_lammps
from benchmarks.conic import solve_conic
from entnet_core.experiments.theory import UnitCell
from validation.case import Case, Check, Outcome, Skipped


def clarabel() -> Outcome:
    lattice, gel = en.SquareLattice.random(80, 20, 0.5, 0).network(notch=True), en.end_linked(500, entanglements=2)
    energies = {
        "A notched lattice of 80 × 20, φs = 0.5": (en.relax(lattice, en.LinearLaw(), 3), solve_conic(lattice, 3)),
        "500 entangled Gaussian strands": (en.relax(gel, en.GaussianLaw(), 2), solve_conic(gel, 2, gaussian=True)),
    }
    return Outcome(
        [Check(f"{name}: energy", ours.energy / peer.energy - 1, 1e-6) for name, (ours, peer) in energies.items()]
    )


def pylimer() -> Outcome:
    if find_spec("pylimer_tools") is None:
        raise Skipped("pylimer-tools is not installed: pip install '.[peers]'")
    with tempfile.TemporaryDirectory() as folder:
        write_lammps(en.end_linked(5000, bonds=10), path := Path(folder, "gel.data"))
        ours, (_, theirs) = en.shear_modulus(en.read_lammps(path, 1.0), en.GaussianLaw()), pylimer_relaxation(path)
    return Outcome([Check("The modulus of 5,000 phantom strands", ours / theirs - 1, 1e-6)])


def closed_forms() -> Outcome:
    law = en.LinearLaw()
    springs = en.elasticity(en.SquareLattice.periodic(80, 20, 0), law, [2.0])
    short, long = (en.shear_modulus(en.end_linked(20_000, n, density=1), en.GaussianLaw()) * n for n in (100, 400))
    return Outcome(
        [
            Check(
                "A square lattice of springs: stretch at failure",
                springs.lambda_f / UnitCell(0, law).lambda_f - 1,
                1e-6,
            ),
            Check("A phantom gel, against G = νkT/2: strands of 400 bonds", long / 0.5 - 1),
            Check(
                "Endless strands, from 100 and 400 bonds, since loops fall as 1/√N", (2 * long - short) / 0.5 - 1, 0.03
            ),
        ],
        "[The paper's claims](paper.md) are further checks of this kind.",
    )


CLARABEL = Case("clarabel", "Clarabel", "The conic solver, on the program of `benchmarks/conic.py`.", clarabel)
PYLIMER = Case("pylimer", "pylimer-tools", "Its `MEHPForceBalance2`, on the same LAMMPS file.", pylimer)
CLOSED_FORMS = Case(
    "closed_forms", "Closed forms", "The paper's unit cell, and James and Guth's phantom network.", closed_forms
)
