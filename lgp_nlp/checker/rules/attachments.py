"""Rules for objects that forces do not move: those with no mode yet, and those held by or resting on something."""

from collections.abc import Iterator

import numpy as np

from lgp_nlp.checker import tolerances
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.readings import Readings, Subject, length, pose_errors
from lgp_nlp.checker.rules.conditions import above, touch
from lgp_nlp.checker.rules.literals import judges
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Indices
from lgp_nlp.model.task import Literal


def rules(replay: Replay) -> Iterator[Readings]:
    for name in replay.motion.poses:
        yield from stays_put(replay, name)


@judges("stable")
def attached(replay: Replay, mode: Literal) -> Iterator[Readings]:
    first, *later = replay.steps_of(mode).tolist()
    yield from held_rigidly(replay, mode, np.array(later, np.intp))
    if first > 0 and not replay.task.law(mode.args[1], first - 1).slides:
        yield from no_jump(replay, mode, first)


@judges("stableOn")
def placed(replay: Replay, mode: Literal) -> Iterator[Readings]:
    yield from attached(replay, mode)
    yield from (*touch(replay, mode), *above(replay, mode), same_side_up(replay, mode, replay.steps_of(mode)[:1]))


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
    """X_holder⁻¹ X_object keeps the value that it has at the switch [m, rad]."""
    holder, body = mode.args
    grip, first = poses.relative(replay.pose(holder), replay.pose(body)), replay.task.ends[mode.phase]
    place = f"its place on the {holder}"
    yield from pose_errors("held", Subject.of_literal(mode), steps, grip[steps], grip[first], place)


def no_jump(replay: Replay, mode: Literal, step: int) -> Iterator[Readings]:
    """v and ω are the same over the steps before and after a grasp or a placement [m/s, rad/s]."""
    moving, subject = replay.movement_of_point(mode.args[1], np.zeros(3)), Subject.of_literal(mode)
    linear, angular = (length(rows[step + 1] - rows[step]) for rows in (moving.linear, moving.angular))
    yield Readings("switch velocity", subject, step, linear, tolerances.SWITCH_SPEED, "m/s", "jump in velocity")
    yield Readings("switch spin", subject, step, angular, tolerances.SWITCH_SPIN, "rad/s", "jump in angular velocity")


def same_side_up(replay: Replay, mode: Literal, steps: Indices) -> Readings:
    """R R_startᵀ z = R_support z [rad]: what pointed up at the start is along the support's normal."""
    support, body = (poses.matrix(replay.pose(name)[:, 3:]) for name in mode.args)
    chord = length(body[steps] @ body[0, 2] - support[steps, :, 2])
    meaning = f"from standing on the {mode.args[0]} the same side up"
    angle = 2 * np.arcsin(np.minimum(chord / 2, 1))
    return Readings("upright", Subject.of_literal(mode), steps, angle, tolerances.ANGLE, "rad", meaning)
