"""The tensile test: a stress curve to rupture, with cycles on the way."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from entnet_core.experiments import measures
from entnet_core.experiments.damage import Damage
from entnet_core.experiments.path import checked_steps, cycle_ends
from entnet_core.model.caveats import caveat, in_brackets
from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network, network_of
from entnet_core.samples.sample import Sample
from entnet_core.solver.base import Solver
from entnet_core.solver.relaxation import make_solver, warn_if_slack
from entnet_core.solver.state import State, tube_term
from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.bars import counting_bar
from entnet_core.support.checks import flag
from entnet_core.support.errors import warn_of_assumption

# A step is too coarse if it goes this far past the stretches so far, and its breaks take this fraction of its stress.
_COARSE_STEP = 0.055
_MUCH_BREAKS = 0.2


@dataclass(frozen=True, eq=False, repr=False)
class TensileTest:
    """A stress curve with damage. It is in the network's units: for a recipe, in Pa, J and m.

    Attributes
    ----------
    stretch
        λ at each step.
    nominal_stress
        dU/dλ per volume at rest, after each step's breaks; 0 once the sample has parted. In a biaxial loading it is
        the sum of both axes, which is twice what one load cell reads.
    energy
        Stored at each step.
    broken
        How many chains have broken by each step.
    dissipated
        What their removal has taken from the energy, by each step.
    gap
        Of each step's certificate.
    strength
        The largest stress; or in a test that only compresses, the size of the largest compressive one. A box has no
        flaw, so this is far above a specimen's strength. `Material.rupture` gives that.
    work
        Done on the sample from the first step on: the gain in energy, and what was dissipated since.
    parted
        Whether the sample came apart.
    broken_at
        For each chain, the step at which it broke, or −1.
    place
        Where each chain broke, at rest, or NaN. Its shape is (chains, 2 or 3).
    converged
        Whether every step is proven.
    network
        The sample before the test.
    law
        Of its chains.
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
        remark = in_brackets(caveat(self.law, self.network.units == "SI"))
        return (
            f"<TensileTest: {len(self.stretch)} steps, {(self.broken_at >= 0).sum()} chains broken, "
            f"flawless strength {self.strength:.6g}{remark}, {'parted' if self.parted else 'not parted'}>"
        )

    @property
    def broken_share(self) -> Floats:
        """With shape (steps, components): the fraction of each component's chains that has broken."""
        component = self.network.component
        is_broken = self.broken_at >= 0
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
    solver: str = "interior_point",
    push_back: bool = False,
    threads: int = 1,
) -> TensileTest:
    """Follow a list of stretches, and break chains on the way.

    At each stretch it relaxes, and while some watched chain is past its break, it removes chains and relaxes again.
    A coarse step in which much breaks gives a warning. After Ctrl-C, the steps so far are the KeyboardInterrupt's
    `test`, which in a notebook is `sys.last_value.test`.

    Parameters
    ----------
    network
        A box or a gripped network; or a lattice or a `Strip`, which stands for its network.
    law
        The chains' force law.
    stretch
        The values of λ, in their order. `cycles` makes those of a cyclic test.
    exact
        Remove only the chain that is furthest past its break each time, in place of the worst 30% of those.
    notch
        Notch a lattice or a `Strip`.
    progress
        Show a long test's progress on stderr.
    solver, push_back, threads
        As in `relax`.

    Returns
    -------
    TensileTest

    Examples
    --------
    >>> rubber = en.cure("PDMS", "6 kg/mol", strands=200)
    >>> en.tensile_test(rubber, en.FreelyJointedLaw(), en.cycles([6], step=0.03)).broken.max().item()
    2
    """
    stretches = checked_steps(stretch)
    if flag("notch", notch) and not isinstance(network, Sample):
        raise ValueError("notch: only a lattice or a Strip can be notched. Give Strip(network).")
    machine = _Machine(make_solver(network_of(network, notch), law, solver, push_back, threads), flag("exact", exact))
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
    machine.warn_of_what_misleads()
    return machine.result()


class _Step(NamedTuple):
    stretch: float
    slope: float  # dU/dλ
    energy: float
    broken: int
    dissipated: float
    gap: float


class _Machine:
    """Each solve starts from the one before."""

    def __init__(self, solver: Solver, exact: bool) -> None:
        self._damage = Damage(solver)
        if self._damage.has_parted():
            raise ValueError(
                "network: it cannot be pulled, since no path joins its grips or winds through its box along the "
                "loading. It is in two pieces, or has no grips; Strip(network) finds some."
            )
        self._solver = solver
        self._exact = exact
        self._broken_at = np.full(len(solver.network.chains), -1)
        self._parted_at: int | None = None
        self._known: dict[float, _Step] = {}  # the steps since the last break, which unloading and reloading retrace
        self._reached = 1.0, 1.0  # the least and the greatest stretch so far
        self._coarse_step: tuple[float, float] | None = None  # the first one
        self._most_loaded: State | None = None
        self.steps: list[_Step] = []

    def go_to(self, stretch: float) -> None:
        if self._parted_at is not None:
            self.steps.append(self.steps[-1]._replace(stretch=stretch))
            return
        self._known[stretch] = self._known.get(stretch) or self._solved(stretch)
        self.steps.append(self._known[stretch])

    def _solved(self, stretch: float) -> _Step:
        damage = self._damage
        broken_before = len(damage.broken)
        arriving = damage.proof.note(self._solver.solve(stretch, settle=self._exact, warm=bool(self.steps)))
        state = damage.avalanche(arriving, self._exact)
        slope, energy = state.energy_slope, state.energy
        if len(damage.broken) > broken_before:
            self._known.clear()
            self._broken_at[damage.broken[broken_before:]] = len(self.steps)
            if damage.has_parted():
                self._parted_at = len(self.steps)
                slope = 0.0
                energy -= tube_term(state.network, stretch).energy
        self._note_the_step(arriving, slope)
        dissipated = (self.steps[-1].dissipated if self.steps else 0.0) + arriving.energy - energy
        return _Step(stretch, slope, energy, len(damage.broken), dissipated, state.gap)

    def _note_the_step(self, arriving: State, slope_left: float) -> None:
        least, greatest = self._reached
        start = float(np.clip(arriving.stretch, least, greatest))
        is_coarse = abs(np.log(arriving.stretch / start)) > np.log1p(_COARSE_STEP)
        if is_coarse and abs(slope_left) < (1 - _MUCH_BREAKS) * abs(arriving.energy_slope):
            self._coarse_step = self._coarse_step or (start, arriving.stretch)
        self._reached = min(least, arriving.stretch), max(greatest, arriving.stretch)
        if self._most_loaded is None or arriving.max_stretch > self._most_loaded.max_stretch:
            self._most_loaded = arriving

    def warn_of_what_misleads(self) -> None:
        self._damage.proof.warn_unless_converged()
        if self._most_loaded:
            warn_if_slack(self._most_loaded)
        if self._coarse_step:
            message = (
                "stretch: much breaks in the one step from {:.4g} to {:.4g}, so the peak may lie inside it. `strength` "
                "is then too low, and `work` and `dissipated` too high. Take steps of 3% or less from there on."
            )
            warn_of_assumption(message.format(*self._coarse_step))

    def result(self) -> TensileTest:
        """Of the steps that are finished."""
        count = len(self.steps)
        stretch, slope, energy, broken, dissipated, gap = np.reshape(self.steps, (count, len(_Step._fields))).T
        stress = slope / measures.volume_at_rest(self._solver.network)
        is_finished = (self._broken_at >= 0) & (self._broken_at < count)
        only_compresses = count and stretch.max() <= 1 and stretch.min() < 1
        return TensileTest(
            stretch=stretch,
            nominal_stress=stress,
            energy=energy,
            broken=broken.astype(np.int64),
            dissipated=dissipated,
            gap=gap,
            strength=float(-stress.min() if only_compresses else stress.max()) if count else 0.0,
            # Nothing breaks between two steps, so the work there is the gain in energy before the second one's breaks.
            work=float(energy[-1] + dissipated[-1] - energy[0] - dissipated[0]) if count else 0.0,
            parted=self._parted_at is not None and self._parted_at < count,
            broken_at=np.where(is_finished, self._broken_at, -1),
            place=np.where(is_finished[:, None], self._damage.place, np.nan),
            converged=self._damage.proof.converged,
            network=self._solver.network,
            law=self._solver.law,
        )
