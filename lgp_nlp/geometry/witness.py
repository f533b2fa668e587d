"""Distances between shapes from coal, as a CasADi callback with witness-point gradients.

coal gives the normal n and the nearest points a and b on the two cores. With those held fixed in their bodies,
n·(T_b b − T_a a) is symbolic, and it has the distance's value and its exact gradient.
"""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache

import casadi as ca
import coal
import numpy as np
from casadi import SX

from lgp_nlp.geometry import poses, symbolic
from lgp_nlp.geometry.callback import Callback
from lgp_nlp.geometry.polytope import Polytope, intersection
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shapes import BOX_NUMBERS, collision_geometry, from_numbers, has_box_core, polytope
from lgp_nlp.program.kernel import Known
from lgp_nlp.task.model import Shape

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
        self.rounding = a.radius + b.radius
        self.request = _USUAL if has_box_core(a) and has_box_core(b) else _PRECISE


query = lru_cache(maxsize=4096)(Query)


def _results(queries: Sequence[Query], a: Array, b: Array) -> Iterator[coal.DistanceResult]:
    """coal's answer for each row of poses, in one object that the next answer overwrites."""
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


@lru_cache(maxsize=32)
def _queries(shapes: bytes, count: int, split: int) -> list[Query]:
    rows = [tuple(row) for row in np.frombuffer(shapes).reshape(count, -1).tolist()]
    found = {row: query(from_numbers(row[:split]), from_numbers(row[split:])) for row in set(rows)}
    return [found[row] for row in rows]


def witnesses(rows: Array, split: int = BOX_NUMBERS) -> Array:
    """From rows of (pose a, pose b, shape a, shape b) to rows of (local a, local b, world n). a has `split` numbers."""
    a, b, shapes = rows[:, :7], rows[:, 7:14], rows[:, 14:]
    distance, point, normal = nearest(_queries(shapes.tobytes(), len(rows), split), a, b)
    on_a = poses.to_local(a, point - shapes[:, 3:4] * normal)
    on_b = poses.to_local(b, point + (distance + shapes[:, split + 3])[:, None] * normal)
    if (lost := ~normal.any(axis=1)).any():
        normal[lost] = _across(a[lost], b[lost])
    return np.hstack([on_a, on_b, normal])


def _across(a: Array, b: Array) -> Array:
    """A normal to both z axes. coal gives none for capsules whose axes meet."""
    axes_a, axes_b = poses.matrix(a[:, 3:]), poses.matrix(b[:, 3:])
    return poses.unit(np.cross(axes_a[:, :, 2], axes_b[:, :, 2]) + 1e-9 * axes_a[:, :, 0])


@cache
def witness_callback(size_a: int, size_b: int) -> Callback:
    """One callback for all the pairs of a batch whose shapes have so many numbers."""
    return Callback(f"witnesses_{size_a}_{size_b}", 9, lambda rows: witnesses(rows, size_a))


def witness_distance(a: SX, b: SX, shape_a: Known, shape_b: Known, witness: Known) -> SX:
    """d₁₂ = n·(T_b b − T_a a) − r_a − r_b [m]."""
    between = symbolic.to_world(b, witness[3:6]) - symbolic.to_world(a, witness[:3])
    return ca.dot(witness[6:], between) - shape_a[3] - shape_b[3]


def ball_centre(a: SX, b: SX, ball: Known) -> SX:
    """T_b⁻¹ T_a c: the centre of a ball (c, r) that is fixed in a, in the frame of b [m]."""
    return symbolic.to_local(b, symbolic.to_world(a, ball[:3]))


def ball_distance(a: SX, b: SX, ball: Known, shape_b: Known) -> SX:
    """d₂(T_a c) − r: from a ball (c, r) that is fixed in a, to the shape b [m]."""
    return symbolic.signed_distance(shape_b, ball_centre(a, b, ball)) - ball[3]


def plane_distance(centre: SX, ball: Known, plane: Known) -> SX:
    """n·c − b − r: from a ball to a hull, whose tangent plane nearest to the ball is (n, b) [m]."""
    return ca.dot(plane[:3], centre) - plane[3] - ball[3]
