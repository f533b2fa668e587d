"""Conditions that bound a pose: an axis in a cone, a centre in a box, and a centre near a straight line."""

from collections.abc import Iterator
from functools import partial

import casadi as ca
import numpy as np
from casadi import SX

from lgp_nlp.geometry import poses, symbolic
from lgp_nlp.geometry.poses import UP, Array
from lgp_nlp.geometry.shapes import outer_half
from lgp_nlp.geometry.symbolic import Known
from lgp_nlp.model.task import IDENTITY, Literal
from lgp_nlp.model.vocabulary import AXES
from lgp_nlp.predicates.definition import DEFINITIONS, Definition, HandMove, Hands, Proposals
from lgp_nlp.predicates.pose_rows import Rows, defined_by
from lgp_nlp.program import Path
from lgp_nlp.program.path import PER_METRE, PER_RADIAN
from lgp_nlp.sampling import draws
from lgp_nlp.scene import Scene

_SIDES = 16  # of the pyramid within a cone. Flat sides converge far sooner, and give away 2% of the angle
_HEADINGS = np.array([(np.cos(turn), np.sin(turn)) for turn in np.arange(_SIDES) * 2 * np.pi / _SIDES])
_ROOM, _ROOM_TO_TILT = 0.02, 0.1  # m and rad: nearer to a bound than this, or than half its width, has a cost
_SHARES_OF_BOX = (0.0, 0.3, 1.0)  # from the nearest place in a region to any, in case that one is taken
_YAWS = (0.0, 0.5, 2.0)  # rad: the spread of the turn about an axis that has been aligned
_OF_TUBE = 0.5  # of the distance allowed from a line, along each axis: the corners then leave a smooth motion some play


def tilt(a: SX, b: SX, axis: Known, frame: Known) -> SX:
    """θ (cos φ, sin φ), for the polar angles of an axis of a in a frame on b [rad]."""
    local = symbolic.unrotate(frame, symbolic.unrotate(b, symbolic.rotate(a, axis)))
    sine = symbolic.soft_norm(local[:2], 1e-7)
    return ca.atan2(sine, local[2]) / sine * local[:2]


def room_to_tilt(a: SX, b: SX, axis: Known, frame: Known, most: Known) -> SX:
    """θ_max cos(π / n) − θ cos(φ − φᵢ) ≥ 0, for n headings φᵢ [rad]."""
    return most * np.cos(np.pi / _SIDES) - ca.DM(_HEADINGS) @ tilt(a, b, axis, frame)


def room_inside(region: SX, body: SX, half: Known, centre: Known) -> SX:
    """h ± x ≥ 0, for the body's centre x in the region's frame [m]."""
    local = symbolic.to_local(region, symbolic.to_world(body, centre))
    return ca.vertcat(half + local, half - local)


def room_on_line(first: SX, now: SX, last: SX, centre: Known, most: Known) -> SX:
    """w ± (x − x*) ≥ 0, with x* nearest to the body's centre x on the segment from its first place to its last [m]."""
    gone, way = (symbolic.to_world(pose, centre) - symbolic.to_world(first, centre) for pose in (now, last))
    off = gone - ca.fmin(ca.fmax(ca.dot(gone, way) / (ca.sumsqr(way) + 1e-10), 0), 1) * way
    return ca.vertcat(most + off, most - off)


def _axes(scene: Scene, literal: Literal) -> tuple[tuple[str, ...], Array, Array]:
    """A part and perhaps a second, an axis of the first, and one of the second or else of the world."""
    if literal.signature.levels:
        body = scene.task.body_of(literal.args[0])
        return (body,), scene.up_of(body), UP
    axis, along = (np.array(AXES[literal.words.get(option, "z")], float) for option in ("axis", "along"))
    return literal.args, axis, along


def _in_cone(scene: Scene, literal: Literal) -> Rows:
    (parts, axis, along), most = _axes(scene, literal), np.radians(literal.options["deg"])
    known = [*[np.array(IDENTITY)] * (len(parts) == 1), axis, np.r_[0, 0, 0, poses.aligning(UP, along)]]
    if not most:
        return Rows(tilt, parts, known, PER_RADIAN, "rad", inequality=False)
    return Rows(room_to_tilt, parts, [*known, most], PER_RADIAN, "rad", True, min(_ROOM_TO_TILT, most / 2))


def _inside(scene: Scene, literal: Literal) -> Rows:
    half, centre = outer_half(scene.parts[literal.args[0]].shape), scene.centre_of(literal.args[1])
    return Rows(room_inside, literal.args, [half, centre], PER_METRE, "m", True, min(_ROOM, half[:2].min() / 2))


def _straight(path: Path, literal: Literal) -> None:
    (name,), steps = literal.args, path.steps_of(literal)
    known = path.constant(path.scene.centre_of(name)), path.constant(_OF_TUBE * literal.options["within"])
    for step in steps[1:-1]:
        room = path.call(room_on_line, *(path.pose(name, k) for k in (steps[0], step, steps[-1])), *known)
        path.positive(room, PER_METRE, path.label("straight", literal, step, "m"))


class Aligning(Proposals):
    rank = 8

    def adjusted(self, body: str, pose: Array) -> Array:
        """By the least turn about the part's origin. Where a goal states the orientation, by none."""
        task, phase, parts = self.task, self.literal.phase, _axes(self.scene, self.literal)[0]
        stated = any(each.signature.orients and body in map(task.body_of, each.args) for each in task.due(phase))
        if body not in map(task.body_of, parts) or stated:
            return pose
        return self._turned(body, pose, 0.0)

    def hand_moves(self, hands: Hands) -> Iterator[HandMove]:
        """A hand that has nothing else to do turns where it is."""
        for name in [name for name in _axes(self.scene, self.literal)[0] if name in hands][:1]:
            yield HandMove(hands[name], partial(self._shift, self.task.body_of(name)))

    def _shift(self, body: str) -> Array:
        pose = self.particles.pose(body)
        yaw = self.rng.normal(size=(len(pose), 1)) * draws.spread(self.rng, len(pose), *_YAWS)
        return poses.compose(self._turned(body, pose, yaw), poses.inverse(pose))

    def _turned(self, body: str, pose: Array, yaw: Array | float) -> Array:
        (parts, *axes), now = _axes(self.scene, self.literal), self.particles.pose
        own = [*map(self.task.body_of, parts)].index(body)
        part = poses.compose(pose, poses.relative(now(body), now(parts[own])))
        axis = poses.rotate(part[:, 3:], axes[own])
        along = poses.rotate(now(parts[1 - own])[:, 3:], axes[1 - own]) if parts[1:] else np.tile(UP, (len(pose), 1))
        turn = poses.multiply(poses.exp(yaw * along), draws.aligning(axis, along))
        if any(self.task.law(body, step).rests for step in self.task.span(self.literal)):  # it can only turn in place
            turn = poses.exp(
                np.arctan2(np.cross(axis, along)[:, 2], np.sum(axis * along * (1, 1, 0), 1) + 1e-6)[:, None] * UP
            )
        return poses.compose(draws.displacement(turn, part[:, :3], part[:, :3]), pose)


class Inside(Proposals):
    rank = 3

    def goal(self, body: str) -> Array | None:
        return self.particles.pose(body) if self.task.body_of(self.body) == body else None

    def adjusted(self, body: str, pose: Array) -> Array:
        """From the nearest place well in the region to any. What rests on something keeps its height."""
        (region, name), now, count, task = self.literal.args, self.particles.pose, len(pose), self.task
        located = any(each.signature.locates and body in each.args for each in task.due(self.literal.phase))
        if task.body_of(name) != body or located:
            return pose
        here = poses.to_world(poses.compose(pose, poses.relative(now(body), now(name))), self.scene.centre_of(name))
        half, share = outer_half(self.scene.parts[region].shape), draws.spread(self.rng, count, *_SHARES_OF_BOX)
        inner = half - np.minimum(half / 2, _ROOM)
        nearest = np.clip(poses.to_local(now(region), here), -inner, inner)
        there = (1 - share) * nearest + share * self.rng.uniform(-inner, inner, (count, 3))
        shift = poses.to_world(now(region), there) - here
        shift[:, 2] *= not task.law(body, task.ends[self.literal.phase]).rests
        return np.hstack([pose[:, :3] + shift, pose[:, 3:]])


DEFINITIONS["upright"] = DEFINITIONS["aligned"] = defined_by(_in_cone, Aligning)
DEFINITIONS["inside"] = defined_by(_inside, Inside)
DEFINITIONS["straight"] = Definition(_straight)
