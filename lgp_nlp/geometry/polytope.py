"""A convex hull with its faces and edges, and the points of it that are nearest to others."""

from functools import cached_property
from typing import NamedTuple

import coal
import numpy as np
from numpy.typing import NDArray

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array, Mask

Triangles = NDArray[np.intp]

_SAME_NORMAL = 2e-5
"""In rad. Single precision, as in an STL file, tilts the triangles of one flat face by less than this."""

_BROAD = 0.05  # a face is broad if it has this share of the largest face's area

_BATCH = 200_000  # how many distances from points to edges or faces are computed at once, which limits the memory


class Faces(NamedTuple):
    """The half-spaces n·x ≤ b, with unit normals n, largest face first."""

    normals: Array
    offsets: Array
    areas: Array


class Polytope:
    """The convex hull of some points, which must not lie in one plane."""

    def __init__(self, points: Array) -> None:
        listed = coal.StdVec_Vec3s()
        listed.extend(np.ascontiguousarray(points, float))
        self.convex = coal.Convex.convexHull(listed, True, "Qt Pp")
        self.vertices: Array = np.array(self.convex.points())
        self.inside: Array = self.vertices.mean(axis=0)
        self.size = float(np.linalg.norm(np.ptp(self.vertices, axis=0)))

    @cached_property
    def triangles(self) -> Triangles:
        """Rows of three indices into `vertices`, anticlockwise from outside."""
        found = np.array([(t[0], t[1], t[2]) for t in map(self.convex.polygons, range(self.convex.num_polygons))])
        inverted = np.linalg.det(self.vertices[found] - self.inside) < 0
        return np.where(inverted[:, None], found[:, ::-1], found)

    @cached_property
    def faces(self) -> Faces:
        """The triangles, merged where they lie in one plane."""
        a, b, c = self.vertices[self.triangles.T]
        doubled = np.cross(b - a, c - a)
        proper = np.linalg.norm(doubled, axis=1) > 1e-12 * self.size**2
        cells = np.rint(poses.unit(doubled[proper]) / _SAME_NORMAL).astype(np.int64)
        group = np.unique(cells, axis=0, return_inverse=True)[1].ravel()
        summed = np.column_stack([np.bincount(group, column) for column in doubled[proper].T]).astype(float)
        normals, areas = poses.unit(summed), np.linalg.norm(summed, axis=1) / 2
        offsets = np.full(len(areas), -np.inf)
        np.maximum.at(offsets, group, np.einsum("kti,ti->kt", np.array([a, b, c])[:, proper], normals[group]).max(0))
        order = np.argsort(-areas, stable=True)
        return Faces(normals[order], offsets[order], areas[order])

    @cached_property
    def broad_normals(self) -> Array:
        """The normals of the faces that are large enough to push on or to stand on."""
        return self.faces.normals[self.faces.areas >= _BROAD * self.faces.areas[0]]

    @cached_property
    def moments(self) -> tuple[float, Array, Array]:
        """The volume, its centre c, and ∫ (x − c)(x − c)ᵀ dV, summed exactly over tetrahedra."""
        corners = self.vertices[self.triangles] - self.inside
        volumes, sums = np.linalg.det(corners) / 6, corners.sum(axis=1)
        volume = float(volumes.sum())
        centre = volumes @ sums / (4 * volume)
        spread = np.einsum("t,tki,tkj->ij", volumes, corners, corners) + np.einsum("t,ti,tj->ij", volumes, sums, sums)
        return volume, self.inside + centre, spread / 20 - volume * np.outer(centre, centre)

    @cached_property
    def _edges(self) -> tuple[Array, Array]:
        """Where each edge starts, seen from `inside`, and the way to its end."""
        ends = np.unique(np.sort(self.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1), axis=0)
        return self.vertices[ends[:, 0]] - self.inside, self.vertices[ends[:, 1]] - self.vertices[ends[:, 0]]

    def contains(self, points: Array) -> Mask:
        """For rows of points, whether each is inside or on the surface."""
        normals, offsets, _ = self.faces
        batches = np.array_split(points, 1 + len(points) * len(normals) // _BATCH)
        return np.concatenate([(batch @ normals.T - offsets).max(axis=1) for batch in batches]) <= 1e-9 * self.size

    def nearest(self, points: Array) -> tuple[Array, Array]:
        """For rows of points: the distance from the surface, negative inside, and the outward normal there.

        The nearest point lies on the face that the point is highest above, or else on an edge.
        """
        normals, offsets, _ = self.faces
        heights = points @ normals.T - offsets
        distance, normal = heights.max(axis=1), normals[heights.argmax(axis=1)]
        beside = (heights - distance[:, None] * (normal @ normals.T)).max(axis=1) > 1e-6 * self.size
        rows, batch = np.flatnonzero(beside & (distance > 0)), max(_BATCH // len(self._edges[0]), 1)
        for first in range(0, len(rows), batch):
            chosen = rows[first : first + batch]
            away = self._from_edges(points[chosen] - self.inside)
            distance[chosen], normal[chosen] = np.linalg.norm(away, axis=1), poses.unit(away)
        return distance, normal

    def _from_edges(self, points: Array) -> Array:
        """The shortest vector from any edge to each point."""
        start, way = self._edges
        along, squared = points @ way.T - (start * way).sum(axis=1), (way * way).sum(axis=1)
        share = np.clip(along / squared, 0, 1)
        best = ((start * start).sum(axis=1) - 2 * points @ start.T + share * (share * squared - 2 * along)).argmin(1)
        return points - start[best] - share[np.arange(len(points)), best, None] * way[best]


def intersection(normals: Array, offsets: Array, inside: Array) -> Array:
    """The vertices of the bounded set n·x ≤ b. Each is a face of the hull of the points n / (b − n·inside)."""
    dual = Polytope(normals / (offsets - normals @ inside)[:, None])
    a, b, c = dual.vertices[dual.triangles.T]
    doubled = np.cross(b - a, c - a)
    proper = np.linalg.norm(doubled, axis=1) > 1e-13 * dual.size**2
    found = doubled[proper] / (doubled * a).sum(axis=1, keepdims=True)[proper]
    distinct = np.unique(np.rint(found / np.abs(found).max() * 1e8), axis=0, return_index=True)[1]
    return inside + found[distinct]
