"""Where a dynamic object goes that stays on something fixed: it slides, rolls or tips over an edge."""

import numpy as np
import pinocchio as pin

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import UP, Array
from lgp_nlp.geometry.queries import distances, query
from lgp_nlp.geometry.shapes import core_box
from lgp_nlp.model.task import Literal
from lgp_nlp.sampling import Particles, draws
from lgp_nlp.sampling.carrying import lasting_contacts, sides
from lgp_nlp.scene import Scene

_ANGLES = np.radians(np.arange(3, 91, 3))


def footing(scene: Scene, body: str, phase: int) -> Literal | None:
    """A contact between the object and something fixed that lasts throughout the phase."""
    for literal in lasting_contacts(scene.task, phase):
        if (pair := sides(scene.task, literal, body)) and not scene.moves(scene.parts[pair[1]]):
            return literal
    return None


def tips(particles: Particles, body: str, foot: Literal) -> bool:
    """Always if the object cannot slip, never if it is round, and otherwise as often as friction is high."""
    is_round = particles.scene.parts[body].shape.kind == "sphere"
    return not is_round and (foot.signature.sticks or particles.rng.random() < foot.options["friction"] / 2)


def screwed(start: Array, end: Array, share: Array) -> Array:
    """Row by row, `share` of the one screw motion between two poses. Tipping over an edge is such a motion."""
    rows = []
    for origin, way, part in zip(start, poses.relative(start, end), share, strict=True):
        moved = pin.exp6(part * pin.log6(pin.SE3(poses.matrix(way[3:]), way[:3])).vector)
        rows.append(poses.compose(origin, np.r_[moved.translation, poses.quaternion(moved.rotation)]))
    return np.array(rows)


def tipped_against(particles: Particles, body: str, own: str, other: str) -> Array:
    """The object tipped towards a part, over its bottom edge on that side, until its part `own` touches it."""
    pose, shape = particles.pose(body)[:1], particles.scene.parts[body].shape
    towards = poses.unit((particles.pose(other)[:1] - pose)[:, :3] * (1, 1, 0))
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
