"""Short solves of a task's variants, remembered, under one time limit."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from lgp_nlp.checker import Violation, check
from lgp_nlp.model.task import Task
from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.progress import Monitor, Progress
from lgp_nlp.scene import Scene
from lgp_nlp.solver.evidence import Evidence
from lgp_nlp.solver.multistart import try_solve

QUICK, THOROUGH = 3, 8  # attempts for one trial, and for a failure that the diagnosis rests on

Value = TypeVar("Value")


class OutOfTime(Exception):
    """The time limit cut a trial short, so its failure says nothing."""


class Refuted(Exception):
    """A task that had failed has a plan after all, so what was concluded from its failure is void."""


@dataclass
class _Record:
    task: Task
    attempts: int = 0
    plan: CheckedPlan | None = None
    evidence: Evidence = field(default_factory=Evidence)


class Trials:
    """Trials on variants of `task`. Each result depends on the variant, the seed and the number of attempts alone."""

    def __init__(self, task: Task, seed: int, time_limit: float, progress: Callable[[Progress], object] | None) -> None:
        self.task, self.seed, self.count = task, seed, 0
        self._start, self._limit, self._progress = time.monotonic(), time_limit, progress
        self._records: list[_Record] = []

    def solve(self, task: Task, purpose: str, attempts: int = QUICK) -> CheckedPlan | None:
        """A valid plan, if one is known or a few attempts find it. `purpose` is shown as progress."""
        record = self._record(task)
        if record.plan is None and record.attempts < attempts and not record.evidence.conclusive:
            self._begin(purpose)
            found = try_solve(task, attempts=attempts, seed=self.seed, time_limit=self._time_left())
            if isinstance(found, Evidence):
                self._time_left()
                record.evidence = found
            else:
                record.plan = found
            record.attempts = attempts
        return record.plan

    def evidence(self, failed: Task) -> Evidence:
        return self._record(failed).evidence

    def monitor(self, purpose: str) -> Monitor:
        """For work other than a solve. It stops at the time limit."""
        self._begin(purpose)
        return Monitor(self._time_left())

    def confirm(self, failed: Task, purpose: str) -> None:
        """Try harder on a task that has failed. Raises Refuted if that solves it."""
        if self.solve(failed, purpose, THOROUGH):
            raise Refuted

    def relax(self, failed: Task, easier: Task, purpose: str) -> list[Violation]:
        """The rules of `failed` that a plan for `easier` breaks, worst first; none if there is no such plan.

        Raises Refuted if that plan breaks none, for then it was luck that helped and not the change.
        """
        if easier == failed or not (plan := self.solve(easier, purpose)):
            return []
        if violations := check(Scene(failed), plan.motion):
            return violations
        self._record(failed).plan = plan
        raise Refuted

    def first_solved(self, values: Sequence[Value], variant: Callable[[Value], Task], purpose: str) -> int | None:
        """By bisection, the index of a value that solves while the one before does not. Later ones must be easier."""
        failed, solved = -1, len(values)
        while solved - failed > 1:
            middle = (failed + solved + 1) // 2
            if self.solve(variant(values[middle]), purpose):
                solved = middle
            else:
                failed = middle
        return solved if solved < len(values) else None

    def _begin(self, purpose: str) -> None:
        self.count += 1
        if self._progress:
            self._progress(Progress(self.count, purpose, 0, math.inf, time.monotonic() - self._start))

    def _record(self, task: Task) -> _Record:
        if not (record := next((record for record in self._records if record.task == task), None)):
            self._records.append(record := _Record(task))
        return record

    def _time_left(self) -> float:
        if (left := self._limit - (time.monotonic() - self._start)) <= 0:
            raise OutOfTime
        return left
