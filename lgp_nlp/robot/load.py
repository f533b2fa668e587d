"""The robot that an entry under `robots` asks for, with the task's start pose and limits."""

from dataclasses import replace
from math import pi

import numpy as np

from lgp_nlp.errors import InputError, unknown_name
from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.robot_kinds import FINGER_JOINT, KINDS, description_of, finger_joint_of, kind_of
from lgp_nlp.model.task import Limits, PerJoint, Robot
from lgp_nlp.robot.assemble import FINGERS_OPEN, Recipe, assemble
from lgp_nlp.robot.model import RobotModel

__all__ = ["FINGERS_OPEN", "FINGER_JOINT", "load_robot"]


def load_robot(robot: Robot, limits: Limits, source: str) -> RobotModel:
    """The robot in the frame of its base. Limits that are turned off are infinite.

    Raises `InputError`, naming `source`, for an unknown model or a start of the wrong length or outside the limits.
    Robots of one kind share their Pinocchio model, links and coupling, so do not modify those.
    """
    if robot.model not in KINDS and robot.description is None:
        raise InputError(source, robot.line, unknown_name("robot model", robot.model, KINDS))
    finger = finger_joint_of(robot)
    model = _assembled(robot, robot.locked if robot.moving_fingers else robot.locked | {finger}, source)
    endless = np.full(len(model.joint_names), np.inf)

    def scaled(factor: float | None, own: Array, stated: PerJoint) -> Array:
        return endless.copy() if factor is None else factor * _overwritten(model, own, stated)

    model = replace(
        model,
        start=_overwritten(model, model.start, _listed_start(robot, model, source) + robot.positions),
        lower=model.lower.copy() if limits.position else -endless,
        upper=model.upper.copy() if limits.position else endless.copy(),
        speed=scaled(limits.speed, model.speed, robot.max_speed),
        acceleration=scaled(limits.acceleration, model.acceleration, robot.max_acceleration),
        torque=scaled(limits.torque, model.torque, robot.max_torque),
        finger_joint=finger if finger in model.joint_names else None,
    )
    _check_start(robot, model, source)
    if robot.locked and limits.position:
        unlocked = _assembled(robot, frozenset(), source)
        _check_start(robot, replace(unlocked, start=_overwritten(unlocked, unlocked.start, robot.positions)), source)
    return model


def _assembled(robot: Robot, locked: frozenset[str], source: str) -> RobotModel:
    held = tuple((name, value) for name, value in robot.positions if name in locked)
    try:
        return assemble(
            Recipe(description_of(robot) or robot.model, robot.gripper, finger_joint_of(robot), locked, held)
        )
    except (ValueError, RuntimeError) as error:
        cause = f"Pinocchio cannot build robot '{robot.name}': {' '.join(str(error).split())}"
        raise InputError(source, robot.line, cause) from None


def _overwritten(model: RobotModel, values: Array, stated: PerJoint) -> Array:
    given = dict(stated)
    return np.array([given.get(name, value) for name, value in zip(model.joint_names, values, strict=True)], float)


def _listed_start(robot: Robot, model: RobotModel, source: str) -> PerJoint:
    """A list gives the arm's planned joints, and then perhaps the fingers'."""
    if robot.start is None:
        return ()
    arm = [joint.name for joint in kind_of(robot).joints if joint.name in model.joint_names]
    every = len(model.joint_names)
    if len(robot.start) not in (len(arm), every):
        expected = f"{len(arm)}, or {every} with the fingers" if robot.moving_fingers else str(len(arm))
        cause = f"'start' of robot '{robot.name}' has {len(robot.start)} joint positions; expected {expected}"
        raise InputError(source, robot.line, cause)
    return tuple(zip([*arm, finger_joint_of(robot)], robot.start, strict=False))


def _check_start(robot: Robot, model: RobotModel, source: str) -> None:
    turning = {joint.name for joint in kind_of(robot).joints if joint.kind != "prismatic"}
    for name, value, lower, upper in zip(model.joint_names, model.start, model.lower, model.upper, strict=True):
        if not lower <= value <= upper:
            unit = "rad" if name in turning else "m"
            hint = "; angles are in radians, not degrees" if unit == "rad" and abs(value) > 2 * pi else ""
            cause = f"robot '{robot.name}' starts with {name} at {value:g}, outside its limits, {lower:g} to {upper:g}"
            raise InputError(source, robot.line, f"{cause} {unit}{hint}")
