"""What the studies of whole periodic boxes have in common: they store how a recipe cured and swelled."""

from typing import Any

from entnet_core.model.composition import Composition
from entnet_core.studies.case import Case, Values
from entnet_core.studies.study import Study
from entnet_core.support.variables import Variable

_COMPOSITION = {
    "conversion": Variable("conversion that was reached"),
    "sol_fraction": Variable("sol fraction"),
    "dangling_fraction": Variable("fraction of the mass that dangles"),
    "loop_fraction": Variable("fraction of the strands that are loops"),
}
_SWELLING = {"swelling_ratio": Variable("volume at equilibrium over that when cured")}


class BoxStudy(Study):
    def needs(self) -> str:
        return "box"

    def stored_variables(self) -> dict[str, Variable]:
        of_the_cure = self._renamed(_COMPOSITION) if self.keys.family.is_cured else {}
        return self.variables | of_the_cure | (_SWELLING if "solvent" in self.keys.values else {})

    def of_a_liquid(self, composition: Composition) -> Values:
        return super().of_a_liquid(composition) | self._renamed(composition._asdict())

    def of_the_cure(self, case: Case, composition: Composition | None) -> Values:
        """Of the network that this case has just built."""
        family: Any = case.family
        values = self._renamed(composition._asdict()) if composition else {}
        return values | ({"swelling_ratio": family._swelled_by} if "solvent" in self.keys.values else {})

    def _renamed(self, results: dict[str, Any]) -> dict[str, Any]:
        """A result cannot have the name of a key that asked for it."""
        return {f"reached_{name}" if name in self.keys.values else name: one for name, one in results.items()}
