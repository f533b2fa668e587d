"""How much room a hand lacks to take an object where a push leaves it: at an edge, or away from a wall."""

from typing import NamedTuple

import numpy as np

from lgp_nlp.geometry import pinches, poses
from lgp_nlp.geometry.poses import UP, Array
from lgp_nlp.geometry.shapes import bounding_radius, outer_half
from lgp_nlp.geometry.surface import from_surface
from lgp_nlp.model.task import GRAVITY, Literal
from lgp_nlp.sampling import Particles
from lgp_nlp.scene import Scene

_INSET = 0.015  # m from the rim of a part to the middle of the fingers
_SPARE = 0.008  # m round the hand
_TWISTED = 0.04  # m in the way count as much as a twist that the pads just bear
_RIMS = np.array([(1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0)], float)


class RoughHands(NamedTuple):
    """For each hand, the `centres` of its balls in the object's frame, fingers first, and their `radii` [m].

    `lever` is that of the object's weight about the line between the pads which their friction just bears [m].
    """

    centres: Array
    radii: Array
    lever: float


def rough_hands(scene: Scene, pinch: Literal) -> RoughHands | None:
    """One at each rim of each place that a hand could pinch.

    It is two fingers and a palm, which is as wide as the widest part that the fingers' link carries.
    """
    finger, part = (scene.parts[name] for name in pinch.args[1:])
    if finger.owner not in scene.robots or not (jaw := scene.robots[finger.owner].jaw):
        return None
    pad, at = scene.parts[scene.part_name(finger.owner, jaw.pads[0])], scene.at_start
    palm = scene.parts.get(scene.hand_of(finger.owner)[0], pad)
    frame, thick = poses.compose(at[pad.name], jaw.faces[0]), float(outer_half(pad.shape).max())
    behind, sizes = abs(poses.to_local(frame, at[palm.name][:3])[1]), np.sort(outer_half(palm.shape))
    found = []
    for site in (site for site in pinches.sites(part.shape) if site.width < jaw.widths[-1]):
        rims = _RIMS * np.maximum(site.half - _INSET, 0)
        fingers = [rims + way * (site.width / 2 + thick) * UP for way in (-1, 1)]
        palms = [rims + behind * _RIMS + way * (sizes[2] - sizes[0]) * UP for way in (-1, 0, 1)]
        found.append(poses.to_world(poses.compose(part.offset, site.pose), np.stack([*fingers, *palms], 1)))
    torque = 2 * scene.task.friction(finger.name, part.name) * jaw.force * np.linalg.norm(jaw.half) / 2
    lever = max(float(torque), 1e-6) / (GRAVITY * scene.masses[part.owner].mass) if scene.task.real else np.inf
    return RoughHands(np.vstack(found), _SPARE + np.r_[thick, thick, [sizes[0]] * 3], lever) if found else None


def lacking_room(particles: Particles, body: str, hands: RoughHands, placed: Array) -> Array:
    """For rows of the object's world pose: how deep the best of those hands is in other objects [m].

    One whose pads the weight twists counts as deeper, so that a heavy object is pushed on to a better grasp.
    """
    (centres, radii, lever), layout = hands, particles.layout
    points, depth = poses.to_world(placed[:, None, None], centres), np.zeros((len(placed), len(centres)))
    low, high = points.min((0, 1, 2)), points.max((0, 1, 2))
    for part, pose in zip(layout.parts, layout.place(particles.now.take([0]))[0], strict=True):
        near = np.linalg.norm(pose[:3] - np.clip(pose[:3], low, high)) < bounding_radius(part.shape) + radii.max()
        if near and part.joint is None and part.owner != body and not part.ghost:
            depth = np.maximum(depth, (radii - from_surface(part.shape, poses.to_local(pose, points))[0]).max(-1))
    one, other = points[0, :, 0], points[0, :, 1]
    centre = poses.to_world(placed[0], particles.scene.masses[body].centre)
    strain = np.minimum(np.abs((np.cross(centre - one, UP) * poses.unit(other - one)).sum(1)) / lever, 1) ** 2
    return np.asarray((depth + _TWISTED * (strain - strain.min())).min(1))
