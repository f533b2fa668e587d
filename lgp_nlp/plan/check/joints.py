"""Rules on each planned joint of each robot."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lgp_nlp.geometry.poses import Array
from lgp_nlp.plan.check import tolerances
from lgp_nlp.plan.check.instants import is_prismatic
from lgp_nlp.plan.check.readings import Readings, Subject
from lgp_nlp.plan.check.replay import Replay
from lgp_nlp.robot.model import RobotModel


@dataclass(frozen=True, eq=False)
class Joint:
    """Column `index` of a robot's planned joints, with its position at each step in `unit`, rad or m."""

    subject: Subject
    robot: RobotModel
    index: int
    unit: str
    positions: Array


def rules(replay: Replay) -> Iterator[Readings]:
    for joint in planned_joints(replay):
        yield from (stated_start(joint), position_limit(joint))
        yield speed_limit(joint, replay.steps[1:], np.diff(joint.positions) / replay.taus[1:-1])


def planned_joints(replay: Replay, only: str | None = None) -> Iterator[Joint]:
    """Those of every robot, or of `only` one."""
    for name in replay.scene.robots if only is None else [only]:
        robot = replay.scene.robots[name]
        for index, joint_name in enumerate(robot.joint_names):
            subject = Subject(replay.task.robots[name].line, f"({joint_name} of {name})", (name,))
            unit = "m" if is_prismatic(robot, robot.model.getJointId(joint_name)) else "rad"
            yield Joint(subject, robot, index, unit, replay.motion.joints[name][:, index])


def stated_start(joint: Joint) -> Readings:
    """q₀ = start [rad or m]."""
    error = abs(joint.positions[0] - joint.robot.start[joint.index])
    return Readings("joint start", joint.subject, 0, error, tolerances.JOINT_START, joint.unit, "from its stated start")


def position_limit(joint: Joint, steps: ArrayLike | None = None, q: Array | None = None) -> Readings:
    """lower ≤ q ≤ upper [rad or m]. Without `steps` and `q`, for the joint's own positions."""
    if steps is None or q is None:
        steps, q = np.arange(len(joint.positions)), joint.positions
    beyond = np.maximum(joint.robot.lower[joint.index] - q, q - joint.robot.upper[joint.index])
    return Readings("joint limit", joint.subject, steps, beyond, tolerances.JOINT_LIMIT, joint.unit, "beyond its limit")


def speed_limit(joint: Joint, steps: ArrayLike, speed: Array) -> Readings:
    """|q̇| ≤ limit [rad/s or m/s]. A plan's q̇ is Δq / τ, reported at the end of the step."""
    limit, unit = joint.robot.speed[joint.index], f"{joint.unit}/s"
    excess, meaning = np.abs(speed) - limit, f"over its speed limit of {limit:g} {unit}"
    return Readings("joint speed", joint.subject, steps, excess, tolerances.JOINT_SPEED[joint.unit], unit, meaning)
