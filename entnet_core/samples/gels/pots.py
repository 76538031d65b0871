"""Each way of linking, as a sequence of reactions. So one seed gives nested networks as the conversion grows.

Lengths are in Kuhn lengths. A network here holds all the polymer, with a node of its own for each free end.
"""

from abc import ABC, abstractmethod

import numpy as np

from entnet_core.model import periodic
from entnet_core.model.network import Network
from entnet_core.samples.gels.coils import Coils
from entnet_core.samples.gels.reacting import react_arms, react_ends, sites_of
from entnet_core.samples.gels.recipe import Recipe
from entnet_core.support.arrays import Floats, Integers
from entnet_core.topology.random_hooks import CLOSE

_SHORTEST = 0.1  # of the strands of a wide distribution


class Pot(ABC):
    possible: int  # the reactions at full conversion: as many as there are of the scarcer group
    reactions: int  # that found a partner

    def __init__(self, recipe: Recipe, box: Floats | None, rng: np.random.Generator) -> None:
        """With a `box`, the polymer is cured in that."""
        self._recipe, self._given_box, self._rng = recipe, box, rng
        self._react()

    @abstractmethod
    def _react(self) -> None: ...

    @abstractmethod
    def after(self, reactions: int) -> Network:
        """Each strand, arm or loose piece of a chain is a chain of one segment."""

    def _lengths(self, mean: float, count: int) -> Floats:
        """Schulz and Zimm's distribution, with just this mean."""
        if self._recipe.dispersity == 1 or count == 0:
            return np.full(count, mean)
        lengths = self._rng.gamma(1 / (self._recipe.dispersity - 1), size=count)
        return np.maximum(lengths * mean / lengths.mean(), _SHORTEST)

    def _make_room(self, whole_length: float) -> float:
        """Returns the side of the cube."""
        polymer = self._recipe.polymer
        volume = whole_length * polymer.kuhn_volume / polymer.kuhn_length**3 / self._recipe.concentration
        self._box = volume ** (1 / 3) * np.eye(3) if self._given_box is None else self._given_box
        return float(self._box[0, 0])

    def _network(self, crosslinks: Floats, ends: Integers, spans: Floats, lengths: Floats) -> Network:
        """An end of −1 is free. Where such an end lies does not matter, since it will be pruned."""
        is_free, ends = ends < 0, ends.copy()
        ends[is_free] = len(crosslinks) + np.arange(is_free.sum())
        positions = np.vstack([crosslinks, np.zeros((is_free.sum(), 3))])
        images = periodic.images_of(spans - positions[ends[:, 1]] + positions[ends[:, 0]], self._box)
        images[is_free.any(axis=1)] = 0
        return Network(positions, ends, box=self._box, images=images, lengths=lengths)


class Ends(Pot):
    """Linear strands and small crosslinkers."""

    def _react(self) -> None:
        recipe, rng = self._recipe, self._rng
        monos = round(recipe.mono_fraction * recipe.strands)
        lengths = [self._lengths(recipe.length, recipe.strands - monos), self._lengths(recipe.mono_length, monos)]
        self._length = np.concatenate(lengths)
        side = self._make_room(self._length.sum())
        can_react = np.ones((recipe.strands, 2), bool)
        can_react[recipe.strands - monos :, 1] = False
        order = rng.permutation(np.flatnonzero(can_react))
        count = max(1, round(len(order) * recipe.stoichiometry / recipe.functionality))
        self._crosslinks = side * rng.random((count, 3))
        sites = sites_of(self._crosslinks, side, recipe.functionality, np.zeros(count), self._length.max())
        self._joined, self._spans = np.full(can_react.size, -1), np.zeros((recipe.strands, 3))
        chances = rng.permutation(len(sites.is_taken)), rng.random(can_react.size)
        react_ends(sites, self._length, order, *chances, self._joined, self._spans)
        self._sequence = order[self._joined[order] >= 0]
        self.possible, self.reactions = min(len(order), len(sites.is_taken)), len(self._sequence)

    def after(self, reactions: int) -> Network:
        ends, reacted = np.full(len(self._joined), -1), self._sequence[:reactions]
        ends[reacted] = self._joined[reacted]
        return self._network(self._crosslinks, ends.reshape(-1, 2), self._spans, self._length)


class Stars(Pot):
    """Two kinds of star, whose arms join only the other kind. The arms of one star are equally long."""

    def _react(self) -> None:
        recipe, rng, arms = self._recipe, self._rng, self._recipe.functionality
        count = max(2, round(2 * recipe.strands / arms))
        scarce = max(1, round(count * min(recipe.stoichiometry, 1) / (1 + recipe.stoichiometry)))
        self._arm = self._lengths(recipe.length / 2, count)
        side = self._make_room(arms * self._arm.sum())
        self._centres = side * rng.random((count, 3))
        sites = sites_of(self._centres[scarce:], side, arms, self._arm[scarce:], self._arm.max())
        stars = rng.permutation(scarce * arms) // arms
        joined, spans = np.full(len(stars), -1), np.zeros((len(stars), 3))
        react_arms(sites, self._centres, self._arm, stars, rng.random(len(stars)), joined, spans)
        self._bridges, self._spans = np.column_stack([stars, scarce + joined])[joined >= 0], spans[joined >= 0]
        self.possible, self.reactions = min(len(stars), len(sites.is_taken)), len(self._spans)

    def after(self, reactions: int) -> Network:
        bridges, count = self._bridges[:reactions], len(self._arm)
        left = np.repeat(np.arange(count), self._recipe.functionality - np.bincount(bridges.ravel(), minlength=count))
        ends = np.vstack([bridges, np.column_stack([left, np.full(len(left), -1)])])
        spans = np.vstack([self._spans[:reactions], np.zeros((len(left), 3))])
        lengths = np.concatenate([self._arm[bridges].sum(axis=1), self._arm[left]])
        return self._network(self._centres, ends, spans, lengths)


class Random(Pot):
    """Long chains, crosslinked where two of them touch."""

    def _react(self) -> None:
        recipe, rng = self._recipe, self._rng
        count = max(1, round(recipe.strands * recipe.length / recipe.chain_length))
        lengths = self._lengths(recipe.chain_length, count)
        side = self._make_room(lengths.sum())
        starts, spans = side * rng.random((count, 3)), rng.normal(size=(count, 3)) * np.sqrt(lengths / 3)[:, None]
        ends = np.arange(2 * count).reshape(2, -1).T
        chains = self._network(np.vstack([starts, periodic.wrapped(starts + spans, self._box)]), ends, spans, lengths)
        # At least four beads to a strand, so that most are still free at the end.
        bonds = np.maximum(np.rint(lengths * max(1, 4 / recipe.length)), 2).astype(np.int64)
        self._coils, every = Coils(chains, bonds, 1.0, rng), np.ones(count, bool)
        self.possible = max(1, round(lengths.sum() / recipe.length / 2))
        self._pairs = self._coils.draw(self.possible, CLOSE, every, every, may_meet_itself=False)
        self.reactions = len(self._pairs.beads)

    def after(self, reactions: int) -> Network:
        return self._coils.joined(self._pairs.first(reactions)).spring_reference()


POTS: dict[str, type[Pot]] = {"ends": Ends, "stars": Stars, "random": Random}
