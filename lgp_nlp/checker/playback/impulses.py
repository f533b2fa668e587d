"""A motion's contact samples, sorted by the literal that governs them and summed by the body that they act on.

n is the unit normal from a to b, J the impulse that a gives b, and V the velocity of b against a at the point of
attack. The indices n and t mark the parts along and across n.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from weakref import WeakKeyDictionary, proxy

import numpy as np

from lgp_nlp.checker import tolerances
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.readings import dot, length
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array, Indices, Mask
from lgp_nlp.geometry.surface import from_surface, radially
from lgp_nlp.model.task import GRAVITY, Literal, Task
from lgp_nlp.scene import ContactTrack

FALL = np.array([0.0, 0.0, -GRAVITY])
_LOADS: WeakKeyDictionary[Replay, list["Load"]] = WeakKeyDictionary()


def select(track: ContactTrack, rows: Mask) -> ContactTrack:
    return ContactTrack(track.bodies, track.steps[rows], track.acts_at[rows], track.poa[rows], track.impulse[rows])


def literals_of(task: Task, bodies: tuple[str, ...]) -> list[Literal]:
    """The contact literals of a pair, in either order."""
    return [literal for literal in task.of_kind("contact") if set(literal.args) == set(bodies)]


def governors(task: Task, track: ContactTrack) -> Indices:
    """For each sample, the index in `literals_of` of the law that holds when it acts; −1 if none allows it.

    A sample lies within its literal, and acts at its step or, in a lasting contact, one before.
    """
    lag, chosen, best = track.steps - track.acts_at, np.full(len(track.steps), -1), np.full(len(track.steps), -np.inf)
    for number, literal in enumerate(literals_of(task, track.bodies)):
        (first, last), instant = task.span(literal), literal.signature.timing == "instant"
        allowed = (first <= track.steps) & (track.steps <= last) & (lag >= 0) & (lag <= (not instant))
        rank = np.where(allowed, np.where(first <= track.acts_at, first + instant / 2, -1), -np.inf)
        chosen, best = np.where(rank > best, number, chosen), np.maximum(rank, best)
    return chosen


def governed(replay: Replay, literal: Literal) -> ContactTrack:
    """The samples that must obey a literal, as what its first body gives its second."""
    task, (a, b) = replay.task, literal.args
    tracks = [ContactTrack((a, b), np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros((0, 3)), np.zeros((0, 3)))]
    for track in replay.motion.contacts:
        if track.bodies in ((a, b), (b, a)):
            tracks.append(track if track.bodies == (a, b) else replace(track, impulse=-track.impulse))
    columns = zip(*((track.steps, track.acts_at, track.poa, track.impulse) for track in tracks), strict=True)
    merged = ContactTrack((a, b), *(np.concatenate(column) for column in columns))
    return select(merged, governors(task, merged) == literals_of(task, literal.args).index(literal))


def negligible(replay: Replay, track: ContactTrack) -> Array:
    """For each sample, the impulse below which it carries no load [N s]. It shrinks with a light body's weight."""
    driven = (name for name in track.bodies if any(law.driven for law in replay.task.laws(name)))
    mass = min((replay.scene.masses[replay.task.body_of(name)].mass for name in driven), default=np.inf)
    lasts = (replay.taus[track.acts_at] + replay.taus[track.acts_at + 1]) / 2
    return np.minimum(tolerances.NEGLIGIBLE_IMPULSE, tolerances.NEGLIGIBLE_SHARE * mass * GRAVITY * lasts)


def loads(replay: Replay) -> list["Load"]:
    """The loaded samples of each contact literal that has any. No other sample is judged, or explains any motion."""
    if replay not in _LOADS:
        _LOADS[replay] = []
        for literal in replay.task.of_kind("contact"):
            track = governed(replay, literal)
            loaded = (length(track.impulse) > negligible(replay, track)) | (literal.signature.timing == "instant")
            _LOADS[replay] += [Load(proxy(replay), literal, select(track, loaded))] if loaded.any() else []
    return _LOADS[replay]


class Load:
    """Jₙ as `pressing`, Jₜ as `rubbing` and Vₜ as `slip` for each sample, with the tolerances on J and on V."""

    def __init__(self, replay: Replay, literal: Literal, track: ContactTrack) -> None:
        self.replay, self.literal, self.track, self.friction = replay, literal, track, literal.options["friction"]
        self.normal = replay.gap_at(*track.bodies, track.steps)[1]
        self.pressing, self.rubbing = dot(self.normal, track.impulse), self._across(track.impulse)
        self.impulse_tolerance = negligible(replay, track) + tolerances.SHARE * length(track.impulse)
        velocity, blur = self.velocity(track.acts_at + 1)
        if literal.signature.timing == "instant":
            velocity -= self.fall(track.steps + 1)
        self.slip, self.slip_tolerance = self._across(velocity), tolerances.SPEED + blur

    def _across(self, vectors: Array) -> Array:
        return vectors - dot(self.normal, vectors)[..., None] * self.normal

    def velocity(self, rows: Indices) -> tuple[Array, Array]:
        """V = (v + ω × r)_b − (v + ω × r)_a [m/s] for these rows of `Movement`, with r = p − c at the sample's step.

        Also Σ |ω|² τ |r| / 2 [m/s], by which that can differ from a material point's mean velocity over a finite turn.
        """
        velocities, blur = [], np.zeros(len(rows))
        for moving in map(self.replay.movement, self.track.bodies):
            spin, arm = moving.angular[rows], self.track.poa - moving.centre[self.track.steps]
            velocities.append(moving.linear[rows] + np.cross(spin, arm))
            blur += dot(spin, spin) * self.replay.taus[rows] * length(arm) / 2
        return velocities[1] - velocities[0], blur

    def fall(self, rows: Indices) -> Array:
        """What gravity adds to V in half of each of these steps [m/s]: from an impact to the mean over the step."""
        a, b = (self.replay.is_dynamic(name, self.track.steps) for name in self.track.bodies)
        return ((b - a) * self.replay.taus[rows] / 2)[:, None] * FALL

    @cached_property
    def slips(self) -> Array:
        """Vₜ in four readings [m/s]: each body may roll over the step, as `slip` has it, or pivot on its core.

        For a pivot, the core's point under p has its exact chord, and only the rounding r n turns with ω.
        """
        if self.literal.signature.timing == "instant":
            return self.slip[None]
        replay, track, rows, extra = self.replay, self.track, self.track.acts_at + 1, []
        for name, outward in zip(track.bodies, (self.normal, -self.normal), strict=True):
            moving, pose = replay.movement(name), replay.pose(replay.task.body_of(name))
            arm = track.poa - replay.scene.parts[name].shape.radius * outward - moving.centre[track.steps]
            local = poses.rotate(poses.conjugate(pose[track.steps, 3:]), arm)
            before = poses.rotate(pose[track.acts_at, 3:], local)
            chord = poses.rotate(poses.exp(moving.angular[rows] * replay.taus[rows, None]), before) - before
            extra.append(chord / np.maximum(replay.taus[rows, None], 1e-9) - np.cross(moving.angular[rows], arm))
        return self.slip + self._across(np.array([0 * extra[0], -extra[0], extra[1], extra[1] - extra[0]]))

    @cached_property
    def least_slip(self) -> Array:
        return self.slips[length(self.slips).argmin(axis=0), np.arange(len(self.slip))]

    @cached_property
    def sliding(self) -> Mask:
        """Which samples slip beyond doubt, under a law that lets them."""
        return (length(self.least_slip) > tolerances.SPEED) & (not self.literal.signature.sticks)

    @property
    def beyond_cone(self) -> Array:
        """|Jₜ| − μ Jₙ [N s]."""
        return length(self.rubbing) - self.friction * np.maximum(self.pressing, 0)

    @property
    def off_full_friction(self) -> tuple[Array, Array]:
        """|Jₜ + μ Jₙ Vₜ / |Vₜ|| where there is slip, and its tolerance: slower slip has a less certain direction."""
        speed, full = np.maximum(length(self.slip), self.slip_tolerance), self.friction * self.pressing
        slips = (length(self.slip) > self.slip_tolerance) & (not self.literal.signature.sticks)
        error = slips * length(self.rubbing + (full / speed)[:, None] * self.slip)
        return error, self.impulse_tolerance + np.abs(full) * self.slip_tolerance / speed

    @cached_property
    def lawful(self) -> ContactTrack:
        """The nearest impulses that obey the law exactly, so that no tolerance on a hard press can move a body.

        A sample that breaks its law is reported as such, and stays as it is.
        """
        pressing = np.maximum(self.pressing, 0)
        against = -poses.unit(self.slips)
        against = against[dot(against, self.rubbing).argmax(axis=0), np.arange(len(pressing))]
        held = np.minimum(length(self.rubbing), self.friction * pressing)[:, None] * poses.unit(self.rubbing)
        rubbing = np.where(self.sliding[:, None], self.friction * pressing[:, None] * against, held)
        broken = np.maximum(-self.pressing, self.beyond_cone) > self.impulse_tolerance
        broken |= np.greater(*self.off_full_friction)
        impulse = np.where(broken[:, None], self.track.impulse, pressing[:, None] * self.normal + rubbing)
        return replace(self.track, impulse=impulse)

    def lawful_on(self, body: str) -> ContactTrack:
        """`lawful`, with p where that body's surface faces the other's. A hair's error in p would spin a ball."""
        side = int(self.replay.task.body_of(self.track.bodies[1]) == body)
        shape = self.replay.scene.parts[self.track.bodies[side]].shape
        pose = self.replay.pose(self.track.bodies[side])[self.track.steps]
        outward = poses.rotate(poses.conjugate(pose[:, 3:]), (1 - 2 * side) * self.normal)
        core = poses.to_local(pose, self.track.poa) - shape.radius * outward
        height, away = from_surface(shape, core)
        core -= np.maximum(height + shape.radius, 0)[:, None] * away
        if shape.kind == "cylinder":
            on_side = length(outward[:, :2]) > 0.5
            core[on_side, :2] = shape.half[0] * radially(outward)[on_side, :2]
        moved = poses.to_world(pose, core + shape.radius * outward)
        near = length(moved - self.track.poa) <= 3 * tolerances.LENGTH
        return replace(self.lawful, poa=np.where(near[:, None], moved, self.track.poa))


def wrench(replay: Replay, body: str, tracks: Iterable[ContactTrack]) -> Array:
    """Σ J [N s] and Σ (p − c) × J [N m s] on a body, by the step at which they act. c is taken where p is."""
    total = np.zeros((len(replay.steps), 6))
    for track in tracks:
        giver, taker = (replay.task.body_of(name) == body for name in track.bodies)
        if giver != taker:
            impulse, arm = track.impulse * (taker - giver), track.poa - replay.movement(body).centre[track.steps]
            np.add.at(total, track.acts_at, np.hstack([impulse, np.cross(arm, impulse)]))
    return total


def wrenches(replay: Replay, body: str) -> Array:
    """Two `wrench`es: of the loads as they are stated, and of their lawful part. Both must explain the motion."""
    own = [load for load in loads(replay) if body in map(replay.task.body_of, load.track.bodies)]
    stated, lawful = [load.track for load in own], [load.lawful_on(body) for load in own]
    return np.array([wrench(replay, body, stated), wrench(replay, body, lawful)])
