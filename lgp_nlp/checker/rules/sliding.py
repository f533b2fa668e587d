"""Rules for objects that slide quasi-statically on a support."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from lgp_nlp.checker import tolerances
from lgp_nlp.checker.playback.impulses import wrenches
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.readings import Readings, Subject, dot, length
from lgp_nlp.checker.rules.literals import judges
from lgp_nlp.checker.rules.standing import bearing_areas, needed, rests, same_side_up, top_face
from lgp_nlp.geometry import footprints, poses
from lgp_nlp.geometry.poses import Array, Indices
from lgp_nlp.model.task import GRAVITY, Literal
from lgp_nlp.scene.contacts import CONE_MARGIN, OF_FRICTION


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

    def readings(self, rule: str, errors: Array, tolerance: Array | float, unit: str, *words: str) -> Readings:
        return Readings(rule, Subject.of_literal(self.mode), self.steps[1:], errors, tolerance, unit, *words)


@judges("quasiStaticOn")
def slides(replay: Replay, mode: Literal) -> Iterator[Readings]:
    slide = _slide(replay, mode)
    yield from (*rests(replay, mode, slide.steps), *stays_in_plane(slide))
    if replay.task.switches[mode.args[1]][0] is not mode or mode.side:
        yield from same_side_up(replay, mode)
    if not replay.task.real:
        yield from moves_as_pushed(slide, _pushes(replay, slide))
    elif len(slide.steps) > 1:
        yield from (*slides_on_limit_surface(replay, slide), is_quasi_static(replay, slide))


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


def slides_on_limit_surface(replay: Replay, slide: Slide) -> Iterator[Readings]:
    """Under real physics, w = (F_x, F_y, T_z / ρ) about the centre of pressure has |w| ≤ μ N [N].

    The object moves only where that is an equality, and then along w. ρ is the mean radius of the footprint.
    """
    scene, body, turn = replay.scene, slide.mode.args[1], slide.moved[:, 2] / slide.gyration
    force, moment, weight = _borne(replay, slide)
    pressing = np.maximum(force[..., 2], 1e-9 * weight)
    pressed = moment[..., 1::-1] * (-1, 1) / pressing[..., None]
    centre = poses.to_world(slide.on_support[1:], scene.masses[body].centre)[:, :2]
    yield does_not_tip(replay, slide, centre, pressed[0])
    placed = [(part.shape, poses.compose(slide.on_support[0], part.offset)) for part in scene.parts_of(body)]
    radius = footprints.mean_radius(footprints.footprints(placed)[0])
    twist = moment[..., 2] - pressed[..., 0] * force[..., 1] + pressed[..., 1] * force[..., 0]
    pushes, limit = -np.dstack([force[..., :2], twist / radius]), slide.mode.options["friction"] * force[..., 2]
    allowed, meaning = (
        tolerances.SLIDE_SHARE * np.abs(limit[0]) + tolerances.SHARE * weight,
        "of push that friction does not balance",
    )
    yield slide.readings("limit surface", length(pushes[0]) - limit[0], allowed, "N", meaning)
    chord, arm = (rows[:, 0] + 1j * rows[:, 1] for rows in (slide.moved, pressed[0] - centre))
    moved = chord * np.exp(0.5j * turn) + 1j * turn * arm
    at_limit = length(pushes) > limit - allowed
    arc = replace(slide, moved=np.c_[moved.real, moved.imag, radius * turn])
    yield from moves_as_pushed(arc, poses.unit(pushes) * at_limit[..., None])


def does_not_tip(replay: Replay, slide: Slide, centre: Array, pressed: Array) -> Readings:
    """The centre of pressure is on the footprint even if friction shifts it a margin further, and on the face [m]."""
    (support, body), shifted = slide.mode.args, centre + CONE_MARGIN * (pressed - centre)
    areas = bearing_areas(replay, slide.mode, slide.steps[1:])[0]
    beyond = np.array([footprints.beyond(a, p) if len(a) else np.inf for a, p in zip(areas, shifted, strict=True)])
    pushed = length(pressed - centre) > tolerances.LENGTH
    meaning, remedy = (
        f"past what bears it on the {support} as it is pushed, so it may tip",
        f"let it be pushed lower, or grasp '{body}'",
    )
    return slide.readings("does not tip", np.where(pushed, beyond, 0), tolerances.LENGTH, "m", meaning, remedy)


def is_quasi_static(replay: Replay, slide: Slide) -> Readings:
    """|a| ≤ μ g / 2 [m/s²] on the support, from rest and to rest. Any faster, and the object would run ahead."""
    speeds = np.pad(slide.moved[:, :2] / replay.taus[slide.steps[1:], None], ((1, 1), (0, 0)))
    change = length(np.diff(speeds, axis=0)) / ((replay.taus[slide.steps] + replay.taus[slide.steps + 1]) / 2)
    most, subject = OF_FRICTION * max(slide.mode.options["friction"], 1e-3) * GRAVITY, Subject.of_literal(slide.mode)
    words = "more acceleration than a slow push has", "give the phase a longer 'duration'"
    return Readings("quasi-static", subject, slide.steps, change - most, tolerances.SHARE * most, "m/s²", *words)


def _borne(replay: Replay, slide: Slide) -> tuple[Array, Array, Array]:
    """The force and the moment that the face gives the pile on the way to each step [N, N m], and its weight [N].

    There are two of each: with the pushes as stated, and with their lawful part.
    """
    (support, body), steps = slide.mode.args, slide.steps[1:]
    face = top_face(replay, support)
    force, moment, weight = needed(replay, face, body, steps)
    lasts, back = (replay.taus[steps - 1] + replay.taus[steps]) / 2, poses.conjugate(face[steps, 3:])
    given = wrenches(replay, body)[:, steps - 1] / lasts[:, None]
    push, centre = poses.rotate(back, given[..., :3]), poses.to_local(face[steps], replay.movement(body).centre[steps])
    return force - push, moment - poses.rotate(back, given[..., 3:]) - np.cross(centre, push), weight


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
