"""Where a rubber takes up load: a slack specimen comes taut, or a plate that started above it touches it.

Until then the force is flat. From there on it is neo-Hookean, as any rubber's is at small strains. The contact is the
corner that fits those two best.
"""

from typing import NamedTuple

import numpy as np

from entnet_core.support.arrays import Floats

_SMALL_STRAIN = 0.25  # past the contact, the rows up to this strain are fitted
_LEAST_ROWS = 3  # and no fewer than these
_LEAST_SLACK = 0.01  # less is left to the fit's toe
_FLAT = 0.1  # before the contact, the force has less than this part of the slope that follows
_SURE = 4  # standard errors


class Corner(NamedTuple):
    misfit: float  # the sum of the squared errors
    contact: float  # the stretch that was recorded there
    zero: float  # what the load cell reads until then
    modulus: float


class Loading(NamedTuple):
    """A test's first loading, as it was recorded."""

    stretch: Floats
    load: Floats  # positive, in compression too
    sign: float  # 1 in tension, and −1 in compression
    is_travel: bool  # whether a crosshead's travel was recorded, and not the specimen's whole length

    def first(self, rows: int) -> "Loading":
        return self._replace(stretch=self.stretch[:rows], load=self.load[:rows])

    def stretch_from(self, contact: float) -> Floats:
        """Slack makes a specimen longer than its grips were apart. A plate's way through the air leaves its height."""
        return self.stretch + 1 - contact if self.is_travel and self.sign < 0 else self.stretch / contact

    def strain_from(self, contact: float) -> Floats:
        return self.sign * (self.stretch_from(contact) - 1)

    def corner_at(self, contact: float) -> Corner:
        stretch = np.maximum(1 + self.sign * np.maximum(self.strain_from(contact), 0), 0.05)
        terms = np.column_stack([np.ones(len(stretch)), self.sign * (stretch - stretch**-2)])
        found = np.linalg.lstsq(terms, self.load, rcond=None)[0]
        return Corner(float(np.sum((terms @ found - self.load) ** 2)), float(contact), *found.tolist())

    def best_corner(self) -> Corner:
        """On a coarse grid, and then on a fine one round the best of that."""
        grid, step = np.linspace(self.stretch[0], self.stretch[-_LEAST_ROWS], 40, retstep=True)
        best = min(map(self.corner_at, grid))
        return min(map(self.corner_at, best.contact + step * np.linspace(-1, 1, 41)))


def find_contact(loading: Loading) -> Corner | None:
    """Of five rising rows or more. None if the specimen bears load from the first."""
    while True:
        corner = loading.best_corner()
        strain = loading.strain_from(corner.contact)
        before = int(np.count_nonzero(strain < 0))
        wanted = max(int(np.count_nonzero(strain < _SMALL_STRAIN)), max(before, 2) + _LEAST_ROWS)
        if wanted >= len(strain):
            break
        loading = loading.first(wanted)
    if -strain[0] < _LEAST_SLACK or before < 2:
        return None
    noise = np.sqrt(corner.misfit / (len(strain) - 3))
    early, late = np.array_split(loading.load[:before], 2)
    allowed = _FLAT * 3 * corner.modulus * -strain[0] / 2 + _SURE * 2 * noise / np.sqrt(before)
    as_good = corner.misfit + (_SURE * noise) ** 2
    if late.mean() - early.mean() > allowed or loading.corner_at(loading.stretch[0]).misfit < as_good:
        return None
    as_stated = loading.corner_at(1)
    return as_stated if as_stated.misfit < as_good else corner
