"""Convex hulls as shapes, from points or from a mesh file."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import coal
import numpy as np
from numpy.typing import ArrayLike

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.mesh_files import read_mesh
from lgp_nlp.geometry.polytope import Polytope, Triangles, intersection
from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import Shape, Vector

MOST_VERTICES = 300  # a finer hull is replaced by one that contains it and has no more vertices than this

_MOST_PLANES = MOST_VERTICES // 2
_SAMPLED = 250
_KEPT_FACES = 12
"""So many of the largest faces stay where they are in a simplified hull, so that it stands as the mesh does."""

_EXACT_ENOUGH, _NOTABLE_EXCESS = 5e-4, 2e-3
"""By how much a simplified hull may stand out: as a share of its size to stop refining, and in metres to warn."""

_LEAST_FILLED = 0.8  # a mesh that fills less of its hull than this gets a warning

_THINNEST, _FARTHEST = 1e-6, 1e6  # in m: of a hull's thickness, and of any coordinate


class Hull(NamedTuple):
    """A mesh's hull, and the ways in which it differs from the mesh enough to tell the user."""

    shape: Shape
    warnings: list[str]


class _Vertices(tuple[Vector, ...]):
    """A tuple that is hashed only once, because shapes are the keys of caches in inner loops."""

    @cached_property
    def _hash(self) -> int:
        return tuple.__hash__(self)

    def __hash__(self) -> int:
        return self._hash


def hull_shape(vertices: ArrayLike) -> Shape:
    """The convex hull of rows of x y z [m]. A hull's own vertices give it again. Raises ValueError with the cause."""
    return _shape(_simplified(*_solid(np.asarray(vertices, float).reshape(-1, 3)))[0])


def read_hull(path: Path | str, scale: Sequence[float] = (1.0, 1.0, 1.0)) -> Hull:
    """The convex hull of a mesh file, scaled along its axes. Raises ValueError with the cause."""
    points, triangles = read_mesh(Path(path))
    with np.errstate(over="ignore", invalid="ignore"):
        points = points * np.asarray(scale, float)
    (exact, outermost), warnings = _solid(points), []
    if len(triangles) and (filled := _enclosed(points - exact.inside, triangles) / exact.moments[0]) < _LEAST_FILLED:
        warnings.append(
            f"the mesh fills only {filled:.0%} of its convex hull, and the hull is what is planned with; "
            "to keep a hollow or a hole, build the body from several convex parts"
        )
    vertices, excess = _simplified(exact, outermost)
    if excess > _NOTABLE_EXCESS:
        warnings.append(f"the hull is simplified to {len(vertices)} vertices, and up to {1e3 * excess:.1f} mm larger")
    return Hull(_shape(vertices), warnings)


def _shape(vertices: Array) -> Shape:
    x, y, z = np.abs(vertices).max(axis=0).tolist()
    return Shape("hull", (x, y, z), 0.0, _Vertices(sorted(map(tuple, vertices.tolist()))))


def _solid(points: Array) -> tuple[Polytope, Array]:
    """The hull, and the points that any simpler one must contain.

    coal refuses a vertex with more than 255 edges, as at the tip of a fine cone. The hull of a sample then stands in.
    """
    if not len(points):
        raise ValueError("the mesh has no vertices")
    if not np.isfinite(points).all():
        raise ValueError("the mesh has a vertex that is NaN or infinite")
    if np.abs(points).max() > _FARTHEST:
        raise ValueError(f"the mesh is too large: it reaches {np.abs(points).max():.3g} m from its origin")
    points = np.unique(points, axis=0)
    centred = points - points.mean(axis=0)
    axes = np.linalg.eigh(centred.T @ centred)[1]
    widths = np.ptp(centred @ axes, axis=0)
    if widths.min() < max(_THINNEST, 1e-5 * widths.max()):
        raise ValueError("the mesh is flat or has no size, so its hull has no volume")
    with suppress(RuntimeError, ValueError):
        exact = Polytope(points)
        return exact, exact.vertices
    directions = np.random.default_rng(0).normal(size=(4 * _SAMPLED, 3)) / widths @ axes.T
    farthest = list(dict.fromkeys(int((points @ direction).argmax()) for direction in directions))
    try:
        return Polytope(points[farthest[:_SAMPLED]]), points
    except (RuntimeError, ValueError):
        raise ValueError("the mesh is too close to flat for its convex hull to be computed") from None


def _enclosed(points: Array, triangles: Triangles) -> float:
    """The volume within a closed mesh [m³]."""
    return abs(float(np.linalg.det(points[triangles]).sum())) / 6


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
