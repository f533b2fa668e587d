"""One line on a terminal that follows the search."""

from __future__ import annotations

import math
import os
import sys
from typing import TYPE_CHECKING, Self

from lgp_nlp.cli import console
from lgp_nlp.errors import shown

if TYPE_CHECKING:
    from lgp_nlp.progress import Progress

_SECONDS_BETWEEN_DRAWS = 0.1


class ProgressLine:
    """Redraws itself on standard error if that is a terminal, and leaves nothing behind."""

    def __init__(self, counted: str = "attempt") -> None:
        self._counted = counted
        self._live = sys.stderr is not None and sys.stderr.isatty()
        self._drawn_at = -math.inf

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._live:
            _draw("", end="\r")

    def update(self, progress: Progress) -> None:
        if self._live and progress.elapsed - self._drawn_at >= _SECONDS_BETWEEN_DRAWS:
            self._drawn_at = progress.elapsed
            _draw(_describe(progress, self._counted))


def _describe(progress: Progress, counted: str) -> str:
    parts = [f"{progress.elapsed:.1f} s", f"{counted} {progress.attempt}", shown(progress.stage)]
    if progress.iterations:
        parts.append(f"iteration {progress.iterations}")
    if math.isfinite(progress.violation):
        parts.append(f"violation {progress.violation:.1e}")
    return " | ".join(parts)


def _draw(text: str, end: str = "") -> None:
    """Fill the row but for two columns, so that the terminal's echo of ^C does not wrap it."""
    try:
        columns = os.get_terminal_size(2).columns or 80
    except OSError:
        columns = 80
    width = max(columns - 3, 1)
    console.write_stderr(b"\r" + text.encode("ascii", "replace")[:width].ljust(width) + end.encode())
