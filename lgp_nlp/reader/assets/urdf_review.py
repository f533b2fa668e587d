"""What a valid URDF says that planning would pass over: it is put in plainer words, or gets a warning."""

import math
from collections.abc import Iterable, Iterator, Mapping
from difflib import get_close_matches
from typing import Any

from lgp_nlp.errors import InputError, InputWarning, shown
from lgp_nlp.reader.assets.xml_tree import Tag
from lgp_nlp.reader.bounds import SMALLEST
from lgp_nlp.reader.placements import rpy_from_quaternion

Finding = tuple[Tag, str]  # an element, and a few words on it

_GRAMMAR = {  # each element's attributes, and the elements that it may hold
    "robot": (None, "link joint"),
    "link": ("name type", "inertial collision"),
    "inertial": ("", "origin mass inertia"),
    "collision": ("name group", "origin geometry"),
    "geometry": ("name", "box sphere cylinder capsule mesh"),
    "joint": ("name type dont_collapse", "parent child origin axis limit mimic safety_controller dynamics"),
    "origin": ("xyz rpy quat_xyzw", ""),
    "mass": ("value", ""),
    "inertia": ("ixx ixy ixz iyy iyz izz", ""),
    "box": ("size lgp:rounding", ""),
    "sphere": ("radius", ""),
    "cylinder": ("radius length lgp:rounding", ""),
    "capsule": ("radius length", ""),
    "mesh": ("filename scale", ""),
    "parent": ("link", ""),
    "child": ("link", ""),
    "axis": ("xyz", ""),
    "limit": ("lower upper velocity effort acceleration deceleration jerk lgp:acceleration", ""),
    "mimic": ("joint multiplier offset", ""),
    "safety_controller": ("soft_lower_limit soft_upper_limit k_position k_velocity", ""),
    "dynamics": (None, ""),
}
_REPEATED = ("link", "joint", "collision")
_ASIDE = {  # read elsewhere, or about looks, sensors, drives and other programs
    *("visual", "material", "gazebo", "mujoco", "transmission", "ros2_control", "sensor", "calibration"),
    *("contact", "contact_coefficients", "surface", "verbose", "self_filter", "collision_checking"),
}
_MOST_LISTED = 12


def summary(cause: str, findings: Iterable[Finding]) -> Iterator[InputWarning]:
    """One warning for all findings of a kind, at the first one's line. Equal words are said once."""
    lines: dict[str, list[Tag]] = {}
    for tag, words in sorted(findings, key=lambda finding: finding[0].line):
        lines.setdefault(words, []).append(tag)
    listed = [
        f"{shown(words, 200)} (line {tags[0].line}{f' and {len(tags) - 1} more' * (len(tags) > 1)})"
        for words, tags in list(lines.items())[:_MOST_LISTED]
    ]
    if listed:
        rest = f", and {len(lines) - len(listed)} more" * (len(lines) > len(listed))
        yield next(iter(lines.values()))[0].warning(f"{cause}: {', '.join(listed)}{rest}")


def unheeded(robot: Tag, limits: Mapping[str, Any]) -> Iterator[InputWarning]:
    """Warnings of what has no effect on a plan. `limits` is the skeleton's section, as it is written."""
    yield from summary("these are not read", _unread(robot))
    links = robot.all("link")
    if any(link.first("collision") for link in links):
        bare = [(link, link.text("name")) for link in links if link.first("visual") and not link.first("collision")]
        yield from summary("these links have a <visual> but no <collision>, so they may pass through anything", bare)
    moving = [joint for joint in robot.all("joint") if joint.text("type") != "fixed"]

    def stating(element: str, *keys: str, among: Iterable[Tag] = moving) -> Iterator[Finding]:
        for joint in among:
            if (tag := joint.first(element)) and any(_is_figure(tag.attributes.get(key, "0")) for key in keys):
                yield tag, joint.text("name")

    endless = [joint for joint in moving if joint.text("type") == "continuous"]
    cause = "a continuous joint has no range, so 'lower' and 'upper' hold only if you make it revolute"
    yield from summary(cause, stating("limit", "lower", "upper", among=endless))
    yield from summary("limits on jerk are not kept", stating("limit", "jerk"))
    if "acceleration" not in limits:
        cause = "limits on acceleration hold only with 'limits: {acceleration: true}'"
        yield from summary(cause, stating("limit", "acceleration", "deceleration"))
    if limits.get("torque"):
        cause = "torques leave out the damping and friction in <dynamics>"
        yield from summary(cause, stating("dynamics", "damping", "friction"))
        cause = "a mimic joint's load counts towards its leader's effort, and its own 'effort' is not kept"
        yield from summary(cause, stating("limit", "effort", among=[j for j in moving if j.first("mimic")]))


def _is_figure(text: str) -> bool:
    """Zero and infinity stand for none."""
    try:
        return 0 < abs(float(text)) < 1e6
    except ValueError:
        return bool(text.strip())


def _unread(tag: Tag) -> Iterator[Finding]:
    attributes, elements = _GRAMMAR[tag.name]

    def hint(name: str, known: str) -> str:
        return "".join(f", perhaps for '{near}'" for near in get_close_matches(name.lower(), known.split(), 1))

    for key in tag.attributes:
        if attributes is not None and key not in attributes.split() and not key.startswith("xmlns"):
            yield tag, f"'{key}' of <{tag.name}>{hint(key, attributes)}"
    if not elements and "".join(tag.chunks).strip():
        yield tag, f"the text in <{tag.name}>"
    seen = set()
    for child in tag.children:
        kind = "shape" if tag.name == "geometry" else f"<{child.name}>"
        if child.name in elements.split() and (kind not in seen or child.name in _REPEATED):
            seen.add(kind)
            yield from _unread(child)
        elif child.name in elements.split():
            yield child, f"a second {kind} in <{tag.name}>"
        elif child.name not in _ASIDE:
            yield child, f"<{child.name}> in <{tag.name}>{hint(child.name, elements)}"


def fold_shapes(robot: Tag) -> Iterator[InputWarning]:
    """Rewrite each quaternion as `rpy` and each shape as what it stands for. Warns of those that are left out."""
    holders, empty, doubtful = robot.all("joint"), [], []
    for link in robot.all("link"):
        holders += link.all("inertial") + link.all("collision")
        capsules = [tag.attributes.get("name") for own in link.all("collision_checking") for tag in own.all("capsule")]
        for collision in link.all("collision"):
            shape = collision.child("geometry").children[0]
            if shape.name == "cylinder" and collision.attributes.get("name", "") in capsules:  # Pinocchio's notation
                shape.name = "capsule"
            if shape.name == "capsule" and not shape.numbers("length", 1)[0]:
                shape.name = "sphere"
            keys = {"box": ["size"], "sphere": ["radius"], "mesh": []}.get(shape.name, ["radius", "length"])
            if any(min(shape.numbers(key, 3 if key == "size" else 1)) < SMALLEST for key in keys):
                empty.append((shape, f"a <{shape.name}> of {link.text('name')}"))
    for origin in (tag for holder in holders for tag in holder.all("origin")[:1] if "quat_xyzw" in tag.attributes):
        try:
            x, y, z, w = origin.numbers("quat_xyzw", 4)
            if math.hypot(x, y, z, w) < 1e-9:
                raise origin.error("'quat_xyzw' is zero")
        except InputError as error:
            doubtful.append((origin, error.cause))
            continue
        if any(origin.numbers("rpy", 3, "0 0 0")):
            doubtful.append((origin, "'rpy' beside 'quat_xyzw'"))
        origin.attributes["rpy"] = " ".join(map(repr, rpy_from_quaternion(w, x, y, z)))
    yield from summary("these rotations are left out", doubtful)
    yield from summary("these shapes have no volume, and are left out", empty)
