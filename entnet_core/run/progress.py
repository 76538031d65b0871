"""How far some samples have come: a bar on a terminal or in a notebook, and otherwise plain lines."""

import sys
import time
from pathlib import Path

from tqdm import tqdm

from entnet_core.support.bars import Bar

LINE_SECONDS = 15


def add_to_log(log: Path | str, message: str) -> None:
    with Path(log).open("a", encoding="utf-8") as file:
        print(time.strftime("%Y-%m-%d %H:%M:%S"), message, file=file)


class Progress:
    """Samples differ in size, so the fraction done and the time left go by expected cost. Lines go to the `log` too."""

    def __init__(self, title: str, samples: int, seconds: float, log: Path | None, bar: bool | None = None) -> None:
        self._title, self._samples, self._seconds, self._log = title, samples, seconds, log
        self._done, self._spent = 0, 0.0
        self._start = self._last_line = time.monotonic()
        self._bar = Bar(
            desc=title,
            total=seconds,
            bar_format="{desc} {percentage:3.0f}%|{bar}| {remaining} left{postfix}",
            smoothing=0.05,
            miniters=0,
            dynamic_ncols=True,
            disable=not (samples and (sys.stderr.isatty() if bar is None else bar)),
        )

    def advance(self, seconds: float) -> None:
        self._done += 1
        self._spent += seconds
        now = time.monotonic()
        if not self._bar.disable:
            unit = "samples" if self._log else "steps"
            self._bar.set_postfix_str(f"{self._done}/{self._samples} {unit}", refresh=False)
            self._bar.update(min(seconds, self._seconds - self._bar.n))
        if now - self._last_line > LINE_SECONDS and self._done < self._samples:
            self._last_line = now
            left = tqdm.format_interval((now - self._start) * max(0, self._seconds / self._spent - 1))
            self.say(f"{self._done}/{self._samples} samples, {left} left")

    def say(self, message: str) -> None:
        """Unless the bar shows as much."""
        self.log(message)
        if self._bar.disable and self._log:
            tqdm.write(f"{self._title}: {message}", file=sys.stderr)

    def log(self, message: str) -> None:
        if self._log:
            add_to_log(self._log, f"{self._title}: {message}")

    @property
    def elapsed(self) -> str:
        return tqdm.format_interval(time.monotonic() - self._start)

    def close(self) -> None:
        self._bar.close()
