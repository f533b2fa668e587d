"""Shapes as coal geometry, and the measures of one shape that need no second one."""

from functools import lru_cache
from hashlib import blake2b
from itertools import product
from weakref import WeakValueDictionary

import coal
import numpy as np

from lgp_nlp.geometry.polytope import Polytope
from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import Shape

BOX_NUMBERS, CYLINDER_NUMBERS, HULL_NUMBERS = 4, 5, 6
"""How many numbers `to_numbers` gives. An equation is traced once per size of its arguments, and so per kind."""

_HULL_CORNERS = 12


class KnownHull(Polytope):
    """The polytope of a hull shape. While anything holds it, a callback can find it by its `key`."""

    def __init__(self, shape: Shape, key: float) -> None:
        super().__init__(np.array(shape.vertices))
        self.shape, self.key = shape, key


_KNOWN_HULLS: WeakValueDictionary[float, KnownHull] = WeakValueDictionary()


@lru_cache(maxsize=128)
def polytope(shape: Shape) -> KnownHull:
    """A hull's faces and edges. Its key is a digest of the vertices, so that it is the same in every process."""
    key = float(int.from_bytes(blake2b(np.array(shape.vertices).tobytes(), digest_size=6).digest(), "little"))
    return _KNOWN_HULLS.get(key) or _KNOWN_HULLS.setdefault(key, KnownHull(shape, key))


def hull_with_key(key: float) -> KnownHull:
    return _KNOWN_HULLS[key]


def has_box_core(shape: Shape) -> bool:
    """Whether `half` is the core itself, as for a sphere, a capsule and a box."""
    return shape.kind not in ("cylinder", "hull")


def collision_geometry(shape: Shape) -> coal.CollisionGeometry:
    """The shape for coal, rounding included."""
    return polytope(shape).convex if shape.kind == "hull" else _primitive(shape)


@lru_cache(maxsize=4096)
def _primitive(shape: Shape) -> coal.CollisionGeometry:
    if shape.kind == "sphere":
        return coal.Sphere(shape.radius)
    if shape.kind == "capsule":
        return coal.Capsule(shape.radius, 2 * shape.half[2])
    x, y, z = shape.half
    core = coal.Cylinder(x, 2 * z) if shape.kind == "cylinder" else coal.Box(2 * x, 2 * y, 2 * z)
    core.setSweptSphereRadius(shape.radius)
    return core


@lru_cache(maxsize=512)
def corners(shape: Shape) -> Array:
    """The vertices of the core, one per row: four on each rim of a cylinder, and a dozen at most of a hull."""
    if shape.kind == "hull":
        return _far_apart(np.array(shape.vertices), _HULL_CORNERS)
    if shape.kind == "cylinder":
        return np.array([(x, y, z) for x, y in ((1, 0), (0, 1), (-1, 0), (0, -1)) for z in (-1, 1)]) * shape.half
    return np.array(list(product(*((-half, half) if half else (0.0,) for half in shape.half))))


def _far_apart(points: Array, count: int) -> Array:
    """Each next point is the one farthest from those before it."""
    chosen = [int(np.linalg.norm(points - points.mean(axis=0), axis=1).argmax())]
    while len(chosen) < min(count, len(points)):
        chosen.append(int(np.linalg.norm(points[:, None] - points[chosen], axis=2).min(axis=1).argmax()))
    return points[chosen]


def core_box(shape: Shape) -> tuple[Array, Array]:
    """The centre and the half sizes of the smallest box about the core, in the shape's axes [m]."""
    if shape.kind != "hull":
        return np.zeros(3), np.array(shape.half)
    low, high = polytope(shape).vertices.min(axis=0), polytope(shape).vertices.max(axis=0)
    return (low + high) / 2, (high - low) / 2


def outer_half(shape: Shape) -> Array:
    """Half sizes of the smallest box about the shape, in metres. For a hull, its centre need not be the origin."""
    return core_box(shape)[1] + shape.radius


def bounding_radius(shape: Shape) -> float:
    """Radius of a ball about the shape's origin that contains it, in metres."""
    if shape.kind == "hull":
        return float(np.linalg.norm(polytope(shape).vertices, axis=1).max())
    return float(np.linalg.norm(shape.half[1:] if shape.kind == "cylinder" else shape.half)) + shape.radius


def core_extents(shape: Shape, directions: Array) -> Array:
    """The support function: how far the core reaches along unit directions in its own axes [m]."""
    if shape.kind == "hull":
        return (directions @ polytope(shape).vertices.T).max(axis=-1)
    if shape.kind == "cylinder":
        radial = np.hypot(directions[..., 0], directions[..., 1])
        return shape.half[0] * radial + shape.half[2] * np.abs(directions[..., 2])
    return np.abs(directions) @ shape.half


def bending(shape: Shape, normals: Array, level: float = 1e-5) -> Array:
    """The core where it has these local normals: a projector on the directions in which it is flat to `level` [rad],
    and its radius of curvature along the others [m], as two 3 × 3 matrices for each."""
    found = np.zeros((2, len(normals), 3, 3))
    if shape.kind == "hull":
        hull = polytope(shape)
        for row, heights in enumerate(normals @ hull.vertices.T):
            top = hull.vertices[heights > heights.max() - level * hull.size]
            _, widths, directions = np.linalg.svd(top - top[0], full_matrices=False)
            spanned = directions[:2][widths[:2] > np.sqrt(level) * hull.size / 10]
            found[0, row] = spanned.T @ spanned
        return found
    flat = (np.abs(normals) < level) & (np.array(shape.half) > 0)
    if shape.kind == "cylinder":
        flat[:, :2] = flat[:, :2].all(axis=1, keepdims=True)
        tangent = np.cross(normals, (0, 0, 1)) * ~flat[:, :1]
        cubed = np.maximum(np.linalg.norm(tangent, axis=1), level)[:, None, None] ** 3
        found[1] = shape.half[0] * tangent[:, :, None] * tangent[:, None] / cubed
    found[0] = flat[:, None] * np.eye(3)
    return found


def extent(shape: Shape, direction: Array) -> float:
    """How far the shape reaches along a unit direction in its own axes, in metres."""
    return float(core_extents(shape, direction)) + shape.radius


def scaled(shape: Shape, factor: float) -> Shape:
    """The shape made larger about its origin."""
    x, y, z = (factor * half for half in shape.half)
    vertices = type(shape.vertices)((factor * a, factor * b, factor * c) for a, b, c in shape.vertices)
    return Shape(shape.kind, (x, y, z), factor * shape.radius, vertices)


def to_numbers(shape: Shape) -> tuple[float, ...]:
    """The shape as the program's equations take it: hx hy hz radius, then 1 for a cylinder, or 2 and a hull's key."""
    if shape.kind == "hull":
        return (*shape.half, shape.radius, 2.0, polytope(shape).key)
    return (*shape.half, shape.radius, 1.0) if shape.kind == "cylinder" else (*shape.half, shape.radius)


def from_numbers(numbers: tuple[float, ...]) -> Shape:
    if len(numbers) == HULL_NUMBERS:
        return hull_with_key(numbers[-1]).shape
    x, y, z, radius = numbers[:BOX_NUMBERS]
    if len(numbers) == CYLINDER_NUMBERS:
        return Shape("cylinder", (x, y, z), radius)
    return Shape("box" if x or y else "capsule" if z else "sphere", (x, y, z), radius)
