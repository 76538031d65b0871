"""What a comparison is, and what it gives."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from matplotlib.figure import Figure


class Check(NamedTuple):
    """A relative error, its guard against regression if it has one, and the best that others are known to reach."""

    what: str
    error: float
    tolerance: float | None = None
    best_known: str = ""

    @property
    def fails(self) -> bool:
        return self.tolerance is not None and not abs(self.error) <= self.tolerance


class Outcome(NamedTuple):
    checks: list[Check]
    remarks: str = ""
    figure: Figure | None = None


class Case(NamedTuple):
    """`run` takes the paths of the `files`. Those are not ours to hand out, so `published` says where they are."""

    name: str
    title: str
    source: str
    run: Callable[..., Outcome]
    files: tuple[str, ...] = ()
    published: str = ""

    def paths(self, folders: list[Path]) -> list[Path] | None:
        """None unless every file is in one of the folders."""
        found = [[folder / name for folder in folders if (folder / name).is_file()] for name in self.files]
        return [paths[0] for paths in found] if all(found) else None


class Skipped(Exception):
    """A case cannot run here, for this reason."""
