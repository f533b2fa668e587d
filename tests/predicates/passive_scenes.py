"""Solving scenes that have no robot, and reading velocities from their plans."""

import numpy as np
from scipy.spatial.transform import Rotation

from lgp_nlp.reader.read import task_from_dict
from lgp_nlp.solver import multistart

G = 9.81
GRAVITY = np.array([0, 0, -G])


def attempt(objects, initially, *phases):
    """The best plan. A phase is (literals, duration, steps), optionally followed by `free_time`."""
    skeleton = [dict(zip(("do", "duration", "steps", "free_time"), phase, strict=False)) for phase in phases]
    return multistart.solve(task_from_dict({"objects": objects, "initially": initially, "skeleton": skeleton}), seed=0)


def solved(objects, initially, *phases):
    plan = attempt(objects, initially, *phases)
    assert plan.feasible, [str(violation) for violation in plan.violations[:3]]
    return plan


def ball(radius, position, mass=1.0):
    return {"sphere": radius, "position": position, "mass": mass, "inertia": [0.4 * mass * radius**2] * 3}


def block(size, position, mass=1.0, **more):
    squares = np.square(size)
    return {"box": size, "position": position, "mass": mass, "inertia": mass * (squares.sum() - squares) / 12, **more}


def slope(degrees):
    """The axes of an incline: downhill, level and normal, one per column."""
    return Rotation.from_euler("y", degrees, degrees=True).as_matrix()


def incline(degrees=0.0, size=(4, 4, 0.2), **more):
    """A slab whose top face is centred on the origin and falls along x."""
    return {"box": size, "position": slope(degrees) @ (0, 0, -size[2] / 2), "rpy_deg": [0, degrees, 0], **more}


def orientations(plan, body):
    return Rotation.from_quat(plan.poses[body][:, [4, 5, 6, 3]])


def spins(plan, body):
    """The mean angular velocity of each step, in world axes."""
    turned = orientations(plan, body)
    return (turned[1:] * turned[:-1].inv()).as_rotvec() / np.diff(plan.times)[:, None]


def around(plan, body, step):
    """The velocities just before and just after a step, between two stretches of free flight."""
    taus = np.diff(plan.times)[:, None]
    means = np.diff(plan.poses[body][:, :3], axis=0) / taus
    return means[step - 1] + GRAVITY * taus[step - 1] / 2, means[step] - GRAVITY * taus[step] / 2
