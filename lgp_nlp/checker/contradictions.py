"""Conditions that cannot hold, given the start, the stated goals and the joints' limits."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from lgp_nlp.checker import tolerances
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.rules.literals import rules_of
from lgp_nlp.checker.violation import amount, worst_first
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import Literal
from lgp_nlp.scene import Motion, Scene

Contradiction = tuple[Literal, str]


class _Known(NamedTuple):
    """A part's pose, and the goal that puts it there; None for the start. Without `oriented`, only its position."""

    pose: Array
    goal: Literal | None = None
    oriented: bool = True


class _Tableau(Replay):
    """The start, with some parts elsewhere."""

    def __init__(self, scene: Scene, known: dict[str, _Known]) -> None:
        super().__init__(scene, Motion.start_of(scene))
        self._known = known

    def pose(self, name: str) -> Array:
        return self._known[name].pose[None]


def contradictions(scene: Scene) -> Iterator[Contradiction]:
    yield from _beyond_limits(scene)
    known = {name: _Known(pose) for name, pose in scene.at_start.items()}
    for phase in range(len(scene.task.ends)):
        yield from (*_two_postures(scene, phase), *_on_another_side(scene, phase))
        if phase:
            known = {name: each for name, each in known.items() if scene.is_still(name, scene.task.ends[phase - 1])}
        known |= dict(_at_goals(scene, phase, known))
        for literal in scene.task.due(phase):
            if literal.signature.bounds or (literal.during and not phase):
                yield from _broken(scene, literal, known)


def _mention(literal: Literal) -> str:
    return f"{literal.text} on line {literal.line}" if literal.line else literal.text


def _at_goals(scene: Scene, phase: int, known: dict[str, _Known]) -> Iterator[tuple[str, _Known]]:
    for goal in (goal for goal in scene.task.due(phase) if goal.signature.locates):
        for own, other in (goal.args, goal.args[::-1]):
            if own in known or other not in known:
                continue
            yield own, _Known(known[other].pose, goal, oriented=False)
            if goal.signature.orients and known[other].oriented:
                moved = scene.parts[own]
                frame = poses.compose(known[other].pose, poses.inverse(moved.offset))
                rigid = (
                    part for part in scene.parts.values() if (part.owner, part.joint) == (moved.owner, moved.joint)
                )
                yield from ((part.name, _Known(poses.compose(frame, part.offset), goal)) for part in rigid)


def _broken(scene: Scene, literal: Literal, known: dict[str, _Known]) -> Iterator[Contradiction]:
    """A goal may itself be missed by one tolerance, so a condition must be off by two."""
    for name, role in zip(literal.args, literal.signature.roles, strict=True):
        by_origin = role == "object" and not literal.signature.levels and not scene.centre_of(name).any()
        if name not in known or not (known[name].oriented or by_origin):
            return
    goals = [goal for name in literal.args if (goal := known[name].goal)]
    readings = rules_of(_Tableau(scene, known), replace(literal, phase=0, during=False))
    for worst in worst_first(v for each in readings for v in each.records(scene.task, np.zeros(1), True))[:1]:
        off = f"{amount(worst.error, worst.unit)} {worst.meaning}" if worst.unit else worst.meaning
        if goals and worst.ratio > 2:
            yield literal, f"this contradicts {_mention(goals[0])}, which leaves it {off}"
        elif not goals:
            when = "its phase begins" if literal.during else "it is due"
            yield literal, f"the start is {off}, and nothing that it names moves before {when}"


def _on_another_side(scene: Scene, phase: int) -> Iterator[Contradiction]:
    task, end = scene.task, scene.task.ends[phase]
    for literal in (literal for literal in task.due(phase) if literal.signature.levels):
        body = task.body_of(literal.args[0])
        for mode in (task.mode(body, step) for step in (end - 1, end)):
            if mode and mode.side and (up := scene.side_up(mode)) is not None and scene.is_level(mode.args[0], end):
                tilt = np.arccos(np.clip(up @ scene.up_of(body), -1, 1))
                if tilt > np.radians(literal.options["deg"]) + 2 * tolerances.ANGLE:
                    yield literal, f"this contradicts {_mention(mode)}, which tilts it by {np.degrees(tilt):.3g}°"


def _is_posture(literal: Literal) -> bool:
    return literal.signature.homes or literal.signature.names_joints


def _beyond_limits(scene: Scene) -> Iterator[Contradiction]:
    for literal in filter(_is_posture, scene.task.literals):
        name, columns, positions = scene.posture(literal)
        robot = scene.robots[name]
        for column, q in zip(columns, positions, strict=True):
            lower, upper = robot.lower[column], robot.upper[column]
            if not lower - tolerances.JOINT_LIMIT <= q <= upper + tolerances.JOINT_LIMIT:
                hint = "; angles are in radians" if lower <= np.radians(q) <= upper and abs(q) > 2 * np.pi else ""
                yield literal, f"{robot.joint_names[column]} = {q:g} is outside its range, {lower:g} to {upper:g}{hint}"


def _two_postures(scene: Scene, phase: int) -> Iterator[Contradiction]:
    for earlier, later in combinations(filter(_is_posture, scene.task.due(phase)), 2):
        (name, *one), (same, *other) = scene.posture(earlier), scene.posture(later)
        first, second = (dict(zip(*each, strict=True)) for each in (one, other))
        for column in sorted(first.keys() & second.keys()) if name == same else ():
            if abs(first[column] - second[column]) > tolerances.LENGTH:
                joint = scene.robots[name].joint_names[column]
                yield later, f"this contradicts {_mention(earlier)}, which has {joint} at {first[column]:g}"
