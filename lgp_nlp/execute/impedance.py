"""Stiffness and feed-forward torque for an arm that must press with a planned force.

Where a hand, an object and something that cannot yield form a closed chain, position does not decide the force: a
stiff arm presses with nothing or with all that it has. A soft one, with the planned torque fed forward, presses as
planned.
"""

from typing import NamedTuple

import numpy as np
import pinocchio as pin

from lgp_nlp.checker import Loaded, Replay, driving, length
from lgp_nlp.execute.curves import Curve
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import GRAVITY
from lgp_nlp.robot.model import RobotModel
from lgp_nlp.scene.contacts import braced

FIRM, SOFTEST = 3000.0, 10.0  # N m/rad: what a Panda's own joint controller has, and the least that is commanded
_YIELD = 0.004  # m: if an object is this far from where it should be, the force on it changes by its planned size
_AT_THE_HAND = (300.0, 3000.0)  # N/m: any softer, and friction in the joints decides where the hand goes
_WRIST = 0.1  # m: the lever that stands for a joint's hold on the hand's orientation
_RAMP = 0.3  # s: in which an arm goes from firm to soft, before it touches, and back


class Impedance(NamedTuple):
    """A row per sample and a column per planned joint [N m/rad, N m]. The fingers have commands of their own."""

    stiffness: Array
    torque: Array


def impedance(replay: Replay, name: str, curve: Curve) -> Impedance | None:
    """None for a robot that never presses, or under the paper's physics, whose forces have no true size."""
    scene, robot, times = replay.scene, replay.scene.robots[name], replay.motion.times
    steps = [step for step in range(scene.task.steps) if scene.task.real and braced(scene, name, step)]
    if not steps or robot.floating:
        return None
    curve, soft = curve.columns(slice(len(robot.joint_names))), _soft(replay, name, steps)
    knots = times[np.add(steps, 1)]
    wanted = np.column_stack([np.interp(curve.times, knots, column) for column in soft.T])
    apart = np.maximum(times[steps] - curve.times[:, None], curve.times[:, None] - knots).min(axis=1)
    share = np.clip(apart / _RAMP - 1 / 3, 0, 1)[:, None]
    found = Impedance(wanted ** (1 - share) * FIRM**share, feed_forward(replay, name, curve))
    if robot.jaw and robot.jaw.joint is not None:
        found.stiffness[:, robot.jaw.joint], found.torque[:, robot.jaw.joint] = FIRM, 0
    return found


def joint_stiffness(at_the_hand: float, levers: Array) -> Array:
    """k_j = 2 K (ℓ_j² + ℓ₀²) [N m/rad]: the joints share the yielding, and the hand has about K [N/m]."""
    return np.clip(2 * at_the_hand * (levers**2 + _WRIST**2), SOFTEST, FIRM)


def feed_forward(replay: Replay, name: str, curve: Curve) -> Array:
    """τ* = RNEA(q, q̇, q̈, loads) − g(q) [N m]: all but the arm's own weight. A load holds as its step ends."""
    robot, times, last = replay.scene.robots[name], replay.motion.times, replay.task.steps - 1
    loads = [Loaded(replay, name, step, step + 1) for step in range(last + 1)]
    place, rows = np.interp(curve.times, times[1:], np.arange(last + 1)), []
    for at, q, speed, acceleration in zip(place.tolist(), *curve[1:], strict=True):
        before, after = (loads[min(int(at) + k, last)].torques(q, speed, acceleration) for k in (0, 1))
        rows.append(before + at % 1 * (after - before))
    return np.array(rows) - _own_weight(robot, replay.scene.start_pose(name), curve.position)


def _own_weight(robot: RobotModel, base: Array, positions: Array) -> Array:
    model = robot.model.copy()
    model.gravity = pin.Motion(poses.rotate(poses.conjugate(base[3:]), -GRAVITY * poses.UP), np.zeros(3))
    data = model.createData()
    torques = [np.array(pin.computeGeneralizedGravity(model, data, robot.configuration(q))) for q in positions]
    return np.array(torques) @ robot.coupling


def _soft(replay: Replay, name: str, steps: list[int]) -> Array:
    """The joints' stiffness at the end of each of these steps. The hand's follows its median force."""
    scene, robot, places = replay.scene, replay.scene.robots[name], []
    forces = np.zeros((replay.task.steps, 3))
    for track in replay.motion.contacts:
        for part, sign in zip(track.bodies, (1, -1), strict=True):
            own = [bool((b := scene.bearer(part, k)) and b.owner == name) for k in track.acts_at.tolist()]
            lasts = (replay.taus[track.acts_at] + replay.taus[track.acts_at + 1])[:, None] / 2
            np.add.at(forces, track.acts_at[own], (sign * track.impulse / lasts)[own])
    for mode in (mode for body in scene.guides for mode in scene.task.switches.get(body, ()) if mode.carrier):
        if (holder := scene.bearer(mode.args[0], first := scene.task.span(mode)[0])) and holder.owner == name:
            held = slice(first, scene.task.span(mode)[1])
            forces[held] += driving(replay, mode)[1][held]
    for step in steps:
        parts = [scene.bearer(part, step) or scene.parts[part] for part in braced(scene, name, step)]
        places.append(_levers(robot, replay.motion.joints[name][step + 1], parts[0].joint or 0, parts[0].offset))
    at_the_hand = float(np.clip(np.median(length(forces[steps])) / _YIELD, *_AT_THE_HAND))
    return joint_stiffness(at_the_hand, np.array(places))


def _levers(robot: RobotModel, q: Array, joint: int, offset: Array) -> Array:
    """|∂x/∂q_j| for a point on a link [m/rad]."""
    moved = poses.to_world(robot.frames_at(q + 1e-6 * np.eye(len(q) + 1, len(q)))[:, joint], offset[:3])
    return length(moved[:-1] - moved[-1]) / 1e-6
