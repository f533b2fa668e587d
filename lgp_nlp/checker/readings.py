"""What a rule returns: its errors at many steps at once, and the line that they are about."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lgp_nlp.checker import tolerances
from lgp_nlp.checker.violation import Violation
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array, Mask
from lgp_nlp.model.task import Literal, Task


@dataclass(frozen=True)
class Subject:
    """The line that answers for a rule, how to call it, and the bodies involved."""

    line: int
    text: str
    bodies: tuple[str, ...] = ()

    @staticmethod
    def of_literal(literal: Literal) -> "Subject":
        text = literal.text if literal.text.startswith("(") else f"({literal.text})"
        return Subject(literal.line, text, literal.args)

    @staticmethod
    def of_entry(task: Task, name: str) -> "Subject":
        """An object or a robot."""
        return Subject((task.robots if name in task.robots else task.objects)[name].line, f"({name})", (name,))

    @staticmethod
    def of_phase(task: Task, phase: int) -> "Subject":
        return Subject(task.phases[phase - 1].line, f"(phase {phase})")


@dataclass(frozen=True, eq=False)
class Readings:
    """One rule on one subject. `steps`, `errors` and `tolerance` broadcast; a negative error is room to spare."""

    rule: str
    subject: Subject
    steps: ArrayLike
    errors: ArrayLike
    tolerance: ArrayLike
    unit: str
    meaning: str
    remedy: str = ""

    @staticmethod
    def forbid(
        rule: str, subject: Subject, steps: ArrayLike, wrong: ArrayLike, meaning: str, remedy: str = ""
    ) -> "Readings":
        """A rule that is either kept or not: its error is 0 or 1, and has no unit."""
        return Readings(rule, subject, steps, wrong, 0.5, "", meaning, remedy)

    def where_broken(self) -> Mask:
        return ~(np.less_equal(self.errors, self.tolerance) & np.isfinite(self.tolerance))

    def broken(self) -> bool:
        return bool(self.where_broken().any())

    def records(self, task: Task, times: Array, only_broken: bool) -> Iterator[Violation]:
        columns = np.broadcast_arrays(*(np.atleast_1d(c) for c in (self.steps, self.errors, self.tolerance)))
        steps, errors, allowed = np.array(columns, float)
        known = ~np.isnan(errors) & np.isfinite(allowed) & (allowed > 0)
        errors, allowed = np.where(known, np.maximum(errors, 0), np.inf), np.where(known, allowed, 1.0)
        phases, moments = np.searchsorted(task.ends, steps), np.interp(steps, np.arange(len(times)), times)
        rows = np.column_stack([phases, steps, moments, errors, allowed])
        line, text, bodies = self.subject.line, self.subject.text, self.subject.bodies
        words = self.unit, self.meaning, self.remedy
        for phase, step, time, error, tolerance in (rows[errors > allowed] if only_broken else rows).tolist():
            yield Violation(self.rule, line, text, bodies, int(phase), step, time, error, tolerance, *words)


def length(vectors: Array) -> Array:
    """The Euclidean norm along the last axis."""
    return np.sqrt(dot(vectors, vectors))


def dot(a: Array, b: Array) -> Array:
    return np.einsum("...i,...i->...", a, b)


def pose_errors(
    rule: str, subject: Subject, steps: ArrayLike, a: Array, b: Array, other: str, remedy: str = ""
) -> Iterator[Readings]:
    """|p_a − p_b| = 0 [m] and |log(R_b R_aᵀ)| = 0 [rad]. `other` is what to call b."""
    apart, turned = length(a[..., :3] - b[..., :3]), length(poses.turn(a, b))
    yield Readings(f"{rule} position", subject, steps, apart, tolerances.LENGTH, "m", f"from {other}", remedy)
    yield Readings(f"{rule} angle", subject, steps, turned, tolerances.ANGLE, "rad", f"turned from {other}", remedy)
