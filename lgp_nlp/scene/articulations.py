"""An object on a joint: its pose for a position of the joint, and the position for a pose."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shapes import bounding_radius
from lgp_nlp.model.task import Articulation

if TYPE_CHECKING:
    from lgp_nlp.scene.scene import Scene

WRIST_LEVER = 0.01  # m: a hand drives a joint with a force, unless that would have less lever than this
SURE_RESISTANCE = 0.8  # under real physics, of a joint's resistance: so much of it may be counted on to hold


class Guide(NamedTuple):
    """A joint, and the pose of its object at time zero."""

    joint: Articulation
    origin: Array

    @property
    def screw(self) -> Array:
        """(v, ω) of the object's origin for a unit speed of the joint, in the object's axes."""
        axis = np.array(self.joint.axis)
        return np.r_[np.cross(self.joint.at, axis), axis] if self.joint.turns else np.r_[axis, 0, 0, 0]

    def pose(self, position: Array) -> Array:
        """Rows of world poses, for positions [rad or m]."""
        moved, at = np.asarray(position - self.joint.start)[..., None], np.array(self.joint.at)
        quat = poses.exp(moved * self.screw[3:])
        shift = at - poses.rotate(quat, at) if self.joint.turns else moved * self.screw[:3]
        return poses.compose(self.origin, np.concatenate([shift, quat], -1))

    def position(self, pose: Array, near: Array | float) -> Array:
        """The positions nearest to rows of world poses. Of a hinge's, those within half a turn of `near`."""
        local, axis = poses.relative(self.origin, pose), np.array(self.joint.axis)
        if not self.joint.turns:
            return self.joint.start + local[..., :3] @ axis
        angle = self.joint.start + 2 * np.arctan2(local[..., 4:] @ axis, local[..., 3])
        return near + (angle - near + np.pi) % (2 * np.pi) - np.pi

    def positions(self, track: Array) -> Array:
        """Along a motion from time zero, which turns by less than half a turn from row to row."""
        found = self.position(track, self.joint.start)
        return np.unwrap(found) if self.joint.turns else found


def guides(scene: Scene) -> dict[str, Guide]:
    return {
        name: Guide(entry.joint, scene.start_pose(name)) for name, entry in scene.task.objects.items() if entry.joint
    }


def lever(scene: Scene, body: str) -> float:
    """How far the object's farthest point goes for a unit of its joint [m/rad or 1]."""
    screw, parts = scene.guides[body].screw, scene.parts_of(body)
    ways = (np.linalg.norm(screw[:3] + np.cross(screw[3:], part.offset[:3])) for part in parts)
    return float(
        max(way + screw[3:].any() * bounding_radius(part.shape) for way, part in zip(ways, parts, strict=True))
    )
