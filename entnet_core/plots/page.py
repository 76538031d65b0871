"""A figure that the workflow draws from a study's store."""

from collections.abc import Callable
from typing import Any, NamedTuple


class Page(NamedTuple):
    """`draw` takes the Dataset and returns a Matplotlib Figure; for a GIF, it takes the path too and writes it.

    A page that is not `in_summary` is drawn only with `figures: all`.
    """

    draw: Callable[..., Any]
    caption: str
    in_summary: bool = True
    endings: tuple[str, ...] = ("png", "pdf")
