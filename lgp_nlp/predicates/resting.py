"""How an object stands on a support's top face, as three numbers: x and y of its centre, and a turn about z."""

from dataclasses import dataclass

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.mass import MassProperties
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shapes import extent, outer_half
from lgp_nlp.scene import Scene
from lgp_nlp.task.model import Literal

UP = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True)
class Stance:
    """In the support's frame: the object's pose at (0, 0, 0), and how far its centre may go in x and y [m]."""

    pose: Array
    room: Array
    centre: Array

    def place(self, planar: Array) -> Array:
        """The object's pose in the support's frame, for rows of (x, y, θ)."""
        shift = np.concatenate([planar[..., :2], np.zeros_like(planar[..., :1]), poses.exp(planar[..., 2:] * UP)], -1)
        return poses.compose(shift, self.pose)

    def planar(self, pose: Array) -> Array:
        """The (x, y, θ) nearest to a pose in the support's frame, with θ in [−π, π]."""
        turned = poses.multiply(pose[..., 3:], poses.conjugate(self.pose[3:]))
        angle = (2 * np.arctan2(turned[..., 3:], turned[..., :1]) + np.pi) % (2 * np.pi) - np.pi
        return np.concatenate([poses.to_world(pose, self.centre)[..., :2], angle], -1)


def depth(scene: Scene, body: str, quat: Array, direction: Array) -> float:
    """How far a body with that orientation reaches from its origin along a direction [m]."""
    placed = [(part, poses.compose(np.r_[0, 0, 0, quat], part.offset)) for part in scene.parts_of(body)]
    return max(
        float(pose[:3] @ direction) + extent(part.shape, poses.rotate(poses.conjugate(pose[3:]), direction))
        for part, pose in placed
    )


def stance(scene: Scene, literal: Literal) -> Stance:
    """An object slides on as it stood at the start. One that is put down has the same side up as then."""
    support, body = scene.parts[literal.args[0]], literal.args[1]
    start, centre, half = scene.start_pose(body), scene.masses[body].centre, outer_half(support.shape)
    sliding = literal.predicate == "quasiStaticOn"
    if sliding and scene.task.switches[body][0] is literal and not scene.moves(support):
        pose = poses.relative(poses.compose(scene.start_pose(support.owner), support.offset), start)
    else:
        pose = np.r_[0, 0, half[2] + depth(scene, body, start[3:], -UP), start[3:]]
    aside = poses.rotate(pose[3:], centre)[:2]
    pose[:2] = -aside
    to_origin = 0.0 if scene.parts[body].shape.kind == "hull" else np.linalg.norm(aside)
    room = half[:2] if sliding else np.array(support.shape.half[:2]) - to_origin
    return Stance(pose, np.maximum(room, 1e-6), centre)


def gyration_radius(mass: MassProperties, standing: Stance) -> float:
    """ρ = √(I_zz / m), about the support's z axis [m]."""
    axis = poses.rotate(poses.conjugate(standing.pose[3:]), UP)
    return float(np.sqrt(axis @ mass.inertia @ axis / mass.mass))
