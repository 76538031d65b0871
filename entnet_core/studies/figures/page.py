"""A figure that the workflow draws from a study's store."""

from collections.abc import Callable
from typing import Any, NamedTuple


class Page(NamedTuple):
    """A figure that the workflow draws from a study's store.

    Parameters
    ----------
    draw
        Takes the Dataset and returns a Matplotlib Figure. For a GIF, it takes the path too and writes it.
    caption
        For the report.
    in_summary
        If false, it is drawn only with `figures: all`.
    endings
        Of the files to write.
    """

    draw: Callable[..., Any]
    caption: str
    in_summary: bool = True
    endings: tuple[str, ...] = ("png", "pdf")
