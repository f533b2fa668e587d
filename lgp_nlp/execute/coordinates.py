"""A robot's joints and its floating base as one row of numbers, and back."""

import numpy as np

from lgp_nlp.checker.readings import dot
from lgp_nlp.execute.curves import Curve
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.scene import Motion, Scene


def movable_robots(scene: Scene) -> list[str]:
    return [name for name, robot in scene.robots.items() if robot.joint_names or robot.floating]


def coordinates(motion: Motion, robot: str) -> Array:
    """The joints, then the base's pose if it floats, with each quaternion's sign that of the one before."""
    columns = [motion.joints[robot]] if robot in motion.joints else []
    if robot in motion.poses:
        position, quat = np.hsplit(motion.poses[robot], [3])
        signs = np.cumprod(np.r_[1.0, np.where(dot(quat[:-1], quat[1:]) < 0, -1.0, 1.0)])
        columns += [position, quat * signs[:, None]]
    return np.hstack(columns)


def robots_motion(scene: Scene, times: Array, rows: dict[str, Array]) -> Motion:
    """The motion in which robots have these coordinates. It lists no object."""
    motion = Motion(times, {}, {}, ())
    for name, values in rows.items():
        if count := len(scene.robots[name].joint_names):
            motion.joints[name] = values[:, :count]
        if scene.robots[name].floating:
            motion.poses[name] = np.hstack([values[:, -7:-4], poses.unit(values[:, -4:])])
    return motion


def turning(quat: Curve) -> tuple[Array, Array]:
    """ω = 2 q̇ q* / |q|² and α = (2 q̈ q* − 2 (q·q̇) ω) / |q|², in world axes [rad/s, rad/s²]."""
    back, square = poses.conjugate(quat.position), dot(quat.position, quat.position)[:, None]
    omega = 2 * poses.multiply(quat.velocity, back)[:, 1:] / square
    stretch = dot(quat.position, quat.velocity)[:, None]
    return omega, 2 * (poses.multiply(quat.acceleration, back)[:, 1:] - stretch * omega) / square
