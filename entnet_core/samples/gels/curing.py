"""From a chemist's recipe to a network in SI units."""

import inspect
from bisect import bisect_left
from typing import Any, NamedTuple

import numpy as np

from entnet_core.model.composition import Composition
from entnet_core.model.connections import dangling_trees
from entnet_core.model.network import Network
from entnet_core.model.pieces import Pieces
from entnet_core.samples.gels.entangling import entangled
from entnet_core.samples.gels.polymers import Polymer
from entnet_core.samples.gels.pots import POTS, Pot
from entnet_core.samples.gels.recipe import Recipe, with_keys_described
from entnet_core.samples.gels.recipe_warnings import warn_of_missed_aims, warn_of_the_room
from entnet_core.samples.gels.space import Cube
from entnet_core.solver.modulus import with_tube_of_new_entanglements
from entnet_core.support.arrays import Flags
from entnet_core.support.checks import whole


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


def cure(polymer: Polymer | str, strand_mass: Any = None, *, seed: int = 0, **keys: Any) -> Network:
    """Cure a periodic rubber or gel. It is short for `Recipe(polymer, strand_mass, ...).cure(seed)`.

    A mass is a number in g/mol, or text such as "12 kg/mol" or "12 kDa".

    Parameters
    ----------
    {keys}
    seed
        Of the random cure. One seed gives nested networks as the conversion grows.

    Returns
    -------
    Network
        In SI units, with the strands that bear load, their entanglements and their tube. With `within`, it holds both
        networks.

    Raises
    ------
    NoGelError
        If the recipe does not gel.

    Examples
    --------
    >>> rubber = en.cure("PDMS", "12 kg/mol", conversion=0.95)
    >>> round(en.shear_modulus(rubber, en.GaussianLaw()) / 1e3)  # kPa
    280
    """
    return cured(Recipe(polymer, strand_mass, **keys), seed)


def _spelled_out(signature: inspect.Signature) -> inspect.Signature:
    """With each of a recipe's keys in place of **keys, for `help` and for Tab."""
    named = [one for one in signature.parameters.values() if one.kind != one.VAR_KEYWORD]
    fields = {key: field for key, field in Recipe.model_fields.items() if key not in signature.parameters}
    keys = [inspect.Parameter(key, inspect.Parameter.KEYWORD_ONLY, default=f.default) for key, f in fields.items()]
    return signature.replace(parameters=named + keys)


cure.__doc__ = with_keys_described(cure.__doc__)
cure.__signature__ = _spelled_out(inspect.signature(cure))  # type: ignore[attr-defined]


def cured(recipe: Recipe, seed: int) -> Network:
    """In a periodic box, with its tube."""
    first = recipe.within
    space = None if first is None else Cube(np.asarray(first.box))
    network = cured_in(space, recipe, max(2, recipe._strands_in_pot), seed)
    warn_of_the_room(recipe, network)
    network = with_tube_of_new_entanglements(network, first)
    return network if recipe.swelling == 1 else network.swollen(recipe.swelling)


def cured_in(space: Cube | None, recipe: Recipe, strands: int, seed: int) -> Network:
    """So many strands, reacted and entangled. The `space` is in metres; with None, it is a cube that they just fill."""
    unit, first = recipe.polymer.kuhn_length, recipe.within
    component = 0 if first is None else 1 + int(first.component.max())
    curing, entangling, weakening = np.random.default_rng([whole("seed", seed, 0), 3, component]).spawn(3)
    pot = POTS[recipe.linking](recipe, strands, space and space.times(1 / unit), curing)
    network, holds, composition = _outcome(pot, _reactions(pot, recipe))
    if composition.conversion <= recipe._gel_point or not holds.any():
        raise _no_gel(recipe, composition)
    warn_of_missed_aims(recipe, composition, pot.possible)

    space = space or pot.space.times(unit)
    nodes, ends = np.unique(network.chains.ends[holds], return_inverse=True)
    is_weak = weakening.permutation(holds.sum()) < round(recipe.weak_fraction * holds.sum())
    gel = Network(
        unit * network.positions[nodes],
        ends.reshape(-1, 2),
        box=space.box,
        images=network.images[holds],
        lengths=unit * network.lengths[holds],
        stiffness=recipe._unit_force,
        weak_force=is_weak * (recipe.weak_force or 0.0),
        units="SI",
        composition=composition,
        volume_fraction=recipe.concentration * (1 - composition.sol_fraction),
    )
    return entangled(gel, recipe, space, entangling)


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


def _no_gel(recipe: Recipe, composition: Composition) -> NoGelError:
    point, reached = recipe._gel_point, composition.conversion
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
