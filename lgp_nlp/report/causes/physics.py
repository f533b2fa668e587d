"""Causes in the physics: a duration that is not free, a push that never ends, and too little friction."""

from collections.abc import Iterator

import numpy as np

from lgp_nlp.model.task import Literal, Task
from lgp_nlp.report import variants
from lgp_nlp.report.diagnosis import Finding
from lgp_nlp.report.trials import Trials
from lgp_nlp.report.verdict import kept_on
from lgp_nlp.report.words import listed, mention, phases
from lgp_nlp.scene import Scene

_COEFFICIENTS = (0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1.0, 1.5, 2.0, 3.0, 5.0, 10.0)
_RUBBER = 1.5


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
        and any(name not in task.objects or task.law(name, step).grasps for name in contact.args)
        for name in contact.args
    }
    named = {task.body_of(name) for literal in task.literals if literal.phase == number for name in literal.args}
    return any(task.law(body, step).inertial for body in named - steered)


def never_let_go(conflict: Task, trials: Trials) -> Finding | None:
    until = len(conflict.phases) - 1
    kept = kept_on(Scene(conflict), until + 1)
    ended = (variants.with_ends(task, kept, until) for task in (trials.task, conflict))
    if not kept or not any(trials.solve(task, "with its pushes let go") for task in ended):
        return None
    return Finding(
        "release",
        f"never let go: {listed(map(mention, kept))} still lasts in phase {until + 1}",
        (f"a plan was found with that contact ending with phase {until}",),
        (f"give it until={until}",),
        lambda task: variants.with_ends(task, kept, until),
    )


def too_slippery(conflict: Task, trials: Trials) -> Finding | None:
    for contacts, high in _candidates(conflict):
        if trials.relax(conflict, variants.with_friction(conflict, contacts, high), f"with friction {high:g}"):
            return _finding(conflict, _needed(conflict, contacts, high, trials), high, trials)
    return None


def _candidates(task: Task) -> Iterator[tuple[list[Literal], float]]:
    """Sticking contacts first, since friction can only help them. It can also jam a contact that has to slip."""
    contacts = task.of_kind("contact")
    sticking = [contact for contact in contacts if contact.signature.sticks]
    yield from ((sticking, 2.0), (contacts, 1.0), (sticking, _COEFFICIENTS[-1]))


def _needed(task: Task, contacts: list[Literal], high: float, trials: Trials) -> list[Literal]:
    """Those of `contacts` that cannot keep their own friction."""
    needed = [contact for contact in contacts if contact.options["friction"] < high]
    for contact in list(needed):
        others = [other for other in needed if other != contact]
        if others and trials.solve(variants.with_friction(task, others, high), f"{mention(contact)} as it is"):
            needed = others
    return needed


def _finding(task: Task, contacts: list[Literal], high: float, trials: Trials) -> Finding:
    stated = min(contact.options["friction"] for contact in contacts)
    values = [value for value in _COEFFICIENTS if stated < value < high]
    index = trials.first_solved(values, lambda value: variants.with_friction(task, contacts, value), "less friction")
    index = len(values) if index is None else index
    failed, enough = [stated, *values, high][index : index + 2]
    advice = [f"set friction={enough:g} there"]
    if enough > _RUBBER:
        advice.append("or, as few materials grip that well, change the geometry so that the load needs less")
    return Finding(
        "friction",
        f"needs more friction at {listed(map(mention, contacts))}",
        (f"a plan was found with a coefficient of {enough:g}, and none with {failed:g}",),
        tuple(advice),
        lambda whole: variants.with_friction(whole, contacts, enough),
    )
