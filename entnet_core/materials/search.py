"""The least-squares search of a fit, on a smooth stand-in for the network, and the errors of what it finds."""

import dataclasses
import itertools
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import approx_fprime, least_squares

from entnet_core.gels.polymers import BOLTZMANN
from entnet_core.gels.recipe import Recipe
from entnet_core.materials.curves import Points
from entnet_core.materials.filler import Filler
from entnet_core.materials.scaling import StandIn
from entnet_core.support.arrays import Flags, Floats

# The search is over the logarithms of a strand's Kuhn lengths, of its entanglements and of the toe; and over a filler's
# modulus, as a fraction of the measured one, and the logarithm of its exponent. It stays between these.
LENGTH, LINKS, TOE, FILLER, EXPONENT = range(5)
BOUNDS = np.log([[2.05, 0.01, 0.995, 1, 0.4], [5000, 12, 1.1, 20, 2]])
# A real specimen takes up load a little late, as the grips settle and slack is taken up. Left in, that toe would pass
# for a lack of entanglements. A toe of 2% costs the fit as much as one point that is off by 1%.
TOE_WEIGHT = 0.5
ROBUST_ABOVE = 0.01  # errors above this count by their size and not its square, so stray readings do not steer the fit
_LEAST_TOE = 0.005  # a smaller one is within a reading's error, and is held at 0
_NEEDS_FILLER, _FILLER_HELPS = 0.08, 0.5  # a residual above the first calls for one, if it is cut to this fraction
# How boxes of 1000 nodes differ from seed to seed: in their strands' modulus, their tube's, and their locking.
_LUCK = np.array([0.03, 0.04, 0.05])


class Step(NamedTuple):
    logs: Floats
    is_free: Flags


class Search(NamedTuple):
    known: Recipe  # with any strand mass
    points: Points

    def filler_at(self, logs: Floats) -> Filler:
        return Filler(float(logs[FILLER] * self.points.modulus), float(np.exp(logs[EXPONENT])))

    def errors(self, logs: Floats, stand_in: StandIn, luck: Any = (1, 1, 1)) -> Floats:
        length, links = np.exp(logs[:2])
        points = self.points.without_toe(logs[TOE])
        filler = self.filler_at(logs).response(points.strains)[1]
        stress = stand_in.stress(points, length, links, luck)
        stress += (filler[:, 0] - filler[:, 2]) / np.exp(points.strains[:, 0])
        return np.append(self.points.errors_of(stress), TOE_WEIGHT * logs[TOE])

    def best_of(self, stand_in: StandIn, start: Floats | None = None) -> Step:
        """With a filler only where the curves call for one."""
        plain = self._solved(stand_in, start, is_filled=False)
        residual = rms(self.errors(plain.logs, stand_in))
        if residual < _NEEDS_FILLER:
            return plain
        filled = self._solved(stand_in, start if start is not None and start[FILLER] else None, is_filled=True)
        return filled if rms(self.errors(filled.logs, stand_in)) < _FILLER_HELPS * residual else plain

    def recipe_at(self, logs: Floats, strands: int | None, nodes: int) -> Recipe:
        length, links = np.exp(logs[:2])
        polymer = self.known.polymer
        recipe = self.known.replace(strand_mass=length * polymer.kuhn_mass, strands=100)
        per_volume = links / (recipe.volume_per_strand * recipe.concentration**2)
        modulus = min(per_volume * BOLTZMANN * polymer.temperature, 1e8)
        return recipe.replace(
            polymer=dataclasses.replace(polymer, entanglement_modulus=float(modulus)),
            strands=strands or int(np.clip(nodes / (0.5 + links), 200, 0.6 * nodes)),
        )

    def relative_errors(self, step: Step, stand_in: StandIn, nodes: float) -> Floats:
        """Of the strand mass, the entanglement modulus, and a filler's modulus and exponent.

        The readings' scatter gives the sandwich of a robust estimate. Neighbours that miss to one side share their
        error, and count as fewer. The luck of the stand-in's box adds to that.
        """
        logs, is_free = step
        errors = self.errors(logs, stand_in)
        slopes = approx_fprime(logs, self.errors, 1e-5, stand_in)[:, is_free]
        by_luck = approx_fprime(np.ones(3), lambda luck: self.errors(logs, stand_in, luck), 1e-5)
        softening = 1 + (errors / ROBUST_ABOVE) ** 2
        pull, stiffness = errors / softening**0.5, np.mean(softening**-1.5)
        inverse = np.linalg.inv(slopes.T @ slopes + 1e-12 * np.eye(is_free.sum()))
        neighbours = np.clip(pull[1:] @ pull[:-1] / (pull @ pull + 1e-300), 0, 0.8)
        scatter = pull @ pull / max(len(pull) - is_free.sum(), 1) / stiffness**2 * (1 + neighbours) / (1 - neighbours)
        moved = inverse @ slopes.T @ by_luck * _LUCK * np.sqrt(1000 / nodes)
        covariance = scatter * inverse + moved @ moved.T
        # The entanglements on a strand go as the modulus times the mass.
        wanted = np.eye(5)[[LENGTH, LINKS, FILLER, EXPONENT]]
        wanted[1, LENGTH], wanted[2, FILLER] = -1, 1 / max(logs[FILLER], 1e-9)
        wanted = wanted[:, is_free]
        # At a bound, the best strands may lie anywhere beyond it.
        at_least, at_most = np.abs(logs - BOUNDS)[:, :2] < 0.01
        unbounded = np.array([at_least[LENGTH] or at_most.any(), at_least[LINKS], 0, 0])
        return np.sqrt(np.einsum("pi,ij,pj->p", wanted, covariance, wanted) + unbounded)

    def _solved(self, stand_in: StandIn, start: Floats | None, is_filled: bool) -> Step:
        if start is None:
            lengths, links = np.linspace(BOUNDS[0, :2], BOUNDS[1, :2], 14)[1:-1].T
            fillers = ([0.02, 0.1, 0.5], [-0.7, 0]) if is_filled else ([0], [0])
            grid = map(np.array, itertools.product(lengths, links[::2], [0], *fillers))
            start = min(grid, key=lambda logs: rms(self.errors(logs, stand_in)))
        step = self._descended(stand_in, Step(start, np.array([True, True, True, is_filled, is_filled])))
        if step.logs[TOE] > _LEAST_TOE:
            return step
        return self._descended(stand_in, Step(step.logs, np.array([True, True, False, is_filled, is_filled])))

    def _descended(self, stand_in: StandIn, start: Step) -> Step:
        """What is not free is held at 0."""
        spread = np.eye(5)[:, start.is_free]
        found = least_squares(
            lambda free: self.errors(spread @ free, stand_in),
            start.logs[start.is_free],
            bounds=BOUNDS[:, start.is_free],
            x_scale=np.array([1, 1, 0.1, 0.1, 1])[start.is_free],
            loss="soft_l1",
            f_scale=ROBUST_ABOVE,
        )
        return Step(spread @ found.x, start.is_free)


def rms(errors: Floats) -> float:
    return float(np.sqrt(np.mean(errors**2)))
