"""Rules for dynamic objects: the balances of momentum at each step and over many, and that of energy."""

from collections.abc import Iterator

import numpy as np

from lgp_nlp.checker import tolerances
from lgp_nlp.checker.playback.impulses import FALL, Load, loads, wrenches
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.readings import Readings, Subject, dot, length
from lgp_nlp.checker.rules.literals import judges
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shapes import bending, bounding_radius
from lgp_nlp.model.task import GRAVITY, Literal

_INDEPENDENT = 1e-3  # contacts hold a direction if it has this share of their best-held one's singular value


def rules(replay: Replay) -> Iterator[Readings]:
    if modes := [mode for mode in replay.task.literals if mode.signature.inertial]:
        yield from no_drift(replay, [Balance(replay, mode) for mode in modes])
        if not replay.task.robots:
            yield energy(replay, modes)


@judges("dynamic")
def newton_euler(replay: Replay, mode: Literal) -> Iterator[Readings]:
    balance = Balance(replay, mode)
    yield from (linear_momentum(balance), angular_momentum(balance))


class Balance:
    """The momentum that nothing explains at each step of a mode: a row for the loads as stated, and one if lawful.

    `linear` is v′ − v − g (τ + τ′) / 2 − Σ J / m [m/s]. At a release, the holder may have borne the weight over the
    half step before it, or any part of that. `angular` is I′ω′ − Iω − Σ (p − c) × J [N m s], in world axes.
    """

    def __init__(self, replay: Replay, mode: Literal) -> None:
        self.mode, self.body, self.steps = mode, mode.args[0], replay.steps_of(mode)[:-1]
        self.mass, self.moving, steps = replay.scene.masses[self.body], replay.movement(self.body), self.steps
        self.given, spin = wrenches(replay, self.body)[:, steps], _spin_momentum(replay, self.body)
        change = np.diff(self.moving.linear, axis=0)[steps] - self.given[..., :3] / self.mass.mass
        before, after = replay.taus[steps] / 2, replay.taus[steps + 1] / 2
        least = after + before * replay.is_dynamic(self.body, steps - 1)
        self.falling = np.clip(-change[..., 2] / GRAVITY, least, after + before)
        self.linear = change - self.falling[..., None] * FALL
        self.angular = np.diff(spin, axis=0)[steps] - self.given[..., 3:]
        self.parts = replay.scene.parts_of(self.body)
        self.moments, principal = np.linalg.eigh(self.mass.inertia)
        self.axes = poses.matrix(replay.pose(self.body)[steps, 3:]) @ principal


def linear_momentum(balance: Balance) -> Readings:
    """v′ − v = g (τ + τ′) / 2 + Σ J / m [m/s], with the mean velocities before and after a step."""
    error, subject = length(balance.linear).max(axis=0), Subject.of_literal(balance.mode)
    allowed = tolerances.VELOCITY_CHANGE + tolerances.SHARE * GRAVITY * balance.falling[0]
    meaning = "change of velocity that gravity and the contacts do not explain"
    return Readings("linear momentum", subject, balance.steps, error, allowed, "m/s", meaning)


def angular_momentum(balance: Balance) -> Readings:
    """I′ω′ − Iω = Σ (p − c) × J [N m s], which includes the gyroscopic term, about the worst principal axis."""
    errors = np.abs(np.einsum("nij,kni->knj", balance.axes, balance.angular)).max(axis=0)
    spin, lever = length(balance.moving.angular[balance.steps + 1]), tolerances.LEVER * length(balance.given[0, :, :3])
    allowed = tolerances.SHARE * np.outer(1 + spin, balance.moments) + lever[:, None]
    worst, subject = (np.arange(len(errors)), (errors / allowed).argmax(axis=1)), Subject.of_literal(balance.mode)
    meaning = "change of angular momentum that the contacts do not explain"
    return Readings("angular momentum", subject, balance.steps, errors[worst], allowed[worst], "N m s", meaning)


def no_drift(replay: Replay, balances: list[Balance]) -> Iterator[Readings]:
    """Σ τ Σ Δv = 0 [m] and Σ τ Σ Δω = 0 [rad], for the errors that the rules on each step let pass.

    Along a direction that a loaded contact holds, an error is one of force, and moves nothing. So at each step the
    summed momentum h loses its part along those directions G, in the metric of the masses: h ← h − G (M^−½ G)⁺ M^−½ h.
    """
    count, bodies = replay.task.steps, list(dict.fromkeys(balance.body for balance in balances))
    errors, softness = np.zeros((count, 6 * len(bodies))), np.zeros((count, len(bodies), 6, 6))
    for balance in balances:
        number, steps, mass = bodies.index(balance.body), balance.steps, balance.mass.mass
        kept = ~(linear_momentum(balance).where_broken() | angular_momentum(balance).where_broken())
        errors[steps, 6 * number : 6 * number + 6] = kept[:, None] * _beyond_rounding(balance)
        softness[steps, number, :3, :3] = np.eye(3) / np.sqrt(mass)
        softness[steps, number, 3:, 3:] = balance.axes / np.sqrt(balance.moments) @ balance.axes.swapaxes(1, 2)
    held: dict[int, list[Array]] = {}
    for load in loads(replay):
        for step, directions in zip(load.track.acts_at.tolist(), _held_directions(load, bodies), strict=True):
            held.setdefault(step, []).append(directions)
    summed, momentum = np.zeros_like(errors), np.zeros(errors.shape[1])
    for step in np.flatnonzero(softness.any(axis=(1, 2, 3))).tolist():
        momentum = (momentum + errors[step]) * np.repeat(softness[step].any(axis=(1, 2)), 6)
        if step in held:
            columns = np.column_stack([*held[step], momentum])
            scaled = (softness[step] @ columns.reshape(len(bodies), 6, -1)).reshape(columns.shape)
            momentum = momentum - columns[:, :-1] @ np.linalg.lstsq(scaled[:, :-1], scaled[:, -1], _INDEPENDENT)[0]
        summed[step] = momentum
    moved = (softness @ softness @ summed.reshape(count, -1, 6, 1))[..., 0] * replay.taus[1:-1, None, None]
    for balance in balances:
        steps, subject, taus = balance.steps + 1, Subject.of_literal(balance.mode), replay.taus[balance.steps + 1]
        drift = np.cumsum(moved[balance.steps, bodies.index(balance.body)], axis=0)
        way, turn = (np.cumsum(length(rows[steps]) * taus) for rows in (balance.moving.linear, balance.moving.angular))
        allowed, meaning = tolerances.LENGTH + tolerances.DRIFT_SHARE * way, "from where its forces would have taken it"
        yield Readings("drift position", subject, steps, length(drift[:, :3]), allowed, "m", meaning)
        allowed = tolerances.ANGLE + tolerances.SHARE * turn
        yield Readings("drift angle", subject, steps, length(drift[:, 3:]), allowed, "rad", f"turned {meaning}")


def _beyond_rounding(balance: Balance) -> Array:
    """The lawful errors [N s, N m s], less what a contact's normal cannot be known to: a share of a bounded impulse."""
    mass, size = balance.mass.mass, max(length(p.offset[:3]) + bounding_radius(p.shape) for p in balance.parts)
    borne = np.minimum(length(balance.given[1, :, :3]), 2 * mass * GRAVITY * balance.falling[1])
    errors, rounding = np.stack([mass * balance.linear[1], balance.angular[1]], 1), np.c_[borne, size * borne]
    return (poses.unit(errors) * np.maximum(length(errors) - tolerances.NORMAL * rounding, 0)[..., None]).reshape(-1, 6)


def _held_directions(load: Load, bodies: list[str]) -> Array:
    """For each sample, columns of the wrenches on `bodies` by which its law could change its impulse a little.

    It can press harder, rub otherwise unless it slides, and shift p along what is flat on both sides.
    """
    replay, track, along = load.replay, load.track, poses.unit(load.lawful.impulse)
    rubs = ~load.sliding & (load.friction > 0)
    forces = np.where(rubs[:, None, None], np.eye(3), along[:, :, None] * np.eye(3)[0])
    flatness, flat = np.linalg.eigh(sum(_flat(load, name) for name in track.bodies) + np.zeros((len(along), 3, 3)))
    shifts = np.cross(flat * (flatness > 1.99)[:, None], along[:, :, None], axis=1)
    columns = np.zeros((len(along), len(bodies), 6, 6))
    for body, sign in zip(map(replay.task.body_of, track.bodies), (-1, 1), strict=True):
        if body in bodies:
            arm = load.lawful_on(body).poa - replay.movement(body).centre[track.steps]
            size = np.sqrt(np.trace(replay.scene.masses[bodies[0]].inertia) / replay.scene.masses[bodies[0]].mass)
            moments = np.cross(arm[:, :, None], forces, axis=1)
            columns[:, bodies.index(body)] = sign * np.block([[forces, 0 * shifts], [moments, size * shifts]])
    return columns.reshape(len(along), -1, 6)


def _flat(load: Load, name: str) -> Array:
    """For each sample, the projector on the directions in which a part's surface lies in the contact's plane."""
    axes = poses.matrix(load.replay.pose(name)[load.track.steps, 3:])
    outward = np.einsum("ni,nij->nj", load.normal, axes) * (1 if name == load.track.bodies[0] else -1)
    return axes @ bending(load.replay.scene.parts[name].shape, outward, 2 * tolerances.ANGLE)[0] @ axes.swapaxes(1, 2)


def energy(replay: Replay, modes: list[Literal]) -> Readings:
    """Σ m|v|²/2 + ωᵀIω/2 + m g z never rises [J], for the dynamic bodies of a scene with no robot.

    It is taken at mid-step, where a body in flight has its mean velocity and is g τ² / 8 above the chord. For a body
    that is borne, that term is unknown, so a change of τ is given the benefit of the doubt.
    """
    bodies, taus = tuple(dict.fromkeys(mode.args[0] for mode in modes)), replay.taus[1:-1]
    kinetic, total, extremes = np.zeros(len(taus)), np.zeros((2, len(taus))), np.array([[taus.min()], [taus.max()]])
    for body in bodies:
        mass, moving = replay.scene.masses[body].mass, replay.movement(body)
        twice = mass * dot(moving.linear, moving.linear) + dot(moving.angular, _spin_momentum(replay, body))
        sag = GRAVITY * np.where(replay.airborne(body), taus, extremes) ** 2 / 8
        height = (moving.centre[:-1, 2] + moving.centre[1:, 2]) / 2 + sag
        kinetic, total = kinetic + twice[1:-1] / 2, total + twice[1:-1] / 2 + mass * GRAVITY * height
    weight = GRAVITY * sum(replay.scene.masses[body].mass for body in bodies)
    allowed = min(tolerances.ENERGY, weight * tolerances.LENGTH / 10) + tolerances.ENERGY_SHARE * kinetic.max()
    subject, gained = Subject(modes[0].line, modes[0].text, bodies), total[0] - np.minimum.accumulate(total[1])
    return Readings("energy", subject, replay.steps[1:] - 0.5, gained, allowed, "J", "of energy gained from nothing")


def _spin_momentum(replay: Replay, body: str) -> Array:
    """R I Rᵀ ω [N m s] with R at mid-step, in the rows of `Movement`."""
    pose, spin = replay.pose(body), replay.movement(body).angular
    axes = poses.matrix(poses.blend(pose[:-1], pose[1:], 0.5)[:, 3:])
    momentum = np.zeros_like(spin)
    momentum[1:-1] = (axes @ replay.scene.masses[body].inertia @ axes.swapaxes(1, 2) @ spin[1:-1, :, None])[..., 0]
    return momentum
