"""Which columns of a block are the stretch and the force, for each of its specimens."""

import re
from typing import NamedTuple

from entnet_core.formats.numerals import is_number
from entnet_core.formats.tensile.blocks import Block, matches
from entnet_core.formats.tensile.headings import EXTENSIONS, FORCES, Heading
from entnet_core.support.checks import suggestion

NAME_THEM = "Give stretch_column, force_column and stretch_as."


class Pair(NamedTuple):
    stretch: int
    force: int


def column_pairs(
    block: Block, stretch_column: int | str | None, force_column: int | str | None, stretch_as: str | None
) -> list[Pair]:
    """A pair for each specimen that stands side by side with others. There is none if the headings do not tell."""
    extensions = ("extension", "strain", "stretch") if stretch_as == "extension" else EXTENSIONS
    stretches = _asked(block, "stretch_column", stretch_column)
    forces = _asked(block, "force_column", force_column)
    stretches = stretches or _by_role(block, extensions, "stretch_column", forces)
    forces = forces or _by_role(block, FORCES, "force_column", stretches)
    stretches = stretches or [k for k, heading in enumerate(block.headings) if heading.is_distance]
    if width(block) == 2 and len(stretches + forces) == 1:
        other = 1 - (stretches + forces)[0]
        if heading_of(block, other).role is None:
            stretches, forces = stretches or [other], forces or [other]
    if not stretches or not forces:
        return []
    if set(stretches) & set(forces):
        raise ValueError(f"line {block.line}: stretch_column and force_column are the same column.")
    if len(stretches) == len(forces):
        return [Pair(*pair) for pair in zip(stretches, forces, strict=True)]
    if len(forces) == 1:
        return [Pair(_one_of(block, stretches, "stretch_column"), forces[0])]
    if len(stretches) == 1 and len({re.sub(r"\d+", "", block.headings[k].text) for k in forces}) == 1:
        return [Pair(stretches[0], force) for force in forces]
    return [Pair(_one_of(block, stretches, "stretch_column"), _one_of(block, forces, "force_column"))]


def width(block: Block) -> int:
    return max(len(block.headings), len(block.rows[0].cells))


def heading_of(block: Block, column: int) -> Heading:
    if column < len(block.headings) and block.headings[column].text:
        return block.headings[column]
    return Heading("", None, "", False)


def _asked(block: Block, argument: str, column: int | str | None) -> list[int]:
    if column is None:
        return []
    if isinstance(column, str):
        exact = [k for k, heading in enumerate(block.headings) if heading.text == column]
        if found := exact or [k for k, heading in enumerate(block.headings) if matches(heading, column)]:
            return found
        if not column.isdecimal():
            texts = [heading.text for heading in block.headings if heading.text]
            advice = suggestion(column, texts) if texts else "There are none, so give an index from 0."
            raise ValueError(f"line {block.line}: {argument} {column!r} is not among the headings. {advice}")
    if int(column) >= width(block):
        raise ValueError(f"line {block.line}: {argument} is {column}, but the columns are 0 to {width(block) - 1}.")
    return [int(column)]


def _by_role(block: Block, roles: tuple[str, ...], argument: str, taken: list[int]) -> list[int]:
    """The columns of the first of these roles that the block has. An engineering column goes before any true one."""
    filled = {k for row in block.rows[:200] for k, cell in enumerate(row.cells) if is_number(cell)} - set(taken)
    found = [(k, heading) for k, heading in enumerate(block.headings) if heading.role in roles and k in filled]
    for role in roles:
        if columns := [k for k, heading in found if heading.role == role and not heading.is_true]:
            return columns
    if found:
        heading = found[0][1]
        raise ValueError(
            f"line {block.line}: {heading.text!r} is not the nominal {heading.role}, "
            "but a true one, a shear or another measure. Export the engineering one of a tension or a compression; "
            f"or, to take this as it stands, give {argument}."
        )
    return []


def _one_of(block: Block, columns: list[int], argument: str) -> int:
    """Columns that differ only in their units say the same."""
    headings = [block.headings[k] for k in columns]
    names = {re.split(r"[(\[]", heading.text)[0].strip() for heading in headings}
    if len(columns) == 1 or (len(names) == 1 and len({heading.unit for heading in headings} - {""}) == len(columns)):
        return columns[0]
    listed, role = " and ".join(repr(heading.text) for heading in headings), headings[0].role or "extension"
    raise ValueError(f"line {block.line}: {listed} could each be the {role}. Give {argument}.")
