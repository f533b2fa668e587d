"""Shapes as coal geometry, and the measures of one shape that need no second one."""

from functools import lru_cache
from itertools import product

import coal
import numpy as np

from lgp_nlp.geometry.poses import Array
from lgp_nlp.task.model import Shape


@lru_cache(maxsize=4096)
def collision_geometry(shape: Shape) -> coal.CollisionGeometry:
    """The shape for coal, rounding included."""
    if shape.kind == "sphere":
        return coal.Sphere(shape.radius)
    if shape.kind == "capsule":
        return coal.Capsule(shape.radius, 2 * shape.half[2])
    box = coal.Box(*(2 * half for half in shape.half))
    box.setSweptSphereRadius(shape.radius)
    return box


@lru_cache(maxsize=4096)
def corners(shape: Shape) -> Array:
    """The vertices of the core, one per row."""
    return np.array(list(product(*((-half, half) if half else (0.0,) for half in shape.half))))


def outer_half(shape: Shape) -> Array:
    """Half sizes of the smallest box about the shape, in metres."""
    return np.array(shape.half) + shape.radius


def bounding_radius(shape: Shape) -> float:
    """Radius of a ball about the shape's origin that contains it, in metres."""
    return float(np.linalg.norm(shape.half)) + shape.radius


def extent(shape: Shape, direction: Array) -> float:
    """The support function: how far the shape reaches along a unit direction in its own axes, in metres."""
    return float(np.abs(direction) @ shape.half) + shape.radius


def to_numbers(shape: Shape) -> tuple[float, ...]:
    """The shape as the program's equations take it: hx hy hz radius."""
    return (*shape.half, shape.radius)


def from_numbers(numbers: tuple[float, ...]) -> Shape:
    x, y, z, radius = numbers
    return Shape("box" if x or y else "capsule" if z else "sphere", (x, y, z), radius)
