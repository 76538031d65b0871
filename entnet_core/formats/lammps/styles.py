"""Which columns of the section Atoms hold what. The styles are those in LAMMPS's manual of `read_data`."""

from itertools import islice
from typing import NamedTuple

from entnet_core.formats.lammps.sections import Section, is_finite, is_label
from entnet_core.support.checks import choice


class Layout(NamedTuple):
    """Columns count from 0, which holds the id. Three image flags may follow the last."""

    type: int
    x: int  # y and z come next
    width: int | None  # None where the input script decides it


STYLES = {
    **dict.fromkeys(("angle", "bond", "molecular"), Layout(2, 3, 6)),
    **dict.fromkeys(("full", "amoeba"), Layout(2, 4, 7)),
    **dict.fromkeys(("bpm/sphere", "line", "tri"), Layout(2, 5, 8)),
    **dict.fromkeys(("hybrid", "tdpd"), Layout(1, 2, None)),
    **dict.fromkeys(("atomic", "apip", "oxdna"), Layout(1, 2, 5)),
    **dict.fromkeys(("charge", "dpd", "mdpd"), Layout(1, 3, 6)),
    **dict.fromkeys(("body", "edpd", "ellipsoid", "peri", "rheo", "sphere"), Layout(1, 4, 7)),
    **dict.fromkeys(("electron", "rheo/thermal", "sph", "template"), Layout(1, 5, 8)),
    "dielectric": Layout(2, 4, 15),
    "dipole": Layout(1, 3, 9),
    "smd": Layout(1, 10, 13),
    "spin": Layout(1, 2, 9),
    "wavepacket": Layout(1, 8, 11),
}
_DIELECTRIC_WITH_NO_MOLECULE = Layout(1, 3, 14)
# What a file with bonds can be, if it does not say. A hybrid can look like anything, so it comes last.
_WITH_BONDS = ("molecular", "full", "bpm/sphere", "dielectric", "hybrid")
_PROBED_ROWS = 1000


def layout_of(atoms: Section, style: str | None, types: float | None) -> Layout:
    """By the `style` that the user gives, or the comment on the heading, or else the columns. Its width is known."""
    rows = [words for _, words in islice(atoms.rows(), _PROBED_ROWS)]
    named = _style_in(atoms.comment) if style is None else choice("style", _style_in(str(style)) or style, STYLES)
    named = named or next((name for name in _WITH_BONDS if _fits(STYLES[name], rows, types)), None)
    # A file with one bad row is told that row.
    named = named or next((name for name in _WITH_BONDS if _fits(STYLES[name], rows[:1], None)), None)
    if named is None:
        row = " ".join(rows[0])[:60]
        raise atoms.fault(0, f"the file names no atom style, and {row!r} fits none that has bonds. Give `style`.")
    if named == "dielectric" and len(rows[0]) in (14, 17):
        return _DIELECTRIC_WITH_NO_MOLECULE
    return STYLES[named]._replace(width=STYLES[named].width or max(5, min(map(len, rows[:3]))))


def _style_in(text: str) -> str | None:
    """Such as "hybrid molecular charge", or "full/kk" with the suffix of an accelerator."""
    word = next(iter(text.lower().split()), "")
    return next((name for name in (word, word.rpartition("/")[0], word.partition("/")[0]) if name in STYLES), None)


def _fits(layout: Layout, rows: list[list[str]], types: float | None) -> bool:
    """Whether each row has a type where the layout has one, and whole numbers for its molecule and its flags."""
    for words in rows:
        if layout.width is None:
            has_shape = any(map(_is_whole, words[5:]))
        else:
            whole_numbers = [*words[1:2], *words[layout.width :]]
            has_shape = len(words) in (layout.width, layout.width + 3) and all(map(_is_whole, whole_numbers))
        if not has_shape:
            return False
        kind = words[layout.type]
        if not (is_label(kind) or (_is_whole(kind) and 1 <= float(kind) <= (types or float(kind)))):
            return False
    return True


def _is_whole(word: str) -> bool:
    return is_finite(word) and float(word).is_integer()
