"""The Panda of example-robot-data, and ways to compare a robot's shapes with its meshes."""

from functools import cache
from importlib.metadata import distribution
from itertools import combinations
from pathlib import Path

import coal
import numpy as np
import pinocchio as pin
from scipy.spatial import ConvexHull

from lgp_nlp.geometry import poses, shapes

PUBLISHED = Path(
    distribution("example-robot-data").locate_file("cmeel.prefix/share/example-robot-data/robots/panda_description")
)


@cache
def published():
    return pin.buildModelFromUrdf(str(PUBLISHED / "urdf/panda.urdf"))


@cache
def mesh(name):
    return coal.MeshLoader().load(str(PUBLISHED / f"meshes/collision/{name}.stl"))


def vertices(name):
    return np.array(mesh(name).vertices())


def shapes_of(robot, name):
    return [link for link in robot.links if link.name.partition("#")[0] == name]


def random_joints(robot, count):
    return np.random.default_rng(0).uniform(robot.lower, robot.upper, (count, len(robot.start)))


def placement(pose):
    return pin.SE3(poses.matrix(pose[3:]), pose[:3])


def contains(link, points):
    beyond = np.maximum(np.abs(poses.to_local(link.offset, points)) - link.shape.half, 0)
    return np.linalg.norm(beyond, axis=-1) <= link.shape.radius


def covers(links, points):
    """Whether the shapes together contain the points' whole convex hull.

    A tetrahedron is inside if one convex shape holds its four corners. The others are halved along their longest
    edge, until none is left or a corner lies in no shape.
    """
    faces = points[ConvexHull(points).simplices]
    cells = np.concatenate([faces, np.broadcast_to(points.mean(0), (len(faces), 1, 3))], axis=1)
    edges = np.array(list(combinations(range(4), 2)))
    while len(cells):
        inside = np.array([contains(link, cells) for link in links])
        if not inside.any(0).all():
            return False
        cells = cells[~inside.all(-1).any(0)]
        ends = edges[np.linalg.norm(cells[:, edges[:, 0]] - cells[:, edges[:, 1]], axis=-1).argmax(-1)]
        rows, halves = np.arange(len(cells)), np.array([cells, cells])
        middles = cells[rows[:, None], ends].mean(1)
        halves[0, rows, ends[:, 0]] = halves[1, rows, ends[:, 1]] = middles
        cells = halves.reshape(-1, 4, 3)
    return True


def solids(robot):
    return {
        link.name: (shapes.collision_geometry(link.shape), link.joint, placement(link.offset)) for link in robot.links
    }


def distances(robot, bodies, pairs, samples):
    """In metres, a row for each sample of the joints and a column for each pair."""
    data, request, rows = robot.model.createData(), coal.DistanceRequest(), []
    for q in samples:
        pin.forwardKinematics(robot.model, data, robot.configuration(q))
        placed = {}
        for name, (geometry, joint, offset) in bodies.items():
            pose = data.oMi[joint] * offset
            placed[name] = geometry, coal.Transform3s(pose.rotation, pose.translation)
        rows.append([coal.distance(*placed[a], *placed[b], request, coal.DistanceResult()) for a, b in pairs])
    return np.array(rows)
