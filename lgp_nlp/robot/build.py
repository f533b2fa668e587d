"""Turn a URDF into a `RobotModel`."""

from collections.abc import Mapping, Sequence, Set
from itertools import combinations
from xml.etree.ElementTree import Element

import numpy as np
import pinocchio as pin

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.description import Vertices
from lgp_nlp.model.robot_kinds import ORIGIN
from lgp_nlp.model.task import Shape
from lgp_nlp.robot import urdf
from lgp_nlp.robot.model import Link, RobotModel

_Mimics = Mapping[str, tuple[str, float, float]]
_POINT = Shape("sphere", (0.0, 0.0, 0.0), 1e-5)
"""A frame's stand-in: far below every tolerance, yet with a surface that can be meshed and measured."""


def build_robot(
    robot: Element,
    *,
    floating: bool,
    start: Mapping[str, float],
    locked: Set[str],
    disabled: Set[frozenset[str]],
    hulls: Sequence[Vertices] = (),
) -> RobotModel:
    """The model of a URDF whose joints have one degree of freedom each, with the URDF's own limits.

    `start` gives every joint that mimics none. The `locked` joints, and those that mimic them, are fixed there.
    Shapes on different joints are tested against each other unless their links are a `disabled` pair.
    """
    mimics = urdf.mimics(robot)
    model = _lock(pin.buildModelFromXML(urdf.for_pinocchio(robot)), mimics, start, locked)
    names, coupling, rest = _coupling(model, mimics)
    lower, upper, speed, acceleration, torque = np.reshape([urdf.limits(robot, name) for name in names], (-1, 5)).T
    links, frames = _links(robot, model, hulls)
    return RobotModel(
        model=model,
        floating=floating,
        joint_names=names,
        coupling=coupling,
        rest=rest,
        start=np.array([start[name] for name in names], float),
        lower=lower,
        upper=upper,
        speed=speed,
        acceleration=acceleration,
        torque=torque,
        frames=tuple(frames),
        links=tuple(link for _, link in links),
        self_pairs=tuple(
            (a.name, b.name)
            for (a_source, a), (b_source, b) in combinations(links, 2)
            if a.joint != b.joint and frozenset((a_source, b_source)) not in disabled
        ),
    )


def _coupling(model: pin.Model, mimics: _Mimics) -> tuple[tuple[str, ...], Array, Array]:
    """The names of the planned joints q, and the map from q to all the model's joints: coupling q + rest."""
    every = list(model.names)[1:]
    names = tuple(name for name in every if name not in mimics)
    coupling, rest = np.zeros((len(every), len(names))), np.zeros(len(every))
    for row, name in enumerate(every):
        leader, factor, rest[row] = mimics.get(name, (name, 1.0, 0.0))
        coupling[row, names.index(leader)] = factor
    return names, coupling, rest


def _lock(model: pin.Model, mimics: _Mimics, start: Mapping[str, float], locked: Set[str]) -> pin.Model:
    """The model without the locked joints. Their links, masses included, pass to the joint before."""
    names, coupling, rest = _coupling(model, mimics)
    configuration = pin.integrate(model, pin.neutral(model), coupling @ [start[name] for name in names] + rest)
    driven = coupling[:, [name in locked for name in names]].any(axis=1)
    return pin.buildReducedModel(model, (np.flatnonzero(driven) + 1).tolist(), configuration)


def _links(robot: Element, model: pin.Model, hulls: Sequence[Vertices]) -> tuple[list[tuple[str, Link]], list[Link]]:
    """Each collision shape after its link's name in the URDF, and each link's origin.

    A robot named `panda` calls the shapes of `panda_link5` `link5` and `link5#2`, and its origin `link5#origin`.
    The origin of a link without shapes has the plain name.
    """
    found, origins = [], []
    bodies = {frame.name.removesuffix("#link"): frame for frame in model.frames if frame.type == pin.FrameType.BODY}
    for link in robot.iterfind("link"):
        source, prefix = link.attrib["name"], robot.attrib["name"]
        name, frame = source.removeprefix(f"{prefix}_") if prefix else source, bodies[source]
        shapes = list(urdf.collision_shapes(link, hulls))
        parts = [name, *(f"{name}#{number}" for number in range(2, len(shapes) + 1))]
        for part, (shape, origin), whole in zip(parts, shapes, urdf.wholes(link), strict=False):
            found.append((source, Link(part, shape, frame.parentJoint, _pose(frame.placement * origin), parts[whole])))
        origins.append(Link(name + ORIGIN if shapes else name, _POINT, frame.parentJoint, _pose(frame.placement)))
    return found, origins


def _pose(placement: pin.SE3) -> Array:
    return np.concatenate([placement.translation, poses.quaternion(placement.rotation)])
