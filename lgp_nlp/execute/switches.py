"""When, in a smooth motion, objects change hands and grippers close and open."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import Literal, Task
from lgp_nlp.scene import Scene
from lgp_nlp.scene.grips import pinched_until


class GripperEvent(NamedTuple):
    """At `time` [s], the gripper of `robot` closes on `body` or lets it go. `action` is "close" or "open"."""

    time: float
    robot: str
    action: str
    body: str


class _Grasp(NamedTuple):
    """From one step to another, which may be fractional. A grasp that is never let go has no `last`."""

    robot: str
    body: str
    first: float
    last: float | None


def time_at(times: Array, steps: Array | float) -> Array:
    return np.asarray(np.interp(steps, np.arange(len(times)), times))


def switch_step(scene: Scene, mode: Literal) -> float:
    """The moment at which a mode takes over, as a fractional step.

    A plan matches mean velocities over whole steps, and a smooth motion has a step's mean velocity at its middle. So
    a hand is at rest half a step after a grasp and half a step before a placement, and has the velocity of a throw
    half a step before the release.
    """
    task, body, step = scene.task, mode.args[-1], scene.task.ends[mode.phase]
    if 0 < step < task.steps and mode.signature.rigid and scene.bearer(body, step):
        return step + 0.5 * scene.is_still(body, step - 1)
    if step and scene.bearer(body, step - 1) and task.law(body, step - 1).rigid:
        thrown = mode.signature.inertial and not _lasting_contacts(task, body, mode.phase)
        return step - 0.5 * (thrown or scene.is_still(body, step))
    return step


def gripper_events(scene: Scene, times: Array) -> list[GripperEvent]:
    """In order of time. A grasp that passes into another of the same hand and object is one grasp."""
    grasps = [*_rigid_grasps(scene), *_force_grasps(scene)]
    events = set()
    for robot, body, first, last in grasps:
        same = [(other.first, other.last or np.inf) for other in grasps if other[:2] == (robot, body)]
        if not any(start < first <= end for start, end in same):
            events.add(GripperEvent(float(time_at(times, first)), robot, "close", body))
        if last is not None and not any(start <= last < end for start, end in same):
            events.add(GripperEvent(float(time_at(times, last)), robot, "open", body))
    return sorted(events)


def _lasting_contacts(task: Task, body: str, phase: int) -> list[Literal]:
    """The forced contacts of an object that go on after the end of a phase."""
    contacts = (contact for contact in task.of_kind("contact") if contact.signature.timing == "forced")
    return [c for c in contacts if body in map(task.body_of, c.args) and c.phase <= phase < task.last_phase(c)]


def _rigid_grasps(scene: Scene) -> Iterator[_Grasp]:
    for body, modes in scene.task.switches.items():
        steps: list[float | None] = [*(switch_step(scene, mode) for mode in modes[1:]), None]
        for mode, last in zip(modes, steps, strict=True):
            if mode.signature.grasps and (holder := scene.parts[mode.args[0]]).joint is not None:
                grip = next((grip for grip in scene.grips if grip.mode is mode and grip.closing), None)
                first = grip.closing.start if grip else switch_step(scene, mode)
                waited = (grip.last for grip in scene.grips if grip.mode is mode and grip.opening)
                yield _Grasp(holder.owner, body, first, next(waited, last))


def _force_grasps(scene: Scene) -> Iterator[_Grasp]:
    """Two opposed fingers of one robot that both stay in contact with the object."""
    task, opposed = scene.task, [(each.args, each.phase) for each in scene.task.literals if each.signature.pinches]
    waits = {(g.pinch.literal.args, g.mode.phase): g.closing.start for g in scene.grips if g.pinch and g.closing}
    for args, phase in dict.fromkeys([*opposed, *((args, 0) for args in _between_fingers(scene))]):
        (one, other), body = (scene.parts[name] for name in args[:2]), task.body_of(args[2])
        if one.joint is not None and one.owner == other.owner and (last := pinched_until(task, args, phase)):
            yield _Grasp(
                one.owner, body, waits.get((args, phase), task.ends[phase]), last if last < task.steps else None
            )


def _between_fingers(scene: Scene) -> Iterator[tuple[str, ...]]:
    """Two fingers, and the part of an object that could fall on which the skeleton has both from the start."""
    stated = [each for each in scene.task.of_kind("contact") if not each.phase and not each.second]
    for robot in scene.robots:
        fingers = [part.name for part in scene.fingers_of(robot)]
        touches = [args for each in stated for args in (each.args, each.args[::-1]) if args[0] in fingers]
        for (one, part), (other, same) in combinations(touches, 2):
            if one != other and part == same and scene.task.law(part, 0).inertial:
                yield one, other, part
