"""Errors that reach the user as one message with no traceback, and warnings of doubtful input."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager


class UserError(ValueError):
    """Something that the user can mend: the configuration, the cluster, the disk."""


class ReadingWarning(UserWarning):
    """A file could be read, but leaves a doubt. The message says what would settle it."""


class AssumptionWarning(UserWarning):
    """A network departs from the model's assumptions. It is solved all the same."""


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
        print(
            "entnet: interrupted. Finished samples are kept, and the same command goes on from here.", file=sys.stderr
        )
        sys.exit(130)
