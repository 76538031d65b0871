"""A hyperelastic form as the input of five finite-element programs.

Ogden's terms differ. With λ^α for λ₁^α + λ₂^α + λ₃^α − 3, Abaqus and CalculiX have 2μ/α²·λ^α, Ansys and COMSOL μ/α·λ^α,
and FEBio c/m²·λ^m.
"""

import re
from typing import TYPE_CHECKING, Any, NamedTuple
from xml.etree import ElementTree

from entnet_core.support.checks import choice, number, shown
from entnet_core.support.units import quantity

if TYPE_CHECKING:
    from entnet_core.materials.hyperelastic import Hyperelastic

_UNITS = {"Pa": (1.0, "m and N"), "kPa": (1e3, "m and kN"), "MPa": (1e6, "mm and N")}
_BULK_RATIO = 1e4
_STIFFEST = 1e10  # CalculiX puts a far softer default in place of a D under 1e-10
_NO_TERM = 1e30  # so a higher term of the volume's energy, which goes as 1/D, is left out in this way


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
    def ogden_terms(self) -> list[tuple[float, float]]:
        return [(self.values[f"mu{k}"], self.values[f"alpha{k}"]) for k in (1, 2, 3)]

    @property
    def volume_terms(self) -> int:
        return 3 if self.model in ("yeoh", "ogden") else 1

    def comments(self, sign: str) -> list[str]:
        return [f"{sign} {line}" for line in (f"Material: {self.name[:100]}", *self.remarks)]


def write_card(form: "Hyperelastic", program: Any, name: Any, unit: str, bulk_modulus: float | str | None) -> str:
    write = _PROGRAMS[choice("program", program.lower() if isinstance(program, str) else program, _PROGRAMS)]
    size, system = _UNITS[choice("unit", unit, _UNITS)]
    if not form.is_si and unit != "Pa":
        raise ValueError("unit: this material's network is not in SI units, so its card has the network's own.")
    if not isinstance(name, str) or not name.strip():
        raise ValueError(f"name: {shown(name)} is empty, or is not text.")
    bulk = min(_BULK_RATIO * form.shear_modulus, _STIFFEST)
    if bulk_modulus is not None:
        bulk = number("bulk_modulus", quantity("bulk_modulus", bulk_modulus, "Pa", "2 GPa"), above=form.shear_modulus)
    units = f"Stress in {unit}, for a model in {system}." if form.is_si else "Stress in the network's own units."
    remarks = [
        f"From entnet: {form.model}, within {form.error:.2%} of its stress up to a stretch of {form.up_to:g}.",
        units,
        f"Nearly incompressible, with a bulk modulus of {bulk / size:.4g}. Use hybrid or mixed elements.",
    ]
    values = {key: value / (size if key.startswith(("C", "mu")) else 1) for key, value in form.coefficients.items()}
    one_line = "".join(sign if sign.isprintable() else " " for sign in name)
    return (
        "\n".join(write(_Card(form.model, values, bulk / size, one_line, unit if form.is_si else "", remarks))) + "\n"
    )


def _rows(values: list[float], length: int) -> list[str]:
    return [", ".join(f"{value:.9e}" for value in values[k : k + length]) for k in range(0, len(values), length)]


def _abaqus(card: _Card, no_term: float = 0.0) -> list[str]:
    option = {
        "neo_hooke": "NEO HOOKE",
        "mooney_rivlin": "MOONEY-RIVLIN",
        "yeoh": "YEOH",
        "arruda_boyce": "ARRUDA-BOYCE",
        "ogden": "OGDEN, N=3",
    }[card.model]
    values = [*card.values.values(), 2 / card.bulk, *[no_term] * (card.volume_terms - 1)]
    return [*card.comments("**"), f"*MATERIAL, NAME={card.identifier}", f"*HYPERELASTIC, {option}", *_rows(values, 8)]


def _calculix(card: _Card) -> list[str]:
    if card.bulk > 2 * _STIFFEST:
        raise ValueError("bulk_modulus: CalculiX would ignore so large a number. Give unit='MPa'.")
    return _abaqus(card, _NO_TERM)


def _ansys(card: _Card) -> list[str]:
    count, option = {
        "neo_hooke": ("", "NEO"),
        "mooney_rivlin": ("2", "MOONEY"),
        "yeoh": ("3", "YEOH"),
        "arruda_boyce": ("", "BOYCE"),
        "ogden": ("3", "OGDEN"),
    }[card.model]
    values = list(card.values.values())
    if card.model == "neo_hooke":
        values = [2 * card.values["C10"]]
    elif card.model == "ogden":
        values = [value for mu, alpha in card.ogden_terms for value in (2 * mu / alpha, alpha)]
    rows = _rows([*values, 2 / card.bulk, *[0.0] * (card.volume_terms - 1)], 6)
    data = [f"TBDATA,{1 + 6 * k},{row.replace(' ', '')}" for k, row in enumerate(rows)]
    # In APDL a $ starts another command, and text between two % is replaced.
    comments = card._replace(name=re.sub("[$%]", " ", card.name)).comments("!")
    return [*comments, f"TB,HYPER,1,1,{count},{option}", *data]


def _comsol(card: _Card) -> list[str]:
    """A file for Parameters > Load from File. Its names are those of the Hyperelastic Material node's fields."""
    given = card.values
    if card.model == "ogden":
        terms = ({f"mu{k}": 2 * mu / alpha, f"alpha{k}": alpha} for k, (mu, alpha) in enumerate(card.ogden_terms, 1))
        title, values = "Ogden", {key: value for term in terms for key, value in term.items()}
    elif card.model == "arruda_boyce":
        title, values = "Arruda-Boyce", {"mu0": given["mu"], "Nseg": given["lambda_m"] ** 2}
    elif card.model == "yeoh":
        title, values = "Yeoh", {f"c{k}": given[f"C{k}0"] for k in (1, 2, 3)}
    elif card.model == "neo_hooke":
        title, values = "Neo-Hookean", {"mu": 2 * given["C10"]}
    else:
        title, values = "Mooney-Rivlin, two parameters", given
    lines = [*card.comments("%"), f"% Choose {title}, nearly incompressible."]
    for key, value in (values | {"kappa": card.bulk}).items():
        unit = f"[{card.unit}]" if card.unit and not key.startswith(("alpha", "Nseg")) else ""
        lines.append(f'{key} {value:.9e}{unit} "{title}: {"bulk modulus" if key == "kappa" else key}"')
    return lines


def _febio(card: _Card) -> list[str]:
    """An element for the file's <Material> section, in the uncoupled forms."""
    given = card.values
    if card.model == "ogden":
        terms = ({f"c{k}": 2 * mu, f"m{k}": alpha} for k, (mu, alpha) in enumerate(card.ogden_terms, 1))
        kind, values = "Ogden", {key: value for term in terms for key, value in term.items()}
    elif card.model == "arruda_boyce":
        kind, values = "Arruda-Boyce", {"mu": given["mu"], "N": given["lambda_m"] ** 2}
    elif card.model == "yeoh":
        kind, values = "Yeoh", {f"c{k}": given[f"C{k}0"] for k in (1, 2, 3)}
    else:  # FEBio's own neo-Hookean is a compressible one
        kind, values = "Mooney-Rivlin", {"c1": given["C10"], "c2": given.get("C01", 0.0)}
    material = ElementTree.Element("material", id="1", name=card.name, type=kind)
    material.extend(ElementTree.Comment(f" {remark} ") for remark in card.remarks)
    for key, value in (values | {"k": card.bulk}).items():
        ElementTree.SubElement(material, key).text = f"{value:.9e}"
    ElementTree.indent(material)
    return [ElementTree.tostring(material, encoding="us-ascii").decode()]


_PROGRAMS = {"abaqus": _abaqus, "calculix": _calculix, "ansys": _ansys, "comsol": _comsol, "febio": _febio}
