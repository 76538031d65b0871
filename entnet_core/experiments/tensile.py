"""The tensile test: a stress curve to rupture, with cycles on the way."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from entnet_core.experiments import measures
from entnet_core.experiments.damage import break_coordinates
from entnet_core.experiments.path import checked_steps, cycle_ends
from entnet_core.experiments.testing_machine import Step, TestingMachine
from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network
from entnet_core.model.results import NetworkResult, Origin
from entnet_core.model.subjects import law_of, network_of
from entnet_core.samples.sample import Sample
from entnet_core.solver.relaxation import make_solver
from entnet_core.solver.state import load_cells
from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.bars import counting_bar
from entnet_core.support.checks import flag
from entnet_core.support.variables import Variable

_STEP, _EVENT = ("step",), ("event",)


@dataclass(frozen=True, eq=False, repr=False)
class TensileTest(NetworkResult):
    """A stress curve with damage. It is in the network's units: for a recipe, in Pa, J and m.

    Attributes
    ----------
    stretch
        λ at each step.
    nominal_stress
        What one load cell reads over the area at rest, after each step's breaks; 0 once the sample has parted.
    energy
        Stored at each step.
    broken
        How many chains have broken by each step.
    dissipated
        What their removal has taken from the energy, by each step.
    gap
        Of each step's certificate.
    strength
        The largest stress on the way, between the steps too; or in a test that only compresses, the size of the largest
        compressive one. It is NaN if nothing broke. A box has no flaw, so this is far above a specimen's strength.
        `Material.rupture` gives that.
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

    drawn_by = "experiments.tensile_figures:plot_tensile_test"
    variables = {
        "strength": Variable("largest nominal stress, with no flaw", "force / section"),
        "work": Variable("work along the path", "energy"),
        "parted": Variable("whether the sample came apart"),
        "nominal_stress": Variable("nominal stress", "force / section", _STEP),
        "energy": Variable("total energy U", "energy", _STEP),
        "broken": Variable("chains broken so far", over=_STEP),
        "dissipated": Variable("energy lost so far", "energy", _STEP),
        "broken_share": Variable("fraction of a component's chains that has broken", over=("step", "component")),
        "cycle_loss": Variable("energy lost in a cycle", "energy", ("cycle",)),
        "broken_chain": Variable("index of the broken chain", over=_EVENT),
        "broken_at": Variable("step at which it broke", over=_EVENT),
        "break_x": Variable("rest x of the break", "length", _EVENT),
        "break_y": Variable("rest y of the break", "length", _EVENT),
        "break_z": Variable("rest z of the break", "length", _EVENT),
    }

    def _origin(self) -> Origin:
        return Origin.of(self.network, self.law, loading=self.network.loading)

    def _coordinates(self) -> dict[str, Any]:
        return {"stretch": ("step", self.stretch)}

    def _stored(self) -> dict[str, Any]:
        chains = np.argsort(self.broken_at, kind="stable")[np.count_nonzero(self.broken_at < 0) :]
        values = {name: getattr(self, name) for name, variable in self.variables.items() if variable.over != _EVENT}
        return (
            values
            | {"broken_chain": chains, "broken_at": self.broken_at[chains]}
            | break_coordinates(self.place[chains])
        )

    def __repr__(self) -> str:
        return (
            f"<TensileTest: {len(self.stretch)} steps, {(self.broken_at >= 0).sum()} chains broken, "
            f"flawless strength {self.strength:.6g}, {'parted' if self.parted else 'not parted'}>"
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
    law: Law | None,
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
    Wherever chains break it takes steps of 0.4% of its own, so the result does not depend on those that are asked for.
    After Ctrl-C, the steps so far are the KeyboardInterrupt's `test`, which in a notebook is `sys.last_value.test`.

    Parameters
    ----------
    network
        A box or a gripped network; or a lattice or a `Strip`, which stands for its network.
    law
        The chains' force law; with None, the network's own.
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
    >>> test = en.tensile_test(rubber, None, [1, 2, 4, 8])
    >>> test.broken[1].item(), bool(test.broken[3] > 0)
    (0, True)
    """
    stretches = checked_steps(stretch)
    if flag("notch", notch) and not isinstance(network, Sample):
        raise ValueError("notch: only a lattice or a Strip can be notched. Give Strip(network).")
    sample = network_of(network, notch)
    law = law_of(sample, law, breaking=True)
    machine = TestingMachine(make_solver(sample, law, solver, push_back, threads), flag("exact", exact))
    try:
        with counting_bar("tensile test", "steps", progress, len(stretches)) as bar:
            for value in stretches.tolist():
                machine.go_to(value)
                bar.set_postfix_str(f"λ = {value:.3g}, {machine.steps[-1].broken} broken", refresh=False)
                bar.update()
    except KeyboardInterrupt:
        interrupted = Interrupted(f"after {len(machine.steps)} steps. They are in sys.last_value.test")
        interrupted.test = _result(machine)
        raise interrupted from None
    machine.warn_of_what_misleads()
    return _result(machine)


def _result(machine: TestingMachine) -> TensileTest:
    """Of the steps that are finished."""
    count = len(machine.steps)
    stretch, slope, energy, broken, dissipated, gap = np.reshape(machine.steps, (count, len(Step._fields))).T
    volume = measures.volume_at_rest(machine.solver.network) * load_cells(machine.solver.network)
    stress = slope / volume
    is_finished = (machine.broken_at >= 0) & (machine.broken_at < count)
    only_compresses = count and stretch.max() <= 1 and stretch.min() < 1
    peaks = np.append(stress, np.array(machine.peak_slopes) / volume)
    return TensileTest(
        stretch=stretch,
        nominal_stress=stress,
        energy=energy,
        broken=broken.astype(np.int64),
        dissipated=dissipated,
        gap=gap,
        strength=float(-peaks.min() if only_compresses else peaks.max()) if is_finished.any() else np.nan,
        work=float(energy[-1] + dissipated[-1] - energy[0] - dissipated[0]) if count else 0.0,
        parted=machine.parted_at is not None and machine.parted_at < count,
        broken_at=np.where(is_finished, machine.broken_at, -1),
        place=np.where(is_finished[:, None], machine.damage.place, np.nan),
        converged=machine.damage.proof.converged,
        network=machine.solver.network,
        law=machine.solver.law,
    )
