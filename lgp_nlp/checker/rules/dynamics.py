"""Rules for dynamic objects: the balances of momentum and of energy."""

from collections.abc import Iterator

import numpy as np

from lgp_nlp.checker import tolerances
from lgp_nlp.checker.playback.impulses import wrench
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.readings import Readings, Subject, dot, length
from lgp_nlp.checker.rules.literals import judges
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array, Indices
from lgp_nlp.model.task import GRAVITY, Literal

FALL = np.array([0.0, 0.0, -GRAVITY])


def rules(replay: Replay) -> Iterator[Readings]:
    from_the_start = [mode for mode in replay.task.literals if mode.signature.inertial and mode.phase == 0]
    if from_the_start and not replay.task.robots:
        yield energy(replay, from_the_start)


@judges("dynamic")
def newton_euler(replay: Replay, mode: Literal) -> Iterator[Readings]:
    steps = replay.steps_of(mode)[:-1]
    linear, angular = (rows[steps] for rows in wrench(replay, mode.args[0], replay.motion.contacts))
    yield from (linear_momentum(replay, mode, steps, linear), angular_momentum(replay, mode, steps, linear, angular))


def linear_momentum(replay: Replay, mode: Literal, steps: Indices, impulse: Array) -> Readings:
    """v′ − v = g (τ + τ′) / 2 + Σ J / m [m/s], with the mean velocities before and after a step.

    At a release, the holder may have borne the weight over the half step τ / 2 before it, or any part of that.
    """
    body = mode.args[0]
    velocity, before, after = replay.movement(body).linear, replay.taus[steps] / 2, replay.taus[steps + 1] / 2
    change = velocity[steps + 1] - velocity[steps] - impulse / replay.scene.masses[body].mass
    falling = np.clip(-change[:, 2] / GRAVITY, after + before * replay.is_dynamic(body, steps - 1), after + before)
    error = length(change - falling[:, None] * FALL)
    allowed = tolerances.VELOCITY_CHANGE + tolerances.SHARE * GRAVITY * falling
    meaning = "change of velocity that gravity and the contacts do not explain"
    return Readings("linear momentum", Subject.of_literal(mode), steps, error, allowed, "m/s", meaning)


def angular_momentum(replay: Replay, mode: Literal, steps: Indices, impulse: Array, moment: Array) -> Readings:
    """I′ω′ − Iω = Σ (p − c) × J [N m s] in world axes, which includes the gyroscopic term."""
    body = mode.args[0]
    momentum, spin = _spin_momentum(replay, body), length(replay.movement(body).angular[steps + 1])
    error = length(momentum[steps + 1] - momentum[steps] - moment)
    largest = np.linalg.eigvalsh(replay.scene.masses[body].inertia)[-1]
    allowed = tolerances.SHARE * largest * (1 + spin) + tolerances.LEVER * length(impulse)
    meaning = "change of angular momentum that the contacts do not explain"
    return Readings("angular momentum", Subject.of_literal(mode), steps, error, allowed, "N m s", meaning)


def energy(replay: Replay, modes: list[Literal]) -> Readings:
    """Σ m|v|²/2 + ωᵀIω/2 + m g z never rises [J], for the bodies dynamic from the start of a scene with no robot.

    It is taken at mid-step, where a body in flight has its mean velocity and is g τ² / 8 above the chord.
    """
    bodies = tuple(mode.args[0] for mode in modes)
    kinetic, potential = np.zeros((2, replay.task.steps))
    for body in bodies:
        mass, moving = replay.scene.masses[body].mass, replay.movement(body)
        twice = mass * dot(moving.linear, moving.linear) + dot(moving.angular, _spin_momentum(replay, body))
        height = (moving.centre[:-1, 2] + moving.centre[1:, 2]) / 2 + GRAVITY * replay.taus[1:-1] ** 2 / 8
        kinetic, potential = kinetic + twice[1:-1] / 2, potential + mass * GRAVITY * height
    gained = kinetic + potential - np.minimum.accumulate(kinetic + potential)
    allowed = tolerances.ENERGY + tolerances.ENERGY_SHARE * kinetic.max()
    subject = Subject(modes[0].line, Subject.of_literal(modes[0]).text, bodies)
    return Readings("energy", subject, replay.steps[1:] - 0.5, gained, allowed, "J", "of energy gained from nothing")


def _spin_momentum(replay: Replay, body: str) -> Array:
    """R I Rᵀ ω [N m s] with R at mid-step, in the rows of `Movement`."""
    pose, spin = replay.pose(body), replay.movement(body).angular
    axes = poses.matrix(poses.blend(pose[:-1], pose[1:], 0.5)[:, 3:])
    momentum = np.zeros_like(spin)
    momentum[1:-1] = (axes @ replay.scene.masses[body].inertia @ axes.swapaxes(1, 2) @ spin[1:-1, :, None])[..., 0]
    return momentum
