"""Where a dynamic object goes that stays on something fixed: it slides, rolls or tips over an edge."""

from typing import NamedTuple

import numpy as np
import pinocchio as pin

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import UP, Array
from lgp_nlp.geometry.queries import distances, query
from lgp_nlp.geometry.shapes import core_box
from lgp_nlp.model.task import GRAVITY, Literal
from lgp_nlp.sampling import Particles, draws
from lgp_nlp.sampling.carrying import contacts_of, lasting_contacts, sides
from lgp_nlp.scene import Scene

_ANGLES = np.radians(np.arange(3, 91, 3))
_SHARES, _PAST = np.linspace(0, 1, 91), 8  # of a fall, about a degree each; so many past its balance it surely falls
_LOWER = 1e-3  # m: an object whose centre comes down by less than this does not fall


class Fall(NamedTuple):
    """An object is let go at rest after a `share` of its way, and takes `time` for the rest [s].

    If `lowered`, that is past its point of balance, and something must have held it back until then.
    """

    share: float
    time: float
    lowered: bool


def footing(scene: Scene, body: str, phase: int) -> Literal | None:
    """A contact between the object and something fixed that lasts throughout the phase."""
    for literal in lasting_contacts(scene.task, phase):
        if (pair := sides(scene.task, literal, body)) and not scene.moves(scene.parts[pair[1]]):
            return literal
    return None


def left_alone(scene: Scene, body: str, phase: int) -> bool:
    """Whether the object stays on its footing throughout a phase, and touches nothing else."""
    foot = footing(scene, body, phase)
    return bool(foot and foot.signature.timing == "forced") and contacts_of(scene.task, body, phase) == [foot]


def tips(particles: Particles, body: str, foot: Literal, other: str) -> bool:
    """Whether an object that must come to touch the part `other` does so by tipping.

    Never if it is round. Always if it cannot slip, or if that part is its footing. Else as often as friction is high.
    """
    is_round = particles.scene.parts[body].shape.kind == "sphere"
    must = foot.signature.sticks or other in foot.args
    return not is_round and (must or particles.rng.random() < foot.options["friction"] / 2)


def screwed(start: Array, end: Array, share: Array) -> Array:
    """Row by row, `share` of the one screw motion between two poses. Tipping over an edge is such a motion."""
    rows = []
    for origin, way, part in zip(start, poses.relative(start, end), share, strict=True):
        moved = pin.exp6(part * pin.log6(pin.SE3(poses.matrix(way[3:]), way[:3])).vector)
        rows.append(poses.compose(origin, np.r_[moved.translation, poses.quaternion(moved.rotation)]))
    return np.array(rows)


def fall(scene: Scene, body: str, start: Array, end: Array, friction: float | None) -> Fall | None:
    """The earliest release from which an object falls along the screw to `end` without slipping; None if it cannot.

    Its centre c(s) moves as M ṡ² = 2 g (z₀ − z), with M = |c′|² + ωᵀ I ω / m. The footing gives f = c̈ + g ẑ, which must
    stay in its cone. A tall box that falls from its point of balance slips, and would then even leave the ground.
    With no `friction` given it may slip, and is let go a little past that point.
    """
    mass, rows = scene.masses[body], (len(_SHARES), 1)
    way = screwed(np.tile(start, rows), np.tile(end, rows), _SHARES)
    centre, turn = poses.to_world(way, mass.centre), poses.log(poses.relative(start, end)[3:])
    slope = np.gradient(centre, _SHARES, axis=0, edge_order=2)
    bend, height = np.cross(poses.rotate(start[3:], turn), slope), centre[:, 2]
    inertia, top = slope[0] @ slope[0] + turn @ mass.inertia @ turn / mass.mass, int(height.argmax())
    for first in range(top + _PAST, len(_SHARES) - 1) if height[top] - height[-1] > _LOWER else ():
        squared = 2 * GRAVITY * (height[first] - height[first:, None]) / inertia
        force = bend[first:] * squared - slope[first:] * GRAVITY * slope[first:, 2:] / inertia + GRAVITY * UP
        holds = friction is None or (np.linalg.norm(force[:, :2], axis=1) <= friction * force[:, 2]).all()
        if holds and (squared[1:] > 0).all():
            speed = np.sqrt(squared[:, 0])
            return Fall(
                float(_SHARES[first]), float(np.sum(2 * _SHARES[1] / (speed[1:] + speed[:-1]))), first > top + _PAST
            )
    return None


def rolls(scene: Scene, body: str, phase: int) -> bool:
    """Whether the object is a ball that stays on a footing with friction."""
    foot = footing(scene, body, phase) if scene.parts[body].shape.kind == "sphere" else None
    return bool(foot and foot.signature.timing == "forced" and (foot.signature.sticks or foot.options["friction"]))


def rolled(way: Array, radius: float) -> Array:
    """A ball's poses, turned from the first on by ẑ × Δx / r from each to the next."""
    way = way.copy()
    for row, turn in enumerate(poses.exp(np.cross(UP, np.diff(way[:, :3], axis=0)) / radius), 1):
        way[row, 3:] = poses.multiply(turn, way[row - 1, 3:])
    return way


def tipped_against(particles: Particles, body: str, own: str, other: str, foot: Literal) -> Array:
    """The object tipped towards a part, over its bottom edge on that side, until its part `own` touches it.

    If that part is its footing, it is tipped towards `own` instead.
    """
    pose, shape = particles.pose(body)[:1], particles.scene.parts[body].shape
    towards = poses.unit((particles.pose(own if other in foot.args else other)[:1] - pose)[:, :3] * (1, 1, 0))
    side = poses.rotate(pose[:, 3:], draws.flattened(shape, draws.to_axes(pose, towards)))
    corner = draws.spot_facing(shape, draws.to_axes(pose, poses.unit(side - UP)), core_box(shape)[0])
    pivot = poses.to_world(pose, corner.point - shape.radius * corner.normal)
    rolled = pivot + shape.radius * _ANGLES[:, None] * side
    shifts = draws.displacement(poses.exp(_ANGLES[:, None] * poses.unit(np.cross(UP, side))), pivot, rolled)
    pair = query(particles.scene.parts[own].shape, particles.scene.parts[other].shape)
    obstacle = np.repeat(particles.pose(other)[:1], len(shifts), 0)
    gap = distances([pair] * len(shifts), poses.compose(shifts, particles.pose(own)[0]), obstacle)
    return np.repeat(
        poses.compose(shifts[np.argmax(gap < 0) if (gap < 0).any() else gap.argmin()], pose), len(particles), 0
    )
