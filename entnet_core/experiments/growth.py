"""A crack that grows, one broken chain after another."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from entnet_core.experiments import measures
from entnet_core.experiments.breaking import break_places, follow_the_crack, without_chains
from entnet_core.experiments.proof import Proof
from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network
from entnet_core.model.pieces import find_grips
from entnet_core.samples.sample import Sample
from entnet_core.solver.base import Solver
from entnet_core.solver.critical import breaking_chain, check_search, find_critical
from entnet_core.solver.relaxation import make_solver
from entnet_core.solver.state import State, UnbreakableError
from entnet_core.support.arrays import Flags, Floats, Integers
from entnet_core.support.bars import counting_bar
from entnet_core.support.checks import whole

# A critical stretch that passes the largest so far by less than this share of it starts no new avalanche.
_SAME_STRETCH = 1e-6


@dataclass(frozen=True, eq=False, repr=False)
class CrackGrowth:
    """An entry per break, in order; fewer than were asked for if the sample parted, or no watched chain could break.

    `stretch[n]` is the critical stretch once the first n chains are gone, and `force[n]` the force there: dU/dλ over
    the grips' distance, or a box's nominal stress. `chain[n]` indexes the original `network`, and `place[n]` is the
    rest midpoint of that chain's most drawn-out segment. `state` is the one at the last break.

    Under a stretch that only rises, a break whose critical stretch is below the largest so far follows at once.
    Such breaks share an `avalanche` number, from 0. `strength` is the largest force of that loading, and `work` its
    ∫ dU/dλ dλ. `parted` says whether the sample came apart.
    """

    stretch: Floats
    chain: Integers
    place: Floats
    state: State | None
    gap: float
    converged: bool
    force: Floats = None  # type: ignore[assignment]
    avalanche: Integers = None  # type: ignore[assignment]
    strength: float = np.nan
    work: float = np.nan
    parted: bool = False
    network: Network | None = None

    def __repr__(self) -> str:
        return (
            f"<CrackGrowth: {len(self.chain)} breaks in {len(np.unique(self.avalanche))} avalanches, "
            f"strength {self.strength:.6g}, work {self.work:.6g}, {'parted' if self.parted else 'not parted'}>"
        )


class _Break(NamedTuple):
    stretch: float
    chain: int
    place: Floats
    force: float
    starts_avalanche: bool


def crack_growth(
    network: Network | Sample,
    law: Law,
    breaks: int | None,
    search: str = "newton",
    *,
    tolerance: float = 1e-6,
    progress: bool = True,
    **options: Any,
) -> CrackGrowth:
    """Break up to `breaks` chains or, with None, tear the sample to the end. The options are `critical_stretch`'s.

    A lattice or a `Strip` stands for its notched network. A broken chain leaves the network. The chains that it held
    keep their rest lengths, and are free to straighten. Of equally stretched chains, the first in the network breaks.
    With None, the watch follows the crack. A long tearing shows its `progress` on stderr.
    """
    check_search(search, tolerance)
    limit = None if breaks is None else whole("breaks", breaks, 1)
    solver = make_solver(network.network(notch=True) if isinstance(network, Sample) else network, law, **options)
    tearing = _Tearing(solver, search, tolerance, to_the_end=limit is None)
    found = []
    with counting_bar("tearing", "breaks", progress, limit) as bar:
        for event in islice(tearing.breaks(), limit):
            found.append(event)
            bar.update()
    tearing.proof.warn_unless_converged()
    starts = np.array([event.starts_avalanche for event in found], bool)
    force = np.array([event.force for event in found])
    return CrackGrowth(
        stretch=np.array([event.stretch for event in found]),
        chain=np.array([event.chain for event in found], int),
        place=np.reshape([event.place for event in found], (len(found), solver.network.positions.shape[1])),
        state=tearing.last_state(),
        gap=tearing.proof.gap,
        converged=tearing.proof.converged,
        force=force,
        avalanche=np.cumsum(starts) - 1,
        strength=float(force[starts].max(initial=0)),
        work=tearing.work,
        parted=tearing.has_parted(),
        network=solver.network,
    )


class _Tearing:
    """One solver serves every break, so the matrix is ordered and analysed once. Only the last state is kept."""

    def __init__(self, solver: Solver, search: str, tolerance: float, to_the_end: bool) -> None:
        self._solver, self._search, self._to_the_end = solver, (search, tolerance), to_the_end
        self._grips = find_grips(solver.network)
        self._last: tuple[State, Flags, Flags] | None = None
        self.proof, self.work = Proof(), 0.0
        if to_the_end and self.has_parted():
            raise UnbreakableError(
                "the sample cannot be torn: it is in two pieces, or has no grips. No path joins its "
                "grips, or winds through its box. Strip(network) finds the grips."
            )

    def has_parted(self) -> bool:
        return self._solver.pieces.has_parted(self._grips)

    def breaks(self) -> Iterator[_Break]:
        solver, reached, near = self._solver, None, None
        # Grips at different heights move apart, so a piece that hangs from one side alone would go on breaking.
        began_whole = not self.has_parted()
        while not (began_whole and self.has_parted()) and (state := self._next_state(near)):
            starts_avalanche = reached is None or state.stretch > (1 + _SAME_STRETCH) * reached
            if starts_avalanche:
                # Between avalanches no chain breaks, so the work is a difference of two energies.
                before = measures.rest_state(solver, self.proof) if reached is None else self._solved(reached)
                self.work += state.energy - (before.energy if before else 0.0)
                reached = state.stretch
            chain, near = breaking_chain(solver, state), state.stretch
            place = break_places(state, np.array([chain]))
            self._last = state, solver.intact.copy(), solver.watched.copy()
            solver.remove(chain)
            if self._to_the_end:
                follow_the_crack(solver, self._grips, place)
            yield _Break(state.stretch, chain, place[0], measures.loading_force(state), starts_avalanche)

    def last_state(self) -> State | None:
        """On the network without the chains that broke before it."""
        if self._last is None:
            return None
        state, intact, watched = self._last
        per_chain = {name: getattr(state, name)[intact] for name in ("chain_stretch", "chain_energy", "tension")}
        left = without_chains(state.network._changed(watched=watched), intact)
        forces = state.segment_force[intact[state.network.chains.owner]]
        return replace(state, network=left, segment_force=forces, **per_chain)

    def _solved(self, stretch: float) -> State:
        return self.proof.note(self._solver.solve(stretch, warm=True))

    def _next_state(self, near: float | None) -> State | None:
        solver = self._solver
        try:
            return self.proof.note(find_critical(solver, *self._search, near))
        except UnbreakableError:
            if not self._to_the_end or (solver.watched == solver.intact).all():
                return None
        solver.watched[:] = solver.intact
        return self._next_state(near)
