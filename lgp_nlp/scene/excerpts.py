"""A stretch of a task as a task of its own, and the steps at which a task falls into such stretches."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.model.task import Literal, Phase, Robot, Task
from lgp_nlp.scene.motion import Motion, State
from lgp_nlp.scene.scene import Scene

_LEAST_STEPS = 8  # of a phase must be left after a cut in it
_BACKING_OFF = 2  # steps after a push
_LEVEL = 1e-7  # rad: a smaller tilt is rounding error


def rests(scene: Scene) -> list[int]:
    """The steps at which a hand has just let go, and all is at rest. No motion before one binds a motion after it."""
    task, found = scene.task, []
    for phase, end in enumerate(task.ends[1:-1], 1):
        cut = let_go_at(scene, phase)
        released = any(task.law(body, end - 1).grasps and scene.bearer(body, end - 1) for body in task.switches)
        has_room = cut + _LEAST_STEPS <= task.ends[phase + 1] and not task.has_free_time(phase + 1)
        still = all(scene.is_still(body, end) for body in task.switches)
        if released and still and has_room and _is_closed(task, phase):
            found.append(cut)
    return found


def let_go_at(scene: Scene, phase: int) -> int:
    """The end of a phase, or the later step at which the fingers that let go then are open, or have backed off."""
    task, end = scene.task, scene.task.ends[phase]
    pushed = task.real and phase < len(task.phases) and any(task.last_phase(c) == phase for c in pushes(task, phase))
    opened = (grip.opening[-1] for grip in scene.grips if grip.last == end and grip.opening)
    return max([end + min(_BACKING_OFF, task.phases[phase].steps - 1) if pushed else end, *opened])


def _is_closed(task: Task, phase: int) -> bool:
    """Whether more is to come after a phase, and none of it depends on where something was put by then.

    It does if that object is carried along on its support, if a later condition is about objects at rest, or if
    it was pushed to no stated place and is moved again.
    """
    later = [literal for literal in task.literals if literal.phase > phase]
    if task.terms or any(each.phase <= phase < task.last_phase(each) for each in task.of_kind("contact")):
        return False
    placed = {each.args[-1] for each in task.of_kind("mode") if 0 < each.phase <= phase}
    aimed = {task.body_of(name) for each in task.literals if each.signature.locates for name in each.args}
    adrift = {each.args[-1] for each in task.of_kind("mode") if each.phase <= phase and each.signature.slides} - aimed
    for mode in (each for each in later if each.signature.kind == "mode"):
        if mode.args[-1] in adrift:
            return False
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
    if ahead := task.throughout(bisect_right(task.ends, last)):
        cut = last not in task.ends
        own += [_shifted(replace(each, phase=each.phase - (not cut), during=cut), skipped) for each in ahead]
    start = started(scene, before.state(first), before.joint_positions(scene, first)) if first else task
    literals = (*_carried_over(task, first, own), *own)
    part = Scene(replace(start, phases=tuple(_phases(task, first, last)), literals=literals, goal=()))
    column = {pair: number for number, pair in enumerate(scene.pairs)}
    part.clearances = scene.clearances[first : last + 1, [column[pair] for pair in part.pairs]]
    return part


def remainder(scene: Scene, state: State, phase: int, instead: Sequence[Phase], turned: Mapping[str, float]) -> Task:
    """The task from a state within `phase`, with some phases `instead` of that one. What is under way holds initially.

    Several come in pairs: the pushes that are under way are let go, and begin anew after the first of each pair.
    """
    task, skipped = scene.task, phase - len(instead)
    again, starts = pushes(task, phase) if instead[1:] else [], range(1, len(instead), 2)
    literals = (
        *(replace(_shifted(each, skipped), phase=0) for each in under_way(scene, phase) if each not in again),
        *(replace(each, phase=k, options={**each.options, "until": k + 1}) for k in starts[:-1] for each in again),
        *(replace(_shifted(each, skipped), phase=starts[-1]) for each in again),
        *(replace(each, phase=k) for k in range(1, len(instead)) for each in task.throughout(phase)),
        *(_shifted(each, skipped) for each in task.literals if each.phase >= phase),
    )
    return replace(started(scene, state, turned), phases=(*instead, *task.phases[phase:]), literals=literals, goal=())


def under_way(scene: Scene, phase: int) -> list[Literal]:
    """The modes and contacts that last through a phase, and the pinches by which a hand holds in them."""
    task, step = scene.task, scene.task.ends[phase] - 1
    modes = {task.mode(body, step) for body in task.switches}
    contacts = [each for each in task.of_kind("contact") if each.phase < phase <= task.last_phase(each)]
    pinches = {grip.pinch.literal for grip in scene.grips if grip.pinch and grip.mode in modes}
    return [literal for literal in task.literals if literal in {*modes, *contacts, *pinches}]


def pushes(task: Task, phase: int) -> list[Literal]:
    """The forced contacts of sliding objects that last through a phase. They can be let go, and nothing falls."""
    return [
        contact
        for contact in task.of_kind("contact")
        if contact.signature.timing == "forced" and contact.phase < phase <= task.last_phase(contact)
        if any(task.law(name, task.ends[phase] - 1).yields for name in contact.args)
    ]


def started(scene: Scene, state: State, turned: Mapping[str, float]) -> Task:
    """The task with another start. Each object still has the same side as its top, and each arm the same home.

    `turned` has the position of each hinge to within half a turn, which its object's pose cannot tell.
    """
    task, objects = scene.task, dict(scene.task.objects)
    for name in (name for name in state.poses if name in objects):
        pose, up = state.poses[name], scene.up_of(name)
        tilted = np.linalg.norm(poses.rotate(pose[3:], up) - poses.UP) > _LEVEL
        level = any(each.signature.levels and task.body_of(each.args[0]) == name for each in task.literals)
        stated = tuple(up.tolist()) if tilted and (level or any(law.rests for law in task.laws(name))) else None
        objects[name] = replace(objects[name], pose=tuple(pose.tolist()), up=stated)
        if guide := scene.guides.get(name):
            joint, near = guide.joint, turned.get(name, guide.joint.start)
            now = np.clip(guide.position(pose, near), joint.lower, joint.upper)
            objects[name] = replace(
                objects[name], pose=tuple(guide.pose(now).tolist()), joint=replace(joint, start=float(now))
            )
    robots = {name: _started(scene, robot, state) for name, robot in task.robots.items()}
    for name, columns, home in (scene.posture(each) for each in task.literals if each.signature.homes):
        names = (scene.robots[name].joint_names[column] for column in columns)
        robots[name] = replace(robots[name], home=tuple(zip(names, home.tolist(), strict=True)))
    return replace(task, robots=robots, objects=objects)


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


def _started(scene: Scene, robot: Robot, state: State) -> Robot:
    model = scene.robots[robot.name]
    if robot.name in state.poses:
        robot = replace(robot, pose=tuple(state.poses[robot.name].tolist()))
    if not model.joint_names:
        return robot
    q = np.clip(state.joints[robot.name], model.lower, model.upper).tolist()
    positions = dict(robot.positions) | dict(zip(model.joint_names, q, strict=True))
    return replace(robot, start=None, positions=tuple(positions.items()))
