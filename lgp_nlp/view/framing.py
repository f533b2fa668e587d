"""What the camera must keep in view, and from which side the least of it is hidden."""

from dataclasses import dataclass

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.scene import Part
from lgp_nlp.view.film import Film
from lgp_nlp.view.mesh import shape_mesh

_ELEVATION = np.radians(24)
_AZIMUTHS = np.radians(np.arange(10, 360, 20))
_MOMENTS = 16
_MOST_WATCHED = 12

_SURROUNDINGS = 0.08  # how much scenery around the action is in view, as a share of the action's size

_SIGNS = np.array(np.meshgrid(*[[-1.0, 1.0]] * 3)).reshape(3, -1).T


@dataclass(frozen=True, eq=False)
class Framing:
    """`points` outline what matters, `eye` is the unit vector towards the camera, and `floor` the lowest z [m]."""

    points: Array
    eye: Array
    floor: float

    @property
    def size(self) -> float:
        """The diagonal of what matters [m]."""
        return float(np.linalg.norm(np.ptp(self.points, axis=0)))


def frame(film: Film) -> Framing:
    """A plan's picture holds the robots, the ghosts and all that moves. The start's picture holds everything."""
    scene = film.scene
    parts = list(scene.parts.values())
    boxes = {part.name: poses.to_world(film.pose(part)[:, None], _SIGNS * _half(part)).reshape(-1, 3) for part in parts}
    actors = [part for part in parts if part.ghost or part.joint is not None or scene.moves(part)]
    points = np.vstack(list(boxes.values()))
    floor = float(points[:, 2].min())
    if actors and film.duration:
        action = np.vstack([boxes[part.name] for part in actors])
        margin = _SURROUNDINGS * np.ptp(action, axis=0).max()
        low, high = action.min(axis=0) - margin, action.max(axis=0) + margin
        named = {name for literal in scene.task.literals for name in literal.args}
        points = np.vstack([action, *(np.clip(boxes[name], low, high) for name in sorted(named))])
    watched = [part for part in actors if part.joint is None] or actors or parts
    return Framing(_outline(points), _best_eye(film, watched[:_MOST_WATCHED], points), floor)


def _half(part: Part) -> Array:
    return np.abs(shape_mesh(part.shape).vertices).max(axis=0)


def _eyes(elevation: float) -> Array:
    level = np.cos(elevation) * np.column_stack([np.cos(_AZIMUTHS), np.sin(_AZIMUTHS)])
    return np.column_stack([level, np.full(len(level), np.sin(elevation))])


def _outline(points: Array) -> Array:
    """The points that lie farthest out in some direction."""
    directions = np.vstack([_eyes(elevation) for elevation in np.linspace(-np.pi / 2, np.pi / 2, 9)])
    return points[np.unique([(points @ direction).argmax() for direction in directions])]


def _best_eye(film: Film, watched: list[Part], points: Array) -> Array:
    """Little should hide the watched parts, and the action should spread across the picture, not into it.

    Among good views, one from in front of the robots wins.
    """
    eyes = _eyes(_ELEVATION)
    targets = np.stack([_at_moments(film, part)[:, :3] for part in watched])
    hidden = np.zeros((len(eyes), len(watched), _MOMENTS), bool)
    for part in film.scene.parts.values():
        if not part.ghost:
            others = np.array([target.owner != part.owner for target in watched])
            hidden |= _blocks(_at_moments(film, part), _half(part), targets, eyes) & others[:, None]
    across = poses.unit(np.cross(eyes, [0, 0, 1]))
    widths = [np.ptp(cloud @ across.T, axis=0) for cloud in (points, targets.reshape(-1, 3))]
    spread = sum(widths) / (2 * widths[0].max())
    ahead = [poses.unit(targets.mean(axis=(0, 1)) - film.scene.start_pose(robot)[:3]) for robot in film.scene.robots]
    facing = eyes @ np.mean(ahead or [np.zeros(3)], axis=0)
    return eyes[np.argmax(np.round(spread + 0.25 * facing - 3 * hidden.mean(axis=(1, 2)), 6))]


def _at_moments(film: Film, part: Part) -> Array:
    track = film.pose(part)
    return track[np.linspace(0, len(track) - 1, _MOMENTS).astype(int)]


def _blocks(track: Array, half: Array, targets: Array, eyes: Array) -> np.ndarray:
    """Whether a moving box cuts the ray from a target towards an eye, by eye, target and moment."""
    origins = poses.to_local(track, targets)
    rays = poses.rotate(poses.conjugate(track[:, 3:]), eyes[:, None, None])
    rays = np.where(np.abs(rays) < 1e-9, 1e-9, rays)
    near, far = (-np.sign(rays) * half - origins) / rays, (np.sign(rays) * half - origins) / rays
    return (near.max(axis=-1) > 0) & (near.max(axis=-1) < far.min(axis=-1))
