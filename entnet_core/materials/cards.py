"""A hyperelastic form as the input of five finite-element programs.

Ogden's terms differ. With λ^α for λ₁^α + λ₂^α + λ₃^α − 3, Abaqus and CalculiX have 2μ/α²·λ^α, Ansys and COMSOL μ/α·λ^α,
and FEBio c/m²·λ^m.
"""

import json
import re
import textwrap
from collections.abc import Iterable
from typing import Any, NamedTuple
from xml.etree import ElementTree

from entnet_core.support.checks import choice, number, shown
from entnet_core.support.units import quantity
from entnet_core.version import __version__

_UNITS = {"Pa": (1.0, "m and N"), "kPa": (1e3, "m and kN"), "MPa": (1e6, "mm and N")}
_BULK_RATIO = 1e4
# CalculiX has no hybrid elements, so a stiffer volume locks a mesh that bends. docs/materials.md has the measurement.
_BULK_RATIO_OF_CALCULIX = 100
_ELEMENTS_OF_CALCULIX = "Use C3D20R or C3D8I. C3D8 and C3D4 are too stiff in bending."
_STIFFEST = 1e10  # CalculiX puts a far softer default in place of a D under 1e-10
_NO_TERM = 1e30  # so a higher term of the volume's energy, which goes as 1/D, is left out in this way

# FEBio's source, from 4.4 to 4.11, does not give these the stress that its manual does.
_NOT_IN_FEBIO = {
    "yeoh": "leaves the factors 2 and 3 out of the derivative of Yeoh's form",
    "arruda_boyce": "computes a stiffer series for Arruda and Boyce's form than its manual has",
}


class Form(NamedTuple):
    """What a card needs of a `Hyperelastic`."""

    model: str
    coefficients: dict[str, float]
    error: float
    measured_error: float | None
    up_to: float
    shear_modulus: float
    is_si: bool
    recipe_keys: dict[str, Any] | None


class _Title(NamedTuple):
    """What each program calls a model."""

    abaqus: str
    ansys: str  # after the number of its terms
    comsol: str
    febio: str


_TITLES = {
    "neo_hooke": _Title("NEO HOOKE", ",NEO", "Neo-Hookean", "Mooney-Rivlin"),  # FEBio's own is a compressible one
    "mooney_rivlin": _Title("MOONEY-RIVLIN", "2,MOONEY", "Mooney-Rivlin, two parameters", "Mooney-Rivlin"),
    "yeoh": _Title("YEOH", "3,YEOH", "Yeoh", "Yeoh"),
    "arruda_boyce": _Title("ARRUDA-BOYCE", ",BOYCE", "Arruda-Boyce", "Arruda-Boyce"),
    "ogden": _Title("OGDEN, N=3", "3,OGDEN", "Ogden", "Ogden"),
}


class _Card(NamedTuple):
    """With all moduli in its unit."""

    model: str
    values: dict[str, float]
    bulk: float
    name: str
    unit: str
    remarks: list[str]

    @property
    def identifier(self) -> str:
        """The name, in the signs that every program takes."""
        plain = re.sub(r"[^A-Za-z0-9_-]+", "_", self.name).strip("_")
        return (plain if plain[:1].isalpha() else f"M_{plain}")[:80]

    @property
    def title(self) -> _Title:
        return _TITLES[self.model]

    @property
    def classical_values(self) -> dict[str, float]:
        """As in Ansys and COMSOL: a neo-Hookean solid by its shear modulus, and Ogden's terms as he wrote them."""
        given = self.values
        if self.model == "ogden":
            return given | {f"mu{k}": 2 * given[f"mu{k}"] / given[f"alpha{k}"] for k in (1, 2, 3)}
        return {"mu": 2 * given["C10"]} if self.model == "neo_hooke" else given

    def compliances(self, no_term: float) -> list[float]:
        """D = 2/K, and what stands for each higher term of the volume's energy that the model has."""
        return [2 / self.bulk, *[no_term] * (2 if self.model in ("yeoh", "ogden") else 0)]

    def comments(self, sign: str) -> list[str]:
        return [f"{sign} {line}" for line in (f"Material: {self.name[:100]}", *self.remarks)]


def write_card(form: Form, program: Any, name: Any, unit: str, bulk_modulus: float | str | None) -> str:
    write = _PROGRAMS[choice("program", program.lower() if isinstance(program, str) else program, _PROGRAMS)]
    size, system = _UNITS[choice("unit", unit, _UNITS)]
    if not form.is_si and unit != "Pa":
        raise ValueError("unit: this material's network is not in SI units, so its card has the network's own.")
    if not isinstance(name, str) or not name.strip():
        raise ValueError(f"name: {shown(name)} is empty, or is not text.")
    bulk = min((_BULK_RATIO_OF_CALCULIX if write is _calculix else _BULK_RATIO) * form.shear_modulus, _STIFFEST)
    if bulk_modulus is not None:
        bulk = number("bulk_modulus", quantity("bulk_modulus", bulk_modulus, "Pa", "2 GPa"), above=form.shear_modulus)
    units = f"Stress in {unit}, for a model in {system}." if form.is_si else "Stress in the network's own units."
    remarks = [
        *_origin_and_errors(form),
        units,
        f"Nearly incompressible, with a bulk modulus of {bulk / size:.4g}.",
        _ELEMENTS_OF_CALCULIX if write is _calculix else "Use hybrid or mixed elements.",
    ]
    values = {key: value / (size if key.startswith(("C", "mu")) else 1) for key, value in form.coefficients.items()}
    one_line = "".join(sign if sign.isprintable() else " " for sign in name)
    card = _Card(form.model, values, bulk / size, one_line, unit if form.is_si else "", remarks)
    return "\n".join(write(card)) + "\n"


def _origin_and_errors(form: Form) -> list[str]:
    remarks = [f"From entnet {__version__}: {form.model}, up to a stretch of {form.up_to:g}."]
    remarks.append(f"It is within {form.error:.2%} of the stress of entnet's material.")
    if form.measured_error is None:
        remarks.append("That material is a prediction, and was fitted to no measurement.")
    else:
        remarks.append(f"It misses the measurement by {form.measured_error:.1%}, as a root mean square.")
    if form.recipe_keys:
        remarks += textwrap.wrap(
            "Recipe: " + re.sub(r'["$%]|-{2,}', "", json.dumps(form.recipe_keys).replace("%", " pct "))[1:-1], 100
        )
    return remarks


def _rows(values: list[float], length: int) -> list[str]:
    return [", ".join(f"{value:.9e}" for value in values[k : k + length]) for k in range(0, len(values), length)]


def _abaqus(card: _Card, no_term: float = 0.0) -> list[str]:
    data = _rows([*card.values.values(), *card.compliances(no_term)], 8)
    return [*card.comments("**"), f"*MATERIAL, NAME={card.identifier}", f"*HYPERELASTIC, {card.title.abaqus}", *data]


def _calculix(card: _Card) -> list[str]:
    if card.bulk > 2 * _STIFFEST:
        raise ValueError("bulk_modulus: CalculiX would ignore so large a number. Give unit='MPa'.")
    return _abaqus(card, _NO_TERM)


def _ansys(card: _Card) -> list[str]:
    rows = _rows([*card.classical_values.values(), *card.compliances(0.0)], 6)
    data = [f"TBDATA,{1 + 6 * k},{row.replace(' ', '')}" for k, row in enumerate(rows)]
    # In APDL a $ starts another command, and text between two % is replaced.
    comments = card._replace(name=re.sub("[$%]", " ", card.name)).comments("!")
    return [*comments, f"TB,HYPER,1,1,{card.title.ansys}", *data]


def _comsol(card: _Card) -> list[str]:
    """A file for Parameters > Load from File. Its names are those of the Hyperelastic Material node's fields."""
    title, values = card.title.comsol, card.classical_values
    if card.model == "arruda_boyce":
        values = {"mu0": values["mu"], "Nseg": values["lambda_m"] ** 2}
    elif card.model == "yeoh":
        values = _numbered("c", values.values())
    lines = [*card.comments("%"), f"% Choose {title}, nearly incompressible, with a quadratic volumetric energy."]
    for key, value in (values | {"kappa": card.bulk}).items():
        unit = f"[{card.unit}]" if card.unit and not key.startswith(("alpha", "Nseg")) else ""
        lines.append(f'{key} {value:.9e}{unit} "{title}: {"bulk modulus" if key == "kappa" else key}"')
    return lines


def _febio(card: _Card) -> list[str]:
    """An element for the file's <Material> section, in the uncoupled forms. FEBio reads UTF-8, but no entities."""
    given = list(card.values.values())
    if card.model in _NOT_IN_FEBIO:
        raise ValueError(f"program: FEBio {_NOT_IN_FEBIO[card.model]}, so it would not give our stress. Take ogden.")
    if card.model == "ogden":
        values = _numbered("c", (2 * mu for mu in given[::2])) | _numbered("m", given[1::2])
    else:
        values = {"c1": 0.0, "c2": 0.0} | _numbered("c", given)
    material = ElementTree.Element(
        "material", id="1", name=re.sub(r"[&<>]", " ", card.name.replace('"', "'")), type=card.title.febio
    )
    material.extend(ElementTree.Comment(f" {remark} ") for remark in card.remarks)
    for key, value in (values | {"k": card.bulk}).items():
        ElementTree.SubElement(material, key).text = f"{value:.9e}"
    ElementTree.indent(material)
    return [ElementTree.tostring(material, encoding="unicode")]


def _numbered(letter: str, values: Iterable[float]) -> dict[str, float]:
    return {f"{letter}{k}": value for k, value in enumerate(values, 1)}


_PROGRAMS = {"abaqus": _abaqus, "calculix": _calculix, "ansys": _ansys, "comsol": _comsol, "febio": _febio}
