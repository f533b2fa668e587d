"""What a cause reports."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from lgp_nlp.task.model import Task


@dataclass(frozen=True)
class Finding:
    """`mend` applies the first piece of `advice` to a task, if that advice has solved the conflict."""

    cause: str
    summary: str
    evidence: tuple[str, ...]
    advice: tuple[str, ...]
    mend: Callable[[Task], Task] | None = None


def rounded_up(value: float) -> float:
    """To two significant digits, so that the number that is tried is the number that is shown."""
    unit = 10.0 ** (math.floor(math.log10(value)) - 1)
    return float(f"{math.ceil(value / unit) * unit:.2g}")
