"""What the command does while a batch runs: it shows the progress, and listens for Ctrl-C."""

import os
import signal
import sys
import time
from contextlib import ExitStack, suppress
from types import FrameType
from typing import Self

from lgp_nlp.batch.run import Run
from lgp_nlp.cli import console, exit_codes

_BAR, _SECONDS_BETWEEN_DRAWS = 20, 0.2
_SECONDS_BEFORE_REMARK = 10.0
_PATIENCE = 1.0
"""In seconds. Presses closer together count as one; a later one ends the process at once, which loses no result."""


class Watch:
    """Ctrl-C and SIGTERM only set `interrupted`: an exception at an arbitrary place would leave Dask half closed.

    That begins with the first call of `proceed`. Until then, no job has been sent and the process may just end.
    """

    def __init__(self, run: Run, total: int) -> None:
        self._run, self._total = run, total
        self._live = sys.stderr is not None and sys.stderr.isatty()
        self._drawn_at, self._remarked = 0.0, False
        self._pressed_at: float | None = None
        self._handlers, self._listening = ExitStack(), False

    @property
    def interrupted(self) -> bool:
        return self._pressed_at is not None

    def __enter__(self) -> Self:
        return self

    def _listen(self) -> None:
        self._listening = True
        for number in (signal.SIGINT, signal.SIGTERM):
            if signal.getsignal(number) != signal.SIG_IGN:
                self._handlers.callback(signal.signal, number, signal.signal(number, self._press))

    def __exit__(self, *exception: object) -> None:
        self._handlers.close()
        if self._live:
            _draw("", end=b"\r")

    def proceed(self) -> bool:
        if not self._listening:
            self._listen()
        run = self._run
        if self._live and time.monotonic() - self._drawn_at > _SECONDS_BETWEEN_DRAWS:
            self._drawn_at = time.monotonic()
            done = self._total - run.wanted + run.solved
            _draw(progress_text(done, self._total, run.solved, run.seconds, run.threads))
        if not (self._live or self._remarked) and run.seconds_without_workers > _SECONDS_BEFORE_REMARK:
            self._remarked = True
            console.remark("lgp-nlp: waiting for workers")
        return not self.interrupted

    def _press(self, number: int, frame: FrameType | None) -> None:
        if self._pressed_at is None:
            self._pressed_at = time.monotonic()
        elif time.monotonic() - self._pressed_at > _PATIENCE:
            console.remark("lgp-nlp: interrupted")
            os._exit(exit_codes.INTERRUPTED)


def _draw(text: str, end: bytes = b"") -> None:
    """Fill the row but for the terminal's echo of ^C, which must not wrap it."""
    columns = 80
    with suppress(OSError):
        columns = os.get_terminal_size(2).columns or columns
    width = max(columns - 3, 1)
    console.write_stderr(b"\r" + text.encode()[:width].ljust(width) + end)


def progress_text(done: int, total: int, solved: int, seconds: float, threads: int) -> str:
    """`done` counts earlier runs' jobs too. `solved` is this run's share of them, which took `seconds`."""
    filled = _BAR * done // total
    parts = [f"[{'#' * filled}{'.' * (_BAR - filled)}] {done}/{total}"]
    if solved and seconds > 0:
        rate = solved / seconds
        parts.append(f"{rate:.1f} jobs/s" if rate >= 1 else f"{60 * rate:.1f} jobs/min")
        parts.append(f"{_clock((total - done) / rate)} left")
    parts.append(f"{threads} worker{'s' * (threads != 1)}" if threads else "waiting for workers")
    return " | ".join(parts)


def _clock(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    hours, minute = divmod(minutes, 60)
    return f"{hours}:{minute:02}:{second:02}" if hours else f"{minute}:{second:02}"
