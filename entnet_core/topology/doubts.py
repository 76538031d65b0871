"""What a simulation's bonds leave in doubt. Each check warns, with the name of the file."""

import numpy as np

from entnet_core.model import periodic
from entnet_core.model.connections import Connections
from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.errors import ReadingWarning, warn
from entnet_core.topology.strands import Strands

_LONG = 3  # times the median bond
_LIFT = 0.05  # of the root-mean-square bond


def each_once(bonds: Integers, source: str, ids: Floats | None = None, keep: bool = False) -> Integers:
    """Without the bonds that repeat an earlier one, unless they are to be kept."""
    pairs = np.sort(bonds, axis=1) @ [bonds.max() + 1, 1]
    is_first = np.zeros(len(bonds), bool)
    is_first[np.unique(pairs, return_index=True)[1]] = True
    if is_first.all():
        return bonds
    one, other = bonds[np.argmin(is_first)] if ids is None else ids[bonds[np.argmin(is_first)]]
    outcome = "Each entry is a spring of its own, as in LAMMPS" if keep else "Each counts once"
    message = f"{source}: {(~is_first).sum()} bonds are listed twice, such as that of {one:.0f} and {other:.0f}."
    warn(ReadingWarning(f"{message} {outcome}."), stacklevel=4)
    return bonds if keep else bonds[is_first]


def default_bond_length(strands: Strands, source: str) -> float:
    """The root-mean-square bond."""
    if strands.rms_bond == 0:
        message = f"{source}: every bond joins two atoms at one place, so 1 is taken for `bond_length`. Give it."
        warn(ReadingWarning(message), stacklevel=4)
        return 1.0
    lengths = np.linalg.norm(strands.steps, axis=1)
    is_long = lengths > _LONG * np.median(lengths)
    usual = np.sqrt(np.mean(lengths[~is_long] ** 2))
    if strands.rms_bond > (1 + _LIFT) * usual:
        message = (
            f"{source}: {is_long.sum()} long bonds, of up to {lengths.max():.3g}, lift the default bond length from "
            f"{usual:.3g} to {strands.rms_bond:.3g}. Is the box right? Give `bond_length`."
        )
        warn(ReadingWarning(message), stacklevel=4)
    return strands.rms_bond


def out_of_the_box(positions: Floats, bonds: Integers, box: Floats, source: str) -> tuple[Floats, Integers]:
    """The places of a sample that is not periodic, and which of the bonds it keeps.

    A molecule that was wrapped is made whole. A network that winds through the box is cut at the faces.
    """
    direct = positions[bonds[:, 1]] - positions[bonds[:, 0]]
    images, lengths = periodic.nearest_images(direct, box), np.linalg.norm(direct, axis=1)
    images[lengths <= _LONG * np.median(lengths)] = 0
    pieces = Connections(len(positions), bonds[:, 0], bonds[:, 1], images)
    if not pieces.spanning():
        return positions + pieces.offset @ box, np.arange(len(bonds))
    positions = periodic.wrapped(positions, box)
    crosses = periodic.nearest_images(positions[bonds[:, 1]] - positions[bonds[:, 0]], box).any(axis=1)
    message = f"{source}: {crosses.sum()} bonds cross the faces of the box, and with periodic=False they are cut."
    warn(ReadingWarning(message), stacklevel=4)
    return positions, np.flatnonzero(~crosses)


def check_guessed_bonds(positions: Floats, bonds: Integers, box: Floats | None, source: str) -> None:
    """A dump's molecules were taken for chains in the order of their ids. If they are none, some bonds are long."""
    lengths = np.linalg.norm(periodic.shortest(positions[bonds[:, 1]] - positions[bonds[:, 0]], box), axis=1)
    # Even a Gaussian bond is all but never four times its median.
    if count := np.count_nonzero(lengths > 4 * np.median(lengths)):
        message = (
            f"{source}: each `mol` is taken for a chain in the order of its ids, but that makes {count} bonds of up "
            f"to {lengths.max():.3g}. If the molecules are no such chains, give `topology`."
        )
        warn(ReadingWarning(message), stacklevel=3)
