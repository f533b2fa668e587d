"""What holds with no literal: the control cost, the τ regulariser, speed limits and no collision."""

import casadi as ca
import numpy as np
from casadi import SX

from lgp_nlp.geometry import symbolic
from lgp_nlp.geometry.shapes import corners
from lgp_nlp.geometry.symbolic import Known
from lgp_nlp.model.task import Task
from lgp_nlp.program import Label, Path, Signal, Term
from lgp_nlp.program.path import PER_METRE

_FLOATING_WEIGHT = 4.0
"""On a floating base's position and quaternion: half a metre, like one radian, costs as one joint's radian."""
CLEARANCE, _REAL_CLEARANCE = 0.015, 0.008  # m: the second comes on top of the margin that real physics has


def costly_gap(task: Task, margin: float = np.inf) -> float:
    """Passing with less than this to spare has a cost, so that plans keep clear where they can [m].

    Under real physics it shrinks with a pair's `margin`, as two parts come to meet.
    """
    if not task.real:
        return CLEARANCE
    return _REAL_CLEARANCE * (margin / task.collisions.margin if margin < task.collisions.margin else 1)


def acceleration(before: SX, now: SX, after: SX, tau_before: SX, tau_after: SX) -> SX:
    """q̈ √τ̄ with τ̄ = (τ₋ + τ₊) / 2, so that the squares sum to ∫ |q̈|² dt."""
    return ((after - now) / tau_after - (now - before) / tau_before) / ca.sqrt((tau_before + tau_after) / 2)


def acceleration_from_rest(rest: SX, moved: SX, tau: SX) -> SX:
    """`acceleration` at either end of the plan, where the robot is at rest and τ is zero beyond."""
    return (moved - rest) / tau / ca.sqrt(tau / 2)


def mean_velocity(before: SX, after: SX, tau: SX) -> SX:
    return (after - before) / tau


def cubic(start: SX, end: SX, leaving: SX, arriving: SX, duration: SX) -> SX:
    """(v₁ − v₀, √12 (Δq / T − (v₀ + v₁) / 2)) / √T, whose squares sum to ∫ |q̈|² dt along a cubic."""
    bulge = 12**0.5 * ((end - start) / duration - (leaving + arriving) / 2)
    return ca.vertcat(arriving - leaving, bulge) / ca.sqrt(duration)


def time_deviation(duration: SX, preferred: Known) -> SX:
    """(τ − τ̂) / √(τ τ̂), the same for each step of a phase. The root keeps a phase from shrinking to nothing."""
    return (duration - preferred) / ca.sqrt(duration * preferred)


def speed_room(before: SX, after: SX, tau: SX, limit: Known) -> SX:
    """1 − q̇ / q̇_max ≥ 0, where `limit` has the sign of the direction that it bounds."""
    return 1 - (after - before) / (tau * limit)


def add_control_costs(path: Path) -> None:
    for name, track in path.joints.items():
        _add_accelerations(path, name, track, 1.0, "rad/s^1.5")
    for name, track in path.bases.items():
        _add_accelerations(path, name, track, _FLOATING_WEIGHT, "m/s^1.5")
    for number, phase in enumerate(path.task.phases, 1):
        if path.task.has_free_time(number):
            deviation = path.call(time_deviation, path.durations[number], path.constant(phase.duration))
            path.cost(deviation, path.task.costs.time, Label("time", None, phase.line, (), path.task.ends[number], ""))


def _add_accelerations(path: Path, robot: str, track: dict[int, Signal], weight: float, unit: str) -> None:
    """Where a coarse grid leaps over most of a phase, the robot follows a cubic between its neighbours' velocities."""
    task, weight = path.task, weight * path.task.costs.control
    leaps = {k for k, end in path.following.items() if end - k > max(2, task.phases[task.phase_of(end) - 1].steps / 2)}

    def velocity(step: int | None) -> Signal:
        if step not in path.following or step in leaps:
            return path.constant(np.zeros(track[0].size))
        return path.call(mean_velocity, track[step], track[path.following[step]], path.tau(step))

    for step in path.grid:
        before, after = path.preceding.get(step), path.following.get(step)
        if after is not None and step in leaps:
            term = path.call(cubic, track[step], track[after], velocity(before), velocity(after), path.tau(step))
        elif before in leaps:
            continue
        elif before is not None and after is not None:
            term = path.call(acceleration, track[before], track[step], track[after], path.tau(before), path.tau(step))
        else:
            first = step if before is None else before
            term = path.call(acceleration_from_rest, track[first], track[path.following[first]], path.tau(first))
        path.cost(term, weight, Label("control", None, task.robots[robot].line, (robot,), step, unit))


def speed_limit(path: Path, robot: str, joint: int, step: int, direction: float) -> Term:
    """The row that keeps one joint below its speed limit, in one direction, from `step` to the next."""
    model, track = path.scene.robots[robot], path.joints[robot]
    before, after = track[step].part(joint, 1), track[path.following[step]].part(joint, 1)
    limit = path.constant(np.copysign(model.speed[joint], direction))
    label = Label("speed limit", None, path.task.robots[robot].line, (model.joint_names[joint],), step, "of the limit")
    return Term("positive", path.call(speed_room, before, after, path.tau(step), limit), 1.0, label)


def collision(path: Path, a: str, b: str, corner: int | None, step: float, least: float, costly: float) -> Term:
    """The row for the whole of a, or for the ball at one corner of its core.

    Between parallel faces the witness points jump with the slightest tilt. A row per corner sees both tilts at once.
    """
    shape = path.scene.parts[a].shape
    if corner is None:
        distance = path.distance(a, b, step)
    else:
        distance = path.ball_distance(a, (*corners(shape)[corner], shape.radius), b, step)
    line = path.task.phases[path.task.phase_of(step) - 1].line
    label = Label("collision", None, line, (a, b), step, "m")
    return Term("positive", distance, PER_METRE, label, least, costly * (step == int(step)))


def beyond_plane(a_before: SX, b_before: SX, a_after: SX, b_after: SX, plane: Known) -> SX:
    """n·T_b⁻¹ T_a c − o ≥ 0, for a plane (n, o) in b and some corners c of a at each end of a step [m]."""
    rows = []
    for a, b, points in zip((a_before, a_after), (b_before, b_after), ca.vertsplit_n(plane[4:], 2), strict=True):
        normal = symbolic.rotate(b, plane[:3])
        rows.append(ca.reshape(points, 3, -1).T @ symbolic.unrotate(a, normal) + ca.dot(normal, a[:3] - b[:3]))
    return ca.vertcat(*rows) - plane[3]


def passing(path: Path, a: str, b: str, step: int, plane: Signal, costly: float) -> Term:
    """The rows that keep a on one side of a plane in b, from a step to the next. The plane allows for their margin."""
    rows = path.call(beyond_plane, *(path.pose(name, k) for k in (step, step + 1) for name in (a, b)), plane)
    label = Label("collision", None, path.task.phases[path.task.phase_of(step + 1) - 1].line, (a, b), step + 0.5, "m")
    return Term("positive", rows, PER_METRE, label, 0.0, costly)
