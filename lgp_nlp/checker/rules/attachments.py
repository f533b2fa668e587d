"""Rules for objects that forces do not move: those with no mode yet, and those held by or resting on something."""

from collections.abc import Iterator

import numpy as np

from lgp_nlp.checker import tolerances
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.readings import Readings, Subject, length, pose_errors
from lgp_nlp.checker.rules.joints import planned_joints
from lgp_nlp.checker.rules.literals import judges
from lgp_nlp.checker.rules.standing import rests, same_side_up
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Indices
from lgp_nlp.model.task import Literal
from lgp_nlp.scene import Grip


def rules(replay: Replay) -> Iterator[Readings]:
    for name in replay.motion.poses:
        yield from stays_put(replay, name)
    for grip in replay.scene.grips:
        yield from fingers_closed(replay, grip)


@judges("stable")
def attached(replay: Replay, mode: Literal) -> Iterator[Readings]:
    first, *later = replay.steps_of(mode).tolist()
    yield from held_rigidly(replay, mode, np.array(later, np.intp))
    if first > 0 and not replay.task.law(mode.args[1], first - 1).slides:
        yield from no_jump(replay, mode, first)


@judges("stableOn")
def placed(replay: Replay, mode: Literal) -> Iterator[Readings]:
    yield from attached(replay, mode)
    yield from (*rests(replay, mode, replay.steps_of(mode)[:1]), *same_side_up(replay, mode))


def stays_put(replay: Replay, name: str) -> Iterator[Readings]:
    """X = X_start [m, rad] up to an object's first mode, and for a floating robot at step 0.

    A part that the motion lists stays where its body carries it.
    """
    task, track = replay.task, replay.motion.poses[name]
    subject = Subject.of_entry(task, name)
    if task.body_of(name) != name:
        yield from pose_errors("part", subject, replay.steps, track, replay.pose(name), "its place on its body")
        return
    start = replay.scene.start_pose(name)
    yield from pose_errors("start", subject, 0, track[0], start, "its stated start")
    if name in task.objects:
        last = task.ends[task.switches[name][0].phase] if name in task.switches else task.steps
        steps = np.arange(1, last + 1)
        yield from pose_errors("stays put", subject, steps, track[steps], start, "its start, with no mode to move it,")


def held_rigidly(replay: Replay, mode: Literal, steps: Indices) -> Iterator[Readings]:
    """X_holder⁻¹ X_object keeps the value that it has when that holder takes it [m, rad]."""
    holder, body = mode.args
    grip, first = poses.relative(replay.pose(holder), replay.pose(body)), replay.task.ends[mode.phase]
    while (earlier := replay.task.mode(body, first - 1)) and earlier.signature.rigid and earlier.carrier == holder:
        first = replay.task.ends[earlier.phase]
    place = f"its place on the {holder}"
    yield from pose_errors("held", Subject.of_literal(mode), steps, grip[steps], grip[first], place)


def no_jump(replay: Replay, mode: Literal, step: int) -> Iterator[Readings]:
    """v and ω are the same over the steps before and after a grasp or a placement [m/s, rad/s]."""
    moving, subject = replay.movement_of_point(mode.args[1], np.zeros(3)), Subject.of_literal(mode)
    linear, angular = (length(rows[step + 1] - rows[step]) for rows in (moving.linear, moving.angular))
    yield Readings("switch velocity", subject, step, linear, tolerances.SWITCH_SPEED, "m/s", "jump in velocity")
    yield Readings("switch spin", subject, step, angular, tolerances.SWITCH_SPIN, "rad/s", "jump in angular velocity")


def fingers_closed(replay: Replay, grip: Grip) -> Iterator[Readings]:
    """d(finger, object) = 0 [m] as moving fingers take hold, and from then on no finger moves on the holder [m]."""
    subject, steps = Subject.of_literal(grip.mode), replay.steps[grip.first : grip.last + 1]
    for finger, part in () if grip.pinch else grip.pads:
        gap, meaning = replay.gap_at(finger, part, steps[:1])[0], f"between {finger} and the {part} that it holds"
        yield Readings("fingers closed", subject, steps[:1], gap, tolerances.LENGTH, "m", meaning)
    for joint in (joint for joint in planned_joints(replay, grip.robot) if joint.index in grip.joints):
        moved, allowed = np.abs(joint.positions[steps] - joint.positions[grip.first]), tolerances.FINGER[joint.unit]
        yield Readings("fingers stay", subject, steps, moved, allowed, joint.unit, "of finger motion while it holds")
