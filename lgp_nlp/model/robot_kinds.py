"""What the reader must know about a robot without loading it: its parts and its joints."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from lgp_nlp.model.description import Description, Joint
from lgp_nlp.model.task import OwnHand, Robot

FINGERS = ("finger1", "finger2")
HAND = ("gripper", *FINGERS)
FINGER_JOINT = "finger_joint"
HANDS = ("spheres", "franka")

ORIGIN = "#origin"
"""After a link's name, the part that marks the link's own frame, as its shapes have frames of their own."""


@dataclass(frozen=True)
class RobotKind:
    """`parts` may be named in literals. Those in `fixed` never move, and `frames` have no shape.

    `joints` are the arm's that mimic none, locked or not.
    """

    parts: tuple[str, ...]
    fixed: frozenset[str] = frozenset()
    joints: tuple[Joint, ...] = ()
    fingers: frozenset[str] = frozenset(FINGERS)  # what can pinch: a hand's fingers, and spheres
    frames: frozenset[str] = frozenset()


_PANDA_JOINTS = tuple(Joint(f"panda_joint{number}", "revolute") for number in range(1, 8))
KINDS = {
    "panda": RobotKind((*HAND, *(f"link{number}" for number in range(8))), frozenset(["link0"]), _PANDA_JOINTS),
    "floating_gripper": RobotKind(HAND),
}


@dataclass(frozen=True)
class RobotPart:
    robot: str
    moves: bool
    is_finger: bool
    is_solid: bool = True


def description_of(robot: Robot) -> Description | None:
    """None for a built-in model."""
    return None if robot.model in KINDS else robot.description


def link_part(link: str, has_gripper: bool) -> str:
    """What literals call a URDF's link: its own name, unless the mounted gripper has a part of that name."""
    return f"urdf_{link}" if has_gripper and link in HAND else link


def finger_joint_of(robot: Robot) -> str:
    """The name of the gripper's joint, which gives way to a URDF's own."""
    description, name = description_of(robot), FINGER_JOINT
    while description and any(joint.name in (name, f"{name}_mirror") for joint in description.joints):
        name += "_2"
    return name


def fingers_of(robot: Robot) -> tuple[str, ...]:
    """The two fingers of its hand, or none."""
    if robot.own_hand:
        return robot.own_hand.fingers
    return FINGERS if robot.gripper or description_of(robot) is None else ()


def fixed_to(description: Description | None, link: str) -> tuple[str, ...]:
    """A link, and those that hang on it by fixed joints alone, as a pad does on its finger."""
    found = [link]
    for joint in description.joints if description else ():
        if joint.kind == "fixed" and joint.parent in found:
            found.append(joint.child)
    return tuple(found)


def own_hand(description: Description, fingers: tuple[str, str]) -> OwnHand:
    """The gripper that two links of a URDF make. Raises ValueError, with the cause, if they make none."""
    above = {joint.child: joint for joint in description.joints}

    def chain(link: str) -> list[Joint]:
        return [above[link], *chain(above[link].parent)] if link in above else []

    if fingers[0] == fingers[1]:
        raise ValueError(f"'{fingers[0]}' is named twice; name one link on each side of the gripper")
    one, other = map(chain, fingers)
    between = [joint for joint in (*one, *other) if (joint in one) != (joint in other)]
    drives = sorted({joint.leader or joint.name for joint in between if joint.kind != "fixed"})
    if len(drives) != 1:
        moved = f"{' and '.join(drives)} move them apart; let all but one mimic it" if drives else "no joint parts them"
        raise ValueError(f"one joint must open '{fingers[0]}' and '{fingers[1]}', but {moved}")
    shapes = dict(description.links)
    for finger in (finger for finger in fingers if not shapes[finger]):
        solid = [f"; name '{link}', which is fixed to it" for link in fixed_to(description, finger) if shapes[link]]
        raise ValueError(f"the link '{finger}' has no collision shape to grasp with{''.join(solid[-1:])}")
    shared = [joint.child for joint in one if joint in other]
    return OwnHand(fingers, drives[0], shared[0] if shared else between[-1].parent)


def kind_of(robot: Robot) -> RobotKind:
    if (description := description_of(robot)) is None:
        kind, frame = KINDS[robot.model], ["gripper" + ORIGIN] * (robot.hand != "spheres")
        return replace(kind, parts=(*kind.parts, *frame), frames=frozenset(frame))
    moving: set[str] = set()
    for joint in description.joints:
        if joint.parent in moving or (joint.kind != "fixed" and (joint.leader or joint.name) not in robot.locked):
            moving.add(joint.child)
    shapes: dict[str, str | None] = {}
    fixed: set[str] = set()
    if robot.gripper:
        shapes |= {"gripper": "box", "finger1": "sphere", "finger2": "sphere"}
        shapes |= {"gripper" + ORIGIN: None} if robot.hand != "spheres" else {}
        if robot.gripper.link not in moving:
            fixed.update(["gripper"] if robot.moving_fingers else HAND)
    for link, kinds in description.links:
        name = link_part(link, robot.gripper is not None)
        own: dict[str, str | None] = {f"{name}#{n}" if n > 1 else name: kind for n, kind in enumerate(kinds, 1)}
        own[name + ORIGIN if kinds else name] = None
        shapes |= own
        fixed.update(() if link in moving else own)
    return RobotKind(
        parts=tuple(shapes),
        fixed=frozenset(fixed),
        joints=tuple(joint for joint in description.joints if joint.kind != "fixed" and not joint.leader),
        fingers=frozenset(name for name, kind in shapes.items() if kind == "sphere" or name in fingers_of(robot)),
        frames=frozenset(name for name, kind in shapes.items() if kind is None),
    )


def robot_parts(robots: Mapping[str, Robot]) -> dict[str, RobotPart]:
    """Every robot part, under the name that literals use for it."""
    return {
        f"{name}.{part}" if len(robots) > 1 else part: RobotPart(
            name, part not in kind.fixed, part in kind.fingers, part not in kind.frames
        )
        for name, robot in robots.items()
        for kind in [kind_of(robot)]
        for part in kind.parts
    }


def arm_joints(robot: Robot) -> list[str]:
    """The planned joints, but for that of a hand."""
    hand = robot.own_hand.joint if robot.own_hand else None
    return [joint.name for joint in kind_of(robot).joints if joint.name not in (*robot.locked, hand)]


def aliases(robots: Mapping[str, Robot]) -> dict[str, str]:
    """`gripper`, `finger1` and `finger2` also stand for the links of a URDF's own hand, unless it has such links."""
    found: dict[str, str] = {}
    for name, robot in robots.items():
        if (hand := robot.own_hand) and hand.stated:
            prefix, taken = f"{name}." * (len(robots) > 1), kind_of(robot).parts
            links = zip(HAND, (hand.palm, *hand.fingers), strict=True)
            found |= {prefix + alias: prefix + link for alias, link in links if alias not in taken}
    return found
