"""Where two parallel pads can pinch a convex shape, and the patch in which a pad then meets it."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lgp_nlp.geometry import footprints, poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shapes import core_extents, outer_half, polytope
from lgp_nlp.model.task import Shape

POINT_ARM = 1.5e-3  # m: the lever against twisting of a rubber pad on a ball, which flattens to a spot of 4.5 mm
SQUARE = 5e-4  # m: a pinch is square if no small turn of the shape lets the pads come this much nearer
_BITE, _BITE_SHARE = 4e-3, 0.25  # how far in from a pad's edge it must meet a shape [m]; of a thin shape's thickness
_TURNS = np.radians([0.5, 2, 8])[:, None, None]
_HEADINGS = np.linspace(0, 2 * np.pi, 16, endpoint=False)[:, None]
_NARROW = 1e-3  # m: a face with less than this half width counts as a line
_MOST_SITES = 48  # of a hull, on its largest faces


class Site(NamedTuple):
    """A box ±`half` at `pose`, flat along z, half way between two opposite sides of a shape that are `width` apart.

    The pads close along z, or along any axis that is square to those of x and y for which `square` is 1.
    """

    pose: Array
    half: Array
    square: Array
    width: float


def widths(shape: Shape, axes: Array) -> Array:
    """Between two planes that touch the shape, across each unit axis [m]."""
    return core_extents(shape, axes) + core_extents(shape, -axes) + 2 * shape.radius


def narrowing(shape: Shape, axis: Array) -> float:
    """How much nearer two pads could come if the shape turned by up to 8°, as it would between them [m].

    It does not turn the whole way where it would first have to force the pads apart, as a plate held by its edges.
    """
    x, y, _ = _frame(axis).T
    turned = np.cos(_TURNS) * axis + np.sin(_TURNS) * (np.cos(_HEADINGS) * x + np.sin(_HEADINGS) * y)
    slight, some, far = widths(shape, axis) - widths(shape, turned)
    return float(np.r_[slight, some, far[some >= 0]].max())


def bite(shape: Shape, pad: Array) -> Array:
    """How far in from the edges of a pad with these half sizes the shape must reach [m]."""
    return np.minimum(min(_BITE, _BITE_SHARE * 2 * outer_half(shape).min()), pad / 2)


def patch(shape: Shape, pose: Array, pad: Array, side: int) -> tuple[Array, float]:
    """The polygon in which a pad meets a shape at `pose` in the frame of its face, and the gap between them [m].

    `side` is −1 for the pad below the shape and 1 for that above. The polygon is empty if the shape is off the pad.
    """
    outline, level = footprints.face(shape, pose, side)
    return footprints.within(outline, np.maximum(pad, SQUARE)), -side * level


def twist_arm(polygon: Array) -> float:
    """The mean distance from the middle of a patch: the lever of its friction against twisting [m]."""
    spokes = polygon - footprints.centroid(polygon)
    edges = np.roll(spokes, -1, 0) - spokes
    areas = spokes[:, 0] * edges[:, 1] - spokes[:, 1] * edges[:, 0]
    if areas.sum() < 1e-10:
        return max(float(np.linalg.norm(spokes, axis=1).max()) / 2, POINT_ARM)
    rim = np.linalg.norm(spokes + (np.arange(16) + 0.5)[:, None, None] / 16 * edges, axis=-1).mean(axis=0)
    return max(float(2 / 3 * rim @ areas / areas.sum()), POINT_ARM)


@lru_cache(maxsize=256)
def sites(shape: Shape) -> tuple[Site, ...]:
    """All places at which a shape can be pinched squarely, however wide."""
    if shape.kind == "cylinder":
        (radius, _, length), inner = shape.half, shape.half[0] / 2**0.5
        return _box_site(1, np.array([0, 0, length]), 2 * radius), _box_site(2, np.array([inner, inner, 0]), 2 * length)
    if shape.kind == "hull":
        return _hull_sites(shape)
    axes = [0] if shape.kind in ("sphere", "capsule") else range(3)
    square = (axis for axis in axes if narrowing(shape, np.eye(3)[axis]) < SQUARE / 2)
    return tuple(_box_site(axis, np.array(shape.half), 2 * outer_half(shape)[axis]) for axis in square)


def _box_site(axis: int, half: Array, width: float) -> Site:
    order = np.roll(np.arange(3), 2 - axis)
    half = half[order] * (1, 1, 0)
    return Site(np.r_[0, 0, 0, poses.quaternion(np.eye(3)[:, order])], _firm(half), (half[:2] > 0).astype(float), width)


def _firm(half: Array) -> Array:
    return half * (half >= _NARROW)


def _frame(z: Array) -> Array:
    x = poses.unit(np.cross(np.eye(3)[np.abs(z).argmin()], z))
    return np.column_stack([x, np.cross(z, x), z])


def _hull_sites(shape: Shape) -> tuple[Site, ...]:
    """One pad lies flat on a face, and the other meets a face, an edge or a corner that is over it."""
    found: list[Site] = []
    taken = np.zeros((0, 3))
    for normal in polytope(shape).faces.normals[: 8 * _MOST_SITES]:
        if len(found) == _MOST_SITES or (taken @ normal < -1 + 1e-6).any() or narrowing(shape, normal) >= SQUARE / 2:
            continue
        taken, frame = np.vstack([taken, normal]), np.r_[0, 0, 0, poses.quaternion(_frame(normal))]
        (top, high), (bottom, low) = (footprints.face(shape, poses.inverse(frame), side) for side in (1, -1))
        if len(shared := footprints.overlap(top, bottom)):
            edges = np.roll(shared, -1, 0) - shared
            x, y = edges[np.linalg.norm(edges, axis=1).argmax()]
            turn = np.r_[0, 0, (high + low) / 2, poses.exp([0, 0, np.arctan2(y, x)])]
            centre, half = footprints.inner_rectangle(shared @ poses.matrix(turn[3:])[:2, :2])
            pose = poses.compose(poses.compose(frame, turn), np.r_[centre, 0, 1, 0, 0, 0])
            found.append(Site(pose, _firm(np.r_[half, 0]), np.ones(2), high - low))
    return tuple(found)
