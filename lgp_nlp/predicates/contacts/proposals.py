"""Where to touch: what a contact, or a condition that two parts touch, proposes for the start."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import UP, Array
from lgp_nlp.geometry.shapes import bounding_radius, extent
from lgp_nlp.model.task import Literal
from lgp_nlp.predicates.contacts.contact import Contact, edge_tool, sticks
from lgp_nlp.predicates.definition import DEFINITIONS, Definition, HandMove, Hands, Proposals, proposals_of
from lgp_nlp.sampling import Particles, Spot, States, draws
from lgp_nlp.scene.contacts import edge_margin

_SLIPS = (0.0, 0.15, 0.4)  # rad: how far a hand may turn against what it follows, to spare the wrist
_TILTS = (0.15, 1.3)  # rad: between flat fingers and the side that they push, from nearly along it to nearly square
_UPRIGHT, _PER_UPRIGHT = 0.3, 5.0  # the share of fingers' lines that are drawn upright, and their score
_LINE = 0.04  # m: half the line with which a start pushes, if there is room
_MEETING, _MEETING_ASIDE = (0.2, 0.8), 0.08  # the share of the way to the other hand, and metres off that line
_MEETING_TURNS = (0.1, 0.5, 1.0)  # rad: the taker needs a free side, which the giver may have to turn towards it


def spot_to_touch(particles: Particles, literal: Literal, tool: str, target: str) -> Spot:
    """Where a tool should touch a part, in its frame: where the part's mode says, or else on the tool's side."""
    task, rng, part, pose = particles.task, particles.rng, particles.scene.parts[target], particles.pose(target)
    mode = task.mode(part.owner, task.ends[literal.phase]) if literal.signature.kind == "contact" else None
    if mode and (spot := proposals_of(particles, mode).spot_to_touch(literal, target)):
        return spot
    towards = poses.unit(particles.pose(tool)[:, :3] - pose[:, :3]) + rng.normal(size=(len(particles), 3))
    return draws.random_spot(rng, part.shape, draws.to_axes(pose, poses.unit(towards)))


def line_half(particles: Particles, contact: Literal, side: Array) -> Array:
    """Half the length of a contact's line on sides of these half widths; zero if it is at a point [m]."""
    shapes = [particles.scene.parts[name].shape for name in contact.args if name in particles.task.objects]
    if not particles.task.line_of(contact):
        return 0 * side
    return np.clip(side - max(map(edge_margin, shapes)), 1e-3, min(_LINE, *map(bounding_radius, shapes)))


def offer(particles: Particles, name: str, taker: str) -> Array:
    """Carry something to about half way between here and another hand."""
    rng, here, count = particles.rng, particles.pose(name)[:, :3], len(particles)
    there = here + (particles.pose(taker)[:, :3] - here) * rng.uniform(*_MEETING, (count, 1))
    there += rng.normal(size=(count, 3)) * _MEETING_ASIDE
    return draws.displacement(draws.random_turn(rng, count, *_MEETING_TURNS), here, there)


class Touching(Proposals):
    """A hand brings its tool, the one of the two parts that it moves, to the other part, and stays with it."""

    rank = 5

    def hand_moves(self, hands: Hands) -> Iterator[HandMove]:
        tool, target = sorted(self.literal.args, key=lambda name: name not in hands)
        if target in hands:
            yield HandMove(hands[target], partial(offer, self.particles, target, tool))
        if tool in hands:
            yield HandMove(hands[tool], partial(self._touch, tool, target))

    def following(self, hands: Hands, phase: int, passive: set[str]) -> Iterator[HandMove]:
        """What a lasting contact asks at the end of a phase. The `passive` objects follow the hand instead."""
        tool, target = sorted(self.literal.args, key=lambda name: name not in hands)
        lasts = self.literal.signature.timing == "forced" or self.task.last_phase(self.literal) > phase
        if tool in hands and lasts and self.task.body_of(target) not in passive:
            yield HandMove(hands[tool], partial(self._follow, tool, target), self.task.body_of(target))

    def _touch(self, tool: str, target: str) -> Array:
        spot, pose = spot_to_touch(self.particles, self.literal, tool, target), self.particles.pose
        if ends := self.task.line_of(self.literal):
            return self._along_line(ends, tool, target, spot)
        self.particles.choices["spot", self.literal, target] = np.hstack(spot)
        placed = spot.moved(pose(target))
        if edge_tool(self.scene, self.literal):
            return self._edge_on(tool, placed, poses.unit(np.cross(UP, placed.normal)))
        return draws.touching(self.rng, self.scene.parts[tool].shape, pose(tool), placed)

    def _along_line(self, ends: tuple[Literal, ...], tool: str, target: str, spot: Spot) -> Array:
        """A line about the spot, as far as the side reaches. Fingers lay their tips on it, and a tool a side.

        A level line steers best. An upright one lets a wide hand push beside a wall.
        """
        particles, rng, shape = self.particles, self.rng, self.scene.parts[target].shape
        pose, normal = particles.pose(target), draws.flattened(shape, spot.normal)
        up, upright = draws.to_axes(pose, UP), (rng.random((len(pose), 1)) < _UPRIGHT) & (tool not in ends[1].args)
        level = np.cross(up + 0.05 * rng.normal(size=up.shape) * (up * normal).sum(1, keepdims=True), normal)
        across = poses.unit(np.where(upright, np.cross(normal, level), level)) * rng.choice((-1, 1), (len(pose), 1))
        particles.score += _PER_UPRIGHT * upright[:, 0]
        far = (draws.spot_facing(shape, normal, spot.point + way * _LINE * across).point for way in (2, -2))
        half = line_half(particles, self.literal, np.min([np.linalg.norm(p - spot.point, axis=1) for p in far], 0))
        for end, way in zip(ends, (-1, 1), strict=True):
            particles.choices["spot", end, target] = np.hstack([spot.point + way * half[:, None] * across, normal])
        placed, across = Spot(spot.point, normal).moved(pose), poses.rotate(pose[:, 3:], across)
        if tool in ends[1].args:
            return self._edge_on(tool, placed, across)
        return self._fingertips(tool, placed, across, half)

    def _edge_on(self, tool: str, spot: Spot, across: Array) -> Array:
        """Bring a tool to a spot, with the least turn about the normal that lays one of its axes along a line."""
        shift = draws.touching(self.rng, self.scene.parts[tool].shape, self.particles.pose(tool), spot)
        axes = poses.matrix(poses.compose(shift, self.particles.pose(tool))[:, 3:]).swapaxes(1, 2)
        cos, sin = (np.einsum("nki,ni->nk", axes, way) for way in (across, np.cross(spot.normal, across)))
        angle = np.arctan(sin / np.where(cos == 0, 1e-9, cos))[np.arange(len(axes)), np.abs(cos).argmax(1)]
        return poses.compose(
            draws.displacement(poses.exp(-angle[:, None] * spot.normal), spot.point, spot.point), shift
        )

    def _fingertips(self, finger: str, spot: Spot, across: Array, half: Array) -> Array:
        """Open the hand to the line's length, and lean its fingers against the side, from above if it can."""
        particles, robot = self.particles, self.scene.parts[finger].owner
        jaw = self.scene.robots[robot].jaw
        assert jaw
        pads = [self.scene.parts[self.scene.part_name(robot, pad)] for pad in jaw.pads]
        if jaw.joint is not None:
            q, thickness = (
                particles.now.joints[robot].copy(),
                2 * extent(pads[0].shape, poses.matrix(jaw.faces[0, 3:])[:, 2]),
            )
            q[:, jaw.joint] = jaw.position(2 * (half - thickness))
            particles.keyframes[-1] = States(particles.now.joints | {robot: q}, particles.now.poses)
        one, other = (poses.compose(particles.pose(pad.name), face) for pad, face in zip(pads, jaw.faces, strict=True))
        hand, tilt = np.hstack([(one + other)[:, :3] / 2, one[:, 3:]]), self.rng.uniform(*_TILTS, (len(one), 1))
        along = np.cross(across, spot.normal)
        leaning = np.where(along[:, 2:] + 0.1 * self.rng.normal(size=tilt.shape) < 0, -1, 1)
        pointing = -np.sin(tilt) * spot.normal - np.cos(tilt) * along * leaning
        across = across * (1 if finger == self.scene.part_name(robot, jaw.fingers[0]) else -1)
        axes = np.stack([np.cross(pointing, across), pointing, across], -1)
        tip = (
            jaw.half[1] * pointing - jaw.half[0] * axes[..., 0] * np.sign((axes[..., 0] * spot.normal).sum(1))[:, None]
        )
        return poses.compose(np.hstack([spot.point - tip, poses.quaternion(axes)]), poses.inverse(hand))

    def _follow(self, tool: str, target: str) -> Array:
        """Move with the target. The hand may turn less: about a line, a lone contact's normal, or a ball anyhow."""
        particles, pose, count = self.particles, self.particles.pose(target), len(self.particles)
        shift = poses.compose(pose, poses.inverse(particles.layout.pose(target, particles.keyframes[-2])))
        chosen = particles.choices.get(("spot", self.literal, target))
        is_ball = self.scene.parts[tool].shape.kind == "sphere"
        ends = [particles.choices.get(("spot", end, target)) for end in self.task.line_of(self.literal)]
        if chosen is None or (sticks(self.scene, self.literal) and not is_ball and not ends):
            return shift
        undo = -poses.log(shift[:, 3:]) * self.rng.random((count, 1))
        if ends:
            pivot, other = (poses.to_world(pose, end[:, :3]) for end in ends if end is not None)
            undo = poses.unit(other - pivot) * np.sum(undo * poses.unit(other - pivot), 1, keepdims=True)
            return poses.compose(draws.displacement(poses.exp(undo), pivot, pivot), shift)
        undo += self.rng.normal(size=(count, 3)) * draws.spread(self.rng, count, *_SLIPS)
        if is_ball:
            pivot = poses.to_world(shift, particles.pose(tool)[:, :3])
        else:
            pivot, normal = Spot(chosen[:, :3], chosen[:, 3:]).moved(pose)
            undo = normal * np.sum(undo * normal, 1, keepdims=True)
        return poses.compose(draws.displacement(poses.exp(undo), pivot, pivot), shift)


DEFINITIONS["contact"] = Definition(Contact, Touching)
