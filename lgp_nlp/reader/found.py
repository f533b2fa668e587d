"""A task that had only a goal, with the skeleton that was found for it."""

import os
import warnings
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import yaml

from lgp_nlp.errors import InputError, InputWarning, unknown_name
from lgp_nlp.model.task import Task
from lgp_nlp.model.vocabulary import ACTIONS
from lgp_nlp.reader.portable import relocated
from lgp_nlp.reader.read import lines_of, task_from_dict, with_goal

Entry = Mapping[str, Any]  # a phase, as a map

_SEARCH_KEYS = ("goal", "forbid")
_ORDER = ("description", "physics", "robots", "furniture", "objects", "timing", "limits", "collisions", "costs")


def with_skeleton(task: Task, initially: str, phases: Sequence[Entry], ghosts: Entry | None = None) -> Task:
    """Each phase and literal answers to the goal's line, and the goal is still checked. `ghosts` are more objects."""
    document = {key: value for key, value in task.document.items() if key not in _SEARCH_KEYS}
    document |= {"skeleton": [dict(phase) for phase in phases]} | ({"initially": initially} if initially else {})
    document |= {"objects": {**document.get("objects", {}), **ghosts}} if ghosts else {}
    lines = lines_of(replace(task, phases=(), literals=()))
    lines |= dict.fromkeys(("/skeleton", "/initially"), task.goal[0].line)
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # reading the goal gave them
        return with_goal(task_from_dict(document, task.source, lines, task.files), task.goal)


def with_skeleton_of(task: Task, other: Task) -> Task:
    """A task that has only a goal takes the skeleton of another. Any other stays as it is."""
    if task.phases:
        return task
    phases = zip(other.document["skeleton"], other.phases, strict=True)
    timed = [{**entry, "steps": phase.steps, "duration": phase.duration} for entry, phase in phases]
    return with_skeleton(task, other.document.get("initially", ""), timed)


class _Writer(yaml.SafeDumper):
    """An entry or a phase to a line, with no anchors."""

    def ignore_aliases(self, data: object) -> bool:
        return True


def _line(value: object) -> str:
    text = yaml.dump([value], Dumper=_Writer, default_flow_style=True, width=2**31, sort_keys=False, allow_unicode=True)
    return text.strip()[1:-1]


def skeleton_text(task: Task, folder: str) -> str:
    """An ordinary skeleton file for a task, to be kept in a folder."""
    document, lines = relocated(task.document, os.path.abspath(folder)), []
    for key in (key for key in _ORDER if document.get(key)):
        if key in ("robots", "furniture", "objects"):
            lines += [f"{key}:", *(f"  {_line({name: entry})[1:-1]}" for name, entry in document[key].items())]
        else:
            lines.append(f"{key}: {_line(document[key])}")
    if document.get("initially", "()") != "()":
        lines.append(f"initially: {_line(document['initially'])}")
    lines += ["skeleton:", *(f"  - {_line(each['do'] if len(each) == 1 else each)}" for each in document["skeleton"])]
    return "\n".join([*lines, ""])


def forbidding(task: Task, kinds: Collection[str]) -> Task:
    """A task that has only a goal, with more kinds of action that it may not use."""
    if not kinds:
        return task
    if task.phases:
        raise InputError(
            task.source, 0, "only a search can forbid kinds of action; give a 'goal' in place of 'skeleton'"
        )
    for kind in (kind for kind in kinds if kind not in ACTIONS):
        raise InputError(task.source, 0, unknown_name("kind of action", kind, ACTIONS))
    return replace(task, forbidden=task.forbidden | {*kinds})
