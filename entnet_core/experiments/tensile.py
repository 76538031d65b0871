"""The tensile test: a stress curve to rupture, with cycles on the way."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from entnet_core.experiments import measures
from entnet_core.experiments.breaking import break_places, follow_the_crack
from entnet_core.experiments.proof import Proof
from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network
from entnet_core.model.pieces import find_grips
from entnet_core.model.tube import tube_energy
from entnet_core.samples.sample import Sample
from entnet_core.solver.base import Solver
from entnet_core.solver.critical import breaking_chain
from entnet_core.solver.relaxation import make_solver
from entnet_core.solver.state import State
from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.bars import counting_bar
from entnet_core.support.checks import flag, number

MAX_STEPS = 100_000
# Of the chains that are past their break, this share goes at once, the worst first. They relieve many of the others.
BATCH_SHARE = 0.3


@dataclass(frozen=True, eq=False, repr=False)
class TensileTest:
    """`stretch`, `nominal_stress`, `energy`, `broken`, `dissipated` and `gap` run over the steps, after their breaks.

    `broken` counts the chains so far, and `dissipated` sums what each removal took from the energy. `strength` is the
    largest stress, and `work` is ∫ dU/dλ dλ from the first step on. `broken_at` is each chain's step, or −1, and
    `place` is where it broke, at rest, or NaN. Once the sample has `parted`, the stress is 0 and nothing else changes.
    """

    stretch: Floats
    nominal_stress: Floats
    energy: Floats
    broken: Integers
    dissipated: Floats
    gap: Floats
    strength: float
    work: float
    parted: bool
    broken_at: Integers
    place: Floats
    converged: bool
    network: Network
    law: Law

    def __repr__(self) -> str:
        return (
            f"<TensileTest: {len(self.stretch)} steps, {(self.broken_at >= 0).sum()} chains broken, "
            f"strength {self.strength:.6g}, {'parted' if self.parted else 'not parted'}>"
        )

    @property
    def broken_share(self) -> Floats:
        """(steps, components): the share of each component's chains that has broken."""
        component, is_broken = self.network.component, self.broken_at >= 0
        counts = np.zeros((len(self.stretch), component.max() + 1))
        np.add.at(counts, (self.broken_at[is_broken], component[is_broken]), 1)
        return counts.cumsum(axis=0) / np.maximum(np.bincount(component), 1)

    @property
    def cycle_loss(self) -> Floats:
        """The energy that is lost in each cycle. A cycle ends where the stretch turns from falling to rising."""
        return np.diff(self.dissipated[cycle_ends(self.stretch)], prepend=0)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C in a tensile test. `test` holds the steps so far."""

    test: TensileTest


def tensile_test(
    network: Network | Sample,
    law: Law,
    stretch: ArrayLike,
    *,
    exact: bool = False,
    notch: bool = False,
    progress: bool = True,
    **options: Any,
) -> TensileTest:
    """Follow the stretches in their order, and break chains on the way. The options are `relax`'s.

    At each stretch: relax, and while some watched chain is past its break, remove chains and relax again. With `exact`,
    only the one that is furthest past goes each time; otherwise the worst 30% of them. The watch follows the breaks.

    A lattice or a `Strip` stands for its network, with the `notch` if you ask for it. A long test shows its `progress`
    on stderr. After Ctrl-C, the steps so far are the KeyboardInterrupt's `test`: in a notebook, `sys.last_value.test`.
    """
    stretches = checked_steps(stretch)
    if flag("notch", notch) and not isinstance(network, Sample):
        raise ValueError("notch: only a lattice or a Strip can be notched. Give Strip(network).")
    solver = make_solver(network.network(notch) if isinstance(network, Sample) else network, law, **options)
    machine = _Machine(solver, flag("exact", exact))
    try:
        with counting_bar("tensile test", "steps", progress, len(stretches)) as bar:
            for value in stretches.tolist():
                machine.go_to(value)
                bar.set_postfix_str(f"λ = {value:.3g}, {machine.steps[-1].broken} broken", refresh=False)
                bar.update()
    except KeyboardInterrupt:
        interrupted = Interrupted(f"after {len(machine.steps)} steps. They are in sys.last_value.test")
        interrupted.test = machine.result()
        raise interrupted from None
    machine.proof.warn_unless_converged()
    return machine.result()


def cycles(peaks: ArrayLike, step: float) -> Floats:
    """The stretches from 1 up to each peak and back, in steps of that share of the stretch.

    Every rise and fall passes the same stretches, apart from its peak.
    """
    tops, step = checked_steps(peaks, "peaks"), number("step", step, above=0)
    for top in tops[tops <= 1][:1]:
        raise ValueError(f"peaks: {top:g} is not above 1. A stretch is 1 at rest.")
    counts = np.maximum(np.ceil(np.log(tops) / math.log1p(step) - 1e-9), 1)
    if 1 + 2 * counts.sum() > MAX_STEPS:
        raise ValueError(f"step: {step:g} makes {1 + 2 * counts.sum():,.0f} steps, past the limit of {MAX_STEPS:,}.")
    rungs, path = (1 + step) ** np.arange(counts.max()), [np.ones(1)]
    for top, count in zip(tops, counts.astype(int), strict=True):
        path += [rungs[1:count], np.array([top]), rungs[:count][::-1]]
    return np.concatenate(path)


def cycle_ends(stretch: Floats) -> Integers:
    """The steps at which the stretch turns from falling to rising, and the last."""
    moves = np.flatnonzero(np.diff(stretch))
    is_rising = np.diff(stretch)[moves] > 0
    return np.append(moves[1:][is_rising[1:] & ~is_rising[:-1]], len(stretch) - 1)


def checked_steps(given: Any, name: str = "stretch") -> Floats:
    if (count := len(given) if isinstance(given, range) else np.size(given)) == 0:
        raise ValueError(f"{name}: the list is empty. Give at least one value.")
    if count > MAX_STEPS:
        raise ValueError(f"{name}: {count:,} steps are past the limit of {MAX_STEPS:,}.")
    return np.array([number(name, value, above=0, below=1e6) for value in np.atleast_1d(given).tolist()])


class _Step(NamedTuple):
    stretch: float
    slope: float  # dU/dλ
    energy: float
    broken: int
    dissipated: float
    gap: float
    work: float


class _Machine:
    """One solver serves every step, and each solve starts from the one before."""

    def __init__(self, solver: Solver, exact: bool) -> None:
        self._solver, self._exact, network = solver, exact, solver.network
        self._grips, self.proof = find_grips(network), Proof()
        if solver.pieces.has_parted(self._grips):
            raise ValueError(
                "network: it cannot be pulled, since no path joins its grips or winds through its box along the "
                "loading. It is in two pieces, or has no grips; Strip(network) finds some."
            )
        self._broken_at = np.full(len(network.chains), -1)
        self._place = np.full((len(network.chains), network.positions.shape[1]), np.nan)
        self._parted_at: int | None = None
        self._known: dict[float, _Step] = {}  # the steps since the last break, which unloading and reloading retrace
        self.steps: list[_Step] = []

    def go_to(self, stretch: float) -> None:
        last = self.steps[-1] if self.steps else _Step(stretch, 0.0, 0.0, 0, 0.0, 0.0, 0.0)
        if self._parted_at is not None:
            self.steps.append(last._replace(stretch=stretch))
            return
        if stretch in self._known:
            step = self._known[stretch]
            arriving = step.slope
        else:
            before = self.proof.note(self._solver.solve(stretch, settle=self._exact, warm=bool(self.steps)))
            step, arriving = self._after_breaks(before, last.dissipated), before.energy_slope
            self._known[stretch] = step
        # No chain breaks between two steps, so the slope is smooth from the one's end to the other's start.
        self.steps.append(step._replace(work=last.work + (last.slope + arriving) / 2 * (stretch - last.stretch)))

    def _after_breaks(self, before: State, dissipated: float) -> _Step:
        solver, state = self._solver, before
        while self._parted_at is None and len(chains := self._next_to_break(state)):
            self._known.clear()
            self._broken_at[chains], self._place[chains] = len(self.steps), break_places(state, chains)
            solver.remove(chains)
            follow_the_crack(solver, self._grips, self._place[chains])
            if solver.pieces.has_parted(self._grips):
                self._parted_at = len(self.steps)
            if self._exact or self._parted_at is not None:
                state = solver.solve(state.stretch, settle=self._parted_at is None, warm=True)
            else:
                state = solver.solve_unless_broken(state.stretch)
        self.proof.note(state)
        slope, energy = state.energy_slope, state.energy
        if self._parted_at is not None:
            slope, energy = 0.0, energy - tube_energy(solver.network, state.stretch)
        broken = int((~solver.intact).sum())
        return _Step(state.stretch, slope, energy, broken, dissipated + before.energy - energy, state.gap, 0.0)

    def _next_to_break(self, state: State) -> Integers:
        nearness = self._solver.nearness(state)
        past = np.flatnonzero(nearness >= 1)
        if self._exact and len(past):
            return np.array([breaking_chain(self._solver, state)])
        return past[np.argsort(-nearness[past], kind="stable")[: math.ceil(BATCH_SHARE * len(past))]]

    def result(self) -> TensileTest:
        """Of the steps that are finished."""
        network, count = self._solver.network, len(self.steps)
        stretch, slope, energy, broken, dissipated, gap, work = np.reshape(self.steps, (count, len(_Step._fields))).T
        stress, is_finished = slope / measures.volume_at_rest(network), self._broken_at < count
        return TensileTest(
            stretch=stretch,
            nominal_stress=stress,
            energy=energy,
            broken=broken.astype(np.int64),
            dissipated=dissipated,
            gap=gap,
            strength=float(stress.max()) if count else 0.0,
            work=float(work[-1]) if count else 0.0,
            parted=self._parted_at is not None and self._parted_at < count,
            broken_at=np.where(is_finished, self._broken_at, -1),
            place=np.where(is_finished[:, None], self._place, np.nan),
            converged=self.proof.converged,
            network=network,
            law=self._solver.law,
        )
