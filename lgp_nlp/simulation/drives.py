"""The motors of a simulated robot: a servo for each joint of its arm, and a drive for its fingers."""

from typing import NamedTuple

import numpy as np

from lgp_nlp.checker.playback.instants import is_prismatic
from lgp_nlp.robot.model import RobotModel

BASE_STIFFNESS, BASE_INERTIA = 5e4, 2.0  # of what carries a floating gripper, in SI units: about as an arm's wrist

_TURNING = 2e4, 0.1  # a stiff joint's N·m/rad and its rotor's kg·m²: 1 kg at 0.5 m then sags 0.1 mm
_SLIDING = 2e5, 2.0  # the same in N/m and kg
_FINGER_SPEED, _FINGER_FORCE = 0.05, 20.0  # m/s and N, for a hand whose file gives none
RESPONSE = 1e-3  # s: a hand reaches its speed in this time, and its full force over four times the way


class Drive(NamedTuple):
    """Of one planned joint, in its own SI units. `effort` bounds the motor's force, and `inertia` is its rotor's."""

    stiffness: float
    inertia: float
    effort: float
    drag: float = 0.0


def drive_of(robot: RobotModel, joint: int) -> Drive:
    if robot.jaw and joint == robot.jaw.joint:
        effort = finger_force(robot) * float(np.abs(np.diff(robot.jaw.widths) / np.diff(robot.jaw.positions)).max())
        drag = effort / finger_speed(robot)
        return Drive(drag / (4 * RESPONSE), drag * RESPONSE, effort, drag)
    slides = is_prismatic(robot, robot.model.getJointId(robot.joint_names[joint]))
    return Drive(*(_SLIDING if slides else _TURNING), float(robot.torque[joint]))


def finger_force(robot: RobotModel) -> float:
    """With which each finger goes to a width [N]."""
    assert robot.jaw
    return robot.jaw.force if np.isfinite(robot.jaw.force) else _FINGER_FORCE


def finger_speed(robot: RobotModel) -> float:
    """The top speed of the joint that moves the fingers [m/s or rad/s]."""
    jaw = robot.jaw
    assert jaw and jaw.joint is not None
    usual = 2 * _FINGER_SPEED * np.ptp(jaw.positions) / np.ptp(jaw.widths)
    return float(robot.speed[jaw.joint] if np.isfinite(robot.speed[jaw.joint]) else usual)
