"""Shapes of every kind, and mesh files written from points."""

import struct
from itertools import product

import numpy as np
from scipy.spatial import ConvexHull

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.hulls import hull_shape
from lgp_nlp.model.task import Shape


def box_points(size, centre=(0, 0, 0)):
    return np.array(list(product((-0.5, 0.5), repeat=3))) * size + centre


def prism_points(sides, radius, height):
    """A regular prism that stands on the origin."""
    angles = 2 * np.pi * np.arange(sides) / sides
    return np.array([(radius * np.cos(angle), radius * np.sin(angle), z) for angle in angles for z in (0, height)])


def pebble_points(count, half=(0.09, 0.06, 0.05)):
    return poses.unit(np.random.default_rng(1).normal(size=(count, 3))) * half


CYLINDER = Shape("cylinder", (0.05, 0.05, 0.12), 0.0)
PRISM = hull_shape(prism_points(6, 0.06, 0.15) + np.array([0.2, 0, 0.1]))
PEBBLE = hull_shape(pebble_points(120))
NEW = {"cylinder": CYLINDER, "prism": PRISM, "pebble": PEBBLE}
SHAPES = NEW | {
    "sphere": Shape("sphere", (0.0, 0.0, 0.0), 0.04),
    "capsule": Shape("capsule", (0.0, 0.0, 0.1), 0.03),
    "box": Shape("box", (0.1, 0.15, 0.05), 0.0),
    "rounded": Shape("box", (0.08, 0.05, 0.03), 0.02),
}


def outward_triangles(points):
    triangles = points[ConvexHull(points).simplices]
    inverted = np.linalg.det(triangles - points.mean(0)) < 0
    return np.where(inverted[:, None, None], triangles[:, ::-1], triangles)


def binary_stl(triangles, header=b""):
    records = (struct.pack("<12fH", 0, 0, 0, *corners.ravel(), 0) for corners in triangles)
    return header.ljust(80) + struct.pack("<I", len(triangles)) + b"".join(records)


def ascii_stl(triangles):
    loops = ("".join(f"  vertex {x:e} {y:e} {z:e}\r\n" for x, y, z in corners) for corners in triangles)
    facets = "".join(f"facet normal 0 0 0\r\n outer loop\r\n{loop} endloop\r\nendfacet\r\n" for loop in loops)
    return f"solid part\r\n{facets}endsolid part\r\n".encode()


def obj(triangles):
    blocks = ("".join(f"v {x} {y} {z}\n" for x, y, z in corners) + "f -3//1 -2//1 -1//1\n" for corners in triangles)
    return ("# a part\nvn 0 0 1\n" + "".join(blocks)).encode()


def mesh_entry(folder, points, **more):
    """An entry under `objects` for the hull of some points, whose file goes into `folder`."""
    path = folder / f"mesh{len(list(folder.iterdir()))}.stl"
    path.write_bytes(binary_stl(outward_triangles(points)))
    return {"mesh": str(path), **more}
