"""Progress bars."""

import sys
from typing import Any

from tqdm import tqdm


class Bar(tqdm):
    monitor_interval = 0  # or a thread of its own would stay behind


def counting_bar(title: str, unit: str, is_wanted: bool, total: int | None = None) -> Any:
    """It shows on stderr once the work has taken a few seconds. In a log it is written seldom."""
    pause = 0.2 if sys.stderr and sys.stderr.isatty() else 5
    return Bar(desc=title, total=total, unit=f" {unit}", delay=3, mininterval=pause, disable=not is_wanted)
