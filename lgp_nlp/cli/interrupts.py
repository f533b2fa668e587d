"""What Ctrl-C does at each moment. A process that was started with it ignored goes on ignoring it."""

import os
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType

from lgp_nlp.cli.exit_codes import INTERRUPTED

_PATIENCE = 1.0
"""In seconds. Presses closer together count as one; a later one ends even a held section, which must be stuck."""

Handler = Callable[[int, FrameType | None], object]


def exit_at_once() -> None:
    """Make Ctrl-C end the process with no exception, which a library that is being imported may swallow or disguise."""
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, _exit)


@contextmanager
def raised() -> Iterator[None]:
    """Let Ctrl-C raise KeyboardInterrupt, as it does in any Python program."""
    with _handled_by(signal.default_int_handler):
        yield


@contextmanager
def held() -> Iterator[None]:
    """Finish the block, such as the writing of a file, before Ctrl-C raises KeyboardInterrupt."""
    presses: list[float] = []

    def note(number: int, frame: FrameType | None) -> None:
        presses.append(time.monotonic())
        if presses[-1] - presses[0] > _PATIENCE:
            raise KeyboardInterrupt

    with _handled_by(note):
        yield
    if presses:
        raise KeyboardInterrupt


@contextmanager
def _handled_by(handler: Handler) -> Iterator[None]:
    previous = signal.getsignal(signal.SIGINT)
    try:
        if previous != signal.SIG_IGN:
            signal.signal(signal.SIGINT, handler)
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def _exit(number: int, frame: FrameType | None) -> None:
    with suppress(OSError):
        os.write(2, b"lgp-nlp: interrupted\n")
    os._exit(INTERRUPTED)
