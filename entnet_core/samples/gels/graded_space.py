"""A room for a cure in which strands grow with their distance from a crack's path, so that a few fill a huge specimen.

The path runs along x from the origin. Within `fine` of it the network is the real one. At a distance d it is the same
kind of network, s = d/`fine` times as large in the plane. Far out it is thinner too: one strand there stands for m that
lie behind each other through the thickness. A strand then has s times the contour and s·m times the stiffness, so the
stress at any stretch is the real network's. The count of strands grows with the logarithm of the height.

The cure itself sees only life-size lengths. A vector's life-size form is its x and y over s, and its z over m.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from entnet_core.model.network import Network
from entnet_core.samples.gels.coils import Coils, Pairs, bridge
from entnet_core.samples.gels.reacting import Grading, Sites, graded_sites
from entnet_core.samples.gels.space import Cube
from entnet_core.support.arrays import Flags, Floats, Integers
from entnet_core.topology.grid import Grid, grid_of

# In units of `fine`. Strands seldom break beyond it.
_THINNING_STARTS = 1.5
_RINGS, _ANGLES = 500, 180  # of the quadrature


@dataclass(frozen=True)
class GradedSpace(Cube):
    """All lengths are in one unit. It is periodic through its thickness."""

    half_width: float
    half_height: float
    thickness: float
    path: float
    fine: float
    most_thinning: float  # m, far out

    @property
    def box(self) -> Floats:  # type: ignore[override]
        """So wide in the plane that nothing meets an image."""
        return np.diag([8 * self.half_width, 8 * self.half_width, self.thickness])

    @property
    def volume(self) -> float:
        """What its strands would fill at life size."""
        distances, volumes = self._rings
        around = np.linspace(0, 1, _ANGLES, endpoint=False)
        may_leave = distances + self.path >= min(self.half_width, self.half_height)
        inside = np.ones(len(distances))  # the fraction of each ring
        inside[may_leave] = self._holds(self._on_ring(distances[may_leave, None], around)).mean(axis=1)
        return float(np.diff(volumes) @ inside[1:])

    def times(self, length: float) -> "GradedSpace":
        names = "half_width", "half_height", "thickness", "path", "fine"
        return replace(self, **{name: length * getattr(self, name) for name in names})

    def distance(self, points: Floats) -> Floats:
        """From the crack's path, in the plane."""
        x, y = np.moveaxis(self.centred(points), -1, 0)
        return np.hypot(x - np.clip(x, 0, self.path), y)

    def centred(self, points: Floats) -> Floats:
        """The x and y of points that may have been wrapped into the `box`."""
        return points[..., :2] - self.box[0, 0] * np.rint(points[..., :2] / self.box[0, 0])

    def scales(self, points: Floats) -> Floats:
        """(s, s, m) at each point."""
        s, m = self._scales_at(self.distance(points))
        return np.stack([s, s, m], axis=-1)

    def strand_scales(self, network: Network) -> Floats:
        """(s, s, m) of each chain: the geometric mean of those at its ends."""
        return np.sqrt(self.scales(network.positions)[network.chains.ends].prod(axis=1))

    def scatter(self, count: int, rng: np.random.Generator) -> Floats:
        """At random near the path, as in a box. Far out they are spread evenly, which keeps the far field uniform."""
        from scipy.stats.qmc import Halton

        distances, volumes = self._rings
        near = np.interp(_THINNING_STARTS * self.fine, distances, volumes) / volumes[-1]
        points = np.zeros((0, 3))
        even = Halton(3, seed=rng)
        while len(points) < count:
            outwards, around, through = even.random(count).T
            is_near = outwards < near
            for values, most in ((outwards, near), (around, 1), (through, 1)):
                values[is_near] = most * rng.random(is_near.sum())
            plane = self._on_ring(np.interp(volumes[-1] * outwards, volumes, distances), around)
            points = np.vstack([points, np.column_stack([plane, self.thickness * through])[self._holds(plane)]])
        return points[:count]

    def sites(self, crosslinks: Floats, functionality: int, arm: Floats, longest: float) -> Sites:
        grading = Grading(self.path, self.fine, _THINNING_STARTS * self.fine, self.most_thinning, self.thickness)
        return graded_sites(crosslinks, functionality, arm, grading)

    def coils(self, network: Network, bonds: Integers, kuhn_length: Floats | float, rng: np.random.Generator) -> Coils:
        return _GradedCoils(self, network, bonds, kuhn_length, rng)

    def free_coils(self, network: Network, bonds: Integers, rng: np.random.Generator) -> Coils:
        return _WanderingCoils(self, network, bonds, 1.0, rng)

    def _scales_at(self, distance: Floats) -> tuple[Floats, Floats]:
        s = np.maximum(distance / self.fine, 1)
        return s, np.clip((distance / (_THINNING_STARTS * self.fine)) ** 2, 1, self.most_thinning)

    def _holds(self, points: Floats) -> Flags:
        return (np.abs(points[..., 0]) < self.half_width) & (np.abs(points[..., 1]) < self.half_height)

    @cached_property
    def _rings(self) -> tuple[Floats, Floats]:
        """Distances from the path, out to the corners, and the life-size volume within each."""
        farthest = np.hypot(self.half_width, self.half_height)
        distances = np.append(0, np.geomspace(min(self.fine, farthest) / 100, farthest, _RINGS))
        middles = (distances[1:] + distances[:-1]) / 2
        s, m = self._scales_at(middles)
        areas = (2 * self.path + 2 * np.pi * middles) * np.diff(distances)
        return distances, np.append(0, np.cumsum(areas * self.thickness / (s * s * m)))

    def _on_ring(self, distance: Floats, around: Floats) -> Floats:
        """The points this far from the path, and this fraction of the way round: first its ends, then its sides."""
        along = around * (2 * np.pi * distance + 2 * self.path)
        on_sides = along - 2 * np.pi * distance
        angle = along / np.maximum(distance, 1e-300)
        at_ends = distance * np.cos(angle) + self.path * (np.cos(angle) > 0), distance * np.sin(angle)
        at_sides = on_sides % self.path, np.where(on_sides < self.path, distance, -distance)
        return np.where(on_sides[..., None] < 0, np.stack(at_ends, axis=-1), np.stack(at_sides, axis=-1))


class _GradedCoils(Coils):
    """Close beads are sought ring by ring. Each ring is shrunk to life size, and the rings are laid side by side."""

    def __init__(self, space: GradedSpace, *of_any_coils: Any) -> None:
        self._space = space
        super().__init__(*of_any_coils)
        # A thin ring is shrunk further, so that a bead has as many others within its reach as a real one has.
        s, _, m = space.scales(self._places).T
        self._ring = np.rint(2 * np.log2(s * np.sqrt(m)))
        self._shrinking = 2 ** (self._ring / 2)

    def draw(self, count: int, reach: float, seekers: Flags, partners: Flags, may_meet_itself: bool = True) -> Pairs:
        pairs = super().draw(count, reach, seekers, partners, may_meet_itself)
        pairs.between[:, :2] *= self._shrinking[pairs.beads[:, :1]]
        return pairs

    def _laid_out(self, normal: Floats) -> Floats:
        network = self._network
        scales = self._space.strand_scales(network)
        bridge(0 * scales, network.segment_vector / scales, self._bonds, self._first, self._spread, normal)
        return network.positions[network.chains.tail][self.segment] + normal * scales[self.segment]

    def _grid(self, reach: float) -> Grid:
        plane = self._space.centred(self._places) / self._shrinking[:, None]
        side = 2 * (np.abs(plane).max() + reach)
        plane[:, 0] += side * self._ring
        box = np.diag([side * (self._ring.max() + 1), side, self._space.thickness])
        return grid_of(np.column_stack([plane, self._places[:, 2]]), np.arange(len(plane)), box, reach)


class _WanderingCoils(_GradedCoils):
    """A long chain passes through many scales, so it is walked bond by bond, each at the scale of its own place."""

    def _laid_out(self, normal: Floats) -> Floats:
        space = self._space
        places = np.empty_like(normal)
        here = self._network.positions[self._network.chains.tail]
        for bond in range(self._bonds.max() - 1):
            chains = np.flatnonzero(bond < self._bonds - 1)
            beads = self._first[chains] + bond
            scales = space.scales(here[chains])
            there = here[chains] + scales * self._spread[chains, None] * normal[beads]
            # Metropolis's rule keeps the chains within the specimen, and as sparse as its thin parts should be.
            is_taken = space._holds(there) & (self._rng.random(len(chains)) * space.scales(there)[:, 2] < scales[:, 2])
            here[chains[is_taken]] = there[is_taken]
            places[beads] = here[chains]
        return places
