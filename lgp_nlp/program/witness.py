"""Distances between shapes from coal, as a CasADi callback with witness-point gradients.

coal gives the normal n and the nearest points a and b on the two cores. With those held fixed in their bodies,
n·(T_b b − T_a a) is symbolic, and it has the distance's value and its exact gradient. How the witnesses slide
as the bodies move gives its Hessian, which only those who ask for `curved` distances pay for.
"""

from functools import cache, lru_cache

import casadi as ca
import numpy as np
from casadi import SX

from lgp_nlp.geometry import poses, symbolic
from lgp_nlp.geometry.patches import PATCH_NUMBERS, patches, tangent_planes
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.queries import Query, nearest, query
from lgp_nlp.geometry.shapes import BOX_NUMBERS, bending, from_numbers
from lgp_nlp.geometry.symbolic import Known
from lgp_nlp.program.hook import Callback

_FLAT = 1e5  # m: the radius of curvature that stands for a face or an edge
_PARALLEL = 0.02  # rad: along edges as parallel as this the witness jumps, so it is held where it is
_LEAST_DISTANCE = 1e-4  # m: where corners meet, the distance has a kink and no Hessian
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


def curved_witnesses(rows: Array, split: int) -> Array:
    """`witnesses`, then n in either frame, and H_a, H_b and (d I + H_a + H_b)⁻¹ across n, in world axes.

    H is how far a core's witness moves as the normal turns, and d is the distance of the cores.
    """
    found, queries = witnesses(rows, split), _queries(rows[:, 14:].tobytes(), len(rows), split)
    normal, local, flat, curved = found[:, 6:], [], list[Array](), list[Array]()
    for side, (pose, outward) in enumerate(((rows[:, :7], normal), (rows[:, 7:14], -normal))):
        axes = poses.matrix(pose[:, 3:])
        local.append(np.einsum("nij,ni->nj", axes, normal))
        own = np.zeros((2, len(rows), 3, 3))
        for pair in set(queries):
            chosen = np.array([other is pair for other in queries])
            own[:, chosen] = bending(pair.of[side], np.einsum("nij,ni->nj", axes, outward)[chosen])
        for matrices, turned in zip((flat, curved), axes @ own @ axes.swapaxes(1, 2), strict=True):
            matrices.append(turned)
    flatness, directions = np.linalg.eigh(flat[0] + flat[1])
    unshared = (directions * (flatness < 1 + np.cos(_PARALLEL))[:, None]) @ directions.swapaxes(1, 2)
    flat[1] = unshared @ flat[1] @ unshared
    across = np.eye(3) - normal[:, :, None] * normal[:, None]
    a, b = (across @ (_FLAT * level + bent) @ across for level, bent in zip(flat, curved, strict=True))
    between = poses.to_world(rows[:, 7:14], found[:, 3:6]) - poses.to_world(rows[:, :7], found[:, :3])
    distance = np.maximum(np.linalg.norm(between, axis=1), _LEAST_DISTANCE)[:, None, None]
    inverse = across @ np.linalg.inv(distance * np.eye(3) + a + b) @ across
    return np.hstack([found, *local, *(matrix.reshape(-1, 9) for matrix in (a, b, inverse))])


@cache
def witness_callback(size_a: int, size_b: int, curved: bool = False) -> Callback:
    """One callback for all the pairs of a batch whose shapes have so many numbers."""
    answer = curved_witnesses if curved else witnesses
    return Callback(f"{answer.__name__}_{size_a}_{size_b}", 42 if curved else 9, lambda rows: answer(rows, size_a))


def witness_distance(a: SX, b: SX, shape_a: Known, shape_b: Known, witness: Known) -> SX:
    """d₁₂ = n·(T_b b − T_a a) − r_a − r_b [m]."""
    between = symbolic.to_world(b, witness[3:6]) - symbolic.to_world(a, witness[:3])
    return ca.dot(witness[6:], between) - shape_a[3] - shape_b[3]


def curved_distance(a: SX, b: SX, shape_a: Known, shape_b: Known, witness: Known) -> SX:
    """`witness_distance` + ½ zᵀ (d I + H_a + H_b)⁻¹ z − ½ Σ nᵢᵀ Hᵢ nᵢ, with z = T_b b − T_a a + Σ Hᵢ nᵢ [m].

    nᵢ is the normal as body i turns it. The added terms and their gradients vanish here, and give the exact Hessian.
    """
    *bends, inverse = (ca.reshape(numbers, 3, 3) for numbers in ca.vertsplit(witness[15:], 9))
    turns = [symbolic.rotate(pose, witness[at : at + 3]) - witness[6:9] for pose, at in ((a, 9), (b, 12))]
    z = (
        symbolic.to_world(b, witness[3:6])
        - symbolic.to_world(a, witness[:3])
        + bends[0] @ turns[0]
        + bends[1] @ turns[1]
    )
    bent = ca.bilin(inverse, z, z) - sum(ca.bilin(bend, turn, turn) for bend, turn in zip(bends, turns, strict=True))
    return witness_distance(a, b, shape_a, shape_b, witness[:9]) + bent / 2


def ball_centre(a: SX, b: SX, ball: Known) -> SX:
    """T_b⁻¹ T_a c: the centre of a ball (c, r) that is fixed in a, in the frame of b [m]."""
    return symbolic.to_local(b, symbolic.to_world(a, ball[:3]))


def ball_distance(a: SX, b: SX, ball: Known, shape_b: Known) -> SX:
    """d₂(T_a c) − r: from a ball (c, r) that is fixed in a, to the shape b [m]."""
    return symbolic.signed_distance(shape_b, ball_centre(a, b, ball)) - ball[3]


def plane_distance(centre: SX, ball: Known, plane: Known) -> SX:
    """n·c − b − r: from a ball to a hull, whose tangent plane nearest to the ball is (n, b) [m]."""
    return ca.dot(plane[:3], centre) - plane[3] - ball[3]
