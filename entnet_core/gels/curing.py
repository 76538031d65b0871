"""From a chemist's recipe to a network in SI units."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from entnet_core.gels.entangling import entangled
from entnet_core.gels.key_checks import check_size
from entnet_core.gels.limits import check_aims, check_box, check_possible
from entnet_core.gels.mixture import Mixture
from entnet_core.gels.pots import POTS, Pot
from entnet_core.model.composition import Composition
from entnet_core.model.connections import dangling_trees
from entnet_core.model.network import Network
from entnet_core.model.pieces import Pieces
from entnet_core.solver.modulus import with_tube_of_new_entanglements
from entnet_core.support.arrays import Flags, Floats
from entnet_core.support.checks import whole
from entnet_core.support.sections import as_value_error


class NoGelError(ValueError):
    """A recipe stays a liquid.

    Attributes
    ----------
    gel_point
        The conversion that it would need.
    composition
        What came of the cure.
    """

    gel_point: float
    composition: Composition


def cured(recipe: Mixture, seed: int) -> Network:
    """In the recipe's own periodic box, with its tube."""
    first = recipe.within
    with as_value_error():
        check_size(recipe, recipe.strands_in_pot, "strands" if first is None else "within")
    check_possible(recipe)
    check_box(recipe)
    network = cured_in(None if first is None else np.asarray(first.box), recipe, recipe.strands_in_pot, seed)
    return with_tube_of_new_entanglements(network, first)


def cured_in(box: Floats | None, recipe: Mixture, strands: int, seed: int) -> Network:
    """So many strands, reacted and entangled. The `box` is in metres; with None, it is a cube that they just fill."""
    unit, first = recipe.polymer.kuhn_length, recipe.within
    component = 0 if first is None else 1 + int(first.component.max())
    curing, entangling, weakening = np.random.default_rng([whole("seed", seed, 0), 3, component]).spawn(3)
    pot = POTS[recipe.linking](recipe, strands, None if box is None else box / unit, curing)
    network, holds, composition = _outcome(pot, _reactions(pot, recipe))
    if composition.conversion <= recipe.gel_point or not holds.any():
        raise _no_gel(recipe, composition)
    check_aims(recipe, composition, pot.possible)

    nodes, ends = np.unique(network.chains.ends[holds], return_inverse=True)
    is_weak = weakening.permutation(holds.sum()) < round(recipe.weak_fraction * holds.sum())
    gel = Network(
        unit * network.positions[nodes],
        ends.reshape(-1, 2),
        box=unit * pot.box if box is None else box,
        images=network.images[holds],
        lengths=unit * network.lengths[holds],
        stiffness=recipe.unit_force,
        weak_force=is_weak * (recipe.weak_force or 0.0),
        units="SI",
        composition=composition,
        volume_fraction=recipe.concentration * (1 - composition.sol_fraction),
    )
    return entangled(gel, recipe, entangling)


class _Outcome(NamedTuple):
    network: Network
    holds: Flags  # the gel without its dangling trees; nothing if the largest piece does not span the box
    composition: Composition


def _reactions(pot: Pot, recipe: Mixture) -> int:
    if (wanted := recipe.sol_fraction) is None:
        return min(round(recipe.conversion * pot.possible), pot.reactions)
    counts = range(pot.reactions)
    return bisect_left(counts, True, key=lambda count: _outcome(pot, count).composition.sol_fraction <= wanted)


def _outcome(pot: Pot, reactions: int) -> _Outcome:
    network = pot.after(reactions)
    tail, head = network.chains.ends.T
    mass = network.lengths / network.lengths.sum()
    pieces = Pieces(network)
    piece = pieces.first[tail]
    in_gel = (piece == np.bincount(piece, mass).argmax()) & pieces.winds()
    holds = in_gel & (dangling_trees(len(network.positions), tail, head).depth == 0)
    is_linked = (np.bincount(network.chains.nodes)[network.chains.ends] > 1).all(axis=1)
    is_loop = (tail == head) & ~network.images.any(axis=1)
    fractions = mass[~in_gel].sum(), mass[in_gel & ~holds].sum(), is_loop.sum() / max(1, is_linked.sum())
    return _Outcome(network, holds, Composition(reactions / pot.possible, *np.clip(fractions, 0, 1).tolist()))


def _no_gel(recipe: Mixture, composition: Composition) -> NoGelError:
    point, reached = recipe.gel_point, composition.conversion
    if point >= 1:
        cause = f"its gel point would be a conversion of {point:.3f}, which is past a full cure"
    elif reached <= point:
        cause = f"it reaches a conversion of {reached:.3f}, and its gel point is {point:.3f}"
    else:
        cause = f"nothing spans the box at a conversion of {reached:.3f}. Loops delay its gel point past {point:.3f}"
    error = NoGelError(f"the recipe does not gel: {cause}.")
    error.gel_point = point
    error.composition = composition._replace(sol_fraction=1.0, dangling_fraction=0.0)
    return error
