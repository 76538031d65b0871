"""One sample of a study: as a worker gets it, or as a store holds it."""

from typing import Any, NamedTuple

import numpy as np

from entnet_core.experiments.damage import distance_from_chains
from entnet_core.model.laws.base import Law
from entnet_core.model.network import Network
from entnet_core.samples.family import Family
from entnet_core.samples.sample import Sample
from entnet_core.studies.sample_keys import Cell
from entnet_core.support.arrays import Integers

Values = dict[str, Any]


class Witness(NamedTuple):
    """One number, from a sample that was built again and from its store."""

    found: float
    stored: float


class Case(NamedTuple):
    """One sample, as a worker gets it.

    Attributes
    ----------
    cell
        Its value on each axis of the study, by name.
    law
        Its force law.
    family
        Its family's keys, which build it.
    earlier
        What the stage before gave, by name.
    threads
        That it may use.
    """

    cell: Cell
    law: Law
    family: Family
    earlier: Values  # what the stage before gave
    threads: int = 1

    def sample(self) -> Sample:
        """Between grips, and ready for a notch."""
        return self.family.sample(self.cell.get("seed", 0))

    def network(self) -> Network:
        """In its box, or between its own grips."""
        return self.family.whole(self.cell.get("seed", 0))

    def steps_of_breaking(self, network: Network) -> Integers:
        """For each chain of a stored sample's intact network, the step at which it broke, or −1."""
        stored = self.earlier
        if not {"broken_chain", "broken_at"} <= stored.keys() or np.ndim(stored["event"]) == 0:
            raise ValueError("dataset: it needs `broken_chain` and `broken_at` with all of their events.")
        chains, steps = (stored[name][np.isfinite(stored[name])] for name in ("broken_chain", "broken_at"))
        broken_at = np.full(len(network.chains), -1)
        broken_at[chains.astype(int)] = steps
        return broken_at

    def along_stretch(self, name: str) -> tuple[float, float] | None:
        """The largest stretch at which a stored variable has a value, and that value."""
        if not {name, "stretch"} <= self.earlier.keys():
            return None
        points = zip(np.ravel(self.earlier["stretch"]).tolist(), np.ravel(self.earlier[name]).tolist(), strict=False)
        return max((point for point in points if np.isfinite(point[1])), default=None)

    def witness_of_breaks(self, network: Network) -> Witness | None:
        """Whether the stored breaks lie on their chains in this intact network."""
        stored = self.earlier
        if not {"broken_chain", "break_x", "break_y"} <= stored.keys():
            return None
        if not (is_break := np.isfinite(np.ravel(stored["broken_chain"]))).any():
            return None
        axes = [name for name in ("break_x", "break_y", "break_z")[: network.positions.shape[1]] if name in stored]
        places = np.column_stack([np.ravel(stored[name])[is_break] for name in axes])
        return Witness(
            1 + distance_from_chains(network, np.ravel(stored["broken_chain"])[is_break].astype(int), places), 1
        )
