"""Distances between shapes from coal, as a CasADi callback with witness-point gradients.

coal gives the normal n and the nearest points a and b on the two cores. With those held fixed in their bodies,
n·(T_b b − T_a a) is symbolic, and it has the distance's value and its exact gradient.
"""

from functools import cache, lru_cache

import casadi as ca
import numpy as np
from casadi import SX

from lgp_nlp.geometry import poses, symbolic
from lgp_nlp.geometry.patches import PATCH_NUMBERS, patches, tangent_planes
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.queries import Query, nearest, query
from lgp_nlp.geometry.shapes import BOX_NUMBERS, from_numbers
from lgp_nlp.geometry.symbolic import Known
from lgp_nlp.program.hook import Callback

TANGENT_PLANES = Callback("tangent_planes", 4, tangent_planes)
PATCHES = Callback("patches", PATCH_NUMBERS, patches)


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
