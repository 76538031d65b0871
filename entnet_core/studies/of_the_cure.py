"""What a study of whole boxes stores of their cure and their swelling."""

from typing import Any

from entnet_core.model.composition import Composition
from entnet_core.model.network import Network
from entnet_core.plans.study import Case, Study, Values
from entnet_core.plans.variables import Variable

_COMPOSITION = {
    "conversion": Variable("conversion that was reached"),
    "sol_fraction": Variable("sol fraction"),
    "dangling_fraction": Variable("fraction of the mass that dangles"),
    "loop_fraction": Variable("fraction of the strands that are loops"),
}
_SWELLING = {"swelling_ratio": Variable("volume at equilibrium over that when cured")}


def variables(study: Study) -> dict[str, Variable]:
    if not study.keys.family.is_cured:
        return {}
    composition = {_name_of(study, name): one for name, one in _COMPOSITION.items()}
    return composition | (_SWELLING if "solvent" in study.keys.values else {})


def values(study: Study, case: Case, network: Network) -> Values:
    family: Any = case.family
    found = composition_values(study, network.composition)
    if "solvent" not in study.keys.values:
        return found
    return found | {"swelling_ratio": family.network(case.cell["seed"]).volume_fraction / network.volume_fraction}


def composition_values(study: Study, composition: Composition | None) -> Values:
    return {_name_of(study, name): value for name, value in composition._asdict().items()} if composition else {}


def _name_of(study: Study, name: str) -> str:
    """A result cannot have the name of a key that asked for it."""
    return f"reached_{name}" if name in study.keys.values else name
