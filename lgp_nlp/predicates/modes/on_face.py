"""What the modes share that keep an object on a support's top face, with x and y of its centre and a turn about z."""

from collections.abc import Sequence
from dataclasses import dataclass

import casadi as ca
import numpy as np
from casadi import SX
from numpy.typing import ArrayLike

from lgp_nlp.geometry import footprints, poses, symbolic
from lgp_nlp.geometry.mass import MassProperties
from lgp_nlp.geometry.poses import UP, Array
from lgp_nlp.geometry.shapes import extent
from lgp_nlp.geometry.symbolic import Known
from lgp_nlp.model.task import Literal
from lgp_nlp.predicates.definition import Proposals, proposals_of
from lgp_nlp.predicates.modes.faces import orientations
from lgp_nlp.predicates.modes.mode import Mode
from lgp_nlp.program import Key, Path, Signal
from lgp_nlp.sampling import Layout, States, draws
from lgp_nlp.scene import Scene
from lgp_nlp.scene.contacts import ON_SUPPORT

_PLANAR_TYPICAL = (0.2, 0.2, 1.0)
_INSET = 0.01  # m between a freely placed object and the edge, which also allows for its turn
_SIDES = np.vstack([np.eye(3)[:2], -np.eye(3)[:2]])
_SHARES_OF_FACE = (0.0, 0.3, 1.0)  # from the nearest place, which is cheapest, to any, in case that one is taken
_YAWS = (0.0, 0.3, 1.5)  # rad: likewise, the spread of the turn


@dataclass(frozen=True)
class Stance:
    """In the support's frame: the object's pose at (0, 0, 0), and how far its centre may go in x and y [m].

    The centre must also be within `edges`, a row (n, b) each. Within `inner` of `middle`, all of the object is well
    inside the face.
    """

    pose: Array
    room: Array
    centre: Array
    inner: Array
    middle: Array
    edges: Array

    def place(self, planar: Array) -> Array:
        """The object's pose in the support's frame, for rows of (x, y, θ)."""
        shift = np.concatenate([planar[..., :2], np.zeros_like(planar[..., :1]), poses.exp(planar[..., 2:] * UP)], -1)
        return poses.compose(shift, self.pose)

    def planar(self, pose: Array) -> Array:
        """The (x, y, θ) nearest to a pose in the support's frame, with θ in [−π, π]."""
        turned = poses.multiply(pose[..., 3:], poses.conjugate(self.pose[3:]))
        angle = (2 * np.arctan2(turned[..., 3:], turned[..., :1]) + np.pi) % (2 * np.pi) - np.pi
        return np.concatenate([poses.to_world(pose, self.centre)[..., :2], angle], -1)


def depth(scene: Scene, body: str, quat: Array, direction: Array) -> float:
    """How far a body with that orientation reaches from its origin along a direction [m]."""
    placed = [(part, poses.compose(np.r_[0, 0, 0, quat], part.offset)) for part in scene.parts_of(body)]
    return max(
        float(pose[:3] @ direction) + extent(part.shape, poses.rotate(poses.conjugate(pose[3:]), direction))
        for part, pose in placed
    )


def stances(scene: Scene, mode: Literal) -> list[Stance]:
    """One for each face that the object may stand on."""
    return [_stance(scene, mode, quat) for quat in orientations(scene, mode)]


def stance(scene: Scene, mode: Literal) -> Stance:
    """That of a mode which leaves no choice."""
    return _stance(scene, mode, orientations(scene, mode)[0])


def _stance(scene: Scene, literal: Literal, quat: Array) -> Stance:
    """An object slides on as it stood at the start. One that is put down has the orientation `quat`, but for a turn."""
    support, body = scene.parts[literal.args[0]], literal.args[1]
    start, centre, shape = scene.start_pose(body), scene.masses[body].centre, support.shape
    sliding = literal.signature.slides
    if sliding and scene.task.switches[body][0] is literal and not scene.moves(support):
        pose = poses.relative(poses.compose(scene.start_pose(support.owner), support.offset), start)
    else:
        pose = np.r_[0, 0, extent(shape, UP) + depth(scene, body, quat, -UP), quat]
    aside = poses.rotate(pose[3:], centre)[:2]
    pose[:2] = -aside
    to_origin = 0.0 if scene.parts[body].shape.kind == "hull" else np.linalg.norm(aside)
    inset = 0.0 if sliding else to_origin
    room = np.abs(footprints.top(shape, sliding)).max(axis=0) - inset
    if sliding and scene.task.real:
        at_start = poses.to_world(poses.relative(scene.at_start[support.name], start), centre)[:2]
        room = np.maximum(np.array(support.shape.half[:2]) - ON_SUPPORT, np.minimum(np.abs(at_start), room))
    reach = max(depth(scene, body, pose[3:], side) - side[:2] @ aside for side in _SIDES)
    middle, half = footprints.top_rectangle(shape, sliding)
    inner, edges = np.maximum(np.minimum(half - inset, room) - reach - _INSET, 0), footprints.top_edges(shape, sliding)
    edges[:, 2] = np.maximum(edges[:, 2] - inset, edges[:, :2] @ middle + 1e-6)
    return Stance(pose, np.maximum(room, 1e-6), centre, inner, middle, edges)


def gyration_radius(mass: MassProperties, standing: Stance) -> float:
    """ρ = √(I_zz / m), about the support's z axis [m]."""
    axis = poses.rotate(poses.conjugate(standing.pose[3:]), UP)
    return float(np.sqrt(axis @ mass.inertia @ axis / mass.mass))


def planar_pose(support: SX, planar: SX, standing: Known) -> SX:
    """T_support Trans(x, y) Rot_z(θ) T_standing."""
    half = planar[2] / 2
    shift = ca.vertcat(planar[:2], 0, ca.cos(half), 0, 0, ca.sin(half))
    return symbolic.compose(support, symbolic.compose(shift, standing))


class OnFace(Mode):
    """Three variables (x, y, θ) at each of the steps that `_moving_steps` names. The start chooses the stance."""

    def __init__(self, path: Path, literal: Literal) -> None:
        super().__init__(path, literal)
        self.support, self.stances = literal.args[0], stances(path.scene, literal)
        self.stance, self._choices = self.stances[0], dict[Key, Array]()
        self._standing = self.chosen("stance", [each.pose for each in self.stances])
        room = np.r_[np.min([each.room for each in self.stances], axis=0), np.inf]
        self.planar = path.variable(
            ("planar", literal), self._moving_steps(), np.zeros(3), _PLANAR_TYPICAL, (-room, room)
        )

    def _moving_steps(self) -> list[int]:
        return [self.first]

    def chosen(self, name: str, numbers: Sequence[ArrayLike]) -> Signal:
        """Of some numbers for each stance, those of the one that the start chooses."""
        if len(numbers) == 1:
            return self.path.constant(numbers[0])
        self._choices[name, self.literal] = np.array(numbers, float).reshape(len(numbers), -1)
        return self.path.setting((name, self.literal), numbers[0])

    def placed(self, planar: Signal, step: float) -> Signal:
        return self.path.call(planar_pose, self.path.pose(self.support, step), planar, self._standing)

    def values(self, layout: Layout, states: States) -> dict[Key, Array]:
        local = poses.relative(layout.pose(self.support, states), states.poses[self.body])
        first = self.path.grid.index(self.first)
        face = int(
            np.argmax([poses.matrix(each.pose[3:])[2] @ poses.matrix(local[first, 3:])[2] for each in self.stances])
        )
        planar = self.stances[face].planar(local)
        planar[first:, 2] = np.unwrap(planar[first:, 2])
        chosen = {key: np.tile(numbers[face], (len(planar), 1)) for key, numbers in self._choices.items()}
        return {("planar", self.literal): planar} | chosen


class Placing(Proposals):
    rank = 2

    def goal(self, body: str) -> Array | None:
        """On any of its faces, and within what later conditions ask of the object while it stands there."""
        if body != self.body:
            return None
        task, mode, count = self.task, self.literal, len(self.particles)
        drawn = np.array([self._drawn(standing) for standing in stances(self.scene, mode)])
        goal = drawn[self.rng.integers(len(drawn), size=count) if len(drawn) > 1 else 0, np.arange(count)]
        steps = task.ends[mode.phase : task.last_phase(mode)]
        for later in (each for each in task.literals if mode.phase < each.phase <= task.last_phase(mode)):
            if later.signature.bounds and all(self.scene.is_still(name, k) for name in later.args for k in steps):
                goal = proposals_of(self.particles, later).adjusted(body, goal)
        return goal

    def _drawn(self, standing: Stance) -> Array:
        """On the support, from near where the object is to anywhere on the face."""
        rng, count, body = self.rng, len(self.particles), self.body
        support = self.particles.pose(self.literal.args[0])
        planar = standing.planar(poses.relative(support, self.particles.pose(body)))
        room = standing.inner
        share, nearest = (
            draws.spread(rng, count, *_SHARES_OF_FACE),
            np.clip(planar[:, :2] - standing.middle, -room, room),
        )
        planar[:, :2] = standing.middle + (1 - share) * nearest + share * rng.uniform(-room, room, (count, 2))
        planar[:, 2:] += rng.normal(size=(count, 1)) * draws.spread(rng, count, *_YAWS)
        return poses.compose(support, standing.place(planar))
