"""The check of a resampled motion: its limits at each sample, and its waypoints, collisions and lasting conditions."""

from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace

import numpy as np

from lgp_nlp.checker import Instants, Loaded, Readings, Replay, Violation, length, tolerances, worst_first
from lgp_nlp.checker.playback.instants import holds
from lgp_nlp.checker.rules import collisions, joints, literals
from lgp_nlp.execute.coordinates import robots_motion
from lgp_nlp.execute.curves import Curve
from lgp_nlp.execute.switches import switch_step, time_at
from lgp_nlp.execute.waypoints import Waypoint
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.scene import Motion, Scene

_PIECES = 8
"""Straight pieces per step for the collision test. They are off the curve by 1/64 of what the plan's own steps are."""
_BESIDE = ((np.floor, -0.5), (np.round, 0.0), (np.ceil, 0.5))


def recheck(
    replay: Replay, samples: Mapping[str, Curve], waypoints: Mapping[str, Sequence[Waypoint]]
) -> list[Violation]:
    """The worst moment of each broken rule, worst first. Between samples, robots move as a controller moves them."""
    with np.errstate(all="ignore"):
        found = list(_on_the_way(replay, samples))
        for name, curve in samples.items():
            found += [*_limits(replay, name, curve), *_waypoints(replay, name, curve, waypoints[name])]
        broken = [_worst_moment(readings) for readings in found if readings.broken()]
        return worst_first(v for readings in broken for v in readings.records(replay.task, replay.motion.times, True))


def _worst_moment(readings: Readings) -> Readings:
    columns = (np.atleast_1d(column) for column in (readings.steps, readings.errors, readings.tolerance))
    steps, errors, allowed = np.broadcast_arrays(*columns)
    worst = np.argmax(errors / allowed)
    return replace(readings, steps=steps[worst], errors=errors[worst], tolerance=allowed[worst])


def _limits(replay: Replay, name: str, curve: Curve) -> Iterator[Readings]:
    """The plan's own rules on each joint, with the samples' velocities and accelerations."""
    robot, steps = replay.scene.robots[name], np.interp(curve.times, replay.motion.times, replay.steps)
    curve = curve.columns(slice(len(robot.joint_names)))
    torques = _torques(replay, name, curve, steps) if np.isfinite(robot.torque).any() else 0 * curve.position
    for joint in joints.planned_joints(replay, name):
        yield joints.position_limit(joint, steps, curve.position[:, joint.index])
        yield joints.speed_limit(joint, steps, curve.velocity[:, joint.index])
        yield joints.acceleration_limit(joint, steps, curve.acceleration[:, joint.index])
        yield joints.torque_limit(joint, steps, torques[:, joint.index])


def _torques(replay: Replay, name: str, curve: Curve, steps: Array) -> Array:
    """Each sample bears the load of the plan's step in which it lies."""
    loads = np.minimum(steps.astype(int), replay.task.steps - 1).tolist()
    loaded = Loaded.by_step(replay, name)
    return np.array([loaded[load].torques(*state) for load, *state in zip(loads, *curve[1:], strict=True)])


def _waypoints(replay: Replay, name: str, curve: Curve, waypoints: Sequence[Waypoint]) -> Iterator[Readings]:
    """Every part of the robot is where the plan has it [m], and moves as the plan says [m/s]."""
    if not waypoints:
        return
    actual = curve.as_quintic(time_at(replay.motion.times, np.array([waypoint.step for waypoint in waypoints])))
    wanted = [own if m.velocity is None else m.velocity for m, own in zip(waypoints, actual.velocity, strict=True)]
    place, velocity = _parts(replay.scene, name, actual.position, actual.velocity)
    planned_place, planned_velocity = _parts(
        replay.scene, name, np.array([m.position for m in waypoints]), np.array(wanted)
    )
    off, slip = length(place - planned_place).max(axis=0), length(velocity - planned_velocity).max(axis=0)
    for waypoint, apart, faster in zip(waypoints, off, slip, strict=True):
        yield Readings(
            "planned position", waypoint.subject, waypoint.step, apart, waypoint.tolerance, "m", "off the plan"
        )
        if waypoint.velocity is not None:
            allowed, meaning = tolerances.SWITCH_SPEED, "off the planned velocity"
            yield Readings("planned velocity", waypoint.subject, waypoint.step, faster, allowed, "m/s", meaning)


def _parts(scene: Scene, name: str, position: Array, velocity: Array) -> tuple[Array, Array]:
    """The position and the velocity of each part of a robot, for each row of its coordinates."""
    moment, rows = 1e-6, np.arange(2.0 * len(position))
    motion = robots_motion(scene, rows, {name: np.vstack([position, position + moment * velocity])})
    instants = Instants(scene, motion, rows)
    now, later = np.split(np.array([instants.pose(part.name)[:, :3] for part in scene.parts_of(name)]), 2, axis=1)
    return now, (later - now) / moment


def _on_the_way(replay: Replay, samples: Mapping[str, Curve]) -> Iterator[Readings]:
    """The plan's rules for collisions, and for what holds all through a phase, on shorter steps.

    A collision has the tolerance that it has between the plan's steps.
    """
    finer = copy(replay.scene)
    finer.task = replace(replay.task, phases=tuple(replace(p, steps=_PIECES * p.steps) for p in replay.task.phases))
    finer.clearances = _finer_clearances(replay.scene)
    followed = Replay(finer, _followed(replay, samples))
    for literal in (literal for literal in finer.task.literals if literal.during):
        yield from (replace(r, steps=np.divide(r.steps, _PIECES)) for r in literals.rules_of(followed, literal))
    for readings in collisions.rules(followed):
        allowed = tolerances.DEPTH_BETWEEN_STEPS if readings.unit == "m" and not finer.task.real else readings.tolerance
        yield replace(readings, steps=np.divide(readings.steps, _PIECES), tolerance=allowed)


def _finer_clearances(scene: Scene) -> Array:
    """Under real physics, what the plan keeps between its steps. A smooth motion rounds off the corners beside each."""
    rows = np.arange(_PIECES * scene.task.steps + 1) / _PIECES
    if not scene.task.real:
        return np.broadcast_to(scene.margins, (len(rows), len(scene.pairs)))
    near = (np.clip(rounded(rows + side), 0, scene.task.steps).astype(int) for rounded, side in _BESIDE)
    return np.asarray((1 - tolerances.OF_MARGIN / 2) * np.min([scene.clearances[steps] for steps in near], axis=0))


def _followed(replay: Replay, samples: Mapping[str, Curve]) -> Motion:
    """Robots on their curves, held objects where their holders take them, and other objects as planned."""
    scene, task = replay.scene, replay.task
    steps = np.arange(_PIECES * task.steps + 1) / _PIECES
    times, planned = time_at(replay.motion.times, steps), replay.between(steps)
    motion = robots_motion(scene, times, {name: curve.as_quintic(times).position for name, curve in samples.items()})
    for name, jaw in ((name, scene.robots[name].jaw) for name in samples if task.real):
        if jaw and jaw.joint is not None:  # a real hand is sent the plan's own opening, and not the curve
            motion.joints[name][:, jaw.joint] = np.interp(steps, replay.steps, replay.motion.joints[name][:, jaw.joint])
    motion.poses.update({body: planned.pose(body).copy() for body in task.switches})
    placed, rows = Instants(scene, motion, np.arange(float(len(steps)))), np.arange(len(steps))
    modes = [mode for body in task.switches for mode in holds(task, body)]
    for _ in range(_longest_chain(replay)):
        for mode in modes:
            (holder, body), switches = mode.args, task.switches[mode.args[1]]
            ends = [switch_step(scene, later) for later in switches if later.phase > mode.phase]
            if task.real and ends and task.law(body, np.ceil(ends[0])).inertial:
                ends[0] = np.ceil(ends[0])  # the hand follows a throw's parabola, and the plan's object a chord
            held = rows[(switch_step(scene, mode) <= steps) & (steps <= min(ends, default=np.inf))]
            grip = poses.relative(replay.pose(holder), replay.pose(body))[task.ends[mode.phase]]
            motion.poses[body][held] = poses.compose(placed.pose_at(holder, held), grip)
    return motion


def _longest_chain(replay: Replay) -> int:
    """A bound on how many objects can be held one by the other."""
    task = replay.task
    holders = {task.body_of(mode.args[0]) for body in task.switches for mode in holds(task, body)}
    return 1 + len(holders & set(task.switches))
