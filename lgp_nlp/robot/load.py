"""The robot that an entry under `robots` asks for, with the task's start pose and limits."""

from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations
from math import pi
from xml.etree import ElementTree

import numpy as np

from lgp_nlp.errors import InputError, unknown
from lgp_nlp.files import shipped
from lgp_nlp.geometry.poses import Array
from lgp_nlp.robot import urdf
from lgp_nlp.robot.build import build_robot
from lgp_nlp.robot.model import RobotModel
from lgp_nlp.task.model import Limits, Robot

FINGER_JOINT = "finger_joint"
FINGERS_OPEN = 0.04
"""In metres: where fixed fingers stay and moving ones start."""


@dataclass(frozen=True, eq=False)
class _Arm:
    """The stem of a URDF and an SRDF in `robots/`, the link that takes the gripper, and the default start."""

    stem: str
    mount: str
    start: dict[str, float]


_PANDA_READY = (0, -pi / 4, 0, -3 * pi / 4, 0, pi / 2, pi / 4)
_ACCELERATION = {f"panda_joint{n}": a for n, a in enumerate((15, 7.5, 10, 12.5, 15, 20, 20), 1)} | {
    FINGER_JOINT: np.inf
}
_ARMS = {
    "panda": _Arm("panda", "panda_gripper_mount", {f"panda_joint{n}": q for n, q in enumerate(_PANDA_READY, 1)}),
    "floating_gripper": None,
}


def load_robot(robot: Robot, limits: Limits, source: str) -> RobotModel:
    """The robot in the frame of its base. Limits that are turned off are infinite.

    Raises `InputError`, naming `source`, for an unknown model or a start of the wrong length or outside the limits.
    Robots of one kind share their Pinocchio model, links and coupling, so do not modify those.
    """
    if robot.model not in _ARMS:
        raise InputError(source, robot.line, unknown("robot model", robot.model, _ARMS))
    model = _assemble(_ARMS[robot.model], robot.moving_fingers)
    endless = np.full(len(model.joint_names), np.inf)
    model = replace(
        model,
        start=_start(robot, model, source),
        lower=model.lower.copy() if limits.position else -endless,
        upper=model.upper.copy() if limits.position else endless.copy(),
        speed=endless if limits.speed is None else limits.speed * model.speed,
        acceleration=(limits.acceleration or np.inf) * np.array([_ACCELERATION[name] for name in model.joint_names]),
        torque=(limits.torque or np.inf) * model.torque,
    )
    _check_start(robot, model, source)
    return model


@cache
def _assemble(arm: _Arm | None, moving_fingers: bool) -> RobotModel:
    """The gripper on an arm, or flying freely."""
    description = _read("floating_gripper.urdf")
    disabled = {frozenset(pair) for pair in combinations(urdf.link_names(description), 2)}
    start = {FINGER_JOINT: FINGERS_OPEN}
    if arm is not None:
        description = urdf.mounted(_read(f"{arm.stem}.urdf"), description, arm.mount)
        disabled |= urdf.disabled_pairs(_read(f"{arm.stem}.srdf"))
        start |= arm.start
    locked = set() if moving_fingers else {FINGER_JOINT}
    return build_robot(description, floating=arm is None, start=start, locked=locked, disabled=disabled)


def _read(name: str) -> ElementTree.Element:
    return ElementTree.fromstring((shipped("robots") / name).read_bytes())


def _start(robot: Robot, model: RobotModel, source: str) -> Array:
    """The default start, overwritten by the stated one, which may leave out the finger joint."""
    start = model.start.copy()
    if robot.start is None:
        return start
    arm_joints = len(start) - robot.moving_fingers
    if len(robot.start) not in (arm_joints, len(start)):
        expected = f"{arm_joints}, or {len(start)} with the fingers" if robot.moving_fingers else str(arm_joints)
        cause = f"'start' of robot '{robot.name}' has {len(robot.start)} joint positions; expected {expected}"
        raise InputError(source, robot.line, cause)
    start[: len(robot.start)] = robot.start
    return start


def _check_start(robot: Robot, model: RobotModel, source: str) -> None:
    for name, value, lower, upper in zip(model.joint_names, model.start, model.lower, model.upper, strict=True):
        if not lower <= value <= upper:
            unit = "m" if name == FINGER_JOINT else "rad"
            hint = "; angles are in radians, not degrees" if unit == "rad" and abs(value) > 2 * pi else ""
            cause = f"robot '{robot.name}' starts with {name} at {value:g}, outside its limits, {lower:g} to {upper:g}"
            raise InputError(source, robot.line, f"{cause} {unit}{hint}")
