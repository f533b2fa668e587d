"""The answer to why a plan failed, and what each cause contributes to it."""

import math
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

from lgp_nlp.model.task import Task
from lgp_nlp.report.words import placed


@dataclass(frozen=True)
class Culprit:
    """A literal as written, or an obstacle's name, and its line in the skeleton file or 0."""

    text: str
    line: int


@dataclass(frozen=True)
class Diagnosis:
    """What solving parts of a failed skeleton showed. It is evidence from a local solver, never a proof.

    `phase` is the first that was not met. `literals` and `obstacles` are those in conflict there.
    `mends` says whether the first piece of `advice` solved the whole task, and is None if that was not tried.
    `complete` is False if the time limit ended the work. `skeleton` has the lines of a repair that solved, if any.
    """

    cause: str
    summary: str
    phase: int | None = None
    literals: tuple[Culprit, ...] = ()
    obstacles: tuple[Culprit, ...] = ()
    evidence: tuple[str, ...] = ()
    advice: tuple[str, ...] = ()
    mends: bool | None = None
    complete: bool = True
    skeleton: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """The fields as JSON data."""
        return {key: list(value) if isinstance(value, tuple) else value for key, value in asdict(self).items()}

    def _sections(self) -> dict[str, list[str]]:
        """What follows the summary, by heading."""
        where = [f"phase {self.phase}"] if self.phase else []
        conflict = [placed(literal.line, literal.text) for literal in self.literals]
        conflict += [placed(obstacle.line, f"the obstacle '{obstacle.text}'") for obstacle in self.obstacles]
        notes = [] if self.complete else ["the time limit ended the diagnosis early; a longer one may tell more"]
        if self.phase:
            notes.append("this is evidence from a local solver, not a proof that no plan exists")
        sections = {"first unmet": where, "in conflict": conflict, "evidence": [*self.evidence], "try": [*self.advice]}
        return {heading: lines for heading, lines in (sections | {"note": notes}).items() if lines}

    def _lines(self) -> list[str]:
        lines = [self.summary]
        for heading, entries in self._sections().items():
            lines += [f"  {'' if number else heading + ':':<13}{entry}" for number, entry in enumerate(entries)]
        return lines

    def _to_paste(self) -> list[str]:
        """With no indent, as the file needs them."""
        return ["", *self.skeleton] if self.skeleton else []

    def __str__(self) -> str:
        return "\n".join([*self._lines(), *self._to_paste()])

    def _repr_html_(self) -> str:
        from lgp_nlp.report.html import sections_html

        return sections_html(self.summary, self._sections(), self.skeleton)


@dataclass(frozen=True)
class Finding:
    """`mend` applies the first piece of `advice` to a task, if that advice has solved the conflict."""

    cause: str
    summary: str
    evidence: tuple[str, ...]
    advice: tuple[str, ...]
    mend: Callable[[Task], Task] | None = None
    obstacles: tuple[str, ...] = ()


def rounded_up(value: float) -> float:
    """To two significant digits, so that the number that is tried is the number that is shown."""
    unit = 10.0 ** (math.floor(math.log10(value)) - 1)
    return float(f"{math.ceil(value / unit) * unit:.2g}")
