"""What the check reports: one rule measured at one place, in the user's terms."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import isfinite


@dataclass(frozen=True)
class Violation:
    """The `error` of one rule at one moment. The rule is broken if that exceeds `tolerance`; both are in `unit`.

    `literal` is the literal as the user wrote it, or else the pair, joint, object or phase that the rule is about,
    and `line` is its line in the skeleton file, or 0. `step` is fractional between two steps. `meaning` holds the
    words that follow the amount, and `remedy` what to do, if the rule knows. An error that could not be computed is
    infinite, never NaN.
    """

    rule: str
    line: int
    literal: str
    bodies: tuple[str, ...]
    phase: int
    step: float
    time: float
    error: float
    tolerance: float
    unit: str
    meaning: str = ""
    remedy: str = ""

    @property
    def ratio(self) -> float:
        """The error in tolerances: above 1 for a broken rule."""
        return self.error / self.tolerance

    def __str__(self) -> str:
        words = [f"line {self.line} {self.literal}:" if self.line else f"{self.literal}:"]
        if self.unit:
            words.append(amount(self.error, self.unit))
        words.append(self.meaning or self.rule)
        words.append(f"at {round(self.time, 3)} s" if isfinite(self.time) else f"at step {self.step:g}")
        return " ".join(words) + (f"; {self.remedy}" if self.remedy else "")


def amount(value: float, unit: str) -> str:
    """Three significant digits, with short lengths in millimetres."""
    if not isfinite(value):
        return "immeasurably far"
    if unit == "m" and value < 0.1:
        value, unit = 1000 * value, "mm"
    return f"{float(f'{value:.3g}') or 0:g} {unit}"  # never -0


def worst_first(violations: Iterable[Violation]) -> list[Violation]:
    return sorted(violations, key=lambda violation: (-violation.ratio, violation.step))


def worst_per_literal(violations: Iterable[Violation]) -> list[Violation]:
    """The worst record of each literal, pair or joint, worst first."""
    worst: dict[tuple[int, str], Violation] = {}
    for violation in worst_first(violations):
        worst.setdefault((violation.line, violation.literal), violation)
    return list(worst.values())
