"""A threshold, beside itself at other sizes; and a material and its fit, beside single equilibria."""

import dataclasses
from collections.abc import Iterator
from typing import Any

import numpy as np

import entnet_core as en
from benchmarks.report import Row, timed

SEEDS = 4
_PEO = en.Polymer.named("PEO")


def _gel(entanglements: float) -> en.Recipe:
    """Strands of 25 Kuhn lengths, three to a coil's volume, each with so many entanglements."""
    recipe = en.Recipe(_PEO, 25 * _PEO.kuhn_mass, linking="stars", concentration=0.12, conversion=0.9)
    modulus = (
        _PEO.entanglement_modulus * entanglements / (0.8 * recipe.entanglements_per_strand)
    )  # a fifth bears no load
    return recipe.replace(polymer=dataclasses.replace(_PEO, entanglement_modulus=modulus))


def _seconds(recipe: en.Recipe, law: en.Law, threads: int = 1, **sizes: Any) -> tuple[float, en.FractureThreshold]:
    options = {"seeds": SEEDS, "threads": threads, "progress": False} | sizes
    seconds, crack = timed(en.fracture_threshold, recipe, law, repeats=1, **options)
    assert crack.converged
    return seconds / SEEDS, crack


def threshold() -> Iterator[Row]:
    law = en.FreelyJointedLaw(12_700, 1000)
    for entanglements in (0, 2):
        _seconds(_gel(entanglements), law, seeds=1, resolution=4, path=4, thickness=2)
    plain, crack = _seconds(_gel(0), law)
    yield Row(f"One seed of a threshold, as the mean of {SEEDS}", f"{plain:.1f} s")
    higher, _ = _seconds(_gel(0), law, height=100 * crack.height)
    yield Row("A hundred times the height", f"{higher / plain:.1f}× the time")
    entangled, _ = _seconds(_gel(2), law)
    yield Row("With 2 entanglements on a strand", f"{entangled / plain:.1f}× the time: {entangled:.0f} s")
    yield Row("Seeds on two threads, against one", f"{plain / _seconds(_gel(0), law, threads=2)[0]:.2f}× faster")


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
