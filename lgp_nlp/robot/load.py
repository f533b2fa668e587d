"""The robot that an entry under `robots` asks for, with the task's start pose and limits."""

from dataclasses import replace
from math import pi

import numpy as np

from lgp_nlp.errors import InputError, unknown_name
from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.description import Joint
from lgp_nlp.model.robot_kinds import (
    FINGER_JOINT,
    KINDS,
    description_of,
    finger_joint_of,
    fingers_of,
    fixed_to,
    kind_of,
)
from lgp_nlp.model.task import Limits, PerJoint, Robot
from lgp_nlp.robot.assemble import FINGERS_OPEN, Recipe, assemble
from lgp_nlp.robot.jaw import find_jaw, squeeze
from lgp_nlp.robot.model import RobotModel

__all__ = ["FINGERS_OPEN", "FINGER_JOINT", "load_robot"]

_SQUEEZE = 70.0  # N: the Franka Hand's, which the sphere fingers have too


def load_robot(robot: Robot, limits: Limits, source: str) -> RobotModel:
    """The robot in the frame of its base. Limits that are turned off are infinite.

    A joint's range reaches to its start, which may be past a soft limit, or a hair past a hard one.

    Raises `InputError`, naming `source`, for an unknown model or a start of the wrong length or outside the limits.
    Robots of one kind share their Pinocchio model, links and coupling, so do not modify those.
    """
    if robot.model not in KINDS and robot.description is None:
        raise InputError(source, robot.line, unknown_name("robot model", robot.model, KINDS))
    finger = finger_joint_of(robot)
    model = assembled = _assembled(robot, robot.locked if robot.moving_fingers else robot.locked | {finger}, source)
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
    )
    model = _with_jaw(robot, model, assembled, source)
    if limits.position:
        whole = _assembled(robot, frozenset(), source) if robot.locked else model
        _check_start(
            robot, whole, dict(robot.positions) | dict(zip(model.joint_names, model.start, strict=True)), source
        )
    return replace(model, lower=np.minimum(model.lower, model.start), upper=np.maximum(model.upper, model.start))


def _with_jaw(robot: Robot, model: RobotModel, assembled: RobotModel, source: str) -> RobotModel:
    """A stated hand starts open unless told otherwise. Its force is no torque on a joint, so that has no limit."""
    own = robot.own_hand
    if not (fingers := fingers_of(robot)):
        return model
    joint, files = (own.joint, robot.description) if own else (finger_joint_of(robot), None)
    try:
        jaw = find_jaw(assembled, tuple(fixed_to(files, finger) for finger in fingers), joint)
    except ValueError as error:
        if own and not own.pinches:
            return model
        cause = f"the hand of robot '{robot.name}' cannot be used: {error}"
        raise InputError(source, (own and own.line) or robot.line, cause) from None
    effort = dict(robot.max_torque).get(joint)
    force = own.force or np.inf if own else effort or _SQUEEZE
    if np.isinf(force) and jaw.joint is not None:
        force = squeeze(jaw, effort or assembled.torque[jaw.joint])
    start, torque = model.start.copy(), model.torque.copy()
    if jaw.joint is not None and (own.stated if own else robot.hand != "spheres"):
        torque[jaw.joint] = np.inf
        if joint not in dict(_listed_start(robot, model, source) + robot.positions):
            start[jaw.joint] = jaw.positions[-1]
    return replace(model, jaw=replace(jaw, force=force), start=start, torque=torque)


def _assembled(robot: Robot, locked: frozenset[str], source: str) -> RobotModel:
    held = tuple((name, value) for name, value in robot.positions if name in locked)
    model, own = description_of(robot) or robot.model, robot.own_hand.fingers if robot.own_hand else ()
    try:
        return assemble(Recipe(model, robot.gripper, finger_joint_of(robot), locked, held, robot.hand, own))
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
    hand = robot.own_hand.joint if robot.own_hand and robot.own_hand.stated else finger_joint_of(robot)
    arm = [joint.name for joint in kind_of(robot).joints if joint.name in model.joint_names and joint.name != hand]
    every = len(model.joint_names)
    if len(robot.start) not in (len(arm), every):
        expected = f"{len(arm)}, or {every} with the fingers" if robot.moving_fingers else str(len(arm))
        cause = f"'start' of robot '{robot.name}' has {len(robot.start)} joint positions; expected {expected}"
        raise InputError(source, robot.line, cause)
    return tuple(zip([*arm, hand], robot.start, strict=False))


def _check_start(robot: Robot, model: RobotModel, start: dict[str, float], source: str) -> None:
    known, faults, large = {joint.name: joint for joint in kind_of(robot).joints}, [], False
    for name, lower, upper in zip(model.joint_names, model.lower, model.upper, strict=True):
        joint = known.get(name, Joint(name, "prismatic"))
        if description_of(robot) is None or name not in known:
            joint = replace(joint, lower=lower, upper=upper)
        if name in start and not joint.admits(start[name]):
            unit = "m" if joint.kind == "prismatic" else "rad"
            large |= unit == "rad" and abs(start[name]) > 2 * pi
            faults.append(f"{name} at {start[name]:g}, outside its limits, {joint.lower:g} to {joint.upper:g} {unit}")
    if faults:
        hint = "; angles are in radians, not degrees" if large else ""
        raise InputError(source, robot.line, f"robot '{robot.name}' starts with {', and with '.join(faults)}{hint}")
