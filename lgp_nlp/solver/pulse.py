"""What a search reports while it runs, and what stops it."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """Where a solve stands. `violation` is that of the worst scaled row, and `elapsed` is in seconds."""

    attempt: int
    stage: str
    iterations: int
    violation: float
    elapsed: float


class Stopped(Exception):
    """Unwinds an attempt once its pulse has stopped."""


class Pulse:
    """Every loop of the solver beats it. An exception cannot cross IPOPT, so stopping is a flag."""

    def __init__(self, time_limit: float, report: Callable[[Progress], object] | None = None) -> None:
        self._start, self._limit, self._report = time.monotonic(), time_limit, report
        self.attempt, self.stage, self.iterations, self.violation = 1, "", 0, float("inf")
        self.interrupted = False
        self._failure: BaseException | None = None

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def stopped(self) -> bool:
        return self.interrupted or self._failure is not None or self.elapsed > self._limit

    def proceed(self) -> bool:
        """Report, and say whether to go on. Never raises, so it is safe inside a callback."""
        try:
            if self._report:
                self._report(Progress(self.attempt, self.stage, self.iterations, self.violation, self.elapsed))
        except BaseException as failure:
            self._failure = failure
        return not self.stopped

    def beat(self, stage: str | None = None) -> None:
        """Like `proceed`, but raises Stopped, or what the report raised."""
        self.stage = stage or self.stage
        if not self.proceed():
            raise self._failure or Stopped

    @contextmanager
    def catching_ctrl_c(self) -> Iterator[None]:
        """Turn Ctrl-C into `interrupted`, unless the program ignores that signal or this is not its main thread."""
        earlier = signal.getsignal(signal.SIGINT)
        if threading.current_thread() is not threading.main_thread() or not callable(earlier):
            yield
            return
        signal.signal(signal.SIGINT, lambda *_: setattr(self, "interrupted", True))
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, earlier)
