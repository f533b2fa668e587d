"""Turn a URDF into a `RobotModel`."""

from collections.abc import Mapping, Set
from itertools import combinations
from xml.etree.ElementTree import Element, tostring

import numpy as np
import pinocchio as pin

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.robot import urdf
from lgp_nlp.robot.model import Link, RobotModel

_Mimics = Mapping[str, tuple[str, float, float]]


def build_robot(
    robot: Element, *, floating: bool, start: Mapping[str, float], locked: Set[str], disabled: Set[frozenset[str]]
) -> RobotModel:
    """The model of a URDF whose joints have one degree of freedom each, with the URDF's own limits.

    `start` gives every joint that mimics none. The `locked` joints, and those that mimic them, are fixed there.
    Shapes on different joints are tested against each other unless their links are a `disabled` pair.
    """
    mimics = urdf.mimics(robot)
    model = _lock(pin.buildModelFromXML(tostring(robot, encoding="unicode")), mimics, start, locked)
    names, coupling, rest = _coupling(model, mimics)
    joints = [model.joints[model.getJointId(name)] for name in names]
    links = _links(robot, model)
    return RobotModel(
        model=model,
        floating=floating,
        joint_names=names,
        coupling=coupling,
        rest=rest,
        start=np.array([start[name] for name in names], float),
        lower=model.lowerPositionLimit[[joint.idx_q for joint in joints]],
        upper=model.upperPositionLimit[[joint.idx_q for joint in joints]],
        speed=model.velocityLimit[[joint.idx_v for joint in joints]],
        acceleration=np.full(len(names), np.inf),
        torque=model.effortLimit[[joint.idx_v for joint in joints]],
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


def _links(robot: Element, model: pin.Model) -> list[tuple[str, Link]]:
    """Each collision shape, after its link's name in the URDF. Robot `panda` calls `panda_link5` `link5`, `link5#2`."""
    found = []
    for link in robot.iterfind("link"):
        source = link.attrib["name"]
        name = source.removeprefix(f"{robot.attrib['name']}_")
        frame = model.frames[model.getFrameId(source, pin.FrameType.BODY)]
        for number, (shape, origin) in enumerate(urdf.collision_shapes(link), 1):
            placement = frame.placement * origin
            offset = np.concatenate([placement.translation, poses.quaternion(placement.rotation)])
            found.append((source, Link(name if number == 1 else f"{name}#{number}", shape, frame.parentJoint, offset)))
    return found
