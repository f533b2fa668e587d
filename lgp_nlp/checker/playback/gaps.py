"""Signed distances between convex shapes, from coal, with its answers verified where they are fragile."""

import coal
import numpy as np

from lgp_nlp.checker.readings import dot, length
from lgp_nlp.geometry import poses, queries
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shapes import collision_geometry, core_extents, has_box_core, polytope
from lgp_nlp.geometry.surface import from_surface
from lgp_nlp.model.task import IDENTITY, Shape

_POINT = Shape("sphere", (0.0, 0.0, 0.0), 0.0)
_CORES_APART = 1e-4
"""In m. Closer than this, coal may return a wrong normal, or a distance of ±1e308."""


def gaps(a: Shape, poses_a: Array, b: Shape, poses_b: Array) -> tuple[Array, Array]:
    """For each row of poses, the distance [m], negative for an overlap, and the unit normal from a to b."""
    both = np.hstack([poses_a, poses_b])
    moved = np.ones(len(both), bool)  # a pair that stands exactly as in the row before is not asked about again
    moved[1:] = (both[1:] != both[:-1]).any(axis=1)
    of_kind = _gaps_of_boxes if has_box_core(a) and has_box_core(b) else _gaps_of_any
    (gap, normal), rows = of_kind(a, poses_a[moved], b, poses_b[moved]), np.cumsum(moved) - 1
    return gap[rows], normal[rows]


def _gaps_of_boxes(a: Shape, poses_a: Array, b: Shape, poses_b: Array) -> tuple[Array, Array]:
    axes_a, axes_b = poses.matrix(poses_a[:, 3:]), poses.matrix(poses_b[:, 3:])
    offset = poses_b[:, :3] - poses_a[:, :3]
    gap, normal = _ask_coal(a, axes_a, b, axes_b, offset)
    rounding = a.radius + b.radius
    sound = (gap + rounding > _CORES_APART) & (gap <= length(offset) + _CORES_APART)
    if not sound.all():
        rows = np.flatnonzero(~sound)
        cores = np.array(a.half), axes_a[rows], np.array(b.half), axes_b[rows], offset[rows]
        core_gap, normal[rows] = _settle(gap[rows] + rounding, normal[rows], *cores)
        gap[rows] = core_gap - rounding
    return gap, normal


def to_surface(points: Array, shape: Shape, shape_poses: Array) -> tuple[Array, Array]:
    """For each point, its distance from the shape [m], negative inside, and the unit normal towards the shape."""
    upright = np.broadcast_to(IDENTITY[3:], (len(points), 4))
    return gaps(_POINT, np.hstack([points, upright]), shape, shape_poses)


def _gaps_of_any(a: Shape, poses_a: Array, b: Shape, poses_b: Array) -> tuple[Array, Array]:
    """`gaps` with a cylinder or a hull.

    Along a unit vector n, two shapes are s(n) = n·offset − h_a(n) − h_b(−n) apart, where h is the support function.
    Their gap is the largest s. So the best of coal's normal and some likely others never overstates the gap.
    """
    for sign, ball, centres, other, placed in ((1, a, poses_a, b, poses_b), (-1, b, poses_b, a, poses_a)):
        if ball.kind == "sphere":
            distance, outward = from_surface(other, poses.to_local(placed, centres[:, :3]))
            return distance - ball.radius, -sign * poses.rotate(placed[:, 3:], outward)
    axes_a, axes_b = poses.matrix(poses_a[:, 3:]), poses.matrix(poses_b[:, 3:])
    normal, second = _coal_normals(a, poses_a, b, poses_b)
    across = np.cross(axes_a[:, :, 2], axes_b[:, :, 2])
    likely = [normal, second, across, -across, *_near_normals(a, axes_a, normal), *(-_near_normals(b, axes_b, -normal))]
    candidates = np.stack(likely, axis=1)
    directions = poses.unit(candidates)
    apart = dot(directions, (poses_b - poses_a)[:, None, :3]) - a.radius - b.radius
    apart -= core_extents(a, directions @ axes_a) + core_extents(b, -directions @ axes_b)
    apart = np.where(length(candidates) > 1e-9, apart, -np.inf)
    best = np.where(apart[:, 0] > apart.max(axis=1) - 1e-7, 0, apart.argmax(axis=1))
    return apart.max(axis=1), directions[np.arange(len(best)), best]


def _coal_normals(a: Shape, poses_a: Array, b: Shape, poses_b: Array) -> Array:
    """coal's normals, and for overlaps, where it sometimes goes astray, a second opinion with the shapes swapped."""
    gap, _, normal = queries.nearest([queries.query(a, b)] * len(poses_a), poses_a, poses_b)
    second, rows = normal.copy(), np.flatnonzero(~(gap > -_CORES_APART))
    askew = poses.compose(poses_b[rows], np.r_[0, 0, 0, poses.exp([3e-6, -2e-6, 1e-6])])
    second[rows] = -queries.nearest([queries.query(b, a)] * len(rows), askew, poses_a[rows])[2]
    return np.nan_to_num(np.array([normal, second])).clip(-1, 1)


def _near_normals(shape: Shape, axes: Array, normal: Array) -> Array:
    """Two normals of a shape near each given one: of its nearest face, and the one across its z axis."""
    faces = polytope(shape).faces.normals if shape.kind == "hull" else np.vstack([np.eye(3), -np.eye(3)])
    local = np.einsum("nij,ni->nj", axes, normal)
    return np.einsum("nij,knj->kni", axes, np.array([faces[(local @ faces.T).argmax(axis=1)], local * (1, 1, 0)]))


def _ask_coal(a: Shape, axes_a: Array, b: Shape, axes_b: Array, offset: Array) -> tuple[Array, Array]:
    solid_a, solid_b = collision_geometry(a), collision_geometry(b)
    request, result, origin = coal.DistanceRequest(), coal.DistanceResult(), np.zeros(3)
    distance, frame = coal.distance, coal.Transform3s
    gap, normal = np.empty(len(offset)), np.empty((len(offset), 3))
    for row, (turn_a, turn_b, shift) in enumerate(zip(axes_a, axes_b, offset, strict=True)):
        result.clear()
        gap[row] = distance(solid_a, frame(turn_a, origin), solid_b, frame(turn_b, shift), request, result)
        normal[row] = result.normal
    return gap, normal


def _settle(
    gap: Array, normal: Array, half_a: Array, axes_a: Array, half_b: Array, axes_b: Array, offset: Array
) -> tuple[Array, Array]:
    """The gap and normal of two boxes that touch or overlap.

    Along a unit vector n the boxes are s(n) = n·offset − |R_aᵀn|·h_a − |R_bᵀn|·h_b apart, and their gap is the
    largest s. For an overlap, a face normal or the cross product of two edges attains it. coal's own answer stands
    if its normal attains its gap and none of those does better.
    """
    faces_a, faces_b = axes_a.swapaxes(1, 2), axes_b.swapaxes(1, 2)
    edges = np.cross(faces_a[:, :, None], faces_b[:, None]).reshape(-1, 9, 3)
    candidates = np.concatenate([np.nan_to_num(normal).clip(-1, 1)[:, None], faces_a, faces_b, edges], axis=1)
    usable, directions = length(candidates) > 1e-9, poses.unit(candidates)
    directions[:, 1:] *= np.where(dot(directions[:, 1:], offset[:, None]) < 0, -1, 1)[..., None]
    apart = dot(directions, offset[:, None]) - np.abs(directions @ axes_a) @ half_a
    apart = np.where(usable, apart - np.abs(directions @ axes_b) @ half_b, -np.inf)
    best, rows = apart.argmax(axis=1), np.arange(len(gap))
    stands = (np.abs(apart[:, 0] - gap) < 1e-5) & (apart[rows, best] < gap + 1e-5)
    return np.where(stands, gap, apart[rows, best]), directions[rows, np.where(stands, 0, best)]
