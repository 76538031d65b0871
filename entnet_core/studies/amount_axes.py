"""Axes that are written with a unit, such as [60 g/L, 120 g/L]. A store holds them as numbers, with that unit."""

from typing import Any, NamedTuple

import numpy as np

from entnet_core.studies.study import Study
from entnet_core.support.units import converted, split_quantity


class AmountAxis(NamedTuple):
    name: str
    texts: list[Any]
    numbers: list[float]
    unit: str  # as it was written

    def number(self, value: Any) -> Any:
        return self.numbers[self.texts.index(value)] if isinstance(value, str) and value in self.texts else value

    def written(self, number: float) -> Any:
        return self.texts[int(np.argmin(np.abs(np.array(self.numbers) - number)))]

    @property
    def attributes(self) -> dict[str, str]:
        """`units` are as Pint reads them. The name keeps the laboratory's own."""
        if "%" in self.unit or self.unit.lower() == "phr":
            units = "g/dL" if "".join(self.unit.lower().split()) in ("%w/v", "w/v%", "%t") else "percent"
        else:
            units = self.unit or "1"
        return {"long_name": f"{self.name} ({self.unit or 'volume fraction'})", "units": units}


def amount_axes(study: Study) -> dict[str, AmountAxis]:
    """Those whose values can be put in one unit: that of the first, or else a concentration's volume fraction."""
    found = {}
    for name, texts in study.axes().items():
        if name not in ("concentration", "crosslinker") or not any(isinstance(text, str) for text in texts):
            continue
        amounts = [split_quantity(name, text) if isinstance(text, str) else (text, "") for text in texts]
        unit = amounts[0][1]
        numbers = [size if own == unit else _in_unit(size, own, unit) for size, own in amounts]
        if None in numbers and name == "concentration" and not {"polymer", "crosslinker"} & study.axes().keys():
            families: list[Any] = [study.keys.at({name: text}) for text in texts]
            numbers, unit = [family.recipe().concentration for family in families], ""
        if None not in numbers and len(set(numbers)) == len(numbers):
            found[name] = AmountAxis(name, list(texts), [float(one or 0) for one in numbers], unit)
    return found


def _in_unit(size: float, unit: str, wanted: str) -> float | None:
    unit, wanted = ("g/dL" if one.replace(" ", "") == "%w/v" else one for one in (unit, wanted))
    return converted(size, unit, wanted) if unit and wanted and "%" not in unit + wanted else None
