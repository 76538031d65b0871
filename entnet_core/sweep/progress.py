"""How far a stage has come: a bar on a terminal, and plain lines in a log."""

import sys
import time
from pathlib import Path

from tqdm import tqdm

LINE_SECONDS = 15


class Progress:
    """Samples differ in size, so the share done and the time left go by expected cost."""

    def __init__(self, title: str, samples: int, seconds: float, log: Path) -> None:
        self._title, self._samples, self._seconds, self._log = title, samples, seconds, log
        self._done, self._spent = 0, 0.0
        self._start = self._last_line = time.monotonic()
        self._bar = tqdm(
            desc=title,
            total=seconds,
            bar_format="{desc} {percentage:3.0f}%|{bar}| {remaining} left{postfix}",
            smoothing=0.05,
            dynamic_ncols=True,
            disable=None if samples else True,
        )

    def advance(self, seconds: float) -> None:
        self._done, self._spent, now = self._done + 1, self._spent + seconds, time.monotonic()
        if not self._bar.disable:
            self._bar.set_postfix_str(f"{self._done}/{self._samples} samples", refresh=False)
            self._bar.update(min(seconds, self._seconds - self._bar.n))
        if now - self._last_line > LINE_SECONDS or self._done == self._samples:
            self._last_line = now
            left = tqdm.format_interval((now - self._start) * max(0, self._seconds / self._spent - 1))
            self.say(f"{self._done}/{self._samples} samples, {left} left", routine=True)

    def say(self, message: str, routine: bool = False) -> None:
        line = f"{self._title}: {message}"
        with self._log.open("a", encoding="utf-8") as file:
            print(time.strftime("%Y-%m-%d %H:%M:%S"), line, file=file)
        if self._bar.disable or not routine:
            tqdm.write(line, file=sys.stderr)

    def close(self) -> None:
        self._bar.close()
