"""Triangle meshes. `shape_mesh` is the one place that knows how each kind of shape is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shapes import polytope
from lgp_nlp.model.task import Shape

Faces = NDArray[np.intp]

_SEGMENTS = 8  # in a quarter of a circle

_CREASE, _HULL_CREASE = np.cos(np.radians([35, 20]))  # faces that meet at a larger angle keep a sharp edge


@dataclass(frozen=True, eq=False)
class Mesh:
    """Each row of `faces` indexes three `vertices` [m], anticlockwise from outside. Each vertex has a unit normal."""

    vertices: Array
    normals: Array
    faces: Faces

    def placed(self, pose: Array) -> "Mesh":
        return Mesh(poses.to_world(pose, self.vertices), poses.rotate(pose[3:], self.normals), self.faces)


@lru_cache(maxsize=256)
def shape_mesh(shape: Shape) -> Mesh:
    """The surface of a shape, in its own frame."""
    if shape.kind == "hull":
        return from_triangles(polytope(shape).vertices, polytope(shape).triangles, _HULL_CREASE)
    if shape.kind == "cylinder":
        radius, _, half = shape.half
        return revolved([(0, -half), (radius, -half), (radius, half), (0, half)])
    return _inflated_box(np.array(shape.half), shape.radius)


def _inflated_box(half: Array, radius: float) -> Mesh:
    """A sphere cut into octants, which move out to the core's corners. The cuts stretch into edges and faces."""
    quarter = np.linspace(0, np.pi / 2, _SEGMENTS + 1 if radius else 2)
    longitude = np.concatenate([quarter + turn * np.pi / 2 for turn in range(4)])
    latitude = np.concatenate([[-np.pi / 2], quarter - np.pi / 2, quarter, [np.pi / 2]])
    normals = _directions(latitude, longitude)
    sides = np.empty_like(normals)
    sides[..., :2] = np.repeat([[1, 1], [-1, 1], [-1, -1], [1, -1]], len(quarter), axis=0)
    sides[..., 2] = np.repeat([-1, 1], len(latitude) // 2)[:, None]
    sides[[0, -1], :, :2] = 0
    vertices, faces = (sides * half + radius * normals).reshape(-1, 3), _quads(len(latitude), len(longitude))
    if not radius:
        return from_triangles(vertices, faces)
    return Mesh(vertices, normals.reshape(-1, 3), _with_area(vertices, faces))


def revolved(profile: Sequence[tuple[float, float]]) -> Mesh:
    """The solid swept about z by a line of (radius, z) points, listed from the bottom up."""
    radius, height = np.array(profile).T
    vertices = radius[:, None, None] * _directions(np.zeros(1), np.linspace(0, 2 * np.pi, 4 * _SEGMENTS, False))
    vertices[..., 2] = height[:, None]
    return from_triangles(vertices.reshape(-1, 3), _quads(*vertices.shape[:2]))


def from_triangles(vertices: Array, faces: Faces, crease: float = _CREASE) -> Mesh:
    """Bare triangles, shaded smoothly except across creases."""
    faces = _with_area(vertices, faces)
    corner_vertex, weighted = faces.ravel(), np.repeat(_areas(vertices, faces), 3, axis=0)
    own, normals = poses.unit(weighted), weighted.copy()
    order = np.argsort(corner_vertex, stable=True)
    ranks = np.arange(len(order))
    for apart in range(1, np.bincount(corner_vertex).max(initial=0)):
        ranks = ranks[ranks + apart < len(order)]
        ranks = ranks[corner_vertex[order[ranks]] == corner_vertex[order[ranks + apart]]]
        a, b = order[ranks], order[ranks + apart]
        smooth = np.einsum("ij,ij->i", own[a], own[b]) > crease
        normals[a[smooth]] += weighted[b[smooth]]
        normals[b[smooth]] += weighted[a[smooth]]
    normals = poses.unit(normals)
    heading = (np.rint(3 * normals).astype(np.intp) + 3) @ [49, 7, 1]
    _, first, merged = np.unique(343 * corner_vertex + heading, return_index=True, return_inverse=True)
    return Mesh(vertices[corner_vertex[first]], normals[first], merged.reshape(-1, 3))


def joined(meshes: Sequence[Mesh]) -> Mesh:
    starts = np.cumsum([0, *(len(mesh.vertices) for mesh in meshes[:-1])])
    return Mesh(
        np.vstack([mesh.vertices for mesh in meshes]),
        np.vstack([mesh.normals for mesh in meshes]),
        np.vstack([mesh.faces + start for mesh, start in zip(meshes, starts, strict=True)]),
    )


def turn_from_z(direction: Array) -> Array:
    """The quaternions that turn the z axis to unit directions."""
    x, y, z = np.moveaxis(direction, -1, 0)
    halfway = np.stack([1 + z, -y, x, np.zeros_like(z)], -1)
    return np.where(halfway[..., :1] < 1e-9, [0.0, 1.0, 0.0, 0.0], poses.unit(halfway))


def _directions(latitude: Array, longitude: Array) -> Array:
    up, around = np.meshgrid(latitude, longitude, indexing="ij")
    return np.stack([np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)], -1).round(12)


def _quads(rings: int, per_ring: int) -> Faces:
    """The triangles between successive closed rings of vertices."""
    here = np.arange(rings * per_ring).reshape(rings, per_ring)
    onward = np.roll(here, -1, axis=1)
    return np.stack([here[:-1], onward[:-1], onward[1:], here[:-1], onward[1:], here[1:]], -1).reshape(-1, 3)


def _areas(vertices: Array, faces: Faces) -> Array:
    """Each face's normal times twice its area."""
    a, b, c = vertices[faces.T]
    return np.cross(b - a, c - a)


def _with_area(vertices: Array, faces: Faces) -> Faces:
    return faces[_areas(vertices, faces).any(axis=1)]
