"""Thresholds at their defaults; and a material and its fit, beside single equilibria."""

from collections.abc import Iterator

import numpy as np

import entnet_core as en
from benchmarks.report import Row, timed

GELS = {
    "tetra-PEG of 20 kg/mol at 60 g/L": en.Recipe("PEG", star_mass=20_000, concentration="60 g/L", conversion=0.9),
    "PDMS of 6 kg/mol": en.Recipe("PDMS", 6000, conversion=0.95),
    "the paper's gel of 50,000": en.Recipe("PAAm", concentration=0.5, swelling=4.2, monomers_per_crosslinker=50_000),
}


def threshold() -> Iterator[Row]:
    en.fracture_threshold(GELS["PDMS of 6 kg/mol"], seeds=1, resolution=5, path=5, progress=False)
    for name, recipe in GELS.items():
        seconds, crack = timed(en.fracture_threshold, recipe, threads=2, progress=False, repeats=1)
        assert crack.converged
        yield Row(f"The threshold of {name}, on two threads", f"{seconds:.0f} s, to {crack.error / crack.gamma0:.0%}")


def fit() -> Iterator[Row]:
    rubber, stretch = en.Recipe("PDMS", "12 kg/mol", strands=3000), np.linspace(1.05, 4, 20)
    making, material = timed(en.Material, rubber, threads=1, progress=False, repeats=1)
    one, _ = timed(en.relax, material.network, material.law, 2)
    yield Row("A `Material` of 3,000 strands, against one equilibrium", f"{making / one:.0f}× the time: {making:.0f} s")
    calling, _ = timed(material.nominal_stress, np.linspace(0.7, 3, 100_000), 1.2)
    yield Row("Its stress at 100,000 points", f"{calling:.2f} s")
    curves = {"uniaxial": (stretch, material.curve("uniaxial", stretch))}
    fitting, _ = timed(en.fit_material, curves, "PDMS", threads=1, progress=False, repeats=1)
    yield Row("A fit to its curve, against that equilibrium", f"{fitting / one:.0f}× the time: {fitting:.0f} s")
