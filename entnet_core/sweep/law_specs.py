"""Laws as a configuration describes them."""

from pathlib import Path
from typing import Any, ClassVar

from entnet_core.model.laws.base import Law
from entnet_core.model.laws.langevin import LangevinLaw
from entnet_core.model.laws.power import LinearLaw, PowerLaw
from entnet_core.model.laws.tabulated import TabulatedLaw
from entnet_core.sweep.fields import Number, Positive, Section
from entnet_core.sweep.inputs import find_file


class LawSpec(Section):
    law: ClassVar[Any]
    kind: str

    def content(self, beside: Path | None) -> dict[str, Any]:
        """All that decides the law, with no reference to a file: its kind and its class's arguments."""
        return self.model_dump()


class LinearSpec(LawSpec):
    law: ClassVar[Any] = LinearLaw
    break_stretch: Number = 5.0


class LangevinSpec(LinearSpec):
    law = LangevinLaw
    beta: Number = 0.7


class PowerSpec(LinearSpec):
    law = PowerLaw
    exponent: Number


class TableSpec(LawSpec):
    law = TabulatedLaw
    file: str
    gauge_length: Positive | None = None

    def content(self, beside: Path | None) -> dict[str, Any]:
        law = TabulatedLaw.from_file(find_file(self.file, beside), self.gauge_length)
        return {"kind": self.kind, "stretch": law.measured_stretch.tolist(), "force": law.measured_force.tolist()}


LAW_KINDS: dict[str, type[LawSpec]] = {
    "linear": LinearSpec,
    "langevin": LangevinSpec,
    "power": PowerSpec,
    "table": TableSpec,
}
BUILT_IN: dict[str, LawSpec] = {"linear": LinearSpec(kind="linear"), "nonlinear": LangevinSpec(kind="langevin")}


def build_law(content: dict[str, Any]) -> Law:
    arguments = dict(content)
    return LAW_KINDS[arguments.pop("kind")].law(**arguments)
