"""Changed copies of a task. They keep its line numbers, and are solved but never saved."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from lgp_nlp.model.task import Literal, Task


def prefix(task: Task, last: int) -> Task:
    """The skeleton up to the end of phase `last`.

    A catch in that phase is left out: everything stops at the end of a plan, and a flying object cannot.
    """
    if last == len(task.phases):
        return task

    def is_catch(literal: Literal) -> bool:
        flies = task.law(literal.args[-1], task.ends[last] - 1).inertial
        return literal.phase == last and literal.signature.grasps and flies

    def cut(literal: Literal) -> Literal:
        if "until" not in literal.options or literal.signature.kind != "contact":
            return literal
        options = {name: value for name, value in literal.options.items() if name != "until"}
        until = min(literal.options["until"], last)
        return replace(literal, options=options | ({"until": until} if until > literal.phase else {}))

    literals = tuple(cut(literal) for literal in task.literals if literal.phase <= last and not is_catch(literal))
    return replace(task, phases=task.phases[:last], literals=literals)


def with_phases(task: Task, changes: Mapping[int, Mapping[str, Any]]) -> Task:
    """New fields for some phases, by their numbers."""
    phases = tuple(replace(phase, **changes.get(number, {})) for number, phase in enumerate(task.phases, 1))
    return replace(task, phases=phases)


def with_objects(task: Task, names: Collection[str], **changes: Any) -> Task:
    objects = {name: replace(entry, **changes) if name in names else entry for name, entry in task.objects.items()}
    return replace(task, objects=objects)


def with_ghosts(task: Task, names: Collection[str]) -> Task:
    """A loose object goes with all its parts, and a mesh with all its hulls."""
    whole = {name for name in names if task.is_loose(name)}
    parts = [name for name in task.objects if task.body_of(name) in whole or name.rpartition("#")[0] in names]
    return with_objects(task, {*names, *parts}, ghost=True, joint=None)


def with_limits(task: Task, **changes: Any) -> Task:
    return replace(task, limits=replace(task.limits, **changes))


def with_friction(task: Task, contacts: Collection[Literal], least: float) -> Task:
    """These contacts with a coefficient of at least `least`. They may come from a prefix of the task."""
    chosen = {(contact.phase, contact.text) for contact in contacts}

    def raised(literal: Literal) -> Literal:
        if (literal.phase, literal.text) not in chosen:
            return literal
        return replace(literal, options={**literal.options, "friction": max(least, literal.options["friction"])})

    return replace(task, literals=tuple(map(raised, task.literals)))


def with_ends(task: Task, contacts: Collection[Literal], until: int) -> Task:
    """These contacts, which may come from a prefix of the task, end with the phase `until`."""
    chosen = {(contact.phase, contact.text) for contact in contacts}

    def ended(literal: Literal) -> Literal:
        if (literal.phase, literal.text) not in chosen:
            return literal
        return replace(literal, options={**literal.options, "until": until})

    return replace(task, literals=tuple(map(ended, task.literals)))
