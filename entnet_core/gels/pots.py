"""Each way of linking, as a sequence of reactions. So one seed gives nested networks as the conversion grows.

Lengths are in Kuhn lengths. A network here holds all the polymer, with a node of its own for each free end.
"""

from abc import ABC, abstractmethod

import numpy as np

from entnet_core.gels.coils import Coils
from entnet_core.gels.limits import blend_counts
from entnet_core.gels.mixture import Mixture
from entnet_core.gels.reacting import Reactions, free_sites, react_arms, react_ends
from entnet_core.model import periodic
from entnet_core.model.network import Network
from entnet_core.support.arrays import Floats, Integers
from entnet_core.topology.random_hooks import CLOSE

_SHORTEST = 0.1  # of the strands of a wide distribution


class Pot(ABC):
    possible: int  # the reactions at full conversion: as many as there are of the scarcer group
    reactions: int  # that found a partner

    box: Floats

    def __init__(self, recipe: Mixture, strands: int, box: Floats | None, rng: np.random.Generator) -> None:
        """With no `box`, the polymer is cured in the cube that it fills at its concentration."""
        self._recipe = recipe
        self._strands = strands
        self._given_box = box
        self._rng = rng
        self._react()

    @abstractmethod
    def _react(self) -> None: ...

    @abstractmethod
    def after(self, reactions: int) -> Network:
        """Each strand, arm or loose piece of a chain is a chain of one segment."""

    def _lengths(self, mean: float, count: int) -> Floats:
        """Schulz and Zimm's distribution, with just this mean."""
        recipe = self._recipe
        dispersity = recipe.strand_dispersity if recipe.linking == "radical" else recipe.dispersity
        if dispersity == 1 or count == 0:
            return np.full(count, mean)
        lengths = self._rng.gamma(1 / (dispersity - 1), size=count)
        return np.maximum(lengths * mean / lengths.mean(), _SHORTEST)

    def _strand_lengths(self, count: int) -> Floats:
        """Each part of a blend has its mole fraction of so many strands."""
        blend = self._recipe.strand_masses
        counts = blend_counts(np.array(list(blend.values())), count)
        means = [mass / self._recipe.polymer.kuhn_mass for mass in blend]
        lengths = np.concatenate([self._lengths(mean, part) for mean, part in zip(means, counts, strict=True)])
        return self._rng.permutation(lengths) if len(blend) > 1 else lengths

    def _make_room(self, whole_length: float) -> None:
        polymer = self._recipe.polymer
        volume = whole_length * polymer.kuhn_volume / polymer.kuhn_length**3 / self._recipe.concentration
        self.box = volume ** (1 / 3) * np.eye(3) if self._given_box is None else self._given_box

    def _scatter(self, count: int) -> Floats:
        return self._rng.random((count, 3)) @ self.box

    def _network(self, crosslinks: Floats, ends: Integers, spans: Floats, lengths: Floats) -> Network:
        """An end of −1 is free. Where such an end lies does not matter, since it will be pruned."""
        is_free = ends < 0
        ends = ends.copy()
        ends[is_free] = len(crosslinks) + np.arange(is_free.sum())
        positions = np.vstack([crosslinks, np.zeros((is_free.sum(), 3))])
        images = periodic.images_of(spans - positions[ends[:, 1]] + positions[ends[:, 0]], self.box)
        images[is_free.any(axis=1)] = 0
        return Network(positions, ends, box=self.box, images=images, lengths=lengths)


class Ends(Pot):
    """Linear strands and small crosslinkers."""

    def _react(self) -> None:
        recipe, rng = self._recipe, self._rng
        strands = self._strands
        monos = round(recipe.mono_fraction * strands)
        lengths = [self._strand_lengths(strands - monos), self._lengths(recipe.mono_kuhn_lengths, monos)]
        self._length = np.concatenate(lengths)
        self._make_room(self._length.sum())
        can_react = np.ones((strands, 2), bool)
        can_react[strands - monos :, 1] = False
        order = rng.permutation(np.flatnonzero(can_react))
        count = max(1, round(len(order) * recipe.stoichiometry / recipe.functionality))
        self._crosslinks = self._scatter(count)
        sites = free_sites(self._crosslinks, self.box, recipe.functionality, np.zeros(count), self._length.max())
        self._joined = np.full(can_react.size, -1)  # each end's crosslink
        self._spans = np.zeros((strands, 3))
        any_site = rng.permutation(len(sites.is_taken))
        reactions = Reactions(rng.random(can_react.size), self._joined, self._spans)
        react_ends(sites, self._length, order, any_site, reactions)
        self._sequence = order[self._joined[order] >= 0]
        self.possible = min(len(order), len(sites.is_taken))
        self.reactions = len(self._sequence)

    def after(self, reactions: int) -> Network:
        ends = np.full(len(self._joined), -1)
        reacted = self._sequence[:reactions]
        ends[reacted] = self._joined[reacted]
        return self._network(self._crosslinks, ends.reshape(-1, 2), self._spans, self._length)


class Stars(Pot):
    """Two kinds of star, whose arms join only the other kind. The arms of one star are equally long."""

    def _react(self) -> None:
        recipe, rng, arms = self._recipe, self._rng, self._recipe.functionality
        count = max(2, round(2 * self._strands / arms))
        scarce = max(1, round(count * min(recipe.stoichiometry, 1) / (1 + recipe.stoichiometry)))
        is_blend = len(recipe.strand_masses) > 1
        self._arm = self._strand_lengths(count) / 2 if is_blend else self._lengths(recipe.kuhn_lengths / 2, count)
        self._make_room(arms * self._arm.sum())
        self._centres = self._scatter(count)
        sites = free_sites(self._centres[scarce:], self.box, arms, self._arm[scarce:], self._arm.max())
        stars = rng.permutation(scarce * arms) // arms
        reactions = Reactions(rng.random(len(stars)), np.full(len(stars), -1), np.zeros((len(stars), 3)))
        react_arms(sites, self._centres, self._arm, stars, reactions)
        self._bridges = np.column_stack([stars, scarce + reactions.joined])[reactions.joined >= 0]
        self._spans = reactions.spans[reactions.joined >= 0]
        self.possible = min(len(stars), len(sites.is_taken))
        self.reactions = len(self._spans)

    def after(self, reactions: int) -> Network:
        bridges = self._bridges[:reactions]
        count = len(self._arm)
        left = np.repeat(np.arange(count), self._recipe.functionality - np.bincount(bridges.ravel(), minlength=count))
        ends = np.vstack([bridges, np.column_stack([left, np.full(len(left), -1)])])
        spans = np.vstack([self._spans[:reactions], np.zeros((len(left), 3))])
        lengths = np.concatenate([self._arm[bridges].sum(axis=1), self._arm[left]])
        return self._network(self._centres, ends, spans, lengths)


class Random(Pot):
    """Long chains, crosslinked where two of them touch."""

    def _react(self) -> None:
        recipe, rng = self._recipe, self._rng
        count = max(1, round(self._strands * recipe.kuhn_lengths / recipe.chain_kuhn_lengths))
        lengths = self._lengths(recipe.chain_kuhn_lengths, count)
        self._make_room(lengths.sum())
        starts = self._scatter(count)
        spans = rng.normal(size=(count, 3)) * np.sqrt(lengths / 3)[:, None]
        nodes = np.vstack([starts, periodic.wrapped(starts + spans, self.box)])
        chains = self._network(nodes, np.arange(2 * count).reshape(2, -1).T, spans, lengths)
        # At least four beads to a strand, so that most are still free at the end.
        bonds = np.maximum(np.rint(lengths * max(1, 4 / recipe.kuhn_lengths)), 2).astype(np.int64)
        self._coils = Coils(chains, bonds, 1.0, rng)
        self.possible = max(1, round(lengths.sum() / recipe.kuhn_lengths / 2))
        every = np.ones(count, bool)
        self._pairs = self._coils.draw(self.possible, CLOSE, every, every, may_meet_itself=False)
        self.reactions = len(self._pairs.beads)

    def after(self, reactions: int) -> Network:
        return self._coils.joined(self._pairs.first(reactions)).spring_reference()


POTS: dict[str, type[Pot]] = {"ends": Ends, "stars": Stars, "random": Random, "radical": Ends}
