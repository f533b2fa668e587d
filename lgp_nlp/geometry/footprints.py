"""What a body stands on: points in a plane, and the convex polygons about them."""

from collections.abc import Sequence
from functools import lru_cache
from math import radians

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shapes import corners
from lgp_nlp.geometry.surface import radially
from lgp_nlp.model.task import IDENTITY, Shape

_LEVEL, _FLUSH = radians(0.6), 2e-4  # a point bears load if it is within this slope, and metres, of the lowest
_CELLS = 64  # along each side of an area, over which its moments are summed
_RIM = np.array([(np.cos(angle), np.sin(angle), 0) for angle in np.linspace(0, 2 * np.pi, 24, endpoint=False)])


def footprints(parts: Sequence[tuple[Shape, Array]]) -> tuple[list[Array], float]:
    """Of shapes at poses: the polygon (x, y) with which each would touch a level floor, and that floor's z [m].

    A ball's is one point, and a lying cylinder's two. Parts that stay in the air have none.
    """
    bottoms = [poses.to_world(pose, _candidates(shape, pose)) - shape.radius * poses.UP for shape, pose in parts]
    every = np.vstack(bottoms)
    lowest = every[every[:, 2].argmin()]
    bearing = (b[b[:, 2] - lowest[2] <= _FLUSH + _LEVEL * np.linalg.norm(b - lowest, axis=1), :2] for b in bottoms)
    return [outline(points) for points in bearing if len(points)], float(lowest[2])


def _candidates(shape: Shape, pose: Array) -> Array:
    """The points of the core that may be lowest."""
    if shape.kind != "cylinder":
        return np.array(shape.vertices) if shape.kind == "hull" else corners(shape)
    down = poses.rotate(poses.conjugate(pose[3:]), -poses.UP)
    rim = _RIM if np.hypot(*down[:2]) <= _LEVEL else radially(down)[None]
    return np.vstack([rim + poses.UP, rim - poses.UP]) * shape.half


def outline(points: Array) -> Array:
    """The corners of the convex hull of rows (x, y), anticlockwise, by Andrew's monotone chain."""
    ordered = sorted(set(map(tuple, np.round(points, 9).tolist())))

    def chain(ordered: list[tuple[float, ...]]) -> list[tuple[float, ...]]:
        kept: list[tuple[float, ...]] = []
        for x, y in ordered:
            while len(kept) > 1:
                (ax, ay), (bx, by) = kept[-2:]
                if (bx - ax) * (y - ay) - (by - ay) * (x - ax) > 1e-12:
                    break
                kept.pop()
            kept.append((x, y))
        return kept[:-1]

    return np.array(chain(ordered) + chain(ordered[::-1]) or ordered, float).reshape(-1, 2)


def face(shape: Shape, pose: Array, side: int) -> tuple[Array, float]:
    """The polygon (x, y) with which a shape at a pose would touch a level plane above (1) or below (−1), and its z."""
    flip = np.array([0, 0, 0, 1, 0, 0, 0] if side < 0 else [0, 0, 0, 0, 1, 0, 0], float)
    (polygon,), floor = footprints([(shape, poses.compose(flip, pose))])
    return outline(polygon * (1, -side)), -side * floor


@lru_cache(maxsize=256)
def top(shape: Shape, rounded: bool = False) -> Array:
    """The polygon (x, y) of a support's flat top; for a box that is `rounded`, up to its outer edge [m]."""
    if shape.kind == "box":
        return (np.array(shape.half[:2]) + rounded * shape.radius) * [(-1, -1), (1, -1), (1, 1), (-1, 1)]
    polygon = face(shape, np.array(IDENTITY), 1)[0]
    return polygon[:: -(-len(polygon) // len(_RIM))]


def top_edges(shape: Shape, rounded: bool = False) -> Array:
    """A row (n, b) for each edge of that."""
    if shape.kind == "box":
        return np.c_[np.vstack([np.eye(2), -np.eye(2)]), np.tile(top(shape, rounded)[2], 2)]
    return np.c_[half_planes(top(shape))]


def top_rectangle(shape: Shape, rounded: bool = False) -> tuple[Array, Array]:
    """The centre and the half sizes of a large rectangle in that."""
    return (np.zeros(2), top(shape, rounded)[2]) if shape.kind == "box" else inner_rectangle(top(shape))


def clipped(polygon: Array, normals: Array, offsets: Array) -> Array:
    """The part of a polygon with n·x ≤ b for each row, by Sutherland–Hodgman."""
    for normal, offset in zip(normals, offsets, strict=True):
        beyond = polygon @ normal - offset
        if (beyond > 0).any():
            following, next_beyond = np.roll(polygon, -1, 0), np.roll(beyond, -1)
            cut = (beyond > 0) != (next_beyond > 0)
            share = beyond[cut] / (beyond - next_beyond)[cut]
            crossings = polygon[cut] + share[:, None] * (following - polygon)[cut]
            polygon = outline(np.vstack([polygon[beyond <= 0], crossings]))
    return polygon


def within(polygon: Array, half: Array) -> Array:
    """The part of a polygon that lies in the rectangle ±`half`."""
    return clipped(polygon, np.array([(1, 0), (-1, 0), (0, 1), (0, -1)]), np.repeat(half, 2))


def overlap(a: Array, b: Array, play: float = 1e-6) -> Array:
    """What two polygons share. The one with more corners is widened by `play` [m], so that lines and points meet."""
    a, b = sorted((a, b), key=len)
    normals, offsets = half_planes(b)
    return clipped(a, normals, offsets + play)


def centroid(polygon: Array) -> Array:
    """Of the area, or the middle of a segment."""
    spokes = polygon - polygon.mean(axis=0)
    following = np.roll(spokes, -1, 0)
    areas = spokes[:, 0] * following[:, 1] - spokes[:, 1] * following[:, 0]
    return polygon.mean(axis=0) + areas @ (spokes + following) / (3 * max(areas.sum(), 1e-12))


def inner_rectangle(polygon: Array) -> tuple[Array, Array]:
    """The centre and the half sizes of a large rectangle in a polygon, along its axes, or of a line or a point."""
    (normals, offsets), centre = half_planes(polygon), centroid(polygon)
    room, whole = np.maximum(offsets - normals @ centre, 0) + 1e-9, np.ptp(polygon, axis=0) / 2
    shapes = whole * np.array([(1, 1), (1, 0.7), (0.7, 1), (1, 0.4), (0.4, 1), (1, 0), (0, 1)])
    shapes *= np.minimum((room / np.maximum(shapes @ np.abs(normals).T, 1e-12)).min(axis=1), 1)[:, None]
    return centre, shapes[(shapes + 1e-4).prod(axis=1).argmax()]


def half_planes(polygon: Array) -> tuple[Array, Array]:
    """Unit normals n and offsets b with n·x ≤ b on the polygon. A point or a segment gets a box of no width."""
    edges = poses.unit(np.roll(polygon, -1, 0) - polygon) if len(polygon) > 1 else np.array([[1.0, 0], [-1, 0]])
    normals = edges[:, ::-1] * (1, -1)
    normals = normals if len(polygon) > 2 else np.vstack([normals, edges])
    return normals, (normals @ polygon.T).max(axis=1)


def beyond(polygon: Array, points: Array) -> Array:
    """How far each point is past the polygon's nearest edge [m]; negative inside."""
    normals, offsets = half_planes(polygon)
    return (points @ normals.T - offsets).max(axis=-1)


def twist_arm(polygon: Array) -> float:
    """The lever with which friction on a polygon resists twisting: half its radius, as for a bar or a square [m]."""
    return max(float(np.linalg.norm(polygon - polygon.mean(axis=0), axis=1).max()) / 2, 1e-3)


def cells(polygons: Sequence[Array]) -> Array:
    """Points spread evenly over some polygons, or their corners if they have no area [m]."""
    low, high = np.vstack(polygons).min(axis=0), np.vstack(polygons).max(axis=0)
    grid = low + (high - low) * (np.indices((_CELLS, _CELLS)).reshape(2, -1).T + 0.5) / _CELLS
    inside = np.any([beyond(polygon, grid) < 0 for polygon in polygons], axis=0)
    return grid[inside] if inside.sum() > _CELLS else np.vstack(polygons)


def mean_radius(polygons: Sequence[Array]) -> float:
    """ρ = ∫ |x − c| dA / A: under even pressure, friction resists turning about the middle c with μ N ρ [m]."""
    points = cells(polygons)
    return max(float(np.linalg.norm(points - points.mean(axis=0), axis=1).mean()), 1e-3)
