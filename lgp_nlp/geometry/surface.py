"""Distances from points to one shape, in numpy. Points are rows in the shape's own frame."""

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shapes import polytope
from lgp_nlp.model.task import Shape


def from_surface(shape: Shape, points: Array) -> tuple[Array, Array]:
    """Each point's distance from the surface [m], negative inside, and the outward normal at its nearest point."""
    if shape.kind == "hull":
        distance, normal = polytope(shape).nearest(points.reshape(-1, 3))
        return distance.reshape(points.shape[:-1]), normal.reshape(points.shape)
    if shape.kind == "cylinder":
        distance, normal = _from_cylinder(shape.half[0], shape.half[2], points)
    else:
        distance, normal = _from_box(np.array(shape.half), points)
    return distance - shape.radius, normal


def radially(vectors: Array) -> Array:
    """The unit vectors that lead away from the z axis, and x for a vector along it."""
    return poses.unit(vectors * (1, 1, 0) + (1e-12, 0, 0))


def _from_box(half: Array, points: Array) -> tuple[Array, Array]:
    beyond = np.abs(points) - half
    outside = np.maximum(beyond, 0)
    length = np.linalg.norm(outside, axis=-1)
    normal = np.where(length[..., None] > 1e-9, poses.unit(outside), np.eye(len(half))[beyond.argmax(-1)])
    return length + np.minimum(beyond.max(-1), 0), np.where(points < 0, -normal, normal)


def _from_cylinder(radius: float, half_length: float, points: Array) -> tuple[Array, Array]:
    """In the plane through its axis and the point, a cylinder is a rectangle."""
    section = np.stack([np.hypot(points[..., 0], points[..., 1]), points[..., 2]], -1)
    distance, normal = _from_box(np.array([radius, half_length]), section)
    return distance, normal[..., :1] * radially(points) + normal[..., 1:] * (0, 0, 1)
