"""Convex hulls as shapes, with few enough vertices to plan with."""

from contextlib import suppress
from functools import cached_property

import coal
import numpy as np
from numpy.typing import ArrayLike

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.polytope import Polytope, intersection
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shells import distinct
from lgp_nlp.model.task import Shape, Vector

MOST_VERTICES = 300  # a finer hull is replaced by one that contains it and has no more vertices than this

_MOST_PLANES = MOST_VERTICES // 2
_SAMPLED = 250
_MANY = 20_000  # the exact hull of more points than this can take long
_KEPT_FACES = 12
"""So many of the largest faces stay where they are in a simplified hull, so that it stands as the mesh does."""

_EXACT_ENOUGH = 5e-4  # a simplified hull that stands out by this share of its size is not refined further

_THINNEST, _FARTHEST = 1e-6, 1e6  # in m: of a hull's thickness, and of any coordinate

_FLAT = "the mesh is flat or has no size, so its hull has no volume"


class Hull:
    """The convex hull of rows of x y z [m]. Raises ValueError with the cause."""

    def __init__(self, points: Array) -> None:
        self.exact, self._outermost = _solid(points)

    @property
    def volume(self) -> float:
        return self.exact.moments[0]

    @cached_property
    def simplified(self) -> tuple[Array, float]:
        """The vertices to plan with, and how far the worst of them stands out [m]."""
        return _simplified(self.exact, self._outermost)

    @property
    def shape(self) -> Shape:
        return as_shape(self.simplified[0])


class _Vertices(tuple[Vector, ...]):
    """A tuple that is hashed only once, because shapes are the keys of caches in inner loops."""

    @cached_property
    def _hash(self) -> int:
        return tuple.__hash__(self)

    def __hash__(self) -> int:
        return self._hash


def hull_shape(vertices: ArrayLike) -> Shape:
    """The convex hull of rows of x y z [m]. A hull's own vertices give it again. Raises ValueError with the cause."""
    return Hull(np.asarray(vertices, float).reshape(-1, 3)).shape


def as_shape(vertices: Array) -> Shape:
    """The shape of a hull's vertices, however many."""
    x, y, z = np.abs(vertices).max(axis=0).tolist()
    return Shape("hull", (x, y, z), 0.0, _Vertices(sorted(map(tuple, vertices.tolist()))))


def require_usable(points: Array) -> None:
    """Raise ValueError for points that cannot be computed with."""
    if not len(points):
        raise ValueError("the mesh has no vertices")
    if not np.isfinite(points).all():
        raise ValueError("the mesh has a vertex that is NaN or infinite")
    if np.abs(points).max() > _FARTHEST:
        raise ValueError(f"the mesh is too large: it reaches {np.abs(points).max():.3g} m from its origin")
    if not np.ptp(points, axis=0).any():
        raise ValueError(_FLAT)


def _solid(points: Array) -> tuple[Polytope, Array]:
    """The hull, and the points that any simpler one must contain.

    The hull of a sample stands in where very many points are on the hull, and where coal refuses a vertex for having
    more than 255 edges, as at the tip of a fine cone.
    """
    require_usable(points)
    points = distinct(points)[0]
    points = points[np.lexsort(points.T[::-1])]
    centred = points - points.mean(axis=0)
    axes = np.linalg.eigh(centred.T @ centred)[1]
    widths = np.ptp(centred @ axes, axis=0)
    if widths.min() < max(_THINNEST, 1e-5 * widths.max()):
        raise ValueError(_FLAT)
    rng = np.random.default_rng(0)
    directions = rng.normal(size=(4 * _SAMPLED, 3)) / widths @ axes.T

    def farthest(count: int) -> Array:
        return points[list(dict.fromkeys(int((points @ direction).argmax()) for direction in directions[:count]))]

    with suppress(RuntimeError, ValueError):
        candidates = points
        if len(points) > _MANY:
            with suppress(RuntimeError, ValueError):
                inner = Polytope(farthest(_SAMPLED))
                candidates = np.vstack([inner.vertices, points[~inner.contains(points)]])
        if len(candidates) > _MANY:
            return Polytope(np.vstack([candidates[:_SAMPLED], rng.choice(candidates, _MANY, False)])), candidates
        exact = Polytope(candidates)
        return exact, exact.vertices
    try:
        return Polytope(farthest(len(directions))[:_SAMPLED]), points
    except (RuntimeError, ValueError):
        raise ValueError("the mesh is too close to flat for its convex hull to be computed") from None


def _simplified(exact: Polytope, points: Array) -> tuple[Array, float]:
    """At most `MOST_VERTICES` vertices whose hull contains the points, and how far the worst is from `exact` [m].

    It begins as a box. The corners that stand out most are cut off, each by the nearest plane that touches the points.
    """
    if len(points) == len(exact.vertices) <= MOST_VERTICES:
        return exact.vertices, 0.0
    normals = np.vstack([np.eye(3), -np.eye(3), exact.faces.normals[:_KEPT_FACES]])
    offsets = (points @ normals.T).max(axis=0)
    while True:
        vertices = intersection(normals, offsets, exact.inside)
        excess, away = _standing_out(vertices, exact)
        if len(normals) >= _MOST_PLANES or excess.max() < _EXACT_ENOUGH * exact.size:
            return Polytope(vertices).vertices, float(excess.max())
        for _ in range(min(len(normals) // 8, _MOST_PLANES - len(normals))):
            if excess.max() > 0:
                normal = away[excess.argmax()]
                normals, offsets = np.vstack([normals, normal]), np.append(offsets, (points @ normal).max())
                excess[excess.argmax()] = 0
                excess[vertices @ normal > offsets[-1]] = 0


def _standing_out(points: Array, exact: Polytope) -> tuple[Array, Array]:
    """How far each point is outside a hull [m], and in which direction."""
    probe, origin, request = coal.Sphere(0.0), coal.Transform3s(), coal.DistanceRequest()
    request.enable_signed_distance = False
    excess, away = np.zeros(len(points)), np.zeros((len(points), 3))
    for row, point in enumerate(points):
        result = coal.DistanceResult()
        if coal.distance(exact.convex, origin, probe, coal.Transform3s(np.eye(3), point), request, result) > 0:
            excess[row], away[row] = result.min_distance, result.normal
    return excess, poses.unit(away)
