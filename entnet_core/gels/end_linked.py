"""Gels of strands that are linked by their ends."""

import math
from typing import Annotated, Any, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from entnet_core.gels.coils import bridge
from entnet_core.gels.reacting import Reactions, free_sites, react_ends
from entnet_core.model import periodic
from entnet_core.model.network import Network
from entnet_core.samples.family import Family, Size, copies, repeated
from entnet_core.support.arrays import Floats, Integers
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
        The fraction of the strands' ends that react, each with a site by the Gaussian weight of its span. The rest
        dangle, and so do the last few, which find no free site within their reach.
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
    box = side * np.eye(3)
    ends, spans = _linked(crosslinks, box, functionality, lengths, fraction("conversion", conversion), rng)

    is_free = ends < 0
    first, last = crosslinks[ends].transpose(1, 0, 2)
    anywhere = side * rng.random((strands, 3))
    starts = np.where(is_free[:, :1], np.where(is_free[:, 1:], anywhere, last - spans), first)
    free_ends = np.stack([starts, starts + spans], axis=1)[is_free]
    ends[is_free] = len(crosslinks) + np.arange(len(free_ends))
    nodes = np.vstack([crosslinks, periodic.wrapped(free_ends, box)])
    holding = None if is_free.any() else np.ones(strands, bool)
    steps = _coiled_steps(spans, lengths, rng)
    return strand_network(Strands(box, nodes, ends, lengths, steps), 1.0, entanglements, seed, holding)


def _linked(
    crosslinks: Floats, box: Floats, functionality: int, bonds: Integers, conversion: float, rng: np.random.Generator
) -> tuple[Integers, Floats]:
    """Each strand's two crosslinks, with −1 for a free end, and its end-to-end vector."""
    count = len(bonds)
    sites = free_sites(crosslinks, box, functionality, np.zeros(len(crosslinks)), bonds.max())
    free_spans = rng.normal(size=(count, 3)) * np.sqrt(bonds / 3)[:, None]
    reactions = Reactions(rng.random(2 * count), np.full(2 * count, -1), free_spans)
    order = rng.permutation(2 * count)[: round(2 * count * conversion)]
    react_ends(sites, bonds.astype(float), order, rng.permutation(len(sites.is_taken)), reactions)
    return reactions.joined.reshape(-1, 2), reactions.spans


def _coiled_steps(spans: Floats, bonds: Integers, rng: np.random.Generator) -> Floats:
    """The bonds of Gaussian coils with these spans."""
    first = np.cumsum(bonds - 1) - (bonds - 1)
    inner = rng.standard_normal(((bonds - 1).sum(), 3))
    bridge(0 * spans, spans, bonds, first, np.full(len(bonds), 1 / math.sqrt(3)), inner)
    return np.insert(inner, first + bonds - 1, spans, axis=0) - np.insert(inner, first, 0, axis=0)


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
    default_law = "freely_jointed"
    is_polymer = True

    strands: Annotated[Whole, at_least(1), at_most(MAX_BONDS)] = Field(description="How many strands the box holds.")
    bonds: Annotated[Whole, at_least(1), at_most(MAX_BONDS)] = Field(20, description="Kuhn lengths in a strand.")
    functionality: Annotated[Whole, at_least(2), at_most(1000)] = Field(4, description="Sites on a crosslink.")
    conversion: Fraction = Field(1.0, description="The fraction of the strands' ends that are linked.")
    density: Positive = Field(0.85, description="Beads per cubic Kuhn length.")
    entanglements: Entanglements = 0.0
    repeats: Repeats = "1"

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
