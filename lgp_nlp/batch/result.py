"""What is recorded of a job."""

from dataclasses import dataclass

STATUSES = ("feasible", "infeasible", "time_limit", "refused", "hung", "crashed", "pending")


@dataclass(frozen=True)
class Result:
    """The table's columns after the parameters. `cut_short` says that the clock, not the seed, ended the search."""

    status: str
    cost: float | None = None
    worst_violation: float | None = None
    violation_unit: str | None = None
    violation_ratio: float | None = None
    failing_literal: str | None = None
    failing_phase: int | None = None
    attempts: int | None = None
    seconds: float | None = None
    time_limit: float | None = None
    cut_short: bool = False
    message: str | None = None
    version: str | None = None

    @property
    def has_plan(self) -> bool:
        return self.status in ("feasible", "infeasible", "time_limit")

    def stands(self, time_limit: float, retry: bool) -> bool:
        """Whether a run with these options keeps this result rather than solving the job again."""
        if retry and self.status in ("hung", "crashed"):
            return False
        return not (self.cut_short and self.time_limit is not None and time_limit > self.time_limit)
