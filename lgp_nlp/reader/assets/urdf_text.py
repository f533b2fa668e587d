"""Validate a URDF, and write it again in a form that Pinocchio takes without complaint."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Self
from xml.etree.ElementTree import Element, SubElement, tostring

from lgp_nlp.errors import shown, unknown_name
from lgp_nlp.faults import Faults
from lgp_nlp.model.description import Description, Joint
from lgp_nlp.reader.assets.xml_tree import Tag
from lgp_nlp.reader.bounds import MAX_JOINTS, MAX_LINKS, MAX_ROBOT_SHAPES, MAX_URDF_NAME_LENGTH, SMALLEST

PART = "#part"  # on a <mesh> that stands for a further hull of its file; no XML can have this attribute
SOFT = {"lgp:lower": -math.inf, "lgp:upper": math.inf}  # on a <limit>: the soft range, where it is the narrower

_KINDS = ("revolute", "continuous", "prismatic", "fixed")
_SIZES = {"box": {"size": 3}, "sphere": {"radius": 1}, "cylinder": {"radius": 1, "length": 1}}
_SIZES["capsule"] = _SIZES["cylinder"]
_INERTIA = ("ixx", "ixy", "ixz", "iyy", "iyz", "izz")


@dataclass(frozen=True)
class MeshUse:
    """One of the hulls of a collision mesh at a scale, and the first element that asks for it."""

    filename: str
    scale: tuple[float, ...]
    part: str
    tag: Tag = field(compare=False)

    @classmethod
    def of(cls, tag: Tag) -> Self:
        return cls(tag.text("filename"), tuple(tag.numbers("scale", 3, "1 1 1")), tag.attributes.get(PART, ""), tag)


def describe(robot: Tag) -> tuple[Description, list[MeshUse]]:
    """The robot without its hulls, and the meshes that they come from. Raises InputError."""
    _require_plain_urdf(robot)
    links, joints = _by_name(robot, "link"), _by_name(robot, "joint")
    if not links:
        raise robot.error("the robot has no <link>")
    clean, meshes = Element("robot", {"name": "robot", "xmlns:lgp": "urn:lgp-nlp"}), list[MeshUse]()
    if sum(len(link.all("collision")) for link in links.values()) > MAX_ROBOT_SHAPES:
        raise robot.error(f"the robot has more collision shapes than the limit of {MAX_ROBOT_SHAPES}")
    shapes, read = [], []
    with Faults() as faults:
        for name, tag in links.items():
            with faults.noted():
                shapes.append((name, _link(tag, SubElement(clean, "link", name=name), meshes)))
        for name, tag in joints.items():
            with faults.noted():
                read.append(_joint(tag, SubElement(clean, "joint", name=name), links, joints))
    if sum(joint.kind != "fixed" for joint in read) > MAX_JOINTS:
        raise robot.error(f"the robot has more moving joints than the limit of {MAX_JOINTS}")
    has_masses = any(float(mass.attrib["value"]) for mass in clean.iterfind("link/inertial/mass"))
    text = tostring(clean, encoding="unicode")
    return Description(text, tuple(shapes), _outwards(read, links, joints), has_masses), meshes


def disabled_pairs(srdf: Tag) -> list[list[str]]:
    """The pairs of links that an SRDF exempts from collision tests."""
    _refuse_xacro(srdf, "srdf")
    if srdf.name != "robot" or srdf.first("link"):
        raise srdf.error("this is not an SRDF, which is a <robot> with <disable_collisions> entries")
    return [[tag.text("link1"), tag.text("link2")] for tag in srdf.all("disable_collisions")]


def _require_plain_urdf(robot: Tag) -> None:
    _refuse_xacro(robot, "urdf")
    if robot.name != "robot":
        raise robot.error(f"this is not a URDF: it begins with <{shown(robot.name, 40)}>, not <robot>")


def first_macro(robot: Tag) -> Tag | None:
    """The first element that only xacro understands."""
    used = [tag for part in robot.children if part.name in ("link", "joint") for tag in part.walk()]
    macros = [tag for tag in robot.walk() if tag.name.startswith("xacro:")]
    macros += [tag for tag in used if any("${" in value or "$(" in value for value in tag.attributes.values())]
    return next(iter(macros), None)


def _refuse_xacro(robot: Tag, suffix: str) -> None:
    if macro := first_macro(robot):
        raise macro.error(f"this is xacro, where a plain {suffix.upper()} is needed")


def _by_name(robot: Tag, kind: str) -> dict[str, Tag]:
    found: dict[str, Tag] = {}
    for tag in robot.all(kind):
        name = tag.text("name")
        if len(name) > MAX_URDF_NAME_LENGTH or not name.isprintable() or "#" in name or name == "universe":
            rule = f"up to {MAX_URDF_NAME_LENGTH} printable characters without '#', and is not 'universe'"
            raise tag.error(f"a {kind} cannot be called '{shown(name, 40)}': a name has {rule}")
        if name in found:
            raise tag.error(f"duplicate {kind} '{name}'; it is already on line {found[name].line}")
        if len(found) == MAX_LINKS:
            raise tag.error(f"the robot has more {kind}s than the limit of {MAX_LINKS}")
        found[name] = tag
    return found


def _written(numbers: Iterable[float]) -> str:
    """C++ streams refuse numbers too small to be normal."""
    return " ".join(repr(number if abs(number) > 1e-100 else 0.0) for number in numbers)


def _copy_origin(tag: Tag, clean: Element) -> None:
    if origin := tag.first("origin"):
        SubElement(clean, "origin", {key: _written(origin.numbers(key, 3, "0 0 0")) for key in ("xyz", "rpy")})


def _link(link: Tag, clean: Element, meshes: list[MeshUse]) -> tuple[str, ...]:
    if inertial := link.first("inertial"):
        _inertial(inertial, SubElement(clean, "inertial"))
    kinds = []
    for collision in link.all("collision"):
        geometry = collision.child("geometry")
        if not geometry.children:
            raise geometry.error("this <geometry> is empty")
        if shape := _shape(geometry.children[0], meshes):
            copy = SubElement(clean, "collision")
            _copy_origin(collision, copy)
            SubElement(SubElement(copy, "geometry"), *shape)
            kinds.append(shape[0])
    return tuple(kinds)


def _inertial(inertial: Tag, clean: Element) -> None:
    mass, inertia = inertial.child("mass").numbers("value", 1), inertial.first("inertia")
    if mass[0] < 0:
        raise inertial.child("mass").error("a mass cannot be negative")
    _copy_origin(inertial, clean)
    SubElement(clean, "mass", value=_written(mass))
    SubElement(clean, "inertia", {key: _written(inertia.numbers(key, 1, "0") if inertia else [0]) for key in _INERTIA})


def _shape(tag: Tag, meshes: list[MeshUse]) -> tuple[str, dict[str, str]] | None:
    """A shape's tag and attributes; None for one of no size, which some files give their mere frames."""
    if tag.name == "mesh":
        use = MeshUse.of(tag)
        if min(map(abs, use.scale)) < SMALLEST:
            raise tag.error("a mesh's 'scale' cannot be zero")
        if use not in meshes:
            meshes.append(use)
        whole = str(meshes.index(replace(use, part=""))) if use.part else tag.attributes.get("lgp:part_of")
        return "mesh", {"filename": str(meshes.index(use))} | ({"lgp:part_of": whole} if whole else {})
    if tag.name not in _SIZES:
        raise tag.error(unknown_name("collision shape", tag.name, [*_SIZES, "mesh"]))
    sizes = {key: tag.numbers(key, count) for key, count in _SIZES[tag.name].items()}
    least = min(min(numbers) for numbers in sizes.values())
    if least < 0:
        raise tag.error(f"the size of a <{tag.name}> cannot be negative")
    if least < SMALLEST:
        return None
    kind, rounding = tag.name, tag.numbers("lgp:rounding", 1, "0")
    if kind == "capsule":
        kind, rounding, sizes["length"] = "cylinder", sizes["radius"], [sizes["length"][0] + 2 * sizes["radius"][0]]
    fits = 0 <= 2 * rounding[0] <= min(sizes.get("size") or sizes.get("length") or [0])
    if not fits or (kind == "cylinder" and rounding not in ([0], sizes["radius"])):
        raise tag.error("'lgp:rounding' is up to half a box's smallest side, or the radius of a long enough cylinder")
    return kind, {key: _written(numbers) for key, numbers in (sizes | {"lgp:rounding": rounding}).items()}


def _joint(tag: Tag, clean: Element, links: dict[str, Tag], joints: dict[str, Tag]) -> Joint:
    name, kind = tag.text("name"), tag.text("type")
    if kind not in _KINDS:
        cause = f"joint '{name}' is of type '{shown(kind, 40)}', but only {', '.join(_KINDS)} joints are supported"
        raise tag.error(cause + "; make it fixed, or a chain of those" * (kind in ("floating", "planar")))
    clean.set("type", kind)
    parent, child = (tag.child(end).text("link") for end in ("parent", "child"))
    for end, link in (("parent", parent), ("child", child)):
        if link not in links:
            raise tag.child(end).error(unknown_name("link", link, links))
        SubElement(clean, end, link=link)
    _copy_origin(tag, clean)
    if kind == "fixed":
        return Joint(name, kind, parent, child)
    SubElement(clean, "axis", xyz=_written(_axis(tag)))
    lower, upper, speed, acceleration, torque = _limits(tag, clean)
    if (dynamics := tag.first("dynamics")) and _is_positive(dynamics.attributes.get("friction", "")):
        SubElement(clean, "dynamics", friction=_written(dynamics.numbers("friction", 1)))
    limit, soft = tag.first("limit"), dict(SOFT)
    for key in SOFT:
        if limit and key in limit.attributes:
            (soft[key],) = limit.numbers(key, 1)
            clean.findall("limit")[0].set(key, _written([soft[key]]))
    leader, factor, offset = leader_of(tag, joints)
    if leader:
        SubElement(clean, "mimic", joint=leader, multiplier=_written([factor]), offset=_written([offset]))
    least, most = soft.values()
    return Joint(name, kind, parent, child, lower, upper, speed, acceleration, torque, leader, (least, most))


def _axis(joint: Tag) -> list[float]:
    tag = joint.first("axis")
    axis = tag.numbers("xyz", 3, "1 0 0") if tag else [1.0, 0.0, 0.0]
    if (length := math.hypot(*axis)) < 1e-9:
        raise (tag or joint).error(f"the axis of joint '{joint.text('name')}' is zero")
    return axis if abs(length - 1) < 1e-12 else [value / length for value in axis]


def _limits(joint: Tag, clean: Element) -> tuple[float, ...]:
    """The range, speed, acceleration and effort. Exporters write 0 or -1 for a figure that they do not know."""
    endless = joint.text("type") == "continuous"
    tag = joint.first("limit") if endless else joint.child("limit")
    keys = ("lower", "upper", "velocity", "acceleration", "lgp:acceleration", "effort")
    stated = {key: _limit(tag, key) if tag else 0.0 for key in keys}
    stated["lgp:acceleration"] = stated.pop("acceleration") or stated["lgp:acceleration"]
    stated |= {key: max(stated[key], 0.0) for key in ("velocity", "lgp:acceleration", "effort")}
    lower, upper, *rates = stated.values()
    if lower > upper and not endless:
        raise (tag or joint).error(f"joint '{joint.text('name')}' has its lower limit above its upper one")
    SubElement(clean, "limit", {key: _written([value]) for key, value in stated.items()})
    return *((-math.inf, math.inf) if endless else (lower, upper)), *(rate or math.inf for rate in rates)


def _is_positive(text: str) -> bool:
    return bool(re.fullmatch(r"\s*\d{0,5}\.?\d+\s*", text)) and float(text) > 0


def _limit(tag: Tag, key: str) -> float:
    """A huge figure, which stands for none, is cut to one that can be computed with."""
    try:
        stated = float(tag.attributes.get(key, "0"))
    except ValueError:
        stated = 0.0
    return math.copysign(1e6, stated) if abs(stated) > 1e6 else tag.numbers(key, 1, "0")[0]


def leader_of(joint: Tag, joints: dict[str, Tag]) -> tuple[str | None, float, float]:
    """The joint at the head of a chain of mimics, and the factor and the offset with which this one follows it."""
    chain, factor, offset = [joint.text("name")], 1.0, 0.0
    while rule := joints[chain[-1]].first("mimic"):
        name = rule.text("joint")
        if name not in joints:
            raise rule.error(unknown_name("joint", name, joints))
        if name in chain:
            raise rule.error(f"a cycle of mimic joints: {shown(' -> '.join([*chain, name]))}")
        if joints[name].text("type") == "fixed":
            raise rule.error(f"joint '{chain[-1]}' mimics the fixed joint '{name}'; make it fixed too")
        offset += factor * rule.numbers("offset", 1, "0")[0]
        factor *= rule.numbers("multiplier", 1, "1")[0]
        if max(abs(factor), abs(offset)) > 1e6:
            raise rule.error("this mimic's multiplier or offset is too large")
        chain.append(name)
    return chain[-1] if len(chain) > 1 else None, factor, offset


def _outwards(joints: list[Joint], links: dict[str, Tag], tags: dict[str, Tag]) -> tuple[Joint, ...]:
    """The joints in Pinocchio's order. Raises InputError unless they join the links into one tree."""
    into: dict[str, Joint] = {}
    for joint in joints:
        if (other := into.setdefault(joint.child, joint)) is not joint:
            cause = f"link '{joint.child}' is the child of both '{other.name}' and '{joint.name}'"
            raise tags[joint.name].error(f"{cause}; closed chains are not supported")
    roots = [name for name in links if name not in into]
    if len(roots) > 1:
        raise links[roots[1]].error(f"no joint connects the links '{roots[0]}' and '{roots[1]}'")
    backwards = sorted(joints, key=lambda joint: joint.name, reverse=True)
    ordered, waiting = [], [joint for joint in backwards if joint.parent in roots]
    while waiting:
        ordered.append(waiting.pop())
        waiting += [joint for joint in backwards if joint.parent == ordered[-1].child]
    if len(ordered) < len(joints):
        name = next(joint.name for joint in joints if joint not in ordered)
        raise tags[name].error(f"joint '{name}' is on or behind a cycle of links")
    return tuple(ordered)
