"""Distances between shapes from coal, for rows of poses, with cures for the cases in which coal is fragile."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import coal
import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.polytope import Polytope, intersection
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shapes import collision_geometry, from_numbers, has_box_core, polytope
from lgp_nlp.model.task import Shape

_BLUNTING = 1e-4
"""Where two cores all but touch, coal can return a wrong normal or ±1e308. Edges rounded this much [m] cure that."""

_ASIDE = np.array([1e-6, 2e-6, 3e-6])
_ASKEW = poses.matrix(poses.exp(_ASIDE))
"""coal can fail on a cylinder that overlaps something symmetrically. This shift [m] and turn [rad] break the tie."""


def _blunted(shape: Shape) -> coal.CollisionGeometry:
    if shape.kind == "hull":
        return _blunted_hull(shape)
    cut = min(_BLUNTING, *shape.half)
    x, y, z = (half - cut for half in shape.half)
    if shape.kind == "cylinder":
        return collision_geometry(Shape("cylinder", (x, y, z), shape.radius + cut))
    return collision_geometry(from_numbers((x, y, z, shape.radius + cut)))


@lru_cache(maxsize=128)
def _blunted_hull(shape: Shape) -> coal.CollisionGeometry:
    (normals, offsets, _), inside = polytope(shape).faces, polytope(shape).inside
    cut = min(_BLUNTING, (offsets - normals @ inside).min() / 2)
    try:
        core = Polytope(intersection(normals, offsets - cut, inside)).convex
    except (RuntimeError, ValueError):  # Moving the faces in can leave a vertex with more edges than coal allows.
        shrink = 1 - cut / (offsets - normals @ inside).min()
        core = Polytope(inside + shrink * (polytope(shape).vertices - inside)).convex
    core.setSweptSphereRadius(cut)
    return core


def _request(tolerance: float | None) -> coal.DistanceRequest:
    request = coal.DistanceRequest()
    if tolerance:
        request.gjk_tolerance = request.epa_tolerance = tolerance
        request.epa_max_iterations = 128
    return request


_USUAL, _PRECISE = _request(None), _request(1e-9)
"""On a curved or a finely faceted core, the normal is only as good as the root of the distance's tolerance."""


class Query:
    """The distance between two shapes. It holds them, because coal's own query does not keep them alive."""

    def __init__(self, a: Shape, b: Shape) -> None:
        self.shapes = collision_geometry(a), collision_geometry(b), _blunted(a), _blunted(b)
        self.run, self.run_blunted = coal.ComputeDistance(*self.shapes[:2]), coal.ComputeDistance(*self.shapes[2:])
        self.of, self.rounding = (a, b), a.radius + b.radius
        self.request = _USUAL if has_box_core(a) and has_box_core(b) else _PRECISE


query = lru_cache(maxsize=4096)(Query)


def _results(queries: Sequence[Query], a: Array, b: Array) -> Iterator[coal.DistanceResult]:
    """coal's answer for each row of poses, in one object that the next answer overwrites."""
    if not len(a):
        return
    frame_a, frame_b = coal.Transform3s(), coal.Transform3s()
    result = coal.DistanceResult()
    columns = queries, poses.matrix(a[:, 3:]), a[:, :3], poses.matrix(b[:, 3:]), b[:, :3]
    for pair, rotation_a, position_a, rotation_b, position_b in zip(*columns, strict=True):
        frame_a.setTransform(rotation_a, position_a)
        frame_b.setTransform(rotation_b, position_b)
        request = pair.request
        result.clear()
        if not _BLUNTING / 4 < abs(pair.run(frame_a, frame_b, request, result) + pair.rounding) < 1e100:
            result.clear()
            core_gap = pair.run_blunted(frame_a, frame_b, request, result) + pair.rounding
            if result.normal.any():  # Blunting adds up to 0.1 mm. Parted along the normal, the true shapes are exact.
                parting = max(2 * _BLUNTING - core_gap, 0)
                frame_b.setTranslation(position_b + parting * result.normal)
                result.clear()
                result.min_distance = pair.run(frame_a, frame_b, request, result) - parting
            if request is _PRECISE and not result.normal.any():
                frame_b.setTransform(rotation_b @ _ASKEW, position_b + _ASIDE)
                result.clear()
                pair.run(frame_a, frame_b, _USUAL, result)
        yield result


def distances(queries: Sequence[Query], a: Array, b: Array) -> Array:
    """The signed distance for rows of poses [m]."""
    return np.array([result.min_distance for result in _results(queries, a, b)], float)


def nearest(queries: Sequence[Query], a: Array, b: Array) -> tuple[Array, Array, Array]:
    """For rows of poses: the signed distance [m], the nearest point on a's surface, and the normal towards b."""
    distance, point, normal = np.empty(len(a)), np.empty((len(a), 3)), np.empty((len(a), 3))
    for row, result in enumerate(_results(queries, a, b)):
        distance[row], point[row], normal[row] = result.min_distance, result.getNearestPoint1(), result.normal
    return distance, point, normal
