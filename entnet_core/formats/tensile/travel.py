"""Where a crosshead's travel, or a rheometer's gap, counts from."""

import numpy as np

from entnet_core.support.arrays import Floats, Integers


def rows_from_rest(travel: Floats, force: Floats) -> Integers:
    """Without a stray first reading, and turned round if the curve was traced from its loaded end."""
    rows, load = np.arange(len(travel)), np.abs(force)
    if np.median(load[:3]) > 0.7 * load.max() and load[-1] < 0.5 * load.max():
        rows = rows[::-1]
    steps = np.abs(np.diff(travel[rows]))
    is_stray = len(rows) > 8 and steps[0] > max(5 * steps[1:6].max(), 0.02 * np.ptp(travel[rows[1:]]))
    return rows[1:] if is_stray and load[rows[1]] < 0.01 * load.max() else rows


def extension_of(travel: Floats, force: Floats) -> Floats:
    """It counts from the first reading. But a table that begins under load keeps its own zero, if the force agrees."""
    early = slice(0, max(3, len(force) // 20))
    if np.ptp(force[early]) > 0:
        unloaded = np.polynomial.Polynomial.fit(force[early], travel[early], 1)(0)
        if abs(unloaded) < 0.3 * abs(travel[0]):
            return travel
    return travel - travel[0]
