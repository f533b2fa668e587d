"""A literal by which a parallel gripper pinches a part: its jaw, its pads, and where on the part it may close."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from lgp_nlp.geometry import pinches, poses
from lgp_nlp.geometry.pinches import Site
from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import Literal
from lgp_nlp.robot.model import Jaw, RobotModel

if TYPE_CHECKING:
    from lgp_nlp.scene.scene import Part, Scene

GRIP_MARGIN = 1.5  # a grasp must hold with a fifth less friction and a fifth more mass than are stated
_LEAST_PLAY = 1e-3  # m by which a hand must open wider than what it takes


@dataclass(frozen=True, eq=False)
class Pinch:
    """`parts` are the named part and, if that is a mesh, its other hulls, which share its frame."""

    literal: Literal
    robot: str
    jaw: Jaw
    pads: tuple[str, ...]
    parts: tuple[Part, ...]
    friction: float

    @cached_property
    def sites(self) -> list[Site]:
        """Those that fit in the hand, or else the narrowest. A shape with none gets its middle."""
        every = [site for part in self.parts for site in pinches.sites(part.shape)]
        middle = Site(np.array([0, 0, 0, 1.0, 0, 0, 0]), np.zeros(3), np.zeros(2), np.inf)
        return [site for site in every if self.fits(site)] or [min(every or [middle], key=lambda site: site.width)]

    def fits(self, site: Site) -> bool:
        return bool(self.jaw.widths[0] - _LEAST_PLAY <= site.width <= self.jaw.widths[-1] - _LEAST_PLAY)

    @cached_property
    def bite(self) -> Array:
        return np.max([pinches.bite(part.shape, self.jaw.half) for part in self.parts], axis=0)

    def faces(self, one: Array, other: Array) -> tuple[Array, Array]:
        """The poses of the pads' faces, from those of the pads."""
        return poses.compose(one, self.jaw.faces[0]), poses.compose(other, self.jaw.faces[1])

    def frame(self, one: Array, other: Array) -> Array:
        """The pose half way between the faces."""
        first, second = self.faces(one, other)
        return np.concatenate([(first + second)[..., :3] / 2, first[..., 3:]], axis=-1)


def find_pinches(scene: Scene) -> dict[Literal, Pinch]:
    """Under the paper's physics, two spheres oppose as the paper has it, and are not among these."""
    task, found = scene.task, {}
    for literal in (literal for literal in task.literals if literal.signature.pinches):
        *fingers, held = (scene.parts[name] for name in literal.args)
        robot = fingers[0].owner
        jaw = scene.robots[robot].jaw if robot in scene.robots and held.joint is None else None
        if not jaw or {scene.part_name(robot, name) for name in jaw.fingers} != set(literal.args[:2]):
            continue
        if task.real or any(finger.shape.kind != "sphere" for finger in fingers):
            hulls = [p for p in scene.parts_of(held.owner) if p.name.rpartition("#")[0] == held.name]
            hulls = [hull for hull in hulls if np.array_equal(hull.offset, held.offset)]
            pads = tuple(scene.part_name(robot, pad) for pad in jaw.pads)
            friction = min(task.friction(finger.name, held.name) for finger in fingers)
            found[literal] = Pinch(literal, robot, jaw, pads, (held, *hulls), friction)
    return found


def closed_at_start(scene: Scene, pinch: Pinch) -> RobotModel:
    """The robot with its fingers on what they pinch from time zero."""
    robot, part = scene.robots[pinch.robot], pinch.parts[0]
    if pinch.jaw.joint is None:
        return robot
    between = poses.relative(scene.at_start[part.name], pinch.frame(*(scene.at_start[pad] for pad in pinch.pads)))
    start = robot.start.copy()
    start[pinch.jaw.joint] = pinch.jaw.position(pinches.widths(part.shape, poses.matrix(between[3:])[:, 2]))
    return replace(robot, start=start)
