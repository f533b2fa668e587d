"""Rules for objects that slide quasi-statically on a support."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lgp_nlp.checker import tolerances
from lgp_nlp.checker.playback.impulses import wrenches
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.readings import Readings, Subject, dot, length
from lgp_nlp.checker.rules.literals import judges
from lgp_nlp.checker.rules.standing import rests, same_side_up
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array, Indices
from lgp_nlp.model.task import Literal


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
    slide = _slide(replay, mode)
    yield from (*rests(replay, mode, slide.steps), *stays_in_plane(slide))
    if replay.task.switches[mode.args[1]][0] is not mode:
        yield same_side_up(replay, mode)
    yield from moves_as_pushed(slide, _pushes(replay, slide))


def stays_in_plane(slide: Slide) -> Iterator[Readings]:
    """The height over the support [m] and the tilt against it [rad] keep the values that they have at the switch."""
    height, up = slide.on_support[:, 2], poses.matrix(slide.on_support[:, 3:])[:, 2]
    lifted, tilted = np.abs(height[1:] - height[0]), 2 * np.arcsin(np.minimum(length(up[1:] - up[0]) / 2, 1))
    yield slide.readings("sliding height", lifted, tolerances.LENGTH, "m", "out of the plane that it slides in")
    yield slide.readings("sliding tilt", tilted, tolerances.ANGLE, "rad", "of tilt while it slides")


def moves_as_pushed(slide: Slide, pushes: Array) -> Iterator[Readings]:
    """(Δx, Δy, ρ Δθ) = s (Jx, Jy, Lz / ρ) for some s ≥ 0 [m], which is (vx, vy, ωz) ∝ (Fx/m, Fy/m, Tz/Izz).

    The scale s is free, so this must hold for the impulses as stated and also for their lawful part. What it lets pass
    sums to zero, with and without a push, so that small errors cannot add up to a journey.
    """
    idle = length(pushes) < tolerances.NEGLIGIBLE_IMPULSE
    scale = ~idle * np.maximum(dot(pushes, slide.moved), 0) / np.maximum(dot(pushes, pushes), 1e-300)
    errors, way = slide.moved - scale[..., None] * pushes, length(slide.moved)
    error, allowed = length(errors).max(axis=0), tolerances.SLIDE + tolerances.SLIDE_SHARE * way
    yield slide.readings("moves as pushed", error, allowed, "m", "of sliding that the push does not explain")
    crept = length(np.cumsum(slide.moved * idle[1, :, None], axis=0))
    yield slide.readings("still unless pushed", crept * idle[1], tolerances.LENGTH, "m", "of sliding with no push")
    drift = length(np.cumsum(errors[1] * (~idle[1] & (error <= allowed))[:, None], axis=0))
    allowed = tolerances.LENGTH + tolerances.DRIFT_SHARE * np.cumsum(way)
    yield slide.readings("drift position", drift, allowed, "m", "from where its pushes would have taken it")


def _slide(replay: Replay, mode: Literal) -> Slide:
    (support, body), steps, mass = mode.args, replay.steps_of(mode), replay.scene.masses[mode.args[1]]
    on_support = poses.relative(replay.pose(support)[steps], replay.pose(body)[steps])
    normal = poses.matrix(on_support[1:, 3:])[:, 2]
    gyration = np.sqrt(dot(normal @ mass.inertia, normal) / mass.mass)
    moved = np.diff(poses.to_world(on_support, mass.centre), axis=0)
    moved[:, 2] = gyration * poses.turn(on_support[:-1], on_support[1:])[:, 2]
    return Slide(mode, steps, on_support, gyration, moved)


def _pushes(replay: Replay, slide: Slide) -> Array:
    """(Jx, Jy, Lz / ρ) in the support's axes [N s], in the rows of `moved`: as stated, and the lawful part."""
    support, body = slide.mode.args
    back = poses.conjugate(replay.pose(support)[slide.steps[1:], 3:])
    given = wrenches(replay, body)[:, slide.steps[:-1]]
    linear, angular = poses.rotate(back, given[..., :3]), poses.rotate(back, given[..., 3:])
    return np.concatenate([linear[..., :2], angular[..., 2:] / slide.gyration[:, None]], axis=-1)
