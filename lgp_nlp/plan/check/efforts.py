"""Rules on the joints' accelerations and torques, where the task limits them."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from lgp_nlp.geometry.poses import Array
from lgp_nlp.plan.check import tolerances
from lgp_nlp.plan.check.joints import Joint, planned_joints
from lgp_nlp.plan.check.loads import Loaded
from lgp_nlp.plan.check.readings import Readings
from lgp_nlp.plan.check.replay import Replay


def rules(replay: Replay) -> Iterator[Readings]:
    for name, positions in replay.motion.joints.items():
        robot = replay.scene.robots[name]
        if np.isinf(robot.acceleration).all() and np.isinf(robot.torque).all():
            continue
        joints = list(planned_joints(replay, name))
        speed, acceleration = rates(positions, replay.taus)
        for joint in joints:
            if np.isfinite(robot.acceleration[joint.index]):
                yield acceleration_limit(joint, replay.steps, acceleration[:, joint.index])
        if limited := [joint for joint in joints if np.isfinite(robot.torque[joint.index])]:
            torques = largest_torques(replay, name, speed, acceleration)
            yield from (torque_limit(joint, replay.steps, torques[:, joint.index]) for joint in limited)


def rates(positions: Array, taus: Array) -> tuple[Array, Array]:
    """q̇ = (τ′ v + τ v′) / (τ + τ′) and q̈ = 2 (v′ − v) / (τ + τ′) at each step. v and τ are zero outside the plan."""
    mean = np.pad(np.diff(positions, axis=0) / taus[1:-1, None], ((1, 1), (0, 0)))
    before, after = taus[:-1, None], taus[1:, None]
    return (after * mean[:-1] + before * mean[1:]) / (before + after), 2 * np.diff(mean, axis=0) / (before + after)


def largest_torques(replay: Replay, name: str, speed: Array, acceleration: Array) -> Array:
    """|torque| at each step under the load that it leads on with, and at a phase's end also under the one before."""
    positions, ends = replay.motion.joints[name], replay.task.ends[1:]
    largest = np.zeros_like(positions)
    for load, step in (*((step, step) for step in range(ends[-1])), *((end - 1, end) for end in ends)):
        torques = Loaded(replay, name, load, step).torques(positions[step], speed[step], acceleration[step])
        largest[step] = np.maximum(largest[step], np.abs(torques))
    return largest


def acceleration_limit(joint: Joint, steps: ArrayLike, acceleration: Array) -> Readings:
    """|q̈| ≤ limit [rad/s² or m/s²]."""
    limit, unit = joint.robot.acceleration[joint.index], f"{joint.unit}/s²"
    allowed, meaning = tolerances.JOINT_ACCELERATION[joint.unit], f"over its acceleration limit of {limit:g} {unit}"
    return Readings("joint acceleration", joint.subject, steps, np.abs(acceleration) - limit, allowed, unit, meaning)


def torque_limit(joint: Joint, steps: ArrayLike, torque: Array) -> Readings:
    """|torque| ≤ limit [N m], or for a joint that slides, |force| ≤ limit [N]."""
    limit, (word, unit) = joint.robot.torque[joint.index], ("force", "N") if joint.unit == "m" else ("torque", "N m")
    excess, meaning = np.abs(torque) - limit, f"over its {word} limit of {limit:g} {unit}"
    return Readings("joint torque", joint.subject, steps, excess, tolerances.JOINT_TORQUE, unit, meaning)
