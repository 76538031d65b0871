"""One specimen, stretched until its crack has run its path."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from entnet_core.solver.state import State
from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.cores import usable_memory
from entnet_core.support.errors import ImpossibleError
from entnet_core.threshold.crack import SHELLS, Crack
from entnet_core.threshold.design import Design
from entnet_core.threshold.specimen import Shape

_STEP = 1.08  # the least factor by which Γ rises
_MOST_AT_THE_RIM = 0.6  # of the last quarter of the breaks
_MOST_STEPS = 300
_MOST_TRIES = 3
_LARGER = 1.4


@dataclass(frozen=True, eq=False, repr=False)
class CrackRun:
    """The crack of one seed, in SI units. Places are those at rest, from the notch's tip.

    Attributes
    ----------
    seed
        Of the cure.
    gamma0
        In J/m²: midway between the Γ under which the crack last halted, and that under which it ran its path.
    first_break
        Γ when the first strand breaks, in J/m².
    stretch
        λ at each step of the loading.
    gamma
        The energy release rate Γ at each step, in J/m². Against `advance`, it is the resistance curve.
    advance
        Where the crack's tip is after each step's breaks, in m.
    chain
        The broken chains, in their order, as indices of the notched network's.
    broken_at
        The step at which each broke.
    place
        Where each broke, in m, with shape (breaks, 2).
    distance
        Distances from the tip, in m.
    released
        Of the energy that strands gave up in the last avalanche, the fraction that came from within each `distance`.
    gap
        The worst of the certificates.
    converged
        Whether the two states that set Γ0 are proven: the last in which the crack halted, and the one after it.
    shape
        The `resolution`, `path` and `thickness` of its specimen, in coil sizes.
    """

    seed: int
    gamma0: float
    first_break: float
    stretch: Floats
    gamma: Floats
    advance: Floats
    chain: Integers
    broken_at: Integers
    place: Floats
    distance: Floats
    released: Floats
    gap: float
    converged: bool
    shape: Shape

    def __repr__(self) -> str:
        return f"<CrackRun of seed {self.seed}: Γ0 {self.gamma0:.3g} J/m², {len(self.chain)} strands broken>"


class _Step(NamedTuple):
    stretch: float
    gamma: float
    advance: float


class PoorSpecimenError(Exception):
    """A specimen that is too small for its seed's flaws."""


class NarrowCoreError(PoorSpecimenError):
    """One that needs only a larger resolution."""


def crack_of(planned: Design, seed: int, report: Callable[[float], Any] = lambda fraction: None) -> CrackRun:
    """A specimen that turns out poor is made again, larger. `report` hears how much of its path the crack has run."""
    for _ in range(_MOST_TRIES):
        try:
            return run_crack(planned, seed, report)
        except PoorSpecimenError as error:
            cause = error
        larger = Shape(*(_LARGER * size for size in planned.shape))
        if isinstance(cause, NarrowCoreError):
            larger = planned.shape._replace(resolution=larger.resolution)
        planned = planned.with_shape(larger)
        planned.check_fits(usable_memory())
    raise ImpossibleError(f"recipe: it is too near its gel point to have a threshold at this scale: {cause}.")


def run_crack(planned: Design, seed: int, report: Callable[[float], Any]) -> CrackRun:
    specimen = planned.specimen(seed)
    crack = Crack(specimen, planned.law, planned.batch)
    solver, damage = crack.solver, crack.damage
    if crack.tip() > specimen.path / 2:
        raise PoorSpecimenError("the notch ends in a hole")

    state = _unbroken_state(crack, planned.stretch)
    steps = [_Step(state.stretch, specimen.release_rate(state), crack.tip())]
    broken_at: list[int] = []
    while crack.tip() < specimen.path:
        if len(steps) > _MOST_STEPS:
            raise PoorSpecimenError("the crack does not run")
        halted = state
        if not damage.broken:  # near its break, a strand's force rises about as Γ does
            first_break = steps[-1].gamma / solver.load(halted)
        state = crack.avalanche(_next_stretch(crack, halted, steps), report)
        broken_at += [len(steps)] * (len(damage.broken) - len(broken_at))
        steps.append(_Step(state.stretch, specimen.release_rate(state), crack.tip()))

    places = damage.place[damage.broken, :2]
    if (specimen.core.depth(places[-len(places) // 4 :]) < 2 * specimen.coil_size).mean() > _MOST_AT_THE_RIM:
        raise NarrowCoreError("the crack runs into the mesh")
    stretch, gamma, advance = np.array(steps).T
    gamma[-1] = specimen.release_rate(damage.proof.note(solver.solve(state.stretch, warm=True)))
    halted = crack.proven(halted, breaks=broken_at.index(len(steps) - 1))
    gamma[-2] = specimen.release_rate(halted)
    # The crack last halted under one load, and ran under the next. The threshold lies between the two.
    return CrackRun(
        seed=seed,
        gamma0=float(gamma[-2:].mean()),
        first_break=first_break,
        stretch=stretch,
        gamma=gamma,
        advance=advance,
        chain=np.array(damage.broken),
        broken_at=np.array(broken_at),
        place=places,
        distance=specimen.coil_size * SHELLS,
        released=crack.released(halted, solver.estimate(halted.stretch)),
        gap=damage.proof.gap,
        converged=damage.proof.converged,
        shape=planned.shape,
    )


def _unbroken_state(crack: Crack, expected: float) -> State:
    """Just short of the first break. Small steps lead there, since a strand near locking magnifies a poor start."""
    solver = crack.solver
    state = solver.estimate(0.02 * expected)
    if solver.load(state) >= 1:
        raise ImpossibleError("recipe: its strands break however little the specimen is stretched. Is it too swollen?")
    for _ in range(_MOST_STEPS):
        if (load := solver.load(state)) > 0.7:
            break
        state = solver.estimate(state.stretch * min((0.9 / load) ** 0.4, 3))
    return state


def _power(steps: list[_Step]) -> float:
    """Γ goes as this power of λ: 2 in a high specimen, and more in one that is near locking."""
    if len(steps) < 2:
        return 2.0
    (before, less, _), (after, more, _) = steps[-2:]
    return float(np.clip(math.log(more / less) / math.log(after / before), 2, 50))


def _next_stretch(crack: Crack, state: State, steps: list[_Step]) -> float:
    """Near breaking, a strand's force rises about as Γ does. Aiming short of the next break spares an overshoot."""
    rise = min(_STEP * crack.solver.load(state) ** -0.6, 2.0)
    return state.stretch * rise ** (1 / _power(steps))
