"""Primitive paths: strands pulled tight between their held ends, without crossing."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np

from entnet_core.model import periodic
from entnet_core.model.network import Network
from entnet_core.model.results import Origin, Result
from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.bars import counting_bar
from entnet_core.support.checks import number
from entnet_core.support.cores import usable_cores
from entnet_core.support.errors import ConvergenceWarning, warn
from entnet_core.support.team import Team
from entnet_core.support.variables import Variable
from entnet_core.topology.hooks import hooks_of, sliding_network
from entnet_core.topology.kinks import kinks_of
from entnet_core.topology.ropes.tightening import MAX_STEPS, Setting, Tight, coarsened, tighten
from entnet_core.topology.selection import Selection

# Thick ropes also press on each other where neither turns. So kinks are counted once they have been made this thin.
_THIN = 0.25  # of a bond
_THIN_TOLERANCE = 3e-3
_HOOK_FORCE = 0.05  # of the mean tension
_THICKNESSES = 0.02, 20  # in bonds
_MOST_THREADS = 8


@dataclass(frozen=True, eq=False, repr=False)
class PrimitivePaths(Result):
    """Strands pulled tight. They are in the order of their lowest beads, and lengths are in the beads' unit.

    Attributes
    ----------
    points
        For each strand, its path as an unwrapped polyline with shape (corners, 3).
    length
        Of each path.
    end_to_end
        The distance between each strand's ends.
    kinks
        How often each path turns round another, by more than 29°.
    bonds
        How many each strand has.
    hooks
        The places of the kinks, with shape (hooks, 3). Two strands have each.
    bond_length
        The median bond.
    thickness
        Of the ropes.
    converged
        Whether the paths came to rest.
    box
        The periodic box's vectors as rows, or None.
    beads
        The `Beads` that the paths are of.
    """

    points: list[Floats]
    length: Floats
    end_to_end: Floats
    kinks: Integers
    bonds: Integers
    hooks: Floats
    bond_length: float  # the median
    thickness: float
    converged: bool
    box: Floats | None
    beads: Any = None  # that the paths are of

    drawn_by = "drawing.paths:plot_paths"
    variables = {
        "entanglement_length": Variable("entanglement length Ne, in bonds"),
        "length": Variable("length of the primitive path", "length", ("strand",)),
        "end_to_end": Variable("distance from end to end", "length", ("strand",)),
        "kinks": Variable("kinks of the primitive path", over=("strand",)),
    }

    def _origin(self) -> Origin:
        return Origin({"thickness": self.thickness})

    def __repr__(self) -> str:
        means = f"length {self.length.mean():.4g}, {self.kinks.mean():.3g} kinks, Ne {self.entanglement_length:.3g}"
        return f"<PrimitivePaths of {len(self.length)} strands: {means}{'' if self.converged else ', not converged'}>"

    @property
    def entanglement_length(self) -> float:
        """Ne in bonds, by the modified coil estimator: (N − 1)/(⟨L²⟩/⟨R²⟩ − 1). Closed strands do not count."""
        is_open = self.end_to_end > 1e-6 * self.thickness
        if not is_open.any():
            return float("nan")
        excess = np.mean(self.length[is_open] ** 2) / np.mean(self.end_to_end[is_open] ** 2) - 1
        return float(self.bonds[is_open].mean() / excess) if excess > 1e-9 else float("inf")


def _check_room(selection: Selection, box: Floats, thickness: float) -> None:
    """Ropes that cannot fit would push each other for minutes, and every one would meet many images of the others."""
    # Even straight ropes of this thickness would fill the box twice.
    filling = np.sqrt(8 * abs(np.linalg.det(box)) / (np.pi * max(selection.ropes.spans().sum(), 1e-300)))
    most = max(min(periodic.heights(box).min() / 4, filling), selection.bond)
    if thickness > most:
        raise ValueError(
            f"thickness: ropes of {thickness:g} have no room in this box. Give at most {most:.3g}; the default is one "
            f"bond, {selection.bond:.3g}."
        )


class Tightener:
    """Pulls one selection of strands tight, for its paths or for its network."""

    def __init__(self, selection: Selection, box: Floats | None, thickness: float | None, threads: int | None) -> None:
        self._selection, bond = selection, selection.bond
        if bond == 0:
            raise ValueError("beads: every bond joins two beads at one place, so there are no paths.")
        thickness = bond if thickness is None else number("thickness", thickness, above=0)
        least, most = _THICKNESSES
        if not least * bond <= thickness <= most * bond:
            raise ValueError(f"thickness: {thickness:g} is not from {least} to {most} bonds, of {bond:.3g} each.")
        if box is not None and periodic.heights(box).min() < 2 * thickness:
            raise ValueError(f"box: it is less than twice as wide as the ropes' thickness of {thickness:.3g}.")
        if box is not None and thickness > bond:
            _check_room(selection, box, thickness)
        contour = selection.bonds * bond if selection.is_network else None
        self._setting = Setting(box, bond, thickness, selection.held_nodes(), contour)
        self._team = Team(min(usable_cores(), _MOST_THREADS) if threads is None else threads)
        self._tight: Tight | None = None
        self.converged = True

    def paths(self, progress: bool) -> PrimitivePaths:
        setting, selection = self._setting, self._selection
        with self._watched(progress) as bar:
            thick = self._held(bar)
            thin = setting._replace(thickness=min(setting.thickness, _THIN * setting.bond))
            turns = tighten(thick.ropes, thin, self._team, bar, _THIN_TOLERANCE)
        kinks = kinks_of(turns.ropes, selection.is_ring, setting.box, thin.thickness, setting.bond, self._team)
        reported = selection.reported()
        return PrimitivePaths(
            points=list(compress(np.split(thick.ropes.x, thick.ropes.start[1:-1]), reported)),
            length=thick.ropes.lengths()[reported],
            end_to_end=selection.ropes.spans()[reported],
            kinks=np.bincount(kinks.rope, minlength=len(reported))[reported],
            bonds=selection.bonds[reported],
            hooks=periodic.wrapped(kinks.place[kinks.is_first], setting.box),
            bond_length=setting.bond,
            thickness=setting.thickness,
            converged=self.converged,
            box=setting.box,
        )

    def network(self, progress: bool) -> Network | None:
        """With the hooks that are left once the crosslinks move too, and with the tube. Its bonds have the length 1.

        None for free chains, and for rings that are not linked.
        """
        if not (self._selection.is_network or self._selection.is_ring.all()):
            return None
        setting, selection = self._setting, self._selection
        with self._watched(progress) as bar:
            free = self._held(bar)
            held = free.ropes
            # A network that does not span its box would shrink to a point if its crosslinks were let go.
            if selection.spanning == 3:
                free = tighten(held, setting._replace(is_held=np.zeros_like(setting.is_held)), self._team, bar)
                self.converged &= free.converged
        hooks = hooks_of(free, setting.thickness)
        hooks = hooks.where(hooks.force > _HOOK_FORCE * free.tension.mean())
        if selection.is_ring.all() and not len(hooks.force):
            return None
        network = sliding_network(free.ropes, hooks, selection.bonds.astype(float), selection.is_ring, setting.box)
        if network.spanning < 3:  # whatever does not fill its box has no tube that the box could deform
            return network
        # A ring that is not threaded has shrunk to nothing, and adds nothing.
        excess = np.maximum(held.lengths() ** 2 - held.spans() ** 2, 0)
        volume = abs(np.linalg.det(np.asarray(setting.box)))
        return network.replace(tube_modulus=float(np.sum(excess / selection.bonds) / volume))

    def _held(self, bar: Any) -> Tight:
        if self._tight is None:
            self._tight = tighten(coarsened(self._selection.ropes, self._setting), self._setting, self._team, bar)
            self.converged &= self._tight.converged
        return self._tight

    @contextmanager
    def _watched(self, progress: bool) -> Iterator[Any]:
        with counting_bar("tightening", "steps", progress) as bar:
            yield bar
        if not self.converged:
            warn(ConvergenceWarning(f"the paths were still changing after {MAX_STEPS:,} steps."))
