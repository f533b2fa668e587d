"""Which of a user's robot's shapes are worth testing against each other."""

from collections.abc import Collection
from dataclasses import replace
from functools import cache

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.hulls import Hull, as_shape
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.queries import distances, query
from lgp_nlp.robot.model import Link, RobotModel

_SAMPLES, _FIRST_LOOK = 100, 12
_ALWAYS = 0.95  # the share of the sampled poses in which a pair must touch to be left out
_TOUCHING = 1e-3  # in metres


def pairs_to_test(robot: RobotModel, hand: Collection[str], skip_neighbours: bool) -> tuple[tuple[str, str], ...]:
    """The robot's `self_pairs` without those that touch in nearly every pose. `hand` names the gripper's parts.

    The hulls of one mesh are judged together: links that nest by design do so with one part or another.
    """
    links, frames = {link.name: link for link in robot.links}, _sampled_frames(robot)
    wholes = {
        name: _joined([link for link in robot.links if link.whole == name])
        for name in {link.whole for link in robot.links}
    }
    placed = {name: poses.compose(frames[:, link.joint], link.offset) for name, link in wholes.items()}
    solid = {link.joint for link in robot.links}
    palm = links["gripper"].joint if hand else None

    def by_design(a: Link, b: Link) -> bool:
        if a.name in hand or b.name in hand:
            return all(link.name in hand or link.joint == palm for link in (a, b))
        return skip_neighbours and _solid_parent(robot, max(a.joint, b.joint), solid) == min(a.joint, b.joint)

    @cache
    def always_touch(a: str, b: str) -> bool:
        ask, apart = query(wholes[a].shape, wholes[b].shape), 0
        for rows in (slice(_FIRST_LOOK), slice(_FIRST_LOOK, None)):
            first, second = placed[a][rows], placed[b][rows]
            apart += int(np.count_nonzero(distances([ask] * len(first), first, second) > _TOUCHING))
            if apart > (1 - _ALWAYS) * _SAMPLES:
                return False
        return True

    pairs = ((links[a], links[b]) for a, b in robot.self_pairs)
    return tuple((a.name, b.name) for a, b in pairs if not by_design(a, b) and not always_touch(a.whole, b.whole))


def without_hand(
    robot: RobotModel, pairs: tuple[tuple[str, str], ...], fingers: Collection[str]
) -> tuple[tuple[str, str], ...]:
    """Without the pairs within a URDF's own hand, whose links are made to clear each other and whose pads to meet."""
    joints = {link.name: link.joint for link in robot.links}
    if not fingers:
        return pairs
    one, other = (set(robot.model.supports[joints[finger]]) for finger in fingers)
    drives = robot.coupling[[joint - 1 for joint in one ^ other]].any(axis=0)
    hand = {max(one & other), *(np.flatnonzero(robot.coupling[:, drives].any(axis=1)) + 1).tolist()}
    return tuple((a, b) for a, b in pairs if not {joints[a], joints[b]} <= hand)


def _joined(parts: list[Link]) -> Link:
    """The first, with the hull of them all."""
    if len(parts) == 1:
        return parts[0]
    points = [poses.to_world(poses.relative(parts[0].offset, p.offset), np.array(p.shape.vertices)) for p in parts]
    return replace(parts[0], shape=as_shape(Hull(np.vstack(points)).exact.vertices))


def _solid_parent(robot: RobotModel, joint: int, solid: set[int]) -> int:
    """The nearest joint towards the base that carries a shape."""
    joint = robot.model.parents[joint]
    while joint and joint not in solid:
        joint = robot.model.parents[joint]
    return joint


def _sampled_frames(robot: RobotModel) -> Array:
    """The joints' poses at random positions within the limits, the same on every run."""
    lower = np.where(np.isfinite(robot.lower), robot.lower, -np.pi)
    upper = np.where(np.isfinite(robot.upper), robot.upper, np.pi)
    return robot.frames_at(np.random.default_rng(0).uniform(lower, upper, (_SAMPLES, len(lower))))
