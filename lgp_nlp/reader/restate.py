"""Write a task's new start and skeleton into its document, so that a plan file can carry it."""

import re
import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from lgp_nlp.errors import InputWarning
from lgp_nlp.model.task import Literal, Object, Placement, Robot, Task
from lgp_nlp.reader.articulations import entry_of
from lgp_nlp.reader.read import lines_of, task_from_dict

Entry = Mapping[str, Any]

_ORIENTATIONS = ("rpy_deg", "rpy", "quat_xyzw")


def restated(changed: Task, original: Task) -> Task:
    """The task whose document says what `changed` does. It may differ from `original` in its start and its skeleton."""
    document = dict(original.document)
    for section, write in (("robots", _robot), ("objects", _object)):
        before, after = getattr(original, section), getattr(changed, section)
        entries = document.get(section, {}).items()
        same = {name for name, entry in entries if after[name] == before[name] and "on" not in entry}
        document[section] = {name: entry if name in same else write(entry, after[name]) for name, entry in entries}
    for body in changed.objects.values():
        if body.joint and body.furniture:
            entry = document["furniture"][body.furniture]
            start = {**entry.get("start", {}), body.joint.name: body.joint.start}
            document["furniture"] = {**document["furniture"], body.furniture: {**entry, "start": start}}
    changed = replace(changed, literals=tuple(each for each in changed.literals if not each.second))

    def said(phase: int, during: bool = False) -> str:
        return " ".join(_text(each) for each in changed.literals if (each.phase, each.during) == (phase, during))

    document["initially"], document["skeleton"] = said(0) or "()", []
    for number, phase in enumerate(changed.phases, 1):
        entry = {"do": said(number) or "()", "during": said(number, True) or None, "free_time": phase.free_time}
        stated = {key: value for key, value in entry.items() if value is not None}
        document["skeleton"].append(stated | {"steps": phase.steps, "duration": phase.duration})
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # reading the original gave them
        return task_from_dict(document, original.source, lines_of(changed), original.files)


def _placed(entry: Entry, pose: Placement) -> dict[str, Any]:
    kept = {key: value for key, value in entry.items() if key not in _ORIENTATIONS}
    return kept | {"position": list(pose[:3]), "quat_wxyz": list(pose[3:])}


def _robot(entry: Entry, robot: Robot) -> dict[str, Any]:
    joints = {"start": robot.positions, "home": robot.home}
    return _placed(entry, robot.pose) | {key: dict(stated) for key, stated in joints.items() if stated}


def _object(entry: Entry, body: Object) -> dict[str, Any]:
    placed = {key: value for key, value in _placed(entry, body.pose).items() if key not in ("up", "on")}
    placed |= entry_of(body.joint) if body.joint else {}
    return placed | ({"up": list(body.up)} if body.up else {})


def _text(literal: Literal) -> str:
    """The user's words with the present `until`. A literal that another one implied has none of its own."""
    if literal.is_implied:
        return f"({literal.predicate} {' '.join(literal.args)})"
    until = f" until={literal.options['until']:g}" if "until" in literal.options else ""
    return re.sub(r"(?i) until=[^ )]+", "", literal.text)[:-1] + until + ")"
