"""A smooth stand-in for the random network, on which a fit can take small steps.

One cured box gives its strands' stress and its tube's modulus. For another strand length N and other entanglements per
strand z, those are scaled: the strands' modulus as (1 + 0.8·z)/N, the tube's as z/N, and the I₁ at which strands lock
as N/(1 + 0.35·z). Those rules only guide the steps. A box is cured again where they lead, until the steps are short.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.interpolate import PchipInterpolator

from entnet_core.gels.recipe import Recipe
from entnet_core.materials.curves import Points
from entnet_core.materials.resting_box import POWERS, RestingBox
from entnet_core.model.tube import slip_tube
from entnet_core.support.arrays import Floats

_KNOTS = 6
_PAST_THE_DATA = 1.1  # a box is stretched this much further, since the next step may bring locking nearer


class Curve:
    """The strands' stress over a neo-Hookean solid's of modulus 1, from its values at some I₁."""

    def __init__(self, invariant: Floats, modulus: Floats) -> None:
        logs = np.log(modulus)
        self._logs = PchipInterpolator(invariant, logs)
        self._last_slope = max(0, (logs[-1] - logs[-2]) / (invariant[-1] - invariant[-2]))

    def at(self, invariant: Floats) -> Floats:
        inside = np.clip(invariant, self._logs.x[0], self._logs.x[-1])
        beyond = np.log1p(self._last_slope * np.maximum(invariant - inside, 0))
        return np.exp(self._logs(inside) + 2 * beyond - np.tanh(beyond))


class StandIn(NamedTuple):
    length: float  # N and z of its box
    links: float
    curves: dict[str, Curve]  # by loading
    tube_modulus: float

    def stress(self, points: Points, length: float, links: float, luck: Any = (1, 1, 1)) -> Floats:
        """At each of the points, in Pa. Another box's `luck` has its factors on strands, tube and locking."""
        stiffer = np.array([(1 + 0.8 * links) / (1 + 0.8 * self.links), links / self.links]) * luck[:2]
        stiffer *= self.length / length
        locking = luck[2] * length / (1 + 0.35 * links) / (self.length / (1 + 0.35 * self.links))
        invariant = np.exp(2 * points.strains).sum(axis=1) / locking
        loading = tension_of(points)
        strands = sum(curve.at(invariant) * (loading == name) for name, curve in self.curves.items())
        tube = slip_tube(np.exp(points.strains))[1]
        tube = self.tube_modulus * (tube[:, 0] - tube[:, 2]) / np.exp(points.strains[:, 0])
        return stiffer[0] * strands * points.neo_hooke + stiffer[1] * tube


def tension_of(points: Points) -> np.ndarray:
    """For each point, the tension that deforms alike. Uniaxial compression is biaxial tension, and the reverse."""
    middle = np.sign(np.sort(points.strains, axis=1)[:, 1]).astype(int)
    return np.array(list(POWERS))[1 + middle]


def first_guess(recipe: Recipe) -> StandIn:
    """What most boxes look like, before any is cured."""
    unit = recipe.thermal_energy / recipe.volume_per_strand / recipe.swelling ** (1 / 3)
    taut = np.linspace(0, 0.95, 20)
    curve = Curve(2 * taut * recipe.kuhn_lengths / 1.35 / recipe.swelling ** (2 / 3), 0.95 * unit / (1 - taut**1.3))
    return StandIn(recipe.kuhn_lengths, 1.0, dict.fromkeys(POWERS, curve), 0.65 * unit)


def cured_stand_in(recipe: Recipe, points: Points, threads: int) -> StandIn:
    network = recipe.cure()
    curves = {}
    loadings = tension_of(points)
    box = RestingBox(network, recipe.usual_law, threads)
    for loading in map(str, np.unique(loadings)):
        most = _PAST_THE_DATA * np.exp(points.strains[loadings == loading].max())
        stretch = 1 + (most - 1) * np.linspace(0.25, 1, _KNOTS) ** 1.5
        stress = box.response(loading, stretch).stress
        squares = stretch[:, None] ** (2 * np.array(POWERS[loading]))
        curves[loading] = Curve(squares.sum(axis=1), (stress[:, 0] - stress[:, 2]) / (squares[:, 0] - squares[:, 2]))
    return StandIn(recipe.kuhn_lengths, recipe.entanglements_per_strand / 2, curves, network.tube.modulus)
