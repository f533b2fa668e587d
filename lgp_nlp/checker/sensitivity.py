"""How far from its plan a pushed object ends, if it starts a little elsewhere or friction is not as stated.

The planned motion of the pushers is run again, in the support's plane, against the limit surface and with contacts that
may slip or open. All variants run together, a row each. A pose is (x, y, θ) of the centre, less that of the plan.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from lgp_nlp.checker.playback.gaps import to_surface
from lgp_nlp.checker.playback.impulses import Load, loads
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.readings import length
from lgp_nlp.geometry import footprints, poses
from lgp_nlp.geometry.poses import UP, Array
from lgp_nlp.model.task import Literal, Shape
from lgp_nlp.scene import Motion, Scene
from lgp_nlp.scene.offsets import TOO_FAR, TOO_TURNED, round_axes

START_OFF, START_TURNED, FRICTION_OFF = 1e-3, float(np.radians(1)), 0.2  # m, rad, and a share
_SWEEPS = 40  # of projected Gauss–Seidel over a step's contacts, which are few
_UPRIGHT = 0.999  # the least z of a standing cylinder's axis
_STARTS = np.array([(x, y, turn) for x, y in ((1, 0), (-1, 0), (0, 1), (0, -1)) for turn in (1, -1)])


class Sensitivity(NamedTuple):
    """The most that an object ends off its planned place [m] and heading [rad], after the pushes of one mode.

    That is first for a start that is 1 mm and 1° off, and then for friction that is a fifth off.
    """

    body: str
    line: int
    to_start: tuple[float, float]
    to_friction: tuple[float, float]

    def __str__(self) -> str:
        start, friction = (f"{1e3 * off:.1f} mm and {np.degrees(turn):.1f}°" for off, turn in self[2:])
        return f"{self.body} ends up to {start} off if it starts 1 mm and 1° off, and {friction} if friction is 20% off"


class _Push(NamedTuple):
    """In the support's frame: the pushed part as a step begins, and the pusher's point then and as the step ends."""

    shape: Shape
    pose: Array
    earlier: Array
    point: Array
    friction: float


def sensitivities(scene: Scene, motion: Motion) -> Iterator[Sensitivity]:
    """Under real physics, one for each mode in which an object is pushed over its support."""
    if not (slides := [mode for mode in scene.task.of_kind("mode") if mode.signature.slides and scene.task.real]):
        return
    replay = Replay(scene, motion)
    for mode in slides:
        if own := [load for load in loads(replay) if mode.args[-1] in map(replay.task.body_of, load.track.bodies)]:
            off = np.vstack([_STARTS * (START_OFF, START_OFF, START_TURNED), np.zeros((3, 3))])
            ends = _run(replay, mode, own, off, np.r_[np.ones(len(_STARTS)), 1 - FRICTION_OFF, 1 + FRICTION_OFF, 1])
            yield Sensitivity(mode.args[1], mode.line, *map(_worst, np.split(ends[:-1] - ends[-1], [len(_STARTS)])))


def fragility(scene: Scene, found: Iterable[Sensitivity]) -> float:
    """The worst of some sensitivities over what counts as off the plan. Beyond 1, a push cannot be run open loop."""
    shares = (
        max(off / TOO_FAR, turn / TOO_TURNED * (round_axes(scene, each.body) is None))
        for each in found
        for off, turn in (each.to_start, each.to_friction)
    )
    return max(shares, default=0.0)


def _worst(off: Array) -> tuple[float, float]:
    return float(length(off[:, :2]).max()), float(np.abs(off[:, 2]).max())


def _run(replay: Replay, mode: Literal, own: list[Load], off: Array, friction: Array) -> Array:
    (support, body), scene, steps = mode.args, replay.scene, replay.steps_of(mode)
    planned = poses.relative(replay.pose(support), replay.pose(body))
    centre = poses.to_world(planned, scene.masses[body].centre)
    placed = [(part.shape, poses.compose(planned[steps[0]], part.offset)) for part in scene.parts_of(body)]
    feet, floor = footprints.footprints(placed)
    radius = footprints.mean_radius(feet)
    for step in steps[1:].tolist():
        way = np.r_[(centre[step] - centre[step - 1])[:2], poses.turn(planned[step - 1], planned[step])[2]]
        if pushes := list(_pushes(replay, mode, own, step, off)):
            height = np.mean([push.point[..., 2].mean() for push in pushes]) - floor
            rise = mode.options["friction"] * friction * height
            rows = [row for push in pushes for row in _rows(push, centre[step - 1], off, way[2])]
            cones = friction[:, None] * [push.friction for push in pushes]
            off = off + _moved(rows, _mobility(rise[:, None] * poses.unit(way[:2]), radius), cones)
        off = off - way
    return off


def _pushes(replay: Replay, mode: Literal, own: list[Load], step: int, off: Array) -> Iterator[_Push]:
    """A pusher meets a flat side with the same point in each variant, and a round one with that nearest to its axis."""
    before, after = replay.pose(mode.args[0])[[step - 1, step]]
    for load in own:
        part, pusher = sorted(load.track.bodies, key=lambda name: replay.task.body_of(name) != mode.args[1])
        shape, pose = replay.scene.parts[part].shape, poses.relative(before, replay.pose(part)[step - 1])
        begins, ends = poses.relative(np.array([before, after]), replay.pose(pusher)[[step - 1, step]])
        for point in load.track.poa[load.track.steps == step]:
            own_point = poses.to_local(replay.pose(pusher)[step], point)
            if shape.kind == "cylinder" and abs(poses.matrix(pose[3:])[2, 2]) > _UPRIGHT:
                axis = np.r_[pose[:2], poses.to_local(after, point)[2]] + off * (1, 1, 0)
                gap, towards = to_surface(axis, replay.scene.parts[pusher].shape, np.tile(begins, (len(off), 1)))
                own_point = poses.to_local(begins, axis + gap[:, None] * towards)
            yield _Push(shape, pose, poses.to_world(begins, own_point), poses.to_world(ends, own_point), load.friction)


def _rows(push: _Push, centre: Array, off: Array, turn: float) -> Iterator[tuple[Array, Array]]:
    """Along the normal and across it, half way through a step: the contact's Jacobian, and how far the pusher goes."""
    arm = push.earlier - centre - off * (1, 1, 0)
    point = centre + poses.rotate(poses.exp(-off[:, 2:] * UP), arm)
    gap, towards = to_surface(point, push.shape, np.tile(push.pose, (len(off), 1)))
    inward = poses.unit(poses.rotate(poses.exp((off[:, 2:] + turn / 2) * UP), towards) * (1, 1, 0))
    arm, way = poses.rotate(poses.exp(turn / 2 * UP), arm), push.point - push.earlier
    for direction, spare in ((inward, gap), (np.cross(UP, inward), 0)):
        yield np.c_[direction[:, :2], np.cross(arm, direction)[:, 2]], (direction * way).sum(1) - spare


def _mobility(shift: Array, radius: float) -> Array:
    """L in (v, ω) ∝ L (F, T): the ellipsoidal limit surface about a centre of pressure that is shifted."""
    about = np.tile(np.eye(3), (len(shift), 1, 1))
    about[:, 2, :2] = shift[:, ::-1] * (1, -1)
    return about.swapaxes(1, 2) @ np.diag([1, 1, radius**-2]) @ about


def _moved(rows: list[tuple[Array, Array]], mobility: Array, cones: Array) -> Array:
    """Δ = L Σ Jᵢᵀ fᵢ, where each force presses only if its gap closes, and rubs against its slip within its cone."""
    jacobian = np.stack([row for row, _ in rows], 1)
    response, forces = jacobian @ mobility @ jacobian.swapaxes(1, 2), np.zeros(jacobian.shape[:2])
    for _ in range(_SWEEPS):
        for k, (_, goal) in enumerate(rows):
            force = forces[:, k] + (goal - (response[:, k] * forces).sum(1)) / (response[:, k, k] + 1e-12)
            most = cones[:, k // 2] * forces[:, k - 1]
            forces[:, k] = np.clip(force, -most, most) if k % 2 else np.maximum(force, 0)
    return (mobility @ jacobian.swapaxes(1, 2) @ forces[..., None])[..., 0]
