"""Where a dynamic object goes that stays on something fixed: it slides, rolls or tips over an edge."""

import numpy as np
import pinocchio as pin

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.queries import distances, query
from lgp_nlp.geometry.shapes import core_box
from lgp_nlp.predicates.resting import UP
from lgp_nlp.scene import Scene
from lgp_nlp.solver import proposals
from lgp_nlp.solver.carrying import lasting_contacts, sides
from lgp_nlp.solver.swarm import Swarm
from lgp_nlp.task.model import Literal

_ANGLES = np.radians(np.arange(3, 91, 3))


def footing(scene: Scene, body: str, phase: int) -> Literal | None:
    """A contact between the object and something fixed that lasts throughout the phase."""
    for literal in lasting_contacts(scene.task, phase):
        if (pair := sides(scene.task, literal, body)) and not scene.moves(scene.parts[pair[1]]):
            return literal
    return None


def screwed(start: Array, end: Array, share: Array) -> Array:
    """Row by row, `share` of the one screw motion between two poses. Tipping over an edge is such a motion."""
    rows = []
    for origin, way, part in zip(start, poses.relative(start, end), share, strict=True):
        moved = pin.exp6(part * pin.log6(pin.SE3(poses.matrix(way[3:]), way[:3])).vector)
        rows.append(poses.compose(origin, np.r_[moved.translation, poses.quaternion(moved.rotation)]))
    return np.array(rows)


def tipped_against(swarm: Swarm, body: str, own: str, other: str) -> Array:
    """The object tipped towards a part, over its bottom edge on that side, until its part `own` touches it."""
    pose, shape = swarm.pose(body)[:1], swarm.scene.parts[body].shape
    towards = poses.unit((swarm.pose(other)[:1] - pose)[:, :3] * (1, 1, 0))
    side = poses.rotate(pose[:, 3:], proposals.flattened(shape, proposals.to_axes(pose, towards)))
    corner = proposals.spot_facing(shape, proposals.to_axes(pose, poses.unit(side - UP)), core_box(shape)[0])
    pivot = poses.to_world(pose, corner.point - shape.radius * corner.normal)
    rolled = pivot + shape.radius * _ANGLES[:, None] * side
    shifts = proposals.displacement(poses.exp(_ANGLES[:, None] * poses.unit(np.cross(UP, side))), pivot, rolled)
    pair = query(swarm.scene.parts[own].shape, swarm.scene.parts[other].shape)
    obstacle = np.repeat(swarm.pose(other)[:1], len(shifts), 0)
    gap = distances([pair] * len(shifts), poses.compose(shifts, swarm.pose(own)[0]), obstacle)
    return np.repeat(
        poses.compose(shifts[np.argmax(gap < 0) if (gap < 0).any() else gap.argmin()], pose), len(swarm), 0
    )
