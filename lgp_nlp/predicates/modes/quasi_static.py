"""`quasiStaticOn`: an object that slides on its support as it is pushed."""

import casadi as ca
import numpy as np
from casadi import SX

from lgp_nlp.geometry import poses, symbolic
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shapes import bounding_radius, core_box
from lgp_nlp.geometry.symbolic import Known
from lgp_nlp.model.task import GRAVITY, Literal
from lgp_nlp.predicates.contacts.proposals import spot_to_touch
from lgp_nlp.predicates.definition import DEFINITIONS, Definition, Segment, stated_goal
from lgp_nlp.predicates.modes import flights
from lgp_nlp.predicates.modes.on_face import OnFace, Placing, gyration_radius, stance
from lgp_nlp.predicates.modes.standing import keep_standing
from lgp_nlp.program import Path, Signal
from lgp_nlp.program.path import PER_METRE_PER_SECOND
from lgp_nlp.sampling import Particles, Spot, draws
from lgp_nlp.sampling.carrying import contacts_of, sides

SLIDING_SPEED = 0.3
"""The speed [m/s] at which a quasi-static object slides when pushed with its own weight. It sets only the scale."""

_CANDIDATES = 12  # spots that compete for each push with a goal
_MISALIGNED = 6.0  # the score for a push at 60° to the wanted twist, which the program can seldom mend
_NOISE = 0.1  # on that misalignment, so that spots which are nearly as good are tried too
_FLAT = 0.9  # the share of pushes on a face, since a finger slips off an edge
_PUSH_LENGTHS = (0.1, 2.5)  # in radii of the object, for a push with no goal: from a nudge to past its own length


def quasi_static(
    before: SX, after: SX, support: SX, tau_before: SX, tau: SX, mass: Known, gyration: Known, *wrenches: SX
) -> SX:
    """(v_x, v_y, ρ ω_z) − k (F_x, F_y, T_z / ρ) / m = 0 in the support's axes, with ρ² = I_zz / m [m/s]."""
    wrench = sum(wrenches, SX.zeros(6)) / ((tau_before + tau) / 2)
    force, torque = symbolic.unrotate(support, wrench[:3]), symbolic.unrotate(support, wrench[3:])
    velocity = (after - before) / tau
    pushed = SLIDING_SPEED / (mass * GRAVITY) * ca.vertcat(force[:2], torque[2] / gyration)
    return ca.vertcat(velocity[:2], gyration * velocity[2]) - pushed


class QuasiStatic(OnFace):
    """New variables only after a step on which something may push."""

    def __init__(self, path: Path, literal: Literal) -> None:
        support = path.scene.parts[literal.args[0]]
        self.starts_known = path.task.switches[literal.args[1]][0] is literal and not path.scene.moves(support)
        super().__init__(path, literal)
        if self.starts_known:
            frame = poses.compose(path.scene.start_pose(support.owner), support.offset)
            start = self.stance.planar(poses.relative(frame, path.scene.start_pose(self.body)))
            self.planar[self.first] = path.constant(start)
        for step in self.steps[1:]:
            self.planar.setdefault(step, self.planar[path.preceding[step]])

    def _moving_steps(self) -> list[int]:
        task = self.path.task
        spans = [task.span(c) for c in task.of_kind("contact") if self.body in map(task.body_of, c.args)]
        pushed = [k for k in self.steps[:-1] if any(first <= k < max(last, first + 1) for first, last in spans)]
        return [self.first] * (not self.starts_known) + [self.path.following[step] for step in pushed]

    def pose(self, step: float) -> Signal:
        return self.path.interpolated(symbolic.blend, lambda k: self.placed(self.planar[k], k), step)

    def constrain(self) -> None:
        path, mass = self.path, self.path.scene.masses[self.body]
        if not self.starts_known:
            self.join_poses()
        keep_standing(path, self.literal, self.stance.pose, self.planar)
        body = path.constant(mass.mass), path.constant(gyration_radius(mass, self.stance))
        for step in self.steps[:-1]:
            if wrenches := path.wrenches.get((self.body, step)):
                after = path.following[step]
                motion = self.planar[step], self.planar[after], path.pose(self.support, after)
                taus = path.tau(path.preceding.get(step)), path.tau(step)
                rows = path.call(quasi_static, *motion, *taus, *body, *wrenches)
                path.equal(rows, 4 * PER_METRE_PER_SECOND, path.label("quasi-static", self.literal, after, "m/s"))


class Sliding(Placing):
    """A slider follows a screw in the plane: to its next goal, or else as far as a drawn push takes it."""

    def __init__(self, particles: Particles, literal: Literal) -> None:
        super().__init__(particles, literal)
        self.support, self.stance = literal.args[0], stance(self.scene, literal)

    def end_poses(self, phase: int) -> Array | None:
        if not contacts_of(self.task, self.body, phase):
            return self.particles.pose(self.body)
        goal = self._next_goal(phase)
        twist = goal[0] / (goal[1] - phase + 1) if goal else self.particles.choices.pop(("push", self.literal), None)
        return None if twist is None else self._after(twist)

    def way(self, segment: Segment, in_hand: bool) -> Array:
        if not in_hand:
            return super().way(segment, in_hand)
        support, ends = self.particles.layout.pose(self.support, segment.straight), (segment.before, segment.after)
        start, end = (self.stance.planar(poses.relative(support, states.poses[self.body])) for states in ends)
        planar = draws.screw(start, segment.share[:, None] * draws.twist_between(start, end))
        return poses.compose(support, self.stance.place(planar))

    def spot_to_touch(self, contact: Literal, part: str) -> Spot:
        """With a goal, the best of several spots for the twist towards it. With none, any spot, and a push there."""
        particles, rng, count, shape = self.particles, self.rng, len(self.particles), self.scene.parts[part].shape
        start, goal = self._planar(particles.pose(self.body)), self._next_goal(contact.phase + 1)
        each, gyration = _CANDIDATES if goal else 1, gyration_radius(self.scene.masses[self.body], self.stance)
        frames = np.repeat(poses.relative(particles.pose(self.support), particles.pose(part)), each, 0)
        headings = rng.uniform(0, 2 * np.pi, count * each)
        level = np.stack([np.cos(headings), np.sin(headings), 0 * headings], -1)
        spot = draws.random_spot(rng, shape, draws.to_axes(frames, level), _FLAT)
        middle, off_centre = core_box(shape)[0], draws.spread(rng, count * each, 0.0, 1.0, 1.0 if goal else 0.0)
        spot = draws.spot_facing(shape, spot.normal, middle + off_centre * (spot.point - middle))
        point, normal = spot.moved(frames)
        arm = point[:, :2] - np.repeat(start[:, :2], each, 0)
        torque = arm[:, 1] * normal[:, 0] - arm[:, 0] * normal[:, 1]
        push = poses.unit(np.column_stack([-normal[:, :2], torque / gyration]))
        if goal:
            wanted = poses.unit(goal[0] * (1, 1, gyration))
            off = np.linalg.norm(push.reshape(count, each, 3) - wanted[:, None], axis=-1)
            rows = np.arange(count) * each + (off - _NOISE * rng.gumbel(size=off.shape)).argmin(1)
            particles.score += _MISALIGNED * off.ravel()[rows]
            return Spot(spot.point[rows], spot.normal[rows])
        twist = push / (1, 1, gyration) * rng.uniform(*_PUSH_LENGTHS, (count, 1)) * bounding_radius(shape)
        shares = np.linspace(0, 1, 16)[:, None, None]
        supported = (np.abs(draws.screw(start, shares * twist)[..., :2]) <= self.stance.room).all(-1)
        twist *= shares[np.maximum(np.cumprod(supported, 0).sum(0) - 1, 0), 0]
        particles.choices["push", self.literal] = twist
        particles.score += particles.penetration_of(self.body, self._after(twist))
        return spot

    def _planar(self, pose: Array) -> Array:
        return self.stance.planar(poses.relative(self.particles.pose(self.support), pose))

    def _after(self, twist: Array) -> Array:
        planar = draws.screw(self._planar(self.particles.pose(self.body)), twist)
        return poses.compose(self.particles.pose(self.support), self.stance.place(planar))

    def _next_goal(self, phase: int) -> tuple[Array, int] | None:
        """The twist to the next goal from `phase` on, and that goal's phase. A particle keeps the goal that it drew.

        A strict attempt leaves a goal to a later push, if there is one, so that this push may go anywhere before it.
        """
        task, body, choices, last = self.task, self.body, self.particles.choices, self.task.last_phase(self.literal)
        pushes = [contact for contact in task.of_kind("contact") if sides(task, contact, body)]
        ends = max((task.last_phase(contact) for contact in pushes if contact.phase < phase), default=phase)
        relieved = self.particles.strictness > 1 and any(ends <= contact.phase < last for contact in pushes)
        for later in range(phase, (ends if relieved else last) + 1):
            if ("goal", body, later) not in choices and (drawn := self._goal_at(later)) is not None:
                choices["goal", body, later] = drawn
            if (goal := choices.get(("goal", body, later))) is not None:
                return draws.twist_between(self._planar(self.particles.pose(body)), self._planar(goal)), later
        return None

    def _goal_at(self, phase: int) -> Array | None:
        """A stated pose, or against the part that the slider is to meet, which it may go on to push."""
        particles, body = self.particles, self.body
        goal, met = stated_goal(particles, body, phase), flights.meeting(particles, body, phase)
        if goal is not None or not met or not contacts_of(self.task, body, phase):
            return goal
        return flights.against(particles, body, met[1], spot_to_touch(particles, *met).moved(particles.pose(met[2])))


DEFINITIONS["quasiStaticOn"] = Definition(QuasiStatic, Sliding)
