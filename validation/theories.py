"""Sol fractions and cycles of networks without small loops, as functions of the recipe."""

import math
from typing import NamedTuple

from scipy.optimize import brentq


class Tree(NamedTuple):
    sol_fraction: float
    cycles: float  # for each strand. Times νkT, it is the modulus without entanglements.


def end_linked(conversion: float, functionality: int) -> Tree:
    """Balanced strands and crosslinkers, by Miller and Macosko (Macromolecules 9, 206)."""
    p, f = conversion, functionality
    # The chance that a crosslinker's site leads to a finite tree, and that a strand's end does.
    site = brentq(lambda a: p * p * a ** (f - 1) + 1 - p * p - a, -1e-9, 1 - 1e-9)
    end = p * site ** (f - 1) + 1 - p
    per_crosslinker = sum((m - 2) / 2 * math.comb(f, m) * (1 - site) ** m * site ** (f - m) for m in range(3, f + 1))
    return Tree(end * end, per_crosslinker * 2 / f)


def stars(conversion: float) -> Tree:
    """Two kinds of star with four arms, in balance. A star is two strands."""
    p = conversion
    arm = brentq(lambda q: 1 - p + p * q**3 - q, -1e-9, 1 - 1e-9)
    return Tree(arm**4, (2 * p * (1 - arm**6) - (1 - arm**4)) / 2)


def vulcanised(units: float) -> Tree:
    """Equal chains with so many crosslinked units each, by Flory. A chain is as many strands."""
    sol = brentq(lambda w: math.exp(-units * (1 - w)) - w, 0, 1 - 1e-9)
    return Tree(sol, (units * (1 - sol * sol) / 2 - (1 - sol)) / units)
