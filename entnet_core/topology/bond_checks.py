"""What a simulation's bonds leave in doubt. Each check warns or refuses, with the name of the file."""

import numpy as np

from entnet_core.model import periodic
from entnet_core.model.connections import Connections
from entnet_core.support.arrays import Floats, Integers
from entnet_core.support.errors import warn_of_reading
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
    warn_of_reading(f"{message} {outcome}.")
    return bonds if keep else bonds[is_first]


def default_bond_length(strands: Strands, source: str) -> float:
    """The root-mean-square bond."""
    if strands.rms_bond == 0:
        raise ValueError(
            f"{source}: every bond joins two atoms at one place, so they have no length. Give `bond_length`."
        )
    lengths = np.linalg.norm(strands.steps, axis=1)
    is_long = lengths > _LONG * np.median(lengths)
    usual = np.sqrt(np.mean(lengths[~is_long] ** 2))
    if strands.rms_bond > (1 + _LIFT) * usual:
        raise ValueError(
            f"{source}: {is_long.sum()} long bonds, of up to {lengths.max():.3g}, would lift the bond length from "
            f"{usual:.3g} to {strands.rms_bond:.3g}. Is the box right? Give `bond_length`."
        )
    return strands.rms_bond


def out_of_the_box(positions: Floats, bonds: Integers, box: Floats, source: str) -> tuple[Floats, Integers]:
    """The places of a sample that is not periodic, and which of the bonds it keeps.

    A molecule that was wrapped is made whole. A network that winds through the box is cut at the faces.
    """
    direct = positions[bonds[:, 1]] - positions[bonds[:, 0]]
    images = periodic.nearest_images(direct, box)
    lengths = np.linalg.norm(direct, axis=1)
    images[lengths <= _LONG * np.median(lengths)] = 0
    pieces = Connections(len(positions), bonds[:, 0], bonds[:, 1], images)
    if not pieces.spanning():
        return positions + pieces.offset @ box, np.arange(len(bonds))
    positions = periodic.wrapped(positions, box)
    crosses = periodic.nearest_images(positions[bonds[:, 1]] - positions[bonds[:, 0]], box).any(axis=1)
    message = f"{source}: {crosses.sum()} bonds cross the faces of the box, and with periodic=False they are cut."
    warn_of_reading(message)
    return positions, np.flatnonzero(~crosses)


def warn_of_long_bonds(positions: Floats, bonds: Integers, box: Floats | None, source: str, guessed: bool) -> None:
    """A bond that is far longer than the rest is none, but it would thread its strand through others."""
    lengths = np.linalg.norm(periodic.shortest(positions[bonds[:, 1]] - positions[bonds[:, 0]], box), axis=1)
    usual = np.median(lengths)
    # Bonds that vary as a Gaussian one does reach three times their median, but all but never four.
    longest = np.clip(usual + 12 * np.median(np.abs(lengths - usual)), _LONG * usual, 4 * usual)
    if not usual or not (count := np.count_nonzero(lengths > longest)):
        return
    if guessed:
        cause = "Each `mol` is taken for a chain in the order of its ids. If it is none, give `topology`."
    elif box is None:
        cause = "There is no box. If the places are wrapped into one, give it."
    else:
        cause = "Have they broken since the bonds were listed? Is the box wrong, or the file cut short?"
    message = f"{source}: {count} bonds are too long, up to {lengths.max():.3g} where most are {usual:.3g}. {cause}"
    warn_of_reading(message)
