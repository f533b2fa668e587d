"""What a URDF or an SRDF says beyond Pinocchio's model of it, and the joining of two URDFs."""

from collections.abc import Iterator
from copy import deepcopy
from xml.etree.ElementTree import Element, SubElement

import numpy as np
import pinocchio as pin

from lgp_nlp.task.model import Shape

_ROUNDING = "{urn:lgp-nlp}rounding"


def mounted(arm: Element, tool: Element, link: str) -> Element:
    """The arm, with the root link of `tool` fixed in the frame of the arm's `link`."""
    children = {child.get("link") for child in tool.iterfind("joint/child")}
    (root,) = (name for name in link_names(tool) if name not in children)
    robot = deepcopy(arm)
    robot.extend(deepcopy(tool))
    joint = SubElement(robot, "joint", name=f"{link}_to_{root}", type="fixed")
    SubElement(joint, "parent", link=link)
    SubElement(joint, "child", link=root)
    return robot


def link_names(robot: Element) -> list[str]:
    return [link.attrib["name"] for link in robot.iterfind("link")]


def mimics(robot: Element) -> dict[str, tuple[str, float, float]]:
    """For each joint that follows another: the leader, the factor and the offset."""
    return {
        joint.attrib["name"]: (rule.attrib["joint"], float(rule.get("multiplier", 1)), float(rule.get("offset", 0)))
        for joint in robot.iterfind("joint")
        for rule in joint.iterfind("mimic")
    }


def collision_shapes(link: Element) -> Iterator[tuple[Shape, pin.SE3]]:
    """Each collision shape of a link, and its pose in the link's frame."""
    for collision in link.iterfind("collision"):
        (primitive,) = collision.iterfind("geometry/*")
        origin = collision.find("origin")
        stated = {} if origin is None else origin.attrib
        xyz, rpy = (np.array(stated.get(key, "0 0 0").split(), float) for key in ("xyz", "rpy"))
        yield _shape(primitive), pin.SE3(pin.rpy.rpyToMatrix(rpy), xyz)


def _shape(primitive: Element) -> Shape:
    """Sizes are outer sizes. `lgp:rounding` rounds a box's edges, or a cylinder's into a capsule."""
    rounding = float(primitive.get(_ROUNDING, 0))
    if primitive.tag == "sphere":
        return Shape("sphere", (0.0, 0.0, 0.0), float(primitive.attrib["radius"]))
    if primitive.tag == "box":
        x, y, z = (float(size) / 2 - rounding for size in primitive.attrib["size"].split())
        return Shape("box", (x, y, z), rounding)
    if primitive.tag == "cylinder" and rounding == float(primitive.attrib["radius"]):
        return Shape("capsule", (0.0, 0.0, float(primitive.attrib["length"]) / 2 - rounding), rounding)
    raise ValueError(f"a collision shape is a sphere, a box or a fully rounded cylinder, not this {primitive.tag}")


def disabled_pairs(srdf: Element) -> set[frozenset[str]]:
    """The pairs of links that an SRDF exempts from collision tests."""
    return {frozenset((pair.attrib["link1"], pair.attrib["link2"])) for pair in srdf.iterfind("disable_collisions")}
