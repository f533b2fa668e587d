"""A fixed duration for a phase whose length physics decides."""

import numpy as np

from lgp_nlp.report import variants
from lgp_nlp.report.causes.finding import Finding
from lgp_nlp.report.trials import Trials
from lgp_nlp.report.words import phases
from lgp_nlp.task.model import Task


def fixed_time(conflict: Task, trials: Trials) -> Finding | None:
    fixed = _fixed_flights(conflict)
    if not fixed or not (plan := trials.solve(_freed(conflict, fixed), "with free durations")):
        return None
    trials.relax(conflict, plan.task, "with free durations")
    lasts = np.diff(plan.times[list(conflict.ends)], prepend=0)
    later = [number for number in _fixed_flights(trials.task, stated_only=True) if number > len(conflict.phases)]
    change = sorted([*fixed, *later])
    return Finding(
        "timing",
        f"fixed time: physics needs another duration for {phases(fixed)}",
        tuple(
            f"left free, phase {number} takes {lasts[number]:.4g} s, not {conflict.phases[number - 1].duration:g} s"
            for number in fixed
        ),
        (f"set 'free_time: true' on {phases(change)}",),
        lambda task: _freed(task, change),
    )


def _freed(task: Task, numbers: list[int]) -> Task:
    return variants.with_phases(task, {number: {"free_time": True} for number in numbers})


def _fixed_flights(task: Task, stated_only: bool = False) -> list[int]:
    """The phases of fixed length that end with a demand on an object that no robot or holder is moving."""
    unstated = variants.with_phases(task, {number: {"free_time": None} for number in range(1, len(task.ends))})
    return [
        number
        for number in range(1, len(task.ends))
        if not task.has_free_time(number)
        and (unstated.has_free_time(number) or (not stated_only and _meets_a_flyer(task, number)))
    ]


def _meets_a_flyer(task: Task, number: int) -> bool:
    step = task.ends[number] - 1
    steered = {
        task.body_of(name)
        for contact in task.of_kind("contact")
        if task.span(contact)[0] <= step < task.span(contact)[1]
        and any(
            name not in task.objects or task.mode_name(task.body_of(name), step) == "stable" for name in contact.args
        )
        for name in contact.args
    }
    named = {task.body_of(name) for literal in task.literals if literal.phase == number for name in literal.args}
    return any(task.mode_name(body, step) == "dynamic" for body in named - steered)
