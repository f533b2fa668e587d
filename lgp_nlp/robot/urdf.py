"""What a URDF or an SRDF says beyond Pinocchio's model of it, and the joining of two URDFs."""

from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
import pinocchio as pin

from lgp_nlp.geometry.hulls import hull_shape
from lgp_nlp.model.description import Vertices
from lgp_nlp.model.task import Shape

_ROUNDING = "{urn:lgp-nlp}rounding"
_SOFT = ("{urn:lgp-nlp}lower", "{urn:lgp-nlp}upper")
_PART_OF = "{urn:lgp-nlp}part_of"
_ACCELERATION = "{urn:lgp-nlp}acceleration"


def mounted(arm: Element, tool: Element, link: str, pose: pin.SE3) -> Element:
    """The arm, with the root link of `tool` fixed at `pose` in the frame of the arm's `link`."""
    children = {child.get("link") for child in tool.iterfind("joint/child")}
    (root,) = (name for name in link_names(tool) if name not in children)
    robot = deepcopy(arm)
    robot.extend(deepcopy(tool))
    joint = SubElement(robot, "joint", name=f"{root}#mount", type="fixed")
    SubElement(joint, "parent", link=link)
    SubElement(joint, "child", link=root)
    xyz, rpy = (" ".join(map(repr, part.tolist())) for part in (pose.translation, pin.rpy.matrixToRpy(pose.rotation)))
    SubElement(joint, "origin", xyz=xyz, rpy=rpy)
    return robot


def rename_links(robot: Element, names: Mapping[str, str]) -> None:
    for path, key in (("link", "name"), ("joint/parent", "link"), ("joint/child", "link")):
        for element in robot.iterfind(path):
            element.set(key, names.get(element.attrib[key], element.attrib[key]))


def rename_joints(robot: Element, old: str, new: str) -> None:
    """Replace the start of every joint's name."""
    for path, key in (("joint", "name"), ("joint/mimic", "joint")):
        for element in robot.iterfind(path):
            element.set(key, new + element.attrib[key].removeprefix(old))


def for_pinocchio(robot: Element) -> str:
    """The text of the kinematics and masses alone.

    A continuous joint becomes a revolute one, which takes one entry of the configuration, not two. A link with the
    name of a joint gets the suffix `#link`, as Pinocchio would confuse the two.
    """
    plain = deepcopy(robot)
    plain.set("name", "robot")
    rename_links(plain, {name: f"{name}#link" for name in joint_names(robot)})
    for joint in plain.iterfind("joint[@type='continuous']"):
        joint.set("type", "revolute")
        if joint.find("limit") is None:
            SubElement(joint, "limit", velocity="0", effort="0")
    for link in plain.iterfind("link"):
        link[:] = link.findall("inertial")
    return tostring(plain, encoding="unicode")


def limits(robot: Element, name: str) -> tuple[float, ...]:
    """A joint's range, the soft one if any, and its speed, acceleration and effort; infinite where it has none."""
    joint = next(joint for joint in robot.iterfind("joint") if joint.get("name") == name)
    limit = joint.find("limit")
    stated = {} if limit is None else limit.attrib
    lower, upper, *rates = (
        float(stated.get(key, 0)) for key in ("lower", "upper", "velocity", _ACCELERATION, "effort")
    )
    ends = (-np.inf, np.inf) if joint.get("type") == "continuous" else (lower, upper)
    lower, upper = (float(stated.get(key, end)) for key, end in zip(_SOFT, ends, strict=True))
    return lower, upper, *(rate or np.inf for rate in rates)


def joint_names(robot: Element) -> list[str]:
    return [joint.attrib["name"] for joint in robot.iterfind("joint")]


def link_names(robot: Element) -> list[str]:
    return [link.attrib["name"] for link in robot.iterfind("link")]


def mimics(robot: Element) -> dict[str, tuple[str, float, float]]:
    """For each joint that follows another: the leader, the factor and the offset."""
    return {
        joint.attrib["name"]: (rule.attrib["joint"], float(rule.get("multiplier", 1)), float(rule.get("offset", 0)))
        for joint in robot.iterfind("joint")
        for rule in joint.iterfind("mimic")
    }


def collision_shapes(link: Element, hulls: Sequence[Vertices]) -> Iterator[tuple[Shape, pin.SE3]]:
    """Each collision shape of a link, and its pose in the link's frame. A mesh's name is its index in `hulls`."""
    for collision in link.iterfind("collision"):
        (primitive,) = collision.iterfind("geometry/*")
        origin = collision.find("origin")
        stated = {} if origin is None else origin.attrib
        xyz, rpy = (np.array(stated.get(key, "0 0 0").split(), float) for key in ("xyz", "rpy"))
        pose = pin.SE3(pin.rpy.rpyToMatrix(rpy), xyz)
        if primitive.tag == "mesh":
            vertices = np.array(hulls[int(primitive.attrib["filename"])])
            centre = (vertices.min(0) + vertices.max(0)) / 2
            yield hull_shape(vertices - centre), pose * pin.SE3(np.eye(3), centre)
        else:
            yield _shape(primitive), pose


def wholes(link: Element) -> list[int]:
    """For each collision shape of a link, the index of the first hull of its mesh, or else its own."""
    first: dict[object, int] = {}
    found = []
    for index, collision in enumerate(link.iterfind("collision")):
        mesh, place = collision.find("geometry/mesh"), [tuple(tag.items()) for tag in collision.iterfind("origin")]
        key = index if mesh is None else (mesh.get(_PART_OF, mesh.get("filename")), *place)
        found.append(first.setdefault(key, index))
    return found


def _shape(primitive: Element) -> Shape:
    """Sizes are outer sizes. `lgp:rounding` rounds a box's edges, or a cylinder's into a capsule."""
    rounding = float(primitive.get(_ROUNDING, 0))
    if primitive.tag == "sphere":
        return Shape("sphere", (0.0, 0.0, 0.0), float(primitive.attrib["radius"]))
    if primitive.tag == "box":
        x, y, z = (float(size) / 2 - rounding for size in primitive.attrib["size"].split())
        return Shape("box", (x, y, z), rounding)
    radius, half = float(primitive.attrib["radius"]), float(primitive.attrib["length"]) / 2
    if rounding:
        return Shape("capsule", (0.0, 0.0, half - radius), radius)
    return Shape("cylinder", (radius, radius, half), 0.0)


def disabled_pairs(srdf: Element) -> set[frozenset[str]]:
    """The pairs of links that an SRDF exempts from collision tests."""
    return {frozenset((pair.attrib["link1"], pair.attrib["link2"])) for pair in srdf.iterfind("disable_collisions")}
