"""`onJoint` and `jointAt`: an object on a hinge or a slide, with one variable q for each step in which it can move.

Loads Q are along the joint, in N m or N. S is the object's twist for q̇ = 1, in its own axes.
"""

from collections.abc import Iterator
from functools import partial

import casadi as ca
import numpy as np
from casadi import SX

from lgp_nlp.geometry import poses, symbolic
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.symbolic import Known
from lgp_nlp.model.task import GRAVITY, Literal
from lgp_nlp.predicates.conditions import equate_poses
from lgp_nlp.predicates.definition import DEFINITIONS, Definition, Proposals, Segment, stated_goal
from lgp_nlp.predicates.grasps.pinch import relative_pose
from lgp_nlp.predicates.modes.mode import Mode, difference
from lgp_nlp.predicates.modes.stable import held_pose
from lgp_nlp.predicates.modes.standing import wrenches_for
from lgp_nlp.program import Key, Path, Signal
from lgp_nlp.program.path import PER_METRE, mix
from lgp_nlp.sampling import Layout, Particles, Spot, States, draws
from lgp_nlp.scene.articulations import SURE_RESISTANCE, WRIST_LEVER, lever

_SLIP_SCALE = 0.05  # m/s at the object's far end: the speed that counts as much as its typical load. Any value is exact
_STOP_SCALE = 0.05  # m there: likewise, the distance from a stop
_CREEP = 1e-3  # m/s there: a hand that moves an object more slowly meets less than its whole resistance
_FAR = 1e3  # rad or m: the end of a range that has none
_WAYPOINTS = np.linspace(0, 1, 7)[1:]
_UNSTATED = {True: np.pi / 2, False: 0.2}  # how far a hinge and a slide with no range may be drawn to go [rad, m]


def joint_pose(position: SX, origin: Known, screw: Known, start: Known) -> SX:
    """T₀ exp((q − q₀) S)."""
    moved, turns = position - start, ca.sumsqr(screw[3:])
    sin, across = ca.sin(moved), ca.cross(screw[3:], screw[:3])
    shift = screw[:3] * (turns * sin + (1 - turns) * moved) + across * (1 - ca.cos(moved))
    quat = ca.vertcat(turns * ca.cos(moved / 2) + 1 - turns, screw[3:] * ca.sin(moved / 2))
    return symbolic.compose(origin, ca.vertcat(shift, quat))


def along_joint(screw: Known, *wrenches: SX) -> SX:
    """Q = S·Σ (F, M), for wrenches in the object's axes and about its origin."""
    return ca.dot(screw, sum(wrenches, SX.zeros(6)))


def against_impulses(pose: SX, centre: Known, tau_before: SX, tau: SX, *impulses: SX) -> SX:
    """−Σ (F, T + c × F) in the object's frame: what it needs for the contacts' wrenches about its centre [N, N m]."""
    wrench = sum(impulses, SX.zeros(6)) / ((tau_before + tau) / 2)
    force = symbolic.unrotate(pose, wrench[:3])
    return -ca.vertcat(force, symbolic.unrotate(pose, wrench[3:]) + ca.cross(centre, force))


def _between(value: SX, lowest: SX, highest: SX, smoothing: SX) -> SX:
    return symbolic.soft_min(value, highest, smoothing) - symbolic.soft_min(value, lowest, smoothing) + lowest


def dry_friction(needed: SX, before: SX, after: SX, tau: SX, law: Known, smoothing: Known) -> SX:
    """q − clip(q + s, range) = 0, where s = Q − clip(Q + q̇, ±r) is the part of the load Q that friction leaves.

    So friction is ±r against the motion, or within that at rest, and only a stop bears more. `law` has r, the range,
    and the load and the travel that count as one.
    """
    resistance, lower, upper, load, travel = ca.vertsplit(law)
    pushed, speed = -needed / load, (after - before) / tau * _STOP_SCALE / (travel * _SLIP_SCALE)
    left = pushed - _between(pushed + speed, -resistance / load, resistance / load, smoothing)
    return _between(left, (lower - after) / travel, (upper - after) / travel, smoothing / 4)


def hand_wrench(needed: SX, before: SX, after: SX, tau: SX, point: SX, screw: Known, law: Known) -> SX:
    """(F, M) = Q (u, ℓ² ω) / (|u|² + ℓ² |ω|²) at a point p, with u = v + ω × p: the least wrench that gives Q [N, N m].

    Q is what the object needs and, if it moves, r sign(q̇). The joint bears all else. M is about the object's origin.
    """
    speed = (after - before) / (tau + 1e-9) * _STOP_SCALE / law[4]
    load, way = needed + law[0] * speed / symbolic.soft_norm(speed, _CREEP), screw[:3] + ca.cross(screw[3:], point)
    share = load / (ca.sumsqr(way) + WRIST_LEVER**2 * ca.sumsqr(screw[3:]))
    return share * ca.vertcat(way, WRIST_LEVER**2 * screw[3:] + ca.cross(point, way))


class Articulated(Mode):
    """Any mode of an object with a joint. Under a grasp, rows keep it where it is in the hand."""

    def __init__(self, path: Path, literal: Literal) -> None:
        super().__init__(path, literal)
        scene, task, self.guide = path.scene, path.task, path.scene.guides[self.body]
        joint, self.lever = self.guide.joint, lever(scene, self.body)
        self.screw, ends = path.constant(self.guide.screw), np.clip((joint.lower, joint.upper), -_FAR, _FAR)
        load = joint.resistance + 0.3 * GRAVITY * scene.masses[self.body].mass * self.lever
        self._law = np.r_[joint.resistance, ends, load, _STOP_SCALE / self.lever]
        moving = [path.following[step] for step in self.steps[:-1] if not scene.is_still(self.body, step)]
        own = path.variable(("joint", literal), moving, joint.start, 0.2 / self.lever, (joint.lower, joint.upper))
        self.positions = path.positions.setdefault(self.body, dict.fromkeys(path.grid, path.constant(joint.start)))
        for step in (step for step in path.grid if step > self.first):
            self.positions[step] = own.get(step) or self.positions[path.preceding[step]]
        self._held = literal.signature.grasps and bool(moving) and task.mode(self.body, self.first) is literal

    def pose(self, step: float) -> Signal:
        path, fixed = self.path, (self.guide.origin, self.guide.screw, np.array(self.guide.joint.start))
        return path.call(
            joint_pose, path.interpolated(mix, self.positions.__getitem__, step), *map(path.constant, fixed)
        )

    def constrain(self) -> None:
        path = self.path
        if not self.literal.signature.grasps:
            self._obey_friction()
        elif self._held:
            holder, label = self.literal.args[0], path.label("follows the joint", self.literal, self.first, "")
            grip = path.call(relative_pose, path.pose(holder, self.first), self.pose(self.first))
            for step in self.steps[1:]:
                carried = path.call(held_pose, path.pose(holder, step), grip)
                equate_poses(path, carried, self.pose(step), label._replace(step=step))
        if not path.task.real and path.task.law(self.body, self.first - 1).grasps != self.literal.signature.grasps:
            self.join_velocities()

    def _needed(self, step: int, still: bool, *more: Signal) -> Signal:
        path = self.path
        own = wrenches_for(path, self.body, path.task.pile(self.body, min(step, self.steps[-1] - 1)), step, still)
        return path.call(along_joint, self.screw, *own, *more)

    def _pushed(self, step: int) -> Iterator[Signal]:
        path = self.path
        if impulses := path.wrenches.get((self.body, step)):
            where = self.pose(path.following[step]), path.constant(path.scene.masses[self.body].centre)
            yield path.call(against_impulses, *where, path.tau(path.preceding.get(step)), path.tau(step), *impulses)

    def _obey_friction(self) -> None:
        """At each step with a push, and under real physics where the object is left: there it must stop and stay."""
        path, still = self.path, partial(self.path.scene.is_still, self.body)
        for step in self.steps:
            moves, after = step < self.steps[-1] and not still(step), path.following.get(step, step)
            left = step and not still(step - 1) and (step < self.steps[-1] or step == self.first)
            if moves or (left and path.task.real):
                law = self._law * np.r_[1 if moves else SURE_RESISTANCE, np.ones(4)]
                ends = self.positions[step], self.positions[after if moves else step]
                tau = path.tau(step) if moves else path.constant(1.0)
                needed = self._needed(step, not moves, *self._pushed(step))
                rows = path.call(dry_friction, needed, *ends, tau, path.constant(law), path.smoothing)
                label = path.label(
                    "joint friction", self.literal, after if moves else step, "of a typical load or travel"
                )
                path.equal(rows, 1.0, label)

    def from_hand(self, step: int, point: Signal, *more: Signal) -> Signal:
        """What a hand that holds it at a point must give it from `step` on, in its frame. It exerts `more` wrenches."""
        path, after = self.path, self.path.following.get(step, step)
        needed = self._needed(step, step in (self.first, self.steps[-1]), *more)
        motion = self.positions[step], self.positions[min(after, self.steps[-1])], path.tau(step)
        return path.call(hand_wrench, needed, *motion, point, self.screw, path.constant(self._law))

    def values(self, layout: Layout, states: States) -> dict[Key, Array]:
        return {("joint", self.literal): self.guide.positions(states.poses[self.body])[:, None]}


def joint_at(path: Path, literal: Literal) -> None:
    """q − q* = 0 [rad or m]."""
    body = path.task.body_of(literal.args[0])
    joint, scale = path.scene.guides[body].joint, PER_METRE * max(lever(path.scene, body), 0.2)
    for step in path.steps_of(literal):
        now = path.positions.get(body, {}).get(step) or path.constant(joint.start)
        label = path.label("joint position", literal, step, "rad" if joint.turns else "m")
        path.equal(path.call(difference, path.constant(joint.stated(literal.options)), now), scale, label)


def _position_now(particles: Particles, body: str) -> Array:
    return particles.choices.get(("joint", body), np.full(len(particles), particles.scene.guides[body].joint.start))


def moved_on_joint(particles: Particles, body: str, phase: int, goal: Array) -> Array:
    """The poses on the joint that are nearest to a goal. The way there is noted, for a hand to follow."""
    guide, now = particles.scene.guides[body], _position_now(particles, body)
    near = particles.choices.get(("aim", body, phase), now)
    end = particles.choices["joint", body] = np.clip(guide.position(goal, near), guide.joint.lower, guide.joint.upper)
    particles.choices["positions", body, phase] = np.c_[now, end]
    particles.choices["way", body, phase] = guide.pose(now[:, None] + _WAYPOINTS * (end - now)[:, None])
    return guide.pose(end)


class JointGoal(Proposals):
    rank = 0

    def goal(self, body: str) -> Array | None:
        if body != self.task.body_of(self.body):
            return None
        return self._aim(body, np.full(len(self.particles), self.scene.guides[body].joint.stated(self.literal.options)))

    def _aim(self, body: str, positions: Array) -> Array:
        self.particles.choices["aim", body, self.literal.phase] = positions
        return self.scene.guides[body].pose(positions)


class OnJoint(JointGoal):
    """With no goal, the object is left anywhere in its range, and later phases choose among those places."""

    rank = 7

    def goal(self, body: str) -> Array | None:
        moved = body == self.body and not self.scene.is_still(body, self.task.ends[self.literal.phase] - 1)
        return self._aim(body, self._anywhere()) if moved else None

    def _anywhere(self) -> Array:
        joint, now = self.scene.guides[self.body].joint, _position_now(self.particles, self.body)
        far = _UNSTATED[joint.turns] if np.isinf(joint.upper) else np.inf
        return self.rng.uniform(np.maximum(now - far, joint.lower), np.minimum(now + far, joint.upper))

    def _next_goal(self, phase: int) -> Array:
        """Where the object is to be at the end of a phase: its share of the way to the next goal of its pushes."""
        particles, body, guide = self.particles, self.body, self.scene.guides[self.body]
        if ("aim", body, phase) not in particles.choices:
            later, now, goal = phase, _position_now(particles, body), None
            while later <= self.task.last_phase(self.literal) and self.task.may_move(body, self.task.ends[later] - 1):
                if (goal := stated_goal(particles, body, later)) is not None:
                    break
                later += 1
            end = (
                self._anywhere()
                if goal is None
                else guide.position(goal, particles.choices.get(("aim", body, later), now))
            )
            particles.choices["aim", body, phase] = now + (end - now) / max(later - phase + (goal is not None), 1)
        return guide.pose(particles.choices["aim", body, phase])

    def end_poses(self, phase: int) -> Array | None:
        if self.scene.is_still(self.body, self.task.ends[phase] - 1):
            return self.particles.pose(self.body)
        return moved_on_joint(self.particles, self.body, phase, self._next_goal(phase))

    def spot_to_touch(self, contact: Literal, part: str) -> Spot | None:
        if contact.phase == len(self.task.phases):
            return None
        particles, guide = self.particles, self.scene.guides[self.body]
        self._next_goal(contact.phase + 1)
        now = _position_now(particles, self.body)
        nudged = guide.pose(now + 0.01 * np.sign(particles.choices["aim", self.body, contact.phase + 1] - now))
        start, end = particles.pose(part), poses.compose(nudged, self.scene.parts[part].offset)
        return draws.spot_to_move(self.rng, self.scene.parts[part].shape, start, end, 0.0)


def way_on_joint(particles: Particles, body: str, segment: Segment) -> Array:
    """The best particle's, at an even pace."""
    if (ends := particles.best_choices().get(("positions", body, segment.phase))) is None:
        return segment.straight.poses[body]
    return particles.scene.guides[body].pose(ends[0] + segment.share * (ends[1] - ends[0]))


DEFINITIONS["onJoint"] = Definition(Articulated, OnJoint)
DEFINITIONS["jointAt"] = Definition(joint_at, JointGoal)
