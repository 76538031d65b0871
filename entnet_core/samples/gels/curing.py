"""From a chemist's recipe to a network in SI units."""

from bisect import bisect_left
from typing import Any, NamedTuple

import numpy as np

from entnet_core.model import periodic
from entnet_core.model.connections import dangling_trees
from entnet_core.model.material import Composition
from entnet_core.model.network import Network
from entnet_core.model.pieces import Pieces
from entnet_core.samples.gels.entangling import entangled
from entnet_core.samples.gels.polymers import Polymer
from entnet_core.samples.gels.pots import POTS, Pot
from entnet_core.samples.gels.recipe import Recipe, checked_recipe
from entnet_core.solver.modulus import with_the_tube_that_sliding_takes
from entnet_core.support.arrays import Flags
from entnet_core.support.checks import shown, whole
from entnet_core.support.errors import AssumptionWarning, warn

# A sol fraction that is missed by less than this is within the scatter of one sample, and of an extraction.
_SOL_SCATTER = 0.02


class NoGelError(ValueError):
    """A recipe stays a liquid. `gel_point` is the conversion that it would need, and `composition` what came of it."""

    gel_point: float
    composition: Composition


def cure(
    polymer: Polymer | str,
    strand_mass: float | str,
    *,
    strands: int = 10_000,
    linking: str = "ends",
    seed: int = 0,
    functionality: int = 4,
    stoichiometry: float = 1,
    conversion: float = 1,
    sol_fraction: float | None = None,
    dispersity: float = 1,
    mono_fraction: float = 0,
    mono_mass: float | str = 0,
    chain_mass: float | str | None = None,
    concentration: float = 1,
    within: Network | None = None,
) -> Network:
    """A periodic rubber or gel in SI units, with the strands that bear load, their entanglements and their tube.

    `strand_mass` is the number-average mass from crosslink to crosslink, in g/mol or as text such as "12 kg/mol". The
    pot holds so many `strands`, at the volume fraction `concentration`, with a `dispersity` Mw/Mn.

    `linking` is "ends" for linear strands and small crosslinkers with `functionality` sites; "stars" for two kinds of
    star with so many arms, each half a strand; or "random" for chains of `chain_mass` that are crosslinked where they
    touch. `stoichiometry` is sites over ends, or one kind of star over the other. The share `mono_fraction` of the
    chains has one reactive end and the mass `mono_mass`, by default a strand's.

    The cure goes on until the share `conversion` of the scarcer group has reacted, or else until only the share
    `sol_fraction` of the mass is outside the gel. It may take place `within` another network, whose box then sets the
    number of strands; the result holds both. Raises NoGelError, a ValueError, if the recipe does not gel.
    """
    recipe = checked_recipe(
        polymer,
        strand_mass,
        None if within is None else _volume_of(within),
        strands=strands,
        linking=linking,
        functionality=functionality,
        stoichiometry=stoichiometry,
        conversion=conversion,
        sol_fraction=sol_fraction,
        dispersity=dispersity,
        mono_fraction=mono_fraction,
        mono_mass=mono_mass,
        chain_mass=chain_mass,
        concentration=concentration,
    )
    return cured(recipe, whole("seed", seed, 0), within)


def cured(recipe: Recipe, seed: int, within: Network | None) -> Network:
    unit, component = recipe.polymer.kuhn_length, 0 if within is None else 1 + int(within.component.max())
    curing, entangling = np.random.default_rng([seed, 3, component]).spawn(2)
    box = None if within is None else np.asarray(within.box)
    if box is not None:
        recipe = recipe._replace(strands=max(2, round(np.linalg.det(box) / recipe.volume_per_strand)))
    pot = POTS[recipe.linking](recipe, None if box is None else box / unit, curing)
    network, holds, composition = _outcome(pot, _reactions(pot, recipe))
    if composition.conversion <= recipe.gel_point() or not holds.any():
        raise _no_gel(recipe, composition)
    if recipe.sol_fraction is not None and composition.sol_fraction > recipe.sol_fraction + _SOL_SCATTER:
        message = f"sol_fraction: a full cure leaves {composition.sol_fraction:.3f}, not {recipe.sol_fraction:g}."
        warn(AssumptionWarning(message), stacklevel=3)
    nodes, ends = np.unique(network.chains.ends[holds], return_inverse=True)
    gel = Network(
        unit * network.positions[nodes],
        ends.reshape(-1, 2),
        box=unit * np.asarray(network.box) if box is None else box,
        images=network.images[holds],
        lengths=unit * network.lengths[holds],
        stiffness=recipe.polymer.force,
        units="SI",
        composition=composition,
    )
    return with_the_tube_that_sliding_takes(entangled(gel, recipe, within, entangling))


class _Outcome(NamedTuple):
    network: Network
    holds: Flags  # the gel without its dangling trees; nothing if the largest piece does not span the box
    composition: Composition


def _reactions(pot: Pot, recipe: Recipe) -> int:
    if (wanted := recipe.sol_fraction) is None:
        return min(round(recipe.conversion * pot.possible), pot.reactions)
    counts = range(pot.reactions)
    return bisect_left(counts, True, key=lambda count: _outcome(pot, count).composition.sol_fraction <= wanted)


def _outcome(pot: Pot, reactions: int) -> _Outcome:
    network = pot.after(reactions)
    (tail, head), mass, pieces = network.chains.ends.T, network.lengths / network.lengths.sum(), Pieces(network)
    piece = pieces.first[tail]
    in_gel = (piece == np.bincount(piece, mass).argmax()) & pieces.winds()
    holds = in_gel & (dangling_trees(len(network.positions), tail, head).depth == 0)
    is_linked = (np.bincount(network.chains.nodes)[network.chains.ends] > 1).all(axis=1)
    is_loop = (tail == head) & ~network.images.any(axis=1)
    shares = mass[~in_gel].sum(), mass[in_gel & ~holds].sum(), is_loop.sum() / max(1, is_linked.sum())
    return _Outcome(network, holds, Composition(reactions / pot.possible, *np.clip(shares, 0, 1).tolist()))


def _no_gel(recipe: Recipe, composition: Composition) -> NoGelError:
    point, reached = recipe.gel_point(), composition.conversion
    if point >= 1:
        cause = f"its gel point would be a conversion of {point:.3f}, which is past a full cure"
    elif reached <= point:
        cause = f"it reaches a conversion of {reached:.3f}, and its gel point is {point:.3f}"
    else:
        cause = f"nothing spans the box at a conversion of {reached:.3f}. Loops delay its gel point past {point:.3f}"
    error = NoGelError(f"the recipe does not gel: {cause}.")
    error.gel_point, error.composition = point, composition._replace(sol_fraction=1.0, dangling_fraction=0.0)
    return error


def _volume_of(within: Any) -> float:
    if not isinstance(within, Network) or within.units != "SI" or within.box is None or len(within.box) != 3:
        raise ValueError(f"within: {shown(within)} is not a periodic network in SI units, such as `cure` gives.")
    sides = np.diag(within.box)
    if not periodic.is_rectangular(within.box) or np.ptp(sides) > 1e-6 * sides[0] or within.fixed.any():
        raise ValueError("within: its box must be a cube, with no grips.")
    if within.break_stretch is not None:
        raise ValueError("within: its chains must break by their law, with no `break_stretch` of their own.")
    return float(sides.prod())
