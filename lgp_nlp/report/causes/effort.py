"""Joints that would need more acceleration or torque than the file allows."""

from functools import partial

from lgp_nlp.plan.check.violation import amount
from lgp_nlp.report import variants
from lgp_nlp.report.causes.finding import Finding
from lgp_nlp.report.trials import Trials
from lgp_nlp.task.model import Task

_RAISES = (1.25, 1.5, 2, 3, 5, 10)


def too_abrupt(conflict: Task, trials: Trials) -> Finding | None:
    return _beyond(conflict, trials, "acceleration", "too abrupt", "give that phase a longer 'duration'")


def too_heavy(conflict: Task, trials: Trials) -> Finding | None:
    return _beyond(conflict, trials, "torque", "too heavy", "lighten the load, or keep it nearer to the base")


def _beyond(conflict: Task, trials: Trials, kind: str, words: str, advice: str) -> Finding | None:
    def limited(task: Task, scale: float | None) -> Task:
        return variants.with_limits(task, **{kind: scale})

    violations = trials.relax(conflict, limited(conflict, None), f"with no {kind} limits")
    if not violations:
        return None
    worst, scales = violations[0], [float(f"{getattr(conflict.limits, kind) * factor:.2g}") for factor in _RAISES]
    summary, excess = f"{words} for {worst.literal[1:-1]}", amount(worst.error, worst.unit)
    evidence = (f"with no {kind} limits a plan was found, in which that joint is {excess} over at {worst.time:.3g} s",)
    index = trials.first_solved(scales, partial(limited, conflict), f"with higher {kind} limits")
    if index is None:
        return Finding(kind, summary, evidence, (advice,))
    higher = f"set 'limits: {{{kind}: {scales[index]:g}}}', if the robot can take that"
    return Finding(kind, summary, evidence, (higher, f"or {advice}"), partial(limited, scale=scales[index]))
