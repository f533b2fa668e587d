"""Put an arm and the gripper together, with their own limits."""

from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations
from math import pi
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring

import numpy as np
import pinocchio as pin

from lgp_nlp.files import shipped
from lgp_nlp.geometry import poses
from lgp_nlp.model.description import Description
from lgp_nlp.model.robot_kinds import FINGER_JOINT, HAND, link_part
from lgp_nlp.model.task import IDENTITY, Mount, PerJoint, Placement
from lgp_nlp.robot import urdf
from lgp_nlp.robot.build import build_robot
from lgp_nlp.robot.model import RobotModel
from lgp_nlp.robot.touching import pairs_to_test, without_hand

FINGERS_OPEN = 0.04  # in metres: where fixed fingers stay and moving ones start

_PANDA_READY = {f"panda_joint{n}": q for n, q in enumerate((0, -pi / 4, 0, -3 * pi / 4, 0, pi / 2, pi / 4), 1)}


class _Hand(NamedTuple):
    """A built-in hand. At `on_mount`, its back lies in a mount's xy plane, and its fingers point along +z."""

    file: str
    panda_link: str
    on_mount: Placement


_HANDS = {
    "spheres": _Hand("floating_gripper.urdf", "panda_gripper_mount", (0.0, 0.0, 0.015, 0.0, 1.0, 0.0, 0.0)),
    "franka": _Hand("franka_hand.urdf", "panda_hand_mount", IDENTITY),
}


@dataclass(frozen=True)
class Recipe:
    """All that shapes a model. `model` is a built-in one's name or a user's files; `held` places locked joints."""

    model: str | Description
    mount: Mount | None
    finger_joint: str
    locked: frozenset[str]
    held: PerJoint
    hand: str = "spheres"
    own_fingers: tuple[str, ...] = ()


@lru_cache(maxsize=32)
def assemble(recipe: Recipe) -> RobotModel:
    """Equal recipes share one model."""
    start = {recipe.finger_joint: FINGERS_OPEN}
    if isinstance(recipe.model, Description):
        return _from_files(recipe, recipe.model, start)
    robot = _read(_HANDS[recipe.hand].file)
    disabled = {frozenset(pair) for pair in combinations(HAND, 2)}
    if recipe.model == "panda":
        robot = urdf.mounted(_read("panda.urdf"), robot, _HANDS[recipe.hand].panda_link, pin.SE3.Identity())
        disabled |= urdf.disabled_pairs(_read("panda.srdf"))
        start |= _PANDA_READY
    start |= dict(recipe.held)
    return build_robot(robot, floating=recipe.model != "panda", start=start, locked=recipe.locked, disabled=disabled)


def _from_files(recipe: Recipe, files: Description, start: dict[str, float]) -> RobotModel:
    robot, mount = fromstring(files.urdf), recipe.mount
    names = {link: link_part(link, mount is not None) for link, _ in files.links}
    urdf.rename_links(robot, names)
    robot.set("name", "")
    if mount:
        hand = _HANDS[recipe.hand]
        gripper, palm = _read(hand.file), poses.compose(np.array(mount.pose), np.array(hand.on_mount))
        urdf.rename_joints(gripper, FINGER_JOINT, recipe.finger_joint)
        robot = urdf.mounted(robot, gripper, names[mount.link], pin.SE3(poses.matrix(palm[3:]), palm[:3]))
    model = build_robot(
        robot,
        floating=False,
        start=start | {joint.name: joint.home for joint in files.joints} | dict(recipe.held),
        locked=recipe.locked,
        disabled={frozenset(names.get(link, "") for link in pair) for pair in files.disabled or ()},
        hulls=files.hulls,
    )
    shapes = [link.name for link in model.links if link.name.partition("#")[0] in HAND] if mount else []
    pairs = pairs_to_test(model, shapes, files.disabled is None)
    return replace(model, self_pairs=without_hand(model, pairs, recipe.own_fingers))


def _read(name: str) -> Element:
    return fromstring((shipped("robots") / name).read_bytes())
