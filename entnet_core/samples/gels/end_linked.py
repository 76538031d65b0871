"""Gels of strands that are linked by their ends."""

import math
from typing import Annotated, Any, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from entnet_core.model import periodic
from entnet_core.model.network import Network
from entnet_core.samples.family import Family, Size, copies, repeated
from entnet_core.samples.gels.linking import link_ends
from entnet_core.support.arrays import Integers
from entnet_core.support.checks import fraction, number, shown, whole
from entnet_core.support.keys import Entanglements, Fraction, Positive, Repeats, Whole, at_least, at_most
from entnet_core.support.sections import KeyProblem
from entnet_core.topology.random_hooks import strand_network
from entnet_core.topology.strands import Strands

MAX_BONDS = 50_000_000


def end_linked(
    strands: int,
    bonds: int | ArrayLike = 20,
    functionality: int = 4,
    conversion: float = 1.0,
    density: float = 0.85,
    entanglements: float = 0,
    seed: int = 0,
) -> Network:
    """A periodic gel in 3D, in units of the Kuhn length. `cure` gives one in SI units, from a chemist's recipe.

    Parameters
    ----------
    strands
        How many there are.
    bonds
        The Kuhn lengths in a strand: one number, or each strand's own.
    functionality
        The sites on a crosslink.
    conversion
        The fraction of the strands' ends that is linked, with the Gaussian weight of each span. The rest dangle.
    density
        Beads per cubic Kuhn length.
    entanglements
        How many are drawn for a strand on average, where it passes close to another. Those on a dangling or a free
        strand slip out.
    seed
        Of the random gel.

    Returns
    -------
    Network
    """
    lengths = _bonds_of_each(whole("strands", strands, 1), bonds)
    side = (lengths.sum() / number("density", density, above=0)) ** (1 / 3)
    rng = np.random.default_rng(whole("seed", seed, 0))
    crosslinks = side * rng.random((math.ceil(2 * strands / whole("functionality", functionality, 2)), 3))
    is_linked = rng.permutation(2 * strands).reshape(-1, 2) < round(2 * strands * fraction("conversion", conversion))
    is_linked = np.sort(is_linked, axis=1)[:, ::-1]  # a strand with one free end has it last
    ends, spans = link_ends(crosslinks, side, functionality, lengths, is_linked, rng)

    starts = np.where(is_linked[:, :1], crosslinks[ends[:, 0]], side * rng.random((strands, 3)))
    free_ends = np.stack([starts, starts + spans], axis=1)[~is_linked]
    ends[~is_linked] = len(crosslinks) + np.arange(len(free_ends))
    # A Gaussian bridge: free steps, each less its fraction of what they miss the span by. `coils.bridge` gives the same
    # distribution, but from other random numbers, so using it here would change the gel of every seed.
    steps = rng.normal(0, 1 / math.sqrt(3), (lengths.sum(), 3))
    missed = np.add.reduceat(steps, np.cumsum(lengths) - lengths) - spans
    steps -= np.repeat(missed / lengths[:, None], lengths, axis=0)

    box = side * np.eye(3)
    nodes = np.vstack([crosslinks, periodic.wrapped(free_ends, box)])
    holding = np.ones(strands, bool) if is_linked.all() else None
    return strand_network(Strands(box, nodes, ends, lengths, steps), 1.0, entanglements, seed, holding)


def _bonds_of_each(strands: int, bonds: Any) -> Integers:
    counts = np.asarray(whole("bonds", bonds, 1) if np.ndim(bonds) == 0 else bonds)
    is_numeric = counts.dtype.kind in "iuf" and counts.shape in ((), (strands,))
    if not is_numeric or (counts < 1).any() or (counts % 1).any():
        raise ValueError(f"bonds: {shown(bonds)} is not a whole number from 1, or one for each of {strands} strands.")
    if problem := _size_problem(strands, float(counts.mean())):
        raise ValueError(f"strands: {problem}")
    return np.broadcast_to(counts, strands).astype(np.int64)


def _size_problem(strands: int, bonds: float) -> str | None:
    if strands * bonds <= MAX_BONDS:
        return None
    return f"{strands:,} strands have {strands * bonds:,.0f} bonds, past the limit of {MAX_BONDS:,}."


class EndLinkedFamily(Family):
    is_polymer = True

    strands: Annotated[Whole, at_least(1), at_most(MAX_BONDS)] = Field(description="How many strands the box holds.")
    bonds: Annotated[Whole, at_least(1), at_most(MAX_BONDS)] = Field(20, description="Kuhn lengths in a strand.")
    functionality: Annotated[Whole, at_least(2), at_most(1000)] = Field(4, description="Sites on a crosslink.")
    conversion: Fraction = Field(1.0, description="The fraction of the strands' ends that are linked.")
    density: Positive = Field(0.85, description="Beads per cubic Kuhn length.")
    entanglements: Entanglements = 0.0
    repeats: Repeats = "1"

    @classmethod
    def corrections(cls, cell: dict[str, Any], facts: dict[str, Any]) -> list[str]:
        return ["free ends slip out"] if cell["entanglements"] and cell["conversion"] < 1 else []

    def build(self, seed: int) -> Network:
        chemistry = self.functionality, self.conversion, self.density, self.entanglements
        return end_linked(self.strands, self.bonds, *chemistry, seed)

    def size(self) -> Size:
        nodes = math.ceil(self.strands * (2 / self.functionality + 2 * (1 - self.conversion) + self.entanglements / 2))
        return repeated(Size(nodes, nodes ** (1 / 3), is_gel=True), self.repeats)

    def strip_options(self) -> dict[str, Any]:
        return {"repeats": copies(self.repeats)}

    @model_validator(mode="after")
    def _check_gel(self) -> Self:
        if problem := _size_problem(self.strands, self.bonds):
            raise KeyProblem("strands", problem)
        if self.entanglements > (inner := self.bonds - 1):
            raise KeyProblem("entanglements", f"{self.entanglements:g} are more than a strand's {inner} inner beads.")
        return self
