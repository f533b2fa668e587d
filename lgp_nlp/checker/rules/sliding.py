"""Rules for objects that slide quasi-statically on a support."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from lgp_nlp.checker import tolerances
from lgp_nlp.checker.playback.impulses import in_force, literals_of, negligible, wrench
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.readings import Readings, Subject, dot, length
from lgp_nlp.checker.rules.conditions import above
from lgp_nlp.checker.rules.literals import judges
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array, Indices
from lgp_nlp.model.task import Literal
from lgp_nlp.scene import ContactTrack


@dataclass(frozen=True, eq=False)
class Slide:
    """One `quasiStaticOn`: its steps, and the object's pose in the support's frame at each.

    `gyration` is the radius of gyration about the support's normal [m], and `moved` is (Δx, Δy, ρ Δθ) [m] for the
    centre of mass. Both have one row for each step but the first, which tells of the way there.
    """

    mode: Literal
    steps: Indices
    on_support: Array
    gyration: Array
    moved: Array

    def readings(self, rule: str, errors: Array, tolerance: Array | float, unit: str, meaning: str) -> Readings:
        return Readings(rule, Subject.of_literal(self.mode), self.steps[1:], errors, tolerance, unit, meaning)


@judges("quasiStaticOn")
def slides(replay: Replay, mode: Literal) -> Iterator[Readings]:
    slide, contacts = _slide(replay, mode), replay.motion.contacts
    stated = _push(replay, slide, contacts)
    lawful = _push(replay, slide, [_lawful_part(replay, track) for track in contacts])
    yield from (rests_on_support(replay, slide), *above(replay, mode, slide.steps), *stays_in_plane(slide))
    yield from (moves_as_pushed(slide, stated, lawful), still_unless_pushed(slide, lawful))


def rests_on_support(replay: Replay, slide: Slide) -> Readings:
    """d(support, object) = 0 [m], for the nearest of the object's parts."""
    support, body = slide.mode.args
    parts = replay.scene.parts_of(body) or [replay.scene.parts[body]]
    gap = np.min([replay.gap_at(support, part.name, slide.steps)[0] for part in parts], axis=0)
    subject, meaning = Subject.of_literal(slide.mode), f"from resting on the {support}"
    return Readings("rests on support", subject, slide.steps, np.abs(gap), tolerances.LENGTH, "m", meaning)


def stays_in_plane(slide: Slide) -> Iterator[Readings]:
    """The height over the support [m] and the tilt against it [rad] keep the values that they have at the switch."""
    height, up = slide.on_support[:, 2], poses.matrix(slide.on_support[:, 3:])[:, 2]
    lifted, tilted = np.abs(height[1:] - height[0]), 2 * np.arcsin(np.minimum(length(up[1:] - up[0]) / 2, 1))
    yield slide.readings("sliding height", lifted, tolerances.LENGTH, "m", "out of the plane that it slides in")
    yield slide.readings("sliding tilt", tilted, tolerances.ANGLE, "rad", "of tilt while it slides")


def moves_as_pushed(slide: Slide, *pushes: Array) -> Readings:
    """(Δx, Δy, ρ Δθ) = s (Jx, Jy, Lz / ρ) for some s ≥ 0 [m], which is (vx, vy, ωz) ∝ (Fx/m, Fy/m, Tz/Izz).

    The scale s is free, so this must hold for the impulses as stated and also for their lawful part. Otherwise the
    tolerance on a hard press from above could pass for a push.
    """
    push = np.array(pushes)
    scale = np.maximum(dot(push, slide.moved), 0) / np.maximum(dot(push, push), tolerances.NEGLIGIBLE_IMPULSE**2)
    error = length(slide.moved - scale[..., None] * push).max(axis=0)
    allowed = tolerances.SLIDE + tolerances.SLIDE_SHARE * length(slide.moved)
    return slide.readings("moves as pushed", error, allowed, "m", "of sliding that the push does not explain")


def still_unless_pushed(slide: Slide, push: Array) -> Readings:
    """Σ (Δx, Δy, ρ Δθ) = 0 over the steps with no push [m], so that small errors cannot add up to a journey."""
    idle = length(push) < tolerances.NEGLIGIBLE_IMPULSE
    crept = length(np.cumsum(slide.moved * idle[:, None], axis=0))
    return slide.readings("still unless pushed", crept * idle, tolerances.LENGTH, "m", "of sliding with no push")


def _slide(replay: Replay, mode: Literal) -> Slide:
    (support, body), steps, mass = mode.args, replay.steps_of(mode), replay.scene.masses[mode.args[1]]
    on_support = poses.relative(replay.pose(support)[steps], replay.pose(body)[steps])
    normal = poses.matrix(on_support[1:, 3:])[:, 2]
    gyration = np.sqrt(dot(normal @ mass.inertia, normal) / mass.mass)
    moved = np.diff(poses.to_world(on_support, mass.centre), axis=0)
    moved[:, 2] = gyration * poses.turn(on_support[:-1], on_support[1:])[:, 2]
    return Slide(mode, steps, on_support, gyration, moved)


def _push(replay: Replay, slide: Slide, tracks: Iterable[ContactTrack]) -> Array:
    """(Jx, Jy, Lz / ρ) in the support's axes [N s], in the rows of `moved`."""
    support, body = slide.mode.args
    back = poses.conjugate(replay.pose(support)[slide.steps[1:], 3:])
    linear, angular = (poses.rotate(back, rows[slide.steps[:-1]]) for rows in wrench(replay, body, tracks))
    return np.column_stack([linear[:, :2], angular[:, 2] / slide.gyration])


def _lawful_part(replay: Replay, track: ContactTrack) -> ContactTrack:
    """The impulses without any pull, without friction beyond the cone, and without those too small to be judged."""
    friction = np.zeros(len(track.steps))
    for literal in literals_of(replay.task, track.bodies):
        friction = np.maximum(friction, literal.options["friction"] * in_force(replay.task, literal, track))
    _, normal = replay.gap_at(*track.bodies, track.steps)
    along = dot(track.impulse, normal)
    across = track.impulse - along[:, None] * normal
    pressing = np.maximum(along, 0) * (length(track.impulse) > negligible(replay, track.bodies))
    rubbing = np.minimum(length(across), friction * pressing)
    return replace(track, impulse=pressing[:, None] * normal + rubbing[:, None] * poses.unit(across))
