"""What a search reports while it runs, and what stops it."""

import gc
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

SIMULATING = "simulating"
"""The stage with a small solve for each step. The history keeps one entry for all of them."""

_YOUNG_OBJECTS = 20_000  # between two collections: a few megabytes


@dataclass(frozen=True)
class Progress:
    """Where a solve stands. `violation` is that of the worst scaled row, and `elapsed` is in seconds."""

    attempt: int
    stage: str
    iterations: int
    violation: float
    elapsed: float


class Stopped(Exception):
    """Unwinds an attempt once its monitor has stopped."""


@contextmanager
def _collecting_rarely() -> Iterator[None]:
    """A program is very many small tuples. At Python's own thresholds, going through them takes 5% of a solve."""
    earlier = gc.get_threshold()
    gc.set_threshold(earlier[0] and max(earlier[0], _YOUNG_OBJECTS), *earlier[1:])
    try:
        yield
    finally:
        gc.set_threshold(*earlier)


class Monitor:
    """Every loop of the solver passes its `checkpoint`. An exception cannot cross IPOPT, so stopping is a flag."""

    def __init__(self, time_limit: float, report: Callable[[Progress], object] | None = None) -> None:
        self._start, self._limit, self._report = time.monotonic(), time_limit, report
        self.attempt, self.stage, self.iterations, self.violation = 1, "", 0, float("inf")
        self.history: list[dict[str, object]] = []
        self._counted, self.interrupted = 0, False
        self.subject = ""  # what the stage is about, such as a move that is being tried
        self._failure: BaseException | None = None

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def stopped(self) -> bool:
        return self.interrupted or self._failure is not None or self.elapsed > self._limit

    def begin(self, attempt: int) -> None:
        self.attempt, self.violation, self.history, self._counted = attempt, float("inf"), [], 0

    def record(self, iterations: int, violation: float, cost: float) -> None:
        """Note the end of a round, and pass a checkpoint."""
        self.iterations, self._counted = self.iterations + iterations, self._counted + iterations
        self.violation = violation
        entry = {"attempt": self.attempt, "stage": self.stage, "iterations": self._counted}
        entry |= {"violation": float(f"{violation:.3g}"), "cost": float(f"{cost:.4g}")}
        merged = self.stage == SIMULATING and self.history and self.history[-1]["stage"] == SIMULATING
        self.history[len(self.history) - bool(merged) :] = [entry]
        self.checkpoint()

    def proceed(self) -> bool:
        """Report, and say whether to go on. Never raises, so it is safe inside a callback."""
        try:
            if self._report:
                stage = f"{self.subject}: {self.stage}" if self.subject else self.stage
                self._report(Progress(self.attempt, stage, self.iterations, self.violation, self.elapsed))
        except BaseException as failure:
            self._failure = failure
        return not self.stopped

    def checkpoint(self, stage: str | None = None) -> None:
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
            with _collecting_rarely():
                yield
        finally:
            signal.signal(signal.SIGINT, earlier)
