"""A stretch of a task as a task of its own, and the steps at which a task falls into such stretches."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from lgp_nlp.model.task import Literal, Phase, Robot, Task
from lgp_nlp.scene.motion import Motion
from lgp_nlp.scene.scene import Scene

_LEAST_STEPS = 8  # of a phase must be left after a cut in it


def rests(scene: Scene) -> list[int]:
    """The steps at which a hand has just let go, and all is at rest. No motion before one binds a motion after it."""
    task, found = scene.task, []
    for phase, end in enumerate(task.ends[1:-1], 1):
        cut = max([end, *(grip.opening[-1] for grip in scene.grips if grip.last == end and grip.opening)])
        released = any(task.law(body, end - 1).grasps and scene.bearer(body, end - 1) for body in task.switches)
        has_room = cut + _LEAST_STEPS <= task.ends[phase + 1] and not task.has_free_time(phase + 1)
        still = all(scene.is_still(body, end) for body in task.switches)
        if released and still and has_room and _is_closed(task, phase):
            found.append(cut)
    return found


def _is_closed(task: Task, phase: int) -> bool:
    """Whether more is to come after a phase, and none of it depends on where something was put by then.

    It does if that object is carried along on its support, or if a later condition is about objects at rest.
    """
    later = [literal for literal in task.literals if literal.phase > phase]
    if task.terms or any(each.phase <= phase < task.last_phase(each) for each in task.of_kind("contact")):
        return False
    placed = {each.args[-1] for each in task.of_kind("mode") if 0 < each.phase <= phase}
    for mode in (each for each in later if each.signature.kind == "mode"):
        riders = task.pile(mode.args[-1], task.ends[mode.phase])[1:]
        if any(name in placed and task.mode(name, task.ends[mode.phase]) not in later for name in riders):
            return False
    for condition in (each for each in later if each.signature.kind == "condition" and not each.signature.pinches):
        bodies = set(map(task.body_of, condition.args))
        moved = {each.args[-1] for each in later if each.signature.kind == "mode" and each.phase < condition.phase}
        carried = {body for mover in moved for body in task.pile(mover, task.ends[condition.phase] - 1)}
        if bodies <= set(task.objects) and not bodies & carried:
            return False
    return bool(later)


def excerpt(scene: Scene, before: Motion, last: int) -> Scene:
    """From the end of the motion so far to the step `last`. It keeps the clearances that the whole task asks for."""
    task, first = scene.task, len(before.times) - 1
    skipped = sum(end <= first for end in task.ends[1:])
    own = [_shifted(literal, skipped) for literal in task.literals if first < task.ends[literal.phase] <= last]
    at = {name: tuple(track[-1].tolist()) for name, track in before.poses.items()}
    part = Scene(
        replace(
            task,
            robots={name: _started(scene, robot, before) for name, robot in task.robots.items()},
            objects={name: replace(entry, pose=at.get(name, entry.pose)) for name, entry in task.objects.items()},
            phases=tuple(_phases(task, first, last)),
            literals=(*_carried_over(task, first, own), *own),
        )
    )
    column = {pair: number for number, pair in enumerate(scene.pairs)}
    part.clearances = scene.clearances[first : last + 1, [column[pair] for pair in part.pairs]]
    return part


def _phases(task: Task, first: int, last: int) -> Iterator[Phase]:
    for phase, (start, end) in zip(task.phases, pairwise(task.ends), strict=True):
        if (steps := min(end, last) - max(start, first)) > 0:
            yield replace(phase, steps=steps, duration=phase.duration * steps / phase.steps)


def _shifted(literal: Literal, phases: int) -> Literal:
    until = {"until": literal.options["until"] - phases} if "until" in literal.options else {}
    return replace(literal, phase=max(literal.phase - phases, 0), options={**literal.options, **until})


def _carried_over(task: Task, step: int, own: list[Literal]) -> list[Literal]:
    """The modes of each pile that the literals `own` have to do with. Other objects just stay where they are."""
    if not step:
        return [literal for literal in task.literals if not literal.phase]
    named = {task.body_of(name) for literal in own for name in literal.args}
    piles = (task.pile(body, step) for body in task.switches if task.mode(body, step) or body in named)
    modes = {task.mode(body, step) for pile in piles if len(pile) > 1 and named & set(pile) for body in pile}
    return [replace(literal, phase=0) for literal in task.literals if literal in modes]


def _started(scene: Scene, robot: Robot, before: Motion) -> Robot:
    model = scene.robots[robot.name]
    if robot.name in before.poses:
        robot = replace(robot, pose=tuple(before.poses[robot.name][-1].tolist()))
    if len(before.times) == 1 or not model.joint_names:
        return robot
    q = np.clip(before.joints[robot.name][-1], model.lower, model.upper).tolist()
    positions = dict(robot.positions) | dict(zip(model.joint_names, q, strict=True))
    return replace(robot, start=None, positions=tuple(positions.items()))
