"""What a hand is told: to go to a width, or to close with a force."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lgp_nlp.checker import Replay
from lgp_nlp.execute.switches import GripperEvent
from lgp_nlp.geometry.poses import Array
from lgp_nlp.robot.model import Jaw

_UNKNOWN_FORCE = 20.0  # N: for a hand whose file gives no effort
_STRAY = 3e-3  # m by which a steady stroke may depart from the plan's opening: well within both fingers' clearance
_SAME = 1e-3  # m: a smaller change of the opening is not worth a goal
_AHEAD, _GONE = 4e-3, 0.2  # a hand that throws opens this much wider than planned [m], for this long [s]


class HandGoal(NamedTuple):
    """Sent at `time`, it takes the hand to `width` [m] in `duration` [s]. A `force` above zero [N] makes it a grasp."""

    time: float
    duration: float
    width: float
    force: float


def holding(events: list[GripperEvent], robot: str, times: Array) -> tuple[Array, Array]:
    """Per sample, whether a robot's hand holds something, and the exact time at which it last closed or opened [s]."""
    held, since = np.zeros((2, len(times)))
    for event in (event for event in events if event.robot == robot):
        after = times >= event.time - 1e-9
        held[after] += 1 if event.action == "close" else -1
        since[after] = event.time
    return (held > 0).astype(float), since


def hand_commands(replay: Replay, robot: str, events: list[GripperEvent], times: Array) -> Array:
    """Per sample, the plan's opening [m], and the squeeze of each finger [N], which is zero unless it holds."""
    model, planned = replay.scene.robots[robot], replay.motion.times
    assert model.jaw
    width = np.interp(times, planned, model.jaw.width(replay.motion.joints.get(robot, planned[:, None])))
    held, last = holding(events, robot, times)
    for event in events:
        if (event.robot, event.action) == (robot, "open") and model.jaw.joint is not None and _flies(replay, event):
            speed = model.speed[model.jaw.joint] * np.ptp(model.jaw.widths) / np.ptp(model.jaw.positions)
            free = np.flatnonzero((last == event.time) & (held == 0))
            opened = _head_start(times[free] - times[free[:1]], width[free], speed)
            width[free] = np.minimum(opened, model.jaw.widths[-1])
    return np.column_stack([np.maximum(width, 0), full_force(model.jaw) * held])


def _flies(replay: Replay, event: GripperEvent) -> bool:
    step = np.searchsorted(replay.motion.times, event.time - 1e-9)
    return replay.task.law(event.body, float(step)).inertial


def _head_start(since: Array, planned: Array, speed: float) -> Array:
    """The opening from a release on [m]: at full `speed` until it is a little wider than planned, and then as planned.

    The plan has the fingers shut for half a step more, and then only just clear of the object.
    """
    ahead = np.clip(_AHEAD - speed * (since - _GONE), 0, _AHEAD)
    return np.maximum(planned, np.minimum(planned[:1] + speed * since, planned + ahead))


def full_force(jaw: Jaw) -> float:
    """The squeeze of each finger in a grasp [N]."""
    return jaw.force if np.isfinite(jaw.force) else _UNKNOWN_FORCE


def hand_goals(times: Array, commands: Array) -> Iterator[HandGoal]:
    """The sampled commands as a few goals: one for each grasp, and one for each steady stroke between grasps."""
    (width, force), last = commands.T, len(times) - 1
    changes = (np.flatnonzero(np.diff(force)) + 1).tolist()
    for first, stop in pairwise([0, *changes, last + 1]):
        if force[first]:
            held = width[first:stop]
            arrival = first + int(np.argmax(held < held[-1] + _SAME))
            yield HandGoal(times[first], times[arrival] - times[first], held[-1], force[first])
            continue
        sent = np.inf if first else width[0]  # a grasp must be ended, even if the plan then keeps the width
        for start, end in pairwise([first, *_corners(times, width, first, min(stop, last))]):
            if abs(width[end] - sent) > _SAME:
                sent = width[end]
                yield HandGoal(times[start], times[end] - times[start], sent, 0.0)


def _corners(times: Array, width: Array, first: int, last: int) -> list[int]:
    """The samples after `first` at which a polygon that is near to the widths bends or ends, by Douglas–Peucker."""
    span = slice(first, last + 1)
    off = np.abs(width[span] - np.interp(times[span], times[[first, last]], width[[first, last]]))
    if off.max() <= _STRAY:
        return [last]
    worst = first + int(off.argmax())
    return _corners(times, width, first, worst) + _corners(times, width, worst, last)
