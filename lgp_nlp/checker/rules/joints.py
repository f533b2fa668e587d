"""Rules on each planned joint: its start, range and speed, and where they are limited its acceleration and torque."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from lgp_nlp.checker import tolerances
from lgp_nlp.checker.playback.instants import is_prismatic
from lgp_nlp.checker.playback.loads import Loaded
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.readings import Readings, Subject
from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import Task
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
    allowed = min(tolerances.JOINT_SPEED[joint.unit], tolerances.SHARE * limit)
    return Readings("joint speed", joint.subject, steps, excess, allowed, unit, meaning)


def more_time(task: Task, step: float) -> str:
    """What to do about haste on the way to a step."""
    number = max(task.phase_of(min(step, task.steps)), 1)
    line = task.phases[number - 1].line
    return f"give phase {number}{f', on line {line},' if line else ''} a longer 'duration'"


def effort_rules(replay: Replay) -> Iterator[Readings]:
    """Real physics turns these limits on unasked, so there a broken one says what to do."""
    for readings in _efforts(replay):
        if replay.task.real and readings.broken():
            remedy = more_time(replay.task, int(np.argmax(readings.errors)))
            load = ", or lighten the load or keep it nearer to the base" * (readings.rule == "joint torque")
            readings = replace(readings, remedy=remedy + load)
        yield readings


def _efforts(replay: Replay) -> Iterator[Readings]:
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
    at_ends = [(end, Loaded(replay, name, end - 1, end)) for end in ends]
    for step, loaded in (*enumerate(Loaded.by_step(replay, name)), *at_ends):
        torques = loaded.torques(positions[step], speed[step], acceleration[step])
        largest[step] = np.maximum(largest[step], np.abs(torques))
    return largest


def acceleration_limit(joint: Joint, steps: ArrayLike, acceleration: Array) -> Readings:
    """|q̈| ≤ limit [rad/s² or m/s²]."""
    limit, unit = joint.robot.acceleration[joint.index], f"{joint.unit}/s²"
    allowed = min(tolerances.JOINT_ACCELERATION[joint.unit], tolerances.SHARE * limit)
    meaning = f"over its acceleration limit of {limit:g} {unit}"
    return Readings("joint acceleration", joint.subject, steps, np.abs(acceleration) - limit, allowed, unit, meaning)


def torque_limit(joint: Joint, steps: ArrayLike, torque: Array) -> Readings:
    """|torque| ≤ limit [N m], or for a joint that slides, |force| ≤ limit [N]."""
    limit, (word, unit) = joint.robot.torque[joint.index], ("force", "N") if joint.unit == "m" else ("torque", "N m")
    excess, meaning = np.abs(torque) - limit, f"over its {word} limit of {limit:g} {unit}"
    allowed = min(tolerances.JOINT_TORQUE, tolerances.SHARE * limit)
    return Readings("joint torque", joint.subject, steps, excess, allowed, unit, meaning)
