"""A crack that grows, one broken chain after another."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from entnet_core.experiments import measures
from entnet_core.experiments.damage import Damage, break_coordinates, without_chains
from entnet_core.experiments.path import along
from entnet_core.experiments.proof import Proof
from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network
from entnet_core.model.pieces import find_grips
from entnet_core.model.results import NetworkResult, Origin
from entnet_core.model.subjects import law_of, network_of
from entnet_core.samples.sample import Sample
from entnet_core.solver.base import Solver
from entnet_core.solver.critical import breaking_chain, check_search, find_critical
from entnet_core.solver.relaxation import make_solver
from entnet_core.solver.state import State, UnbreakableError
from entnet_core.support.arrays import Flags, Floats, Integers
from entnet_core.support.bars import counting_bar
from entnet_core.support.checks import whole
from entnet_core.support.variables import Variable

# A critical stretch that passes the largest so far by less than this fraction of it starts no new avalanche.
_SAME_STRETCH = 1e-6


@dataclass(frozen=True, eq=False, repr=False)
class CrackGrowth(NetworkResult):
    """A crack's breaks, in their order. Each array has an entry for each break, in the network's units.

    There are fewer than were asked for if the sample parted, or if no watched chain could break.

    Attributes
    ----------
    stretch
        The critical stretch, once the earlier chains are gone.
    chain
        The index of the broken chain in `network`.
    place
        The rest midpoint of that chain's most drawn-out segment, with shape (breaks, 2 or 3).
    state
        The equilibrium at the last break, without the chains that broke before.
    gap
        The worst of the certificates.
    converged
        Whether every solve is proven.
    force
        Just before the break: dU/dλ over the grips' distance, or a box's nominal stress.
    avalanche
        Under a stretch that only rises, a break whose critical stretch is below the largest so far follows at once.
        Such breaks have the same number here, counted from 0.
    strength
        The largest force under that rising stretch.
    work
        Done by that rising stretch.
    parted
        Whether the sample came apart.
    network
        The sample before the first break.
    """

    stretch: Floats
    chain: Integers
    place: Floats
    state: State | None
    gap: float
    converged: bool
    force: Floats
    avalanche: Integers
    strength: float
    work: float
    parted: bool
    network: Network
    _law: Law
    _sample: Sample | None  # whose twin gives Γ at each break
    _options: dict[str, Any]

    drawn_by = "experiments.growth_figures:plot_tearing"
    variables = {
        "breaks": Variable("chains broken before the crack stopped"),
        "lambda_c": Variable("critical stretch λc", over=("event",)),
        "gamma0": Variable("fracture energy Γ0, from the band", "energy / section", ("event",)),
        "break_x": Variable("rest x of the break", "length", ("event",)),
        "break_y": Variable("rest y of the break", "length", ("event",)),
        "break_z": Variable("rest z of the break", "length", ("event",)),
        "broken_chain": Variable("index of the broken chain in the notched network", over=("event",)),
        "strength": Variable("largest force under a rising stretch", "force, or a box's stress"),
        "work": Variable("work of tearing", "energy"),
        "parted": Variable("whether the sample came apart"),
        "force": Variable("force just before the break", "force, or a box's stress", ("event",)),
        "avalanche": Variable("number of the break's avalanche", over=("event",)),
    }

    def _origin(self) -> Origin:
        return Origin.of(self.network, self._law, breaks=len(self.chain), **self._options)

    def _described(self) -> dict[str, Variable]:
        return (
            with_force_units(self.variables, bool(find_grips(self.network))) if self.network.units else self.variables
        )

    def _stored(self, proof: Proof | None = None) -> dict[str, Any]:
        values = {name: getattr(self, name) for name in ("strength", "work", "parted", "force", "avalanche")}
        values |= {"breaks": len(self.chain), "lambda_c": self.stretch, "broken_chain": self.chain}
        values |= break_coordinates(self.place)
        return values | ({"gamma0": self._resistance(self._sample, proof or Proof())} if self._sample else {})

    def _resistance(self, sample: Sample, proof: Proof) -> Floats:
        """Γ at each break, from the unnotched twin."""
        twin = make_solver(sample.network(), self._law, **self._options)
        rest = measures.rest_state(twin, proof)
        order = np.argsort(self.stretch)
        energies = [
            measures.fracture_energy(sample, one, rest) for one in along(twin, self.stretch[order].tolist(), proof)
        ]
        return np.array(energies)[np.argsort(order)]

    def __repr__(self) -> str:
        return (
            f"<CrackGrowth: {len(self.chain)} breaks in {len(np.unique(self.avalanche))} avalanches, "
            f"strength {self.strength:.6g}, work {self.work:.6g}, {'parted' if self.parted else 'not parted'}>"
        )


class _Break(NamedTuple):
    stretch: float
    force: float
    starts_avalanche: bool


def with_force_units(variables: dict[str, Variable], has_grips: bool) -> dict[str, Variable]:
    """Grips bear a force, and a box a stress."""
    units = "force" if has_grips else "force / section"
    return variables | {
        name: variables[name]._replace(units=units) for name in variables.keys() & {"force", "strength"}
    }


def crack_growth(
    network: Network | Sample,
    law: Law | None,
    breaks: int | None,
    search: str = "newton",
    *,
    tolerance: float = 1e-6,
    progress: bool = True,
    solver: str = "interior_point",
    push_back: bool = False,
    threads: int = 1,
) -> CrackGrowth:
    """Break one chain after another, each at its own critical stretch.

    A broken chain leaves the network. The chains that it held keep their rest lengths, and are free to straighten. Of
    equally stretched chains, the first in the network breaks.

    Parameters
    ----------
    network
        A box or a gripped network; or a lattice or a `Strip`, which stands for its notched network.
    law
        The chains' force law; with None, the network's own.
    breaks
        How many chains to break. With None, the sample is torn to the end, and the watch follows the crack.
    search, tolerance
        As in `critical_stretch`.
    progress
        Show a long tearing's progress on stderr.
    solver, push_back, threads
        As in `relax`.

    Returns
    -------
    CrackGrowth

    Examples
    --------
    >>> en.crack_growth(en.Strip(en.voronoi(12, 5, seed=1)), en.LinearLaw(2), breaks=None).parted
    True
    """
    check_search(search, tolerance)
    limit = None if breaks is None else whole("breaks", breaks, 1)
    notched = network_of(network, notch=True)
    law = law_of(notched, law, breaking=True)
    tearing = _Tearing(make_solver(notched, law, solver, push_back, threads), search, tolerance, limit is None)
    damage = tearing.damage
    found = []
    with counting_bar("tearing", "breaks", progress, limit) as bar:
        for event in islice(tearing.breaks(), limit):
            found.append(event)
            bar.update()
    damage.proof.warn_unless_converged()
    starts = np.array([event.starts_avalanche for event in found], bool)
    force = np.array([event.force for event in found])
    return CrackGrowth(
        stretch=np.array([event.stretch for event in found]),
        chain=np.array(damage.broken, int),
        place=damage.place[damage.broken],
        state=tearing.last_state(),
        gap=damage.proof.gap,
        converged=damage.proof.converged,
        force=force,
        avalanche=np.cumsum(starts) - 1,
        strength=float(force[starts].max(initial=0)),
        work=damage.work,
        parted=damage.has_parted(),
        network=notched,
        _law=law,
        _sample=None if isinstance(network, Network) else network,
        _options={"solver": solver, "push_back": push_back, "threads": threads},
    )


class _Tearing:
    """Finds each break's critical stretch. Only the last state is kept."""

    def __init__(self, solver: Solver, search: str, tolerance: float, to_the_end: bool) -> None:
        self.damage = Damage(solver, follow=to_the_end)
        self._search = search, tolerance
        self._to_the_end = to_the_end
        self._last: tuple[State, Flags, Flags] | None = None
        if to_the_end and self.damage.has_parted():
            raise UnbreakableError(
                "the sample cannot be torn: it is in two pieces, or has no grips. No path joins its "
                "grips, or winds through its box. Strip(network) finds the grips."
            )

    def breaks(self) -> Iterator[_Break]:
        damage, solver = self.damage, self.damage.solver
        largest = previous = None  # critical stretch
        # Grips at different heights move apart, so a piece that hangs from one side alone would go on breaking.
        began_whole = not damage.has_parted()
        while not (began_whole and damage.has_parted()) and (state := self._next_state(previous)):
            starts_avalanche = largest is None or state.stretch > (1 + _SAME_STRETCH) * largest
            if starts_avalanche:
                damage.add_work(self._energy_at(largest), state)
                largest = state.stretch
            previous = state.stretch
            self._last = state, solver.intact.copy(), solver.watched.copy()
            damage.remove(state, np.array([breaking_chain(solver, state)]))
            yield _Break(state.stretch, measures.loading_force(state), starts_avalanche)

    def last_state(self) -> State | None:
        """On the network without the chains that broke before it."""
        if self._last is None:
            return None
        state, intact, watched = self._last
        per_chain = {name: getattr(state, name)[intact] for name in ("chain_stretch", "chain_energy", "tension")}
        left = without_chains(state.network.replace(watched=watched), intact)
        forces = state.segment_force[intact[state.network.chains.owner]]
        return replace(state, network=left, segment_force=forces, **per_chain)

    def _energy_at(self, stretch: float | None) -> float:
        """With the breaks so far; with None, at rest."""
        solver, proof = self.damage.solver, self.damage.proof
        state = measures.rest_state(solver, proof) if stretch is None else proof.note(solver.solve(stretch, warm=True))
        return state.energy if state else 0.0

    def _next_state(self, near: float | None) -> State | None:
        solver = self.damage.solver
        try:
            return self.damage.proof.note(find_critical(solver, *self._search, near))
        except UnbreakableError:
            if not self._to_the_end or (solver.watched == solver.intact).all():
                return None
        solver.watched[:] = solver.intact
        return self._next_state(near)
