"""Names for the kinds of array in annotations, and the search for the first entry at fault."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]


def first_true(flags: Flags) -> int | None:
    """The index of the first that is true; None if none is."""
    return int(np.argmax(flags)) if flags.any() else None
