"""Errors that reach the user as one message with no traceback, and warnings of doubtful input."""

import inspect
import sys
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import takewhile


class UserError(ValueError):
    """Something that the user can mend: the configuration, the cluster, the disk."""


class ImpossibleError(ValueError):
    """A sample that cannot be. In a sweep it is NaN, with this cause, and the other samples go on."""


class ReadingWarning(UserWarning):
    """A file could be read, but something in it is unclear. The message says what would settle it."""


class AssumptionWarning(UserWarning):
    """A network departs from the model's assumptions. It is solved all the same."""


class ConvergenceWarning(RuntimeWarning):
    """A solve missed its tolerance."""


_gathered: ContextVar[list[Warning] | None] = ContextVar("gathered_warnings", default=None)


def warn(warning: Warning) -> None:
    """Give a warning at the line that called into entnet, unless this thread is gathering them."""
    if (gathered := _gathered.get()) is not None:
        gathered.append(warning)
        return
    callers = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(inspect.currentframe()))
    warnings.warn(warning, stacklevel=1 + len(list(takewhile(_is_on_the_way, callers))))


def warn_of_assumption(message: str) -> None:
    warn(AssumptionWarning(message))


def warn_of_reading(message: str) -> None:
    warn(ReadingWarning(message))


def _is_on_the_way(module: str | None) -> bool:
    """A Snakefile's code has None for its module, and Python drops a warning that is given there."""
    return module is None or module.partition(".")[0] in ("entnet_core", "pydantic", "contextlib", "functools")


@contextmanager
def gathered_warnings() -> Iterator[list[Warning]]:
    """Our own warnings in this thread go to a list. `warnings.catch_warnings` would silence every other thread too."""
    gathered: list[Warning] = []
    token = _gathered.set(gathered)
    try:
        yield gathered
    finally:
        _gathered.reset(token)


@contextmanager
def errors_after(place: str, kind: type[ValueError] = ValueError) -> Iterator[None]:
    """A ValueError in the block becomes one of this `kind`, whose message begins with the `place` of the fault."""
    try:
        yield
    except ValueError as error:
        raise kind(f"{place}{error}") from None


@contextmanager
def plain_errors() -> Iterator[None]:
    """End the program with the message of a UserError, or of a fault of the file system."""
    try:
        yield
    except UserError as error:
        sys.exit(f"entnet: {error}")
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        sys.exit(f"entnet: {where}{error.strerror or error}. Finished samples are kept; mend this and run again.")
    except KeyboardInterrupt:
        message = "interrupted. Finished samples are kept, and the same command goes on from here."
        print(f"entnet: {message}", file=sys.stderr)
        sys.exit(130)
