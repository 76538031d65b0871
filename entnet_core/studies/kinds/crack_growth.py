"""Break after break: resistance curves, and tearing to the end."""

from collections.abc import Callable, Sequence
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, PlainValidator

from entnet_core.experiments.damage import without_chains
from entnet_core.experiments.growth import CrackGrowth, crack_growth, with_force_units
from entnet_core.experiments.proof import Proof
from entnet_core.model.network import Network
from entnet_core.samples.family import Size
from entnet_core.solver.state import State
from entnet_core.studies.case import Case, Values, Witness
from entnet_core.studies.study import Open, SearchingStudy
from entnet_core.support.keys import Count, one_of
from entnet_core.support.sections import checked_as
from entnet_core.support.variables import Variable

_TO_THE_END = ("strength", "work", "parted", "force", "avalanche")


def _count_or_all(value: Any) -> int | str:
    return "all" if value in ("all", None) else checked_as(Count, value, " Give a number of breaks, or `all`.")


class CrackGrowthStudy(SearchingStudy):
    main = "lambda_c"
    drawn_by = "crack:growth_pages"
    breaks_chains = True
    variables = CrackGrowth.variables

    breaks: Annotated[Any, PlainValidator(_count_or_all, json_schema_input_type=Count | Literal["all"])] = Field(
        description="How many chains to break, or `all` to tear the sample to the end."
    )
    geometry: Annotated[str, one_of(("notched", "whole"))] = Field(
        "notched", description="A notched strip; or the sample as it is, in its box or between its own grips."
    )

    def needs(self) -> str:
        return "strip" if self.geometry == "notched" else "network"

    def stored_variables(self) -> dict[str, Variable]:
        left_out = [] if self.breaks == "all" else list(_TO_THE_END)
        left_out += [] if self.geometry == "notched" else ["gamma0"]
        kept = {name: variable for name, variable in self.variables.items() if name not in left_out}
        return with_force_units(kept, self.geometry == "notched") if self.keys.family.is_si else kept

    def inner_axes(self) -> dict[str, Sequence[Any] | Open]:
        return {"event": Open() if self.breaks == "all" else range(self.breaks)}

    def solves(self, stage: str, size: Size) -> float:
        # A crack breaks about as many chains as cross a cut through the sample.
        across = size.nodes ** (2 / 3) if size.thickness else size.nodes**0.5
        return (1.5 * across if self.breaks == "all" else self.breaks) * 0.7 * (self.search_solves() + 0.5)

    def compute(self, stage: str, case: Case) -> tuple[Values, Proof]:
        growth = self._grow(case)
        proof = Proof(growth.gap, growth.converged)
        values = growth._stored(proof)
        return {name: values[name] for name in self.stored_variables()}, proof

    def restore(self, case: Case) -> tuple[Network, float]:
        """At the chosen `event`, or else at the last."""
        stored = case.earlier
        event = case.cell.get("event")
        is_stored = {"event", "broken_chain", "lambda_c"} <= stored.keys()
        if is_stored and np.array_equal(stored["event"], range(stored["event"].size)):
            chains, stretches = (stored[name][np.isfinite(stored[name])] for name in ("broken_chain", "lambda_c"))
        else:
            growth = self._grow(case)  # the chains that broke earlier are not in one event's cell
            chains, stretches = growth.chain, growth.stretch
        event = max(0, len(chains) - 1) if event is None else event
        if event > 0 and event >= len(chains):
            raise ValueError(f"event: the crack stopped after {len(chains)} breaks, before event {event}.")
        network = self.intact_network(case)
        if event == len(chains):
            return network, np.nan
        chain = np.arange(len(network.chains))
        network = network.replace(watched=network.watched | (chain == chains[event]))
        return without_chains(network, ~np.isin(chain, chains[:event])), float(stretches[event])

    def witness(self, case: Case, network: Network, solved: Callable[[float], State]) -> Witness | None:
        return case.witness_of_breaks(self.intact_network(case))

    def intact_network(self, case: Case) -> Network:
        return case.sample().network(notch=True) if self.geometry == "notched" else case.network()

    def _grow(self, case: Case) -> CrackGrowth:
        breaks = None if self.breaks == "all" else self.breaks
        sample = case.sample() if self.geometry == "notched" else case.network()
        return crack_growth(sample, case.law, breaks, progress=False, **self.search_options(case))
