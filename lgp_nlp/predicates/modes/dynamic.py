"""`dynamic`: an object that obeys Newton–Euler, under gravity and its contacts."""

from bisect import bisect_left
from collections.abc import Iterator

import casadi as ca
import numpy as np
from casadi import SX

from lgp_nlp.geometry import poses, symbolic
from lgp_nlp.geometry.poses import UP, Array
from lgp_nlp.geometry.symbolic import Known
from lgp_nlp.model.task import GRAVITY, Literal
from lgp_nlp.predicates.definition import DEFINITIONS, Definition, HandMove, Hands, Proposals, Segment, stated_goal
from lgp_nlp.predicates.modes import flights, throws, tipping
from lgp_nlp.predicates.modes.mode import Mode
from lgp_nlp.program import Key, Path, Signal
from lgp_nlp.sampling import Layout, Spot, States, draws
from lgp_nlp.sampling.carrying import contacts_of, lasting_contacts
from lgp_nlp.scene.contacts import CONE_MARGIN

_RELEASE_HEIGHTS, _RELEASE_ASIDE = (0.2, 0.7), 0.15  # m from where it is: up, where a thrown object has room to fly
_RELEASE_TURNS = (0.2, 0.6)  # rad: enough for the hand to get out of the flight's way
_HEADWAY = (0.1, 0.5)  # the share of the way to a later goal that a hand covers, before the object goes on alone
_ON_TOP = 0.8  # the share of attempts in which a hand that must lower an object does so from its top
_LONGER = 1.2  # of the longest fall that sticks: the program may try so much more
_BEHIND = 0.3  # rad: the spread of a push about the line to the goal
_LIFTS = (0.0, 0.03, 0.08, 0.15, 0.3)  # m: the heights of the arcs on which a hand may bear an object over things
_PER_METRE_OF_LIFT = 0.05  # in metres of penetration, so that the lowest clear arc wins


def momentum(before: SX, after: SX, tau: SX, centre: Known, inertia: Known) -> SX:
    """(v, R I Rᵀ ω / m) over one step, with R taken half way [m/s, m²/s]. `inertia` is I / m."""
    middle = symbolic.blend(before, after, 0.5)
    spin = symbolic.unrotate(middle, symbolic.turn(before, after))
    moved = symbolic.to_world(after, centre) - symbolic.to_world(before, centre)
    return ca.vertcat(moved, symbolic.rotate(middle, ca.reshape(inertia, 3, 3) @ spin)) / tau


def newton_euler(before: SX, after: SX, tau_before: SX, tau_after: SX, mass: Known, *wrenches: SX) -> SX:
    """Δ(momentum) − g (τ₋ + τ₊) / 2 − Σ impulses / m = 0 [m/s, m²/s]. In world axes this has the gyroscopic term."""
    falling = ca.vertcat(0, 0, -GRAVITY * (tau_before + tau_after) / 2, 0, 0, 0)
    return after - before - falling - sum(wrenches, SX.zeros(6)) / mass


def in_flight(before: SX, after: SX, share: Known, tau: SX, centre: Known, airborne: Known) -> SX:
    """The pose within a step. If `airborne` is 1, the centre is g τ² s (1 − s) / 2 above its own chord [m]."""
    pose, (start, end) = symbolic.blend(before, after, share), (symbolic.to_world(t, centre) for t in (before, after))
    wanted = start + share * (end - start) + ca.vertcat(0, 0, GRAVITY * tau**2 * share * (1 - share) / 2)
    return ca.vertcat(pose[:3] + airborne * (wanted - symbolic.to_world(pose, centre)), pose[3:])


class Dynamic(Mode):
    """A free pose at each step after the switch."""

    def __init__(self, path: Path, literal: Literal) -> None:
        super().__init__(path, literal)
        label = path.label("", literal, self.first, "")
        self.free = path.free_poses(("pose", literal), self.steps[1:], path.scene.start_pose(self.body), label)
        path.airborne |= {(self.body, step): path.input(0.0) for step in self.steps[:-1]}

    def pose(self, step: float) -> Signal:
        path = self.path

        def at(k: int) -> Signal:
            return path.pose(self.body, k) if k == self.first else path.call(symbolic.normalised, self.free[k])

        if step in self.steps:
            return at(int(step))
        before = self.steps[bisect_left(self.steps, step) - 1]
        after, centre = path.following[before], path.constant(path.scene.masses[self.body].centre)
        share, airborne = path.constant((step - before) / (after - before)), path.airborne[self.body, before]
        return path.call(in_flight, at(before), at(after), share, path.tau(before), centre, airborne)

    def _momentum(self, step: int | None) -> Signal:
        path, mass = self.path, self.path.scene.masses[self.body]
        if step is None:
            return path.constant(np.zeros(6))
        ends = path.pose(self.body, step), path.pose(self.body, path.following[step])
        body = path.constant(mass.centre), path.constant(mass.inertia / mass.mass)
        return path.call(momentum, *ends, path.tau(step), *body)

    def constrain(self) -> None:
        path, mass = self.path, self.path.scene.masses[self.body]
        gyration = np.sqrt(np.trace(mass.inertia) / (3 * mass.mass))
        for step in self.steps[:-1]:
            before = path.preceding.get(step)
            momenta, taus = (self._momentum(before), self._momentum(step)), (path.tau(before), path.tau(step))
            wrenches = path.wrenches.get((self.body, step), [])
            rows = path.call(newton_euler, *momenta, *taus, path.constant(mass.mass), *wrenches)
            per_speed = 2 / (GRAVITY * (path.nominal_tau(before) + path.nominal_tau(step)))
            label = path.label("Newton-Euler", self.literal, path.following[step], "m/s")
            path.equal(rows.part(0, 3), per_speed, label)
            path.equal(rows.part(3, 3), per_speed / gyration, label._replace(unit="m²/s"))
        if throws.is_thrown(path.scene, self.literal):
            throws.add_aim(path, self.literal)
            if path.task.real:
                throws.add_follow_through(path, self.literal)

    def values(self, layout: Layout, states: States) -> dict[Key, Array]:
        return {("pose", self.literal): poses.continuous(states.poses[self.body])}


class Falling(Proposals):
    """An object flies along a parabola, tips over its footing, or is borne by a hand."""

    rank = 6

    def hand_moves(self, hands: Hands) -> Iterator[HandMove]:
        if self.body in hands:
            yield HandMove(hands[self.body], self._raise)

    def end_poses(self, phase: int) -> Array | None:
        """In lasting contact, the object is at its goal or some of the way to a later one."""
        if not contacts_of(self.task, self.body, phase):
            goal = stated_goal(self.particles, self.body, phase)
            return flights.flown(self.particles, self.body, phase) if goal is None else goal
        goal, later = self._next_goal(phase) or (None, phase)
        if goal is None or later == phase:
            return goal
        here, share = self.particles.pose(self.body), self.rng.uniform(*_HEADWAY, len(goal))
        if fall := self._fall(phase):
            share[:] = fall.share
            if self.task.has_free_time(later):
                self.particles.choices["duration", later] = np.full((len(goal), 1), fall.time)
            if fall.lowered and self.task.has_free_time(later):
                self.particles.choices["longest", later] = np.full((len(goal), 1), _LONGER * fall.time)
        elif tipping.rolls(self.scene, self.body, phase):
            lasts = [each.duration for each in self.task.phases[phase - 1 : later]]
            share[:] = lasts[0] / (sum(lasts) * 2 - lasts[0]) if self._let_go(phase) else lasts[0] / sum(lasts)
        return tipping.screwed(here, goal, share)

    def spot_to_touch(self, contact: Literal, part: str) -> Spot | None:
        """Under its centre if nothing else bears the object, and otherwise on the side away from its goal.

        On top, friction can both tip an object and hold it back.
        """
        shape, pose, here = self.scene.parts[part].shape, self.particles.pose(part), self.particles.pose(self.body)
        if all(other is contact for other in contacts_of(self.task, self.body, contact.phase + 1)):
            centre = poses.to_local(pose, poses.to_world(here, self.scene.masses[self.body].centre))
            return draws.spot_facing(shape, draws.flattened(shape, draws.to_axes(pose, -UP)), centre)
        if not (found := self._next_goal(contact.phase + 1)):
            return None
        fall = self._fall(self.task.last_phase(contact)) if contact.options["friction"] else None
        if fall and fall.lowered and self.rng.random() < _ON_TOP:
            return draws.random_spot(self.rng, shape, draws.to_axes(pose, UP), flat=1)
        if not fall and contact.options["friction"] and shape.kind != "sphere":
            goal = poses.compose(found[0], poses.relative(here, pose))
            return draws.spot_to_move(self.rng, shape, pose, goal, contact.options["friction"])
        behind = poses.unit((here - found[0])[:, :3] * (1, 1, 0)) + _BEHIND * self.rng.normal(size=(len(here), 3))
        return draws.random_spot(self.rng, shape, draws.to_axes(pose, poses.unit(behind)))

    def way(self, segment: Segment, in_hand: bool) -> Array:
        (phase, share, before, straight, after), body = segment, self.body
        if not lasting_contacts(self.task, phase):
            lasts = self.particles.best_choices().get(("duration", phase), self.task.phases[phase - 1].duration)
            return straight.poses[body] + np.outer(GRAVITY * lasts**2 * share * (1 - share) / 2, np.eye(7)[2])
        if self.task.robots and tipping.footing(self.scene, body, phase):
            return tipping.screwed(before.poses[body], after.poses[body], share)
        return self._arc(segment) if in_hand else straight.poses[body]

    def pace(self, phase: int, share: Array) -> Array | None:
        """A ball is pushed up to speed and rolls on at that. What is let go to fall gathers speed."""
        if not self.task.robots:
            return None
        if not tipping.rolls(self.scene, self.body, phase):
            return share**2 if self._let_go(phase - 1) else None
        if self._let_go(phase):
            return share**2
        return share if tipping.left_alone(self.scene, self.body, phase) else None

    def finished(self, way: Array, phases: list[int]) -> Array:
        """A ball rolls. Keyframes leave that out, as a hand does not go round with it."""
        rolling = [tipping.rolls(self.scene, self.body, phase) for phase in phases]
        if not (self.task.robots and any(rolling)):
            return way
        first, radius = max(rolling.index(True) - 1, 0), self.scene.parts[self.body].shape.radius
        rows = slice(first, len(rolling) - rolling[::-1].index(True))
        way[rows] = tipping.rolled(way[rows], radius)
        return way

    def _let_go(self, phase: int) -> bool:
        """Whether the object is pushed in a phase, and then goes on alone on its footing."""
        now, then = (tipping.left_alone(self.scene, self.body, each) for each in (phase, phase + 1))
        return then and not now and self.literal.phase < phase < self.task.last_phase(self.literal)

    def _fall(self, phase: int) -> tipping.Fall | None:
        """How the object gets to its goal, if it is let go at the end of a phase to tip over in the next."""
        found = self._next_goal(phase) if self._let_go(phase) else None
        if not found or found[1] != phase + 1 or not (foot := tipping.footing(self.scene, self.body, phase + 1)):
            return None
        friction = foot.options["friction"] / (CONE_MARGIN if self.task.real else 1)
        ends = self.particles.pose(self.body)[0], found[0][0]
        return tipping.fall(self.scene, self.body, *ends, friction if foot.signature.sticks else None)

    def _arc(self, segment: Segment) -> Array:
        layout, body, samples = self.particles.layout, self.body, np.linspace(0.05, 0.95, 19)

        def lifted(share: Array, height: float) -> Array:
            pose = poses.blend(segment.before.poses[body][0], segment.after.poses[body][0], share)
            return pose + height * np.sqrt(4 * share * (1 - share))[:, None] * np.eye(7)[2]

        def score(height: float) -> float:
            states = segment.straight.take([0] * len(samples))
            states.poses[body] = lifted(samples, height)
            return float(layout.penetration(states, layout.with_objects(body)).sum()) + _PER_METRE_OF_LIFT * height

        return lifted(segment.share, min(_LIFTS, key=score))

    def _raise(self) -> Array:
        rng, here, count = self.rng, self.particles.pose(self.body)[:, :3], len(self.particles)
        there = here + rng.normal(size=(count, 3)) * _RELEASE_ASIDE + rng.uniform(*_RELEASE_HEIGHTS, (count, 1)) * UP
        return draws.displacement(draws.random_turn(rng, count, *_RELEASE_TURNS), here, there)

    def _next_goal(self, phase: int) -> tuple[Array, int] | None:
        """The next pose that is stated, or that meets something, while the object stays on a footing; and its phase."""
        particles, body = self.particles, self.body
        for later in range(phase, self.task.last_phase(self.literal) + 1):
            foot = tipping.footing(self.scene, body, later)
            if later > phase and not foot:
                break
            if ("goal", body, later) not in particles.choices:
                goal, met = stated_goal(particles, body, later), flights.meeting(particles, body, later)
                if goal is None and met and foot and tipping.tips(particles, body, foot, met[2]):
                    goal = tipping.tipped_against(particles, body, met[1], met[2], foot)
                elif goal is None and met:
                    goal = flights.against(particles, body, met[1], flights.aimed(particles, body, met, later))
                if goal is None:
                    continue
                if tipping.rolls(self.scene, body, later):
                    goal[:, 3:] = particles.pose(body)[:, 3:]
                particles.choices["goal", body, later] = goal
            return particles.choices["goal", body, later], later
        return None


DEFINITIONS["dynamic"] = Definition(Dynamic, Falling)
