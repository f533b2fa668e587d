"""What a user says was measured, as a state. Each mistake gets a message of its own."""

from collections.abc import Mapping

import numpy as np

from lgp_nlp.checker import Replay
from lgp_nlp.errors import InputError, shown, unknown_name
from lgp_nlp.geometry.poses import Array
from lgp_nlp.scene import Scene, State
from lgp_nlp.solver.replanning.resuming import planned_state, step_at

_PAST_A_STOP = 0.01  # rad, or a tenth of a shorter range: a joint may be measured so far beyond its limit
_OF_UNIT = 0.05  # a quaternion whose length is further from one is something else
_FARTHEST = 10.0  # m from the plan: more is a mistake of units


def measured_state(plan: Replay, time: float, joints: object, poses: object) -> State:
    """Raises TypeError for what is no map from names, and InputError for an entry that cannot be used."""
    planned = planned_state(plan, step_at(plan, time))
    return State(
        {name: _joints(plan.scene, planned, name, row) for name, row in _entries("joints", joints, "robot").items()},
        {name: _pose(plan.scene, planned, name, row) for name, row in _entries("poses", poses, "object").items()},
    )


def _entries(argument: str, given: object, kind: str) -> Mapping[str, object]:
    if not isinstance(given, Mapping) or not all(isinstance(name, str) for name in given):
        raise TypeError(
            f"{argument} must be a dict from each {kind}'s name to its numbers, not {shown(repr(given), 60)}"
        )
    return given


def _numbers(source: str, name: str, row: object, counts: set[int], meaning: str) -> Array:
    try:
        numbers = np.array(row, float)
    except (TypeError, ValueError):
        raise InputError(source, 0, f"'{name}' needs {meaning}, not {shown(repr(row), 60)}") from None
    if numbers.ndim != 1 or numbers.size not in counts:
        raise InputError(source, 0, f"'{name}' needs {meaning}, not {' × '.join(map(str, numbers.shape or (1,)))}")
    if not np.isfinite(numbers).all():
        raise InputError(source, 0, f"'{name}' has NaN or infinity; leave out what was not measured")
    return numbers


def _joints(scene: Scene, planned: State, name: str, row: object) -> Array:
    """The fingers' joint may be left out."""
    if name not in planned.joints:
        floats = f"'{name}' has no joints; give its pose under 'poses'"
        raise InputError(
            "<joints>", 0, floats if name in planned.poses else unknown_name("robot", name, planned.joints)
        )
    robot, q = scene.robots[name], planned.joints[name].copy()
    arm = [k for k in range(len(q)) if not robot.jaw or k != robot.jaw.joint]
    meaning = f"{len(q)} numbers, for {shown(', '.join(robot.joint_names), 400)}"
    numbers = _numbers("<joints>", name, row, {len(q), len(arm)}, meaning)
    q[arm if len(numbers) < len(q) else slice(None)] = numbers
    within = np.clip(q, robot.lower, robot.upper)
    for k in np.flatnonzero(np.abs(q - within) > np.minimum(_PAST_A_STOP, (robot.upper - robot.lower) / 10)):
        cause = f"{robot.joint_names[k]} of '{name}' is at {q[k]:g}, but its range is {robot.lower[k]:g} to"
        raise InputError("<joints>", 0, f"{cause} {robot.upper[k]:g}, in radians or metres")
    return within


def _pose(scene: Scene, planned: State, name: str, row: object) -> Array:
    if name not in planned.poses:
        cause = unknown_name("object", name, planned.poses)
        if name in scene.task.objects:
            cause = f"'{name}' is a part of '{scene.task.body_of(name)}'; give the pose of the whole body"
        if name in scene.robots:
            cause = f"the base of robot '{name}' is fixed; give its positions under 'joints'"
        raise InputError("<poses>", 0, cause)
    pose = _numbers("<poses>", name, row, {7}, "7 numbers, x y z qw qx qy qz")
    if abs((length := np.hypot.reduce(pose[3:])) - 1) > _OF_UNIT:
        raise InputError("<poses>", 0, f"qw qx qy qz of '{name}' has the length {length:.3g}; a unit quaternion has 1")
    if (distance := np.hypot.reduce(pose[:3] - planned.poses[name][:3])) > _FARTHEST:
        raise InputError(
            "<poses>", 0, f"'{name}' is {distance:.3g} m from where the plan has it; positions are in metres"
        )
    return np.r_[pose[:3], pose[3:] / length]
