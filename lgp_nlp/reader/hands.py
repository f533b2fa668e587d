"""Which hand a robot has: a built-in one, or two links of its URDF."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from lgp_nlp.errors import InputWarning, shown, unknown_name
from lgp_nlp.model.description import Description
from lgp_nlp.model.robot_kinds import own_hand
from lgp_nlp.model.task import Literal, Mount, OwnHand, Robot
from lgp_nlp.reader.placements import stated_pose
from lgp_nlp.reader.places import KeyPath, Places
from lgp_nlp.reader.schema import GRIPPER, OWN_HAND

Entry = Mapping[str, Any]

_OWN_EXAMPLE = "'hand: {fingers: [LINK, LINK]}'"


def with_hand(robot: Robot, entry: Entry, real: bool, places: Places) -> Robot:
    """The robot with what its `hand`, `gripper` and `fingers` say."""
    path, hand, files = ("robots", robot.name), entry["hand"], robot.description
    if isinstance(hand, dict):
        if files is None:
            raise places.error(
                (*path, "hand"), f"'fingers' names links of a URDF; '{robot.model}' takes 'hand: franka'"
            )
        if entry["gripper"]:
            raise places.error((*path, "gripper"), "'gripper' mounts a built-in hand, but 'hand' names the URDF's own")
        return replace(robot, own_hand=_stated_hand(OWN_HAND.with_defaults(hand), files, (*path, "hand"), places))
    if files and entry["gripper"] is None:
        if hand:
            cause = f"say where to mount it with 'gripper: LINK', or name the URDF's own: {_OWN_EXAMPLE}"
            raise places.error((*path, "hand"), f"'hand: {hand}' is a built-in hand; {cause}")
        if entry["fingers"] == "moving":
            raise places.error((*path, "fingers"), "these are the fingers of a 'gripper', and this robot has none")
        return robot
    moving = hand == "franka" or entry["fingers"] == "moving" or (real and entry["fingers"] is None)
    mount = _mount(entry["gripper"], files, (*path, "gripper"), places) if files else None
    return replace(robot, hand=hand or robot.hand, moving_fingers=moving, gripper=mount)


def review_hand(robot: Robot, entry: Entry, places: Places) -> Iterator[InputWarning]:
    if entry["fingers"] == "fixed" and (robot.moving_fingers or robot.own_hand):
        yield places.warning(
            ("robots", robot.name, "fingers"), "this hand's fingers always move; only spheres stay fixed"
        )


def _mount(stated: Entry | str, files: Description, path: KeyPath, places: Places) -> Mount:
    entry = GRIPPER.with_defaults({"link": stated} if isinstance(stated, str) else stated)
    if entry["link"] not in dict(files.links):
        raise places.error((*path, "link"), unknown_name("link", entry["link"], dict(files.links)))
    return Mount(entry["link"], stated_pose(entry, path, places))


def _stated_hand(entry: Entry, files: Description, path: KeyPath, places: Places) -> OwnHand:
    for link in (link for link in entry["fingers"] if link not in dict(files.links)):
        raise places.error((*path, "fingers"), unknown_name("link", link, dict(files.links)))
    try:
        hand = own_hand(files, tuple(entry["fingers"]))
    except ValueError as error:
        raise places.error((*path, "fingers"), str(error)) from None
    if entry["joint"] not in (None, hand.joint):
        raise places.error(
            (*path, "joint"), f"these fingers are opened by '{hand.joint}', not '{shown(entry['joint'])}'"
        )
    return replace(hand, force=entry["force"], line=places.line(path))


def with_shown_hands(robots: Mapping[str, Robot], literals: Sequence[Literal], real: bool) -> dict[str, Robot]:
    """A URDF with no stated hand has the one that the skeleton grasps with: two links that oppose, or both touch.

    Under the paper's physics, two spheres oppose as any spheres do.
    """
    pairs: list[tuple[tuple[str, ...], bool]] = []
    for grasp in (literal for literal in literals if literal.signature.grasps):
        touches = [each.args for each in literals if each.phase == grasp.phase and each.signature.touches]
        pairs.append((tuple(name for names in touches for name in names if name != grasp.args[1]), real))
    pairs += [(literal.args[:2], True) for literal in literals if literal.signature.pinches]
    found = dict(robots)
    for pair, pinches in pairs:
        for robot, files, links in _handless_owners(robots, pair):
            kinds = {kind for link, own in files.links if link in links for kind in own}
            if real or kinds != {"sphere"}:
                with suppress(ValueError):
                    hand = replace(own_hand(files, links), stated=False, pinches=pinches)
                    found[robot.name] = replace(robot, own_hand=hand)
    return found


def why_no_hand(robots: Mapping[str, Robot], pair: Sequence[str]) -> str:
    """To end a message with, if two links of a URDF without a hand cannot make one."""
    try:
        for _, files, links in _handless_owners(robots, pair):
            own_hand(files, links)
    except ValueError as error:
        return f": {error}"
    return ""


def _handless_owners(
    robots: Mapping[str, Robot], pair: Sequence[str]
) -> Iterator[tuple[Robot, Description, tuple[str, str]]]:
    """The robot without a hand that has these two parts as links of its URDF, if any, and their names there."""
    for name, robot in robots.items():
        prefix, files = f"{name}." * (len(robots) > 1), robot.description
        if files and not robot.gripper and not robot.own_hand and len(pair) == 2:
            links = {prefix + link: link for link, _ in files.links}
            if pair[0] in links and pair[1] in links:
                yield robot, files, (links[pair[0]], links[pair[1]])
