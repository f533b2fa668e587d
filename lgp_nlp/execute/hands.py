"""What a hand is told: to go to a width, or to close with a force."""

import numpy as np

from lgp_nlp.checker import Replay
from lgp_nlp.execute.switches import GripperEvent
from lgp_nlp.geometry.poses import Array

_UNKNOWN_FORCE = 20.0  # N: for a hand whose file gives no effort


def holding(events: list[GripperEvent], robot: str, times: Array) -> tuple[Array, Array]:
    """Per sample, whether a robot's hand holds something, and the exact time at which it last closed or opened [s]."""
    held, since = np.zeros((2, len(times)))
    for event in (event for event in events if event.robot == robot):
        after = times >= event.time - 1e-9
        held[after] += 1 if event.action == "close" else -1
        since[after] = event.time
    return held > 0, since


def hand_commands(replay: Replay, robot: str, events: list[GripperEvent], times: Array) -> Array:
    """Per sample, the plan's opening [m], and the squeeze of each finger [N], which is zero unless it holds."""
    model, planned = replay.scene.robots[robot], replay.motion.times
    assert model.jaw
    width = np.interp(times, planned, model.jaw.width(replay.motion.joints.get(robot, planned[:, None])))
    force = model.jaw.force if np.isfinite(model.jaw.force) else _UNKNOWN_FORCE
    return np.column_stack([np.maximum(width, 0), force * holding(events, robot, times)[0]])
