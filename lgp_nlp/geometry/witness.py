"""Distances between shapes from coal, as a CasADi callback with witness-point gradients.

coal gives the normal n and the nearest points a and b on the two cores. With those held fixed in their bodies,
n·(T_b b − T_a a) is symbolic, and it has the distance's value and its exact gradient.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import casadi as ca
import coal
import numpy as np
from casadi import SX

from lgp_nlp.geometry import poses, symbolic
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shapes import collision_geometry, from_numbers
from lgp_nlp.program.hook import Hook
from lgp_nlp.program.kernel import Kernel, Known
from lgp_nlp.task.model import Shape

_BLUNTING = 1e-4
"""Where two cores all but touch, coal can return a wrong normal or ±1e308. Edges rounded this much [m] cure that."""


def _blunted(shape: Shape) -> coal.CollisionGeometry:
    cut = min(_BLUNTING, *shape.half)
    return collision_geometry(from_numbers((*(half - cut for half in shape.half), shape.radius + cut)))


class Query:
    """The distance between two shapes. It holds them, because coal's own query does not keep them alive."""

    def __init__(self, a: Shape, b: Shape) -> None:
        self.shapes = collision_geometry(a), collision_geometry(b), _blunted(a), _blunted(b)
        self.run, self.run_blunted = coal.ComputeDistance(*self.shapes[:2]), coal.ComputeDistance(*self.shapes[2:])
        self.rounding = a.radius + b.radius


query = lru_cache(maxsize=4096)(Query)


def _results(queries: Sequence[Query], a: Array, b: Array) -> Iterator[coal.DistanceResult]:
    """coal's answer for each row of poses, in one object that the next answer overwrites."""
    frame_a, frame_b = coal.Transform3s(), coal.Transform3s()
    request, result = coal.DistanceRequest(), coal.DistanceResult()
    columns = queries, poses.matrix(a[:, 3:]), a[:, :3], poses.matrix(b[:, 3:]), b[:, :3]
    for pair, rotation_a, position_a, rotation_b, position_b in zip(*columns, strict=True):
        frame_a.setTransform(rotation_a, position_a)
        frame_b.setTransform(rotation_b, position_b)
        result.clear()
        if not _BLUNTING / 4 < abs(pair.run(frame_a, frame_b, request, result) + pair.rounding) < 1e100:
            result.clear()
            core_gap = pair.run_blunted(frame_a, frame_b, request, result) + pair.rounding
            if result.normal.any():  # Blunting adds up to 0.1 mm. Parted along the normal, the true shapes are exact.
                parting = max(2 * _BLUNTING - core_gap, 0)
                frame_b.setTranslation(position_b + parting * result.normal)
                result.clear()
                result.min_distance = pair.run(frame_a, frame_b, request, result) - parting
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


@lru_cache(maxsize=16)
def _queries(shapes: bytes) -> list[Query]:
    rows = [tuple(row) for row in np.frombuffer(shapes).reshape(-1, 8).tolist()]
    found = {row: query(from_numbers(row[:4]), from_numbers(row[4:])) for row in set(rows)}
    return [found[row] for row in rows]


def witnesses(rows: Array) -> Array:
    """From rows of (pose a, pose b, shape a, shape b) to rows of (local a, local b, world n)."""
    a, b, shapes = rows[:, :7], rows[:, 7:14], rows[:, 14:]
    if not np.isfinite(rows).all():
        return np.full((len(rows), 9), np.nan)
    distance, point, normal = nearest(_queries(shapes.tobytes()), a, b)
    on_a = poses.to_local(a, point - shapes[:, 3:4] * normal)
    on_b = poses.to_local(b, point + (distance[:, None] + shapes[:, 7:8]) * normal)
    if (lost := ~normal.any(axis=1)).any():
        normal[lost] = _across(a[lost], b[lost])
    return np.hstack([on_a, on_b, normal])


def _across(a: Array, b: Array) -> Array:
    """A normal to both z axes. coal gives none for capsules whose axes meet."""
    axes_a, axes_b = poses.matrix(a[:, 3:]), poses.matrix(b[:, 3:])
    return poses.unit(np.cross(axes_a[:, :, 2], axes_b[:, :, 2]) + 1e-9 * axes_a[:, :, 0])


@lru_cache(maxsize=8)
def _remembered(rows: bytes, count: int) -> Array:
    """IPOPT asks for values and then for derivatives at each iterate; coal answers once."""
    return witnesses(np.frombuffer(rows).reshape(count, -1)).ravel()


class Witnesses(Kernel):
    """One callback for all pairs of a batch."""

    size = 9

    def __init__(self) -> None:
        self._hooks: dict[int, Hook] = {}

    def values(self, columns: ca.MX) -> ca.MX:
        count = columns.shape[1]
        if count not in self._hooks:
            shapes = [columns.sparsity()], [ca.Sparsity.dense(self.size, count)]
            self._hooks[count] = Hook("witnesses", *shapes, lambda rows: [_remembered(rows.tobytes(), count)])
        return self._hooks[count].call([columns])[0]


WITNESSES = Witnesses()


def witness_distance(a: SX, b: SX, shape_a: Known, shape_b: Known, witness: Known) -> SX:
    """d₁₂ = n·(T_b b − T_a a) − r_a − r_b [m]."""
    between = symbolic.to_world(b, witness[3:6]) - symbolic.to_world(a, witness[:3])
    return ca.dot(witness[6:], between) - shape_a[3] - shape_b[3]


def ball_distance(a: SX, b: SX, ball: Known, shape_b: Known) -> SX:
    """d₂(T_a c) − r: from a ball (c, r) that is fixed in a, to the shape b [m]."""
    return symbolic.signed_distance(shape_b, symbolic.to_local(b, symbolic.to_world(a, ball[:3]))) - ball[3]
