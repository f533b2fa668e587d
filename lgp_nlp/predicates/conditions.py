"""Conditions: rows that hold at one instant or at each step of a phase, and the poses that they propose."""

from collections.abc import Iterator
from functools import partial
from itertools import product

import casadi as ca
import numpy as np
from casadi import SX

from lgp_nlp.geometry import footprints, poses, symbolic
from lgp_nlp.geometry.poses import UP, Array
from lgp_nlp.geometry.shapes import bounding_radius, extent
from lgp_nlp.geometry.symbolic import Known
from lgp_nlp.model.task import Literal
from lgp_nlp.predicates.contacts.proposals import Touching, offer
from lgp_nlp.predicates.definition import DEFINITIONS, Definition, HandMove, Hands, Proposals
from lgp_nlp.predicates.grasps.pinch import Pads
from lgp_nlp.predicates.grasps.proposals import pinching
from lgp_nlp.program import Label, Path, Signal
from lgp_nlp.program.path import PER_METRE, PER_RADIAN, kink_width
from lgp_nlp.sampling import Hand, draws
from lgp_nlp.sampling.carrying import carriers, sides

_TURNS = (0, 0.3)  # rad: a goal of position alone keeps the orientation, or nearly so
_SHARES_OF_FACE, _INNER = (0.1, 0.5, 1.0), 0.8  # from the nearest place above a face to any over its inner part
_HEIGHTS = (0, 1.5)  # above that face, in radii of the object
_PER_METRE_OFF_CENTRE, _BY_FRICTION = 4.0, 6  # the score of a grasp's lever, and the factor if only friction bears it
_PER_METRE_OF_TWIST = 100.0  # two fingertips cannot resist a torque about the line between them


def offset(a: SX, b: SX) -> SX:
    """x_b − x_a [m]."""
    return b[:3] - a[:3]


def finger_centre(finger: SX, body: SX) -> SX:
    """T_body⁻¹ x_finger [m]."""
    return symbolic.to_local(body, finger[:3])


def opposition(finger1: SX, finger2: SX, body: SX, shape1: Known, shape2: Known, smoothing: Known) -> SX:
    """v₁ + v₂, where vᵢ leads from finger i to its nearest point on the body, whose shape there is `shapeᵢ` [m]."""
    total = SX.zeros(3)
    for finger, shape in ((finger1, shape1), (finger2, shape2)):
        centre = finger_centre(finger, body)
        to_core = symbolic.nearest_in_core(shape, centre, kink_width(smoothing)) - centre
        total += to_core * (1 - shape[3] / symbolic.soft_norm(to_core, 1e-5))
    return total


def room_in_polygon(point: SX, edges: Known) -> SX:
    """b − n·(x, y) ≥ 0 for each edge (n, b) [m]."""
    return ca.reshape(edges, 3, -1).T @ ca.vertcat(-point[:2], 1)


def room_above(support: SX, body: SX, edges: Known, height: Known, centre: Known) -> SX:
    """The body's centre, in the support's frame, is within the edges of its top face, and z − h ≥ 0 [m]."""
    local = symbolic.to_local(support, symbolic.to_world(body, centre))
    return ca.vertcat(room_in_polygon(local, edges), local[2] - height)


def equate_poses(path: Path, a: Signal, b: Signal, label: Label) -> None:
    path.equal(path.call(offset, a, b), PER_METRE, label._replace(unit="m"))
    path.equal(path.call(symbolic.turn, a, b), PER_RADIAN, label._replace(unit="rad"))


def _pose_eq(path: Path, literal: Literal) -> None:
    for step in path.steps_of(literal):
        a, b = (path.pose(name, step) for name in literal.args)
        equate_poses(path, a, b, path.label("same pose", literal, step, ""))


def _position_eq(path: Path, literal: Literal) -> None:
    for step in path.steps_of(literal):
        apart = path.call(offset, *(path.pose(name, step) for name in literal.args))
        path.equal(apart, PER_METRE, path.label("same position", literal, step, "m"))


def _touch(path: Path, literal: Literal) -> None:
    a, b = literal.args
    for step in path.steps_of(literal):
        path.equal(path.distance(a, b, step), PER_METRE, path.label("touch", literal, step, "m"))


def _oppose(path: Path, literal: Literal) -> Pads | None:
    if pinch := path.scene.pinches.get(literal):
        return Pads(path, pinch)
    step = path.task.ends[literal.phase]
    *fingers, body = (path.pose(name, step) for name in literal.args)
    shapes = (path.shape_near(literal.args[2], finger_centre, finger, body) for finger in fingers)
    rows = path.call(opposition, *fingers, body, *shapes, path.smoothing)
    path.equal(rows, PER_METRE, path.label("oppose", literal, step, "m"))
    return None


def _above(path: Path, literal: Literal) -> None:
    support, body = literal.args
    origin, shape = (0.0, 0.0, 0.0), path.scene.parts[support].shape
    top = path.constant(footprints.top_edges(shape, rounded=True)), path.constant(extent(shape, UP))
    centre = tuple(path.scene.masses[body].centre) if body in path.scene.masses else origin
    arbitrary_origin = path.scene.parts[body].shape.kind == "hull"
    for step, point in product(path.steps_of(literal), sorted({centre} if arbitrary_origin else {origin, centre})):
        placed = path.pose(support, step), path.pose(body, step)
        room = path.call(room_above, *placed, *top, path.constant(point))
        path.positive(room, PER_METRE, path.label("above", literal, step, "m"))


class SamePose(Proposals):
    rank = 0

    def goal(self, body: str) -> Array | None:
        """Where the other body is. If both move, the first goes to the second."""
        particles, pair = self.particles, sides(self.task, self.literal, body)
        if not pair:
            return None
        (own, other), frames = pair, carriers(particles.layout, self.literal.phase)
        if frames[self.scene.index[other]] is not None and own != self.literal.args[0]:
            return None
        goal, pose = particles.pose(other), particles.pose(own)
        if not self.literal.signature.orients:
            goal[:, 3:] = poses.multiply(draws.random_turn(self.rng, len(pose), *_TURNS), pose[:, 3:])
        return poses.compose(goal, poses.relative(pose, particles.pose(body)))


class SamePosition(SamePose):
    rank = 1


class Above(Proposals):
    rank = 3

    def goal(self, body: str) -> Array | None:
        """Over the support's top face: clear of it, or at least no lower than the part is."""
        (support, name), particles, rng = self.literal.args, self.particles, self.rng
        if self.task.body_of(name) != body:
            return None
        frame, here, goal = particles.pose(support), particles.pose(name)[:, :3], particles.pose(body)
        shape = self.scene.parts[support].shape
        middle, half = map(np.append, footprints.top_rectangle(shape, rounded=True), (0, extent(shape, UP)))
        local = poses.to_local(frame, here) - middle
        share = draws.spread(rng, len(goal), *_SHARES_OF_FACE)
        there = (1 - share) * np.clip(local, -half, half) + share * rng.uniform(-_INNER, _INNER, local.shape) * half
        clear = half[2] + bounding_radius(self.scene.parts[name].shape) * rng.uniform(*_HEIGHTS, len(goal))
        there[:, 2] = np.maximum(local[:, 2], clear)
        goal[:, :3] += poses.to_world(frame, there + middle) - here
        return goal


class Grasping(Proposals):
    rank = 4

    def hand_moves(self, hands: Hands) -> Iterator[HandMove]:
        if hand := hands.get(self.literal.args[0]):
            if giver := hands.get(self.body):
                yield HandMove(giver, partial(offer, self.particles, self.body, self.literal.args[0]))
            pinch = self.scene.pinches.get(self.literal)
            yield HandMove(hand, partial(pinching, self.particles, pinch) if pinch else partial(self._grasp, hand))

    def _grasp(self, hand: Hand) -> Array:
        particles, (first, second, held) = self.particles, (self.scene.parts[name] for name in self.literal.args)
        fingers = particles.pose(first.name)[:, :3], particles.pose(second.name)[:, :3]
        gap = float(np.linalg.norm(fingers[0][0] - fingers[1][0])) - first.shape.radius - second.shape.radius
        middle = (fingers[0] + fingers[1]) / 2
        others = [part for part in self.scene.parts_of(hand.robot) if part.joint == hand.joint]
        palms = [particles.pose(part.name)[:, :3] for part in others if part.name not in self.literal.args]
        palm = min(palms, key=lambda at: np.linalg.norm(at[0] - middle[0]), default=hand.pose(particles.now)[:, :3])
        shift = draws.grasping(self.rng, held.shape, particles.pose(held.name), fingers, palm, gap)
        if held.owner in self.scene.masses:
            centre = poses.to_world(particles.pose(held.owner), self.scene.masses[held.owner].centre)
            torque = np.cross(centre - poses.to_world(shift, middle), UP)
            by_friction = self.task.law(held.owner, self.task.ends[self.literal.phase]).inertial
            particles.score += _PER_METRE_OFF_CENTRE * _BY_FRICTION**by_friction * np.linalg.norm(torque, axis=1)
            if by_friction:
                across = poses.rotate(shift[:, 3:], poses.unit(fingers[0] - fingers[1]))
                particles.score += _PER_METRE_OF_TWIST * np.abs(np.sum(torque * across, 1))
        return shift


DEFINITIONS["poseEq"] = Definition(_pose_eq, SamePose)
DEFINITIONS["positionEq"] = Definition(_position_eq, SamePosition)
DEFINITIONS["touch"] = Definition(_touch, Touching)
DEFINITIONS["oppose"] = Definition(_oppose, Grasping)
DEFINITIONS["above"] = Definition(_above, Above)
