"""Which rows of a tensile test load the fibre, and what is doubtful about them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from entnet_core.support.arrays import Flags, Floats, Integers, first_true


class RowError(ValueError):
    """A fault in the measurements. Its arguments are the row and the cause."""

    def __str__(self) -> str:
        return "row {}: {}".format(*self.args)


class RowWarning(NamedTuple):
    row: int
    cause: str


def loading_rows(stretch: ArrayLike, force: ArrayLike) -> tuple[Floats, Floats]:
    """The rows up to the largest force, after checking that they are one rising test."""
    stretch, force = np.array(stretch, dtype=float), np.array(force, dtype=float)
    if stretch.ndim != 1 or stretch.shape != force.shape or len(stretch) < 2:
        raise ValueError(
            f"stretch and force have shapes {stretch.shape} and {force.shape}, not one length of 2 or more."
        )
    if (row := first_true(~np.isfinite(stretch + force))) is not None:
        raise RowError(row, f"stretch {stretch[row]:g} and force {force[row]:g} are not both finite.")
    if stretch.min() < 0.5:
        raise RowError(
            int(stretch.argmin()),
            f"{stretch.min():g} is too small for a stretch, which is 1 at rest. "
            "If it is a strain, add 1, or read the file with stretch_as='strain'.",
        )
    peak = int(force.argmax())
    if force[peak] <= 0:
        raise RowError(peak, f"the largest force is {force[peak]:g}. Tension must be positive.")
    if (row := first_true(_unloads(stretch, force))) is not None:
        raise RowError(
            row,
            f"the stretch goes back from {stretch[:row].max():g} to {stretch[row]:g}: the test cycles "
            "or unloads. Keep one loading, in its order.",
        )
    if stretch[peak] <= max(1, stretch[0]):
        raise RowError(peak, f"the force is largest at stretch {stretch[peak]:g}, and falls from there. It must rise.")
    stretch, force = stretch[: peak + 1], force[: peak + 1]
    if (row := first_true(_falls(force, force[-1]))) is not None:
        raise RowError(
            row,
            f"the force falls from {force[:row].max():g} to {force[row]:g}, which is more than noise. "
            "A law must rise until the fibre breaks.",
        )
    return stretch, force


def first_loading(stretch: Floats, force: Floats) -> tuple[Integers, Floats, list[RowWarning]]:
    """The rows of a recorded test that stretch the fibre further than before, their tension, and what was assumed."""
    rows = np.arange(len(force))
    warnings = []
    if -force.min() > 3 * max(force.max(), 0) and stretch[force.argmin()] > stretch[0]:
        cause = "the force grows negative as the fibre stretches, so its sign is reversed. "
        cause += "If this is a compression test, it gives no law."
        warnings.append(RowWarning(int(force.argmin()), cause))
        force = 0 - force
    if (back := np.flatnonzero(_unloads(stretch, force))).size and stretch.argmax() > 0:
        cause = "the test cycles or unloads. Only the rows that stretch the fibre further "
        cause += "than before are read, and it is taken to break at their largest force."
        warnings.append(RowWarning(int(back[0]), cause))
        rows = rows[np.diff(np.maximum.accumulate(stretch), prepend=-np.inf) > 0]
    return rows, force[rows], warnings


def in_order(stretch: Floats, force: Floats) -> Integers:
    """The rows from rest onwards: without a stray first reading, and turned round if the curve was traced backwards."""
    rows = np.arange(len(stretch))
    away, steps = np.abs(stretch - 1), np.abs(np.diff(stretch))
    if len(rows) > 8:
        jumps = np.abs(np.diff(force))
        is_far = away[0] - away[1] > max(5 * steps[1:6].max(), 0.02 * away.max())
        is_spike = abs(force[0]) - abs(force[1]) > max(5 * jumps[1:6].max(), 0.02 * np.abs(force).max())
        rows = rows[int((is_far or is_spike) and away[1] < 0.1 * away.max()) :]
    is_backwards = away[rows[0]] > 0.9 * away.max() > 0 and away[-1] < 0.5 * away.max()
    return rows[::-1] if is_backwards and abs(force[rows[0]]) > abs(force[-1]) else rows


def stretch_at_rest(stretch: Floats, force: Floats) -> float:
    """Of a fibre's rising loading: 1, or where its slack is taken up. What cannot be mended is refused."""
    peak = int(force.argmax())
    stretch, force = stretch[: peak + 1], force[: peak + 1]
    if len(force) < 5:
        return 1.0
    force_at_rest(stretch, force, is_rubber=False)
    refuse_a_frozen_extensometer(stretch, force)
    return _end_of_the_slack(stretch, force)


def force_at_rest(stretch: Floats, force: Floats, is_rubber: bool, sign: float = 1) -> float:
    """What the load cell reads before the test has begun, if that is more than noise. A large preload is refused.

    A rubber's peak may be a hundred times its modulus, so its preload is judged by the strain that it causes.
    A compression comes mirrored, as a tension, with a `sign` of −1.
    """
    if stretch[0] - 1 >= 1e-3 * (stretch[-1] - 1) or force[0] <= 4 * _early_noise(force):
        return 0.0
    early = slice(0, max(3, len(force) // 20))
    unloaded, part = _stretch_at_no_force(stretch[early], force[early]), force[0] / force[-1]
    is_small = part < 0.003 or unloaded > 0.97 if is_rubber else part <= 0.03
    if not is_small:
        advice = f"rest_stretch={1 + sign * (unloaded - 1):.4g}" if 0 < unloaded < 1 else "rest_stretch"
        raise RowError(
            0,
            f"the force starts at {100 * part:.2g}% of its peak. If that is a preload, give {advice} to count "
            "from the unloaded length. If the load cell was not zeroed, subtract its first reading.",
        )
    return float(force[0])


def _end_of_the_slack(stretch: Floats, force: Floats) -> float:
    """A slack specimen shows no force at all, and then a corner. The toe of a J-shaped curve rises from the start."""
    rise = force - force[0]
    first = int(np.flatnonzero(rise < 0.02 * rise[-1]).max(initial=0)) + 1
    last = max(first + 2, int(np.argmax(rise > 0.1 * rise[-1])) + 1)
    taut = _stretch_at_no_force(stretch[first:last], rise[first:last])
    if not taut - 1 > 0.03 * (stretch[-1] - 1):
        return 1.0
    flat = force[stretch <= 1 + 0.8 * (taut - 1)]
    if len(flat) < 2:
        return 1.0
    early, late = np.array_split(flat, 2)
    return taut if late.mean() - early.mean() < 1e-3 * rise[-1] + 3 * _noise(force) / len(flat) ** 0.5 else 1.0


def refuse_a_frozen_extensometer(stretch: Floats, force: Floats) -> None:
    stopped = int(np.argmax(stretch >= stretch[-1] - 0.002 * np.ptp(stretch) - 4 * _noise(stretch)))
    if len(force) - stopped > 2 and force[stopped] < 0.9 * force[-1] and len(force) - stopped > 0.04 * len(force):
        if stretch[-1] - stretch[stopped] > 0.3 * (len(force) - stopped) * np.ptp(stretch) / len(force):
            return  # it still moves, and the curve is only steep
        raise RowError(
            stopped,
            f"the stretch stops at {stretch[stopped]:.4g} while the force goes on rising: a frozen or "
            "removed extensometer. Read the crosshead in its place, with stretch_column, "
            "stretch_as='extension' and gauge_length.",
        )


def first_rupture(stretch: Floats, force: Floats) -> int:
    """The row after which the force first drops sharply while the test goes on; or else that of its peak.

    A gel that is squeezed after it has broken soon bears more than it did whole.
    """
    peak, width = int(force.argmax()), max(3, len(force) // 50)
    if peak < 2 * width:
        return peak
    level = np.median(sliding_window_view(force[: peak + 1], width), axis=1)
    before, after = level[:-width], level[width:]
    moves = np.diff(stretch[: peak + 1])[width - 1 : -width + 1] > 0.3 * np.ptp(stretch[: peak + 1]) / peak
    for row in np.flatnonzero(moves & (after < 0.85 * before) & (before > 0.02 * force[peak])):
        wiggle = np.median(np.abs(np.diff(force[: max(row + 2 * width, 32)], 2)))  # 1.65 σ, for normal noise
        if before[row] - after[row] > 4 * wiggle:
            return int(force[: row + 2 * width].argmax())
    return peak


def long_drawing(stretch: Floats, force: Floats) -> Iterator[RowWarning]:
    peak = int(force.argmax())
    drawn_to = stretch[peak:][force[peak:] > 0.3 * force[peak]].max()
    if drawn_to - 1 > 1.25 * (stretch[peak] - 1) and (force[peak:] > 0.3 * force[peak]).sum() > 3:
        yield RowWarning(
            peak,
            f"the force peaks at stretch {stretch[peak]:.4g}, but the fibre yields and goes on drawing "
            f"under load to {drawn_to:.4g}. A law must rise, so the chain breaks at the peak, and the plateau "
            "is left out.",
        )


def _stretch_at_no_force(stretch: Floats, force: Floats) -> float:
    """Along the straight line through these points; NaN if they give none."""
    if len(force) < 2 or np.ptp(stretch) == 0:
        return np.nan
    slope = np.cov(stretch, force)[0, 1] / stretch.var(ddof=1)
    return float(stretch.mean() - force.mean() / slope) if slope > 0 else np.nan


def _unloads(stretch: Floats, force: Floats) -> Flags:
    """Where the stretch goes back. After a snap the grips may return, but they carry no load."""
    is_loaded = (np.arange(len(force)) <= force.argmax()) | (force > 0.1 * force.max())
    return _falls(stretch, float(np.ptp(stretch))) & is_loaded


def _noise(values: Floats) -> float:
    """For normal noise of deviation σ, nine in ten second differences are below 4σ."""
    wiggle = np.abs(np.diff(values, 2))
    return float(np.quantile(wiggle, 0.9) / 4) if len(wiggle) >= 30 else 0.0


def _early_noise(values: Floats) -> float:
    """The scatter of the first readings round a cubic. Later ones may be far noisier."""
    early = values[: np.clip(len(values) // 3, 10, 40)]
    if len(early) < 10:
        return 0.0
    rows = np.arange(len(early))
    return float(np.std(early - np.polynomial.Polynomial.fit(rows, early, 3)(rows), ddof=4))


def _falls(values: Floats, span: float) -> Flags:
    """Where a series lies below its earlier peak by more than its noise explains: 5% to 25% of its span."""
    return np.maximum.accumulate(values) - values > np.clip(9 * _noise(values), 0.05 * span, 0.25 * span)
