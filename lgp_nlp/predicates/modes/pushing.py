"""What a sliding object proposes for the start: where each push touches it, and the route that it takes."""

from functools import cached_property, partial

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import UP, Array, Indices
from lgp_nlp.geometry.shapes import bounding_radius, core_box, outer_half
from lgp_nlp.geometry.surface import from_surface
from lgp_nlp.model.task import Literal
from lgp_nlp.predicates.contacts.proposals import line_half, spot_to_touch
from lgp_nlp.predicates.definition import Segment, stated_goal
from lgp_nlp.predicates.modes import flights, freeing, routes
from lgp_nlp.predicates.modes.limit_surface import friction_radius
from lgp_nlp.predicates.modes.on_face import Placing, gyration_radius, stance
from lgp_nlp.predicates.modes.standing import footprint
from lgp_nlp.sampling import Particles, Spot, draws, huber
from lgp_nlp.sampling.carrying import contacts_of, sides
from lgp_nlp.scene.contacts import CONE_MARGIN
from lgp_nlp.scene.workspace import EASY, Workspace, workspace

_OF_CONE, _OF_LINE, _OF_SIDE = 0.65, 0.5, 0.5  # what a route may use of each, so that the program has some left
_MISS = 0.02  # m from the goal score one, as the program mends about that much
_DEEP, _BERTH = 0.02, 0.03  # m into an obstacle score one, counted from this far off, which leaves the hand some room
_DETOUR = 2.5  # a route is up to this many times as long as the straight way
_INLAND = 0.03  # m from the edge of its support that an object's centre should stay while it waits for a hand
_BEFORE_SPOT = 0.012  # m: so much room a finger needs in front of its spot
_WAYPOINTS = np.linspace(0, 1, 13)


class Sliding(Placing):
    """All pushes up to the next goal are drawn together. With no goal, one push frees the next grasp."""

    def __init__(self, particles: Particles, literal: Literal) -> None:
        super().__init__(particles, literal)
        self.support, self.stance, self.choices = literal.args[0], stance(self.scene, literal), particles.choices
        self.radius = gyration_radius(self.scene.masses[self.body], self.stance)
        if self.task.real:
            self.radius = friction_radius(self.scene, self.body, self.stance.pose)

    def end_poses(self, phase: int) -> Array | None:
        if not (contacts := contacts_of(self.task, self.body, phase)):
            return self.particles.pose(self.body)
        if ("route", self.body, phase) not in self.choices and self._next_goal(phase):
            self._route(contacts[0], phase, self._spot_now(contacts[0]))
        if (route := self.choices.get(("route", self.body, phase))) is None:
            return None
        way = poses.compose(self.particles.pose(self.support)[:, None], self.stance.place(route[:, 2::2]))
        self.choices["way", self.body, phase] = way
        return way[:, -1]

    def way(self, segment: Segment, in_hand: bool) -> Array:
        if not in_hand or (route := self.choices.get(("route", self.body, segment.phase))) is None:
            return super().way(segment, in_hand)
        support = self.particles.layout.pose(self.support, segment.straight)
        return poses.compose(support, self.stance.place(routes.at_shares(route[:1], segment.share, self.radius)[0]))

    def spot_to_touch(self, contact: Literal, part: str) -> Spot:
        if ("push", contact) not in self.choices:
            self._route(contact, contact.phase + 1, None)
        return Spot(*np.hsplit(self.choices["push", contact], 2))

    def _route(self, contact: Literal, phase: int, spot: Spot | None) -> None:
        """Choose the spot of each push from this one on, and the object's waypoints in each of their phases."""
        particles, task, goal = self.particles, self.task, self._next_goal(phase)
        last, pushes = goal[1] if goal else task.last_phase(contact), [contact]
        for later in (each for each in task.of_kind("contact") if sides(task, each, self.body) and not each.second):
            pushes += [later] * (task.last_phase(pushes[-1]) <= later.phase < last and later is not contact)
        start, size = self._planar(particles.pose(self.body)), self._size()
        way = max(1.5 * size, float(self._too_far(particles.pose(self.body)).max()))
        way = float(np.linalg.norm((goal[0] - start) * (1, 1, self.radius), axis=1).max()) if goal else way
        choice = [self._sides(push, spot if push is contact else None) for push in pushes]
        reach = _DETOUR * max(way, size) / len(pushes)
        found = routes.best_routes(self.rng, choice, self.radius, reach, partial(self._judge, start, goal), len(start))
        particles.score += found.strain * bool(goal) + self._judge(start, goal, np.arange(len(start)), found.track)
        track = routes.continued(start[:, None, None], found.track)
        if goal:
            share = np.linspace(np.arange(len(pushes)), np.arange(len(pushes)) + 1, track.shape[2], axis=1)
            track += self._miss(track[:, -1, -1], goal[0], last)[:, None, None] * share[..., None] / len(pushes)
        for number, (push, own) in enumerate(zip(pushes, choice, strict=True)):
            side = found.side[:, number]
            self.choices["push", push] = self._on_part(push, own.spot(side, found.along[:, number]), own.normal[side])
            phases = range(max(push.phase + 1, phase), max(min(task.last_phase(push), last), push.phase + 1) + 1)
            for done, each in enumerate(phases):
                waypoints = routes.at_shares(track[:, number], (done + _WAYPOINTS) / len(phases), self.radius)
                self.choices["route", self.body, each] = waypoints

    def _frame(self, contact: Literal) -> tuple[str, Array]:
        """The part that a contact touches, and its pose on the support at (0, 0, 0)."""
        part = next(name for name in contact.args if self.task.body_of(name) == self.body)
        return part, poses.compose(self.stance.pose, self.scene.parts[part].offset)

    def _sides(self, contact: Literal, spot: Spot | None) -> routes.Sides:
        """Upright sides all round the part, or only the spot of a contact that is under way."""
        (part, frame), headings = self._frame(contact), self.rng.uniform(0, 2 * np.pi, routes.SIDES)
        shape, level = self.scene.parts[part].shape, np.c_[np.cos(headings), np.sin(headings), 0 * headings]
        normal = draws.flattened(shape, draws.to_axes(frame, level)) if spot is None else spot.normal[:1]
        across = poses.unit(np.cross(draws.to_axes(frame, UP), normal)) * 2 * bounding_radius(shape)
        ends = [draws.spot_facing(shape, normal, core_box(shape)[0] + way).moved(frame) for way in (across, -across)]
        middle, half = (ends[0].point + ends[1].point) / 2, np.linalg.norm(ends[0].point - ends[1].point, axis=1) / 2
        line = line_half(self.particles, contact, half)
        play = _OF_LINE * line if self.task.real else _OF_SIDE * half * (not contact.signature.sticks)
        if spot is not None:
            middle, half = spot.moved(frame).point[:1], line
        cone = _OF_CONE * np.arctan(contact.options["friction"])
        hidden = partial(self._hidden, part, float(line.max()), frame[2])
        room = np.maximum(half - np.maximum(line / 2, play), 0)
        return routes.Sides(middle[:, :2], poses.unit(-ends[0].normal[:, :2]), room, cone, play, hidden)

    def _hidden(self, part: str, line: float, height: float, spot: Array, normal: Array) -> Array:
        """The score for spots at which the object's other parts are in the pusher's way."""
        across = np.linspace(-line, line, 3)[:, None, None] * normal[:, ::-1] * (-1, 1)
        points, score = np.insert(spot - _BEFORE_SPOT * normal + across, 2, height, axis=-1), np.zeros(len(spot))
        for other in (other for other in self.scene.parts_of(self.body) if other.name != part):
            gap = from_surface(other.shape, poses.to_local(poses.compose(self.stance.pose, other.offset), points))[0]
            score += huber(np.maximum(_BEFORE_SPOT - gap.min(0), 0), _BEFORE_SPOT / 2)
        return score

    def _on_part(self, contact: Literal, point: Array, inward: Array) -> Array:
        """Rows of a spot and its normal in the part's frame. A real push is low enough not to tip the object."""
        part, frame = self._frame(contact)
        shape, floor = self.scene.parts[part].shape, outer_half(self.scene.parts[self.support].shape)[2]
        height = poses.to_world(frame, core_box(shape)[0])[2] - floor
        if self.task.real:
            ahead = (inward @ footprint(self.scene, self.body, self.stance.pose).T).max(1)
            tipping = ahead / (CONE_MARGIN * max(self.literal.options["friction"], 1e-3))
            low, highest = np.minimum(height, tipping / 2), np.minimum(1.8 * height, 0.9 * tipping)
            raised = self.rng.random(len(point)) * draws.spread(self.rng, len(point), 0, 1)[:, 0]
            height, self.particles.score = low + raised * (highest - low), self.particles.score + raised
        else:
            height *= 1 + self.rng.uniform(-0.9, 0.9, len(point)) * draws.spread(self.rng, len(point), 0, 1)[:, 0]
        normal = draws.flattened(shape, draws.to_axes(frame, np.c_[-inward, np.zeros(len(point))]))
        near = poses.to_local(frame, np.c_[point, np.broadcast_to(floor + height, len(point))])
        return np.hstack(draws.spot_facing(shape, normal, near))

    def _spot_now(self, contact: Literal) -> Spot:
        """As it was chosen, or else nearest to the pusher."""
        if (chosen := self.choices.get(("push", contact))) is not None:
            return Spot(*np.hsplit(chosen, 2))
        part, pose = self._frame(contact)[0], self.particles.pose
        tool = next(name for name in contact.args if name != part)
        return draws.nearest_spot(self.scene.parts[part].shape, poses.to_local(pose(part), pose(tool)[:, :3]))

    def _size(self) -> float:
        """From the centre to the farthest side of the footprint [m]."""
        foot = footprint(self.scene, self.body, self.stance.pose)
        return max(float(np.abs(foot).max()), self.radius)

    def _judge(self, start: Array, goal: tuple[Array, int] | None, rows: Indices, tracks: Array) -> Array:
        """The score for leaving the support, for running into objects, and for ending far from what comes next."""
        track = routes.continued(start[rows, None, None], tracks).reshape(len(rows), -1, 3)
        spare = (self.stance.room - np.abs(track[..., :2])).min(-1)
        score = huber(np.maximum(-spare.min(1), 0), _DEEP / 2) + huber(self._overlap(track), _DEEP)
        if goal:
            miss = self._miss(track[:, -1], goal[0][rows], goal[1]) * (1, 1, 2 * self.radius)
            return score + huber(np.linalg.norm(miss, axis=1), _MISS)
        if self._hand:
            placed = poses.compose(self.particles.pose(self.support)[0], self.stance.place(track[:, -1]))
            score += huber(freeing.lacking_room(self.particles, self.body, self._hand, placed), _DEEP / 3)
            score += huber(np.maximum(_INLAND - spare[:, -1], 0), _DEEP) + huber(self._too_far(placed), 3 * _DEEP)
        return score

    def _overlap(self, track: Array) -> Array:
        """How much nearer than a wide berth the object comes to any other on the way, beyond how near its ends are."""
        particles, first = self.particles, self.particles.now.take([0])
        placed, support = particles.layout.place(first)[0], particles.layout.pose(self.support, first)[0]
        height = poses.to_world(self.stance.pose, self.stance.centre)[2]
        points, worst = np.concatenate([track[..., :2], np.full_like(track[..., 2:], height)], -1), np.zeros(len(track))
        touched = {
            self.task.body_of(name)
            for each in self.task.literals
            if sides(self.task, each, self.body)
            for name in each.args
        }
        low, high, berth = points.min((0, 1)), points.max((0, 1)), self._size() + _BERTH
        for part, pose in zip(particles.layout.parts, poses.relative(support, placed), strict=True):
            near = np.linalg.norm(pose[:3] - np.clip(pose[:3], low, high)) < bounding_radius(part.shape) + berth
            in_way = part.name != self.support and not (part.owner in touched and self.scene.moves(part))
            if near and in_way and not part.ghost and not (part.joint is not None and self.scene.moves(part)):
                gap = from_surface(part.shape, poses.to_local(pose, points))[0]
                below = from_surface(part.shape, poses.to_local(pose, points[:1, 0]))[1] @ poses.matrix(pose[3:])[2]
                if abs(below[0]) < 0.9:
                    worst = np.maximum(worst, np.clip(gap[:, [0, -1]].min(1), berth - _BERTH, berth) - gap.min(1))
        return worst

    @cached_property
    def _next_pinch(self) -> Literal | None:
        """That of the hand which takes the object from where the slide leaves it, if any."""
        task, later = self.task, (mode for mode in self.task.switches[self.body] if mode.phase > self.literal.phase)
        taken = next((mode.phase for mode in later if mode.signature.driven or not mode.signature.rests), None)
        pinches = (each for each in task.literals if each.signature.pinches and each.phase == taken)
        return next((each for each in pinches if task.body_of(each.args[2]) == self.body), None)

    @cached_property
    def _hand(self) -> freeing.RoughHands | None:
        return freeing.rough_hands(self.scene, self._next_pinch) if self._next_pinch else None

    @cached_property
    def _workspace(self) -> Workspace | None:
        return (
            workspace(self.scene, self.scene.parts[self._next_pinch.args[1]])
            if self._next_pinch and self._hand
            else None
        )

    def _too_far(self, placed: Array) -> Array:
        """How far beyond that hand's easy reach the object is at some poses [m]."""
        if not (own := self._workspace):
            return np.zeros(len(placed))
        return np.maximum(np.linalg.norm(placed[:, :3] - own.shoulder, axis=1) - EASY[1] * own.reach, 0)

    def _miss(self, end: Array, goal: Array, phase: int) -> Array:
        """goal − end, by the shorter turn, or with no turn if the goal is one of position alone."""
        about = [each for each in self.task.literals if each.phase == phase and sides(self.task, each, self.body)]
        turn = (goal - end)[:, 2:] + np.pi
        turned = any(each.signature.orients or each.signature.meets for each in about)
        return np.hstack([(goal - end)[:, :2], turned * (turn % (2 * np.pi) - np.pi)])

    def _planar(self, pose: Array) -> Array:
        return self.stance.planar(poses.relative(self.particles.pose(self.support), pose))

    def _next_goal(self, phase: int) -> tuple[Array, int] | None:
        """The next goal from `phase` on, and its phase. A particle keeps the goal that it drew."""
        for later in range(phase, self.task.last_phase(self.literal) + 1):
            if ("goal", self.body, later) not in self.choices and (drawn := self._goal_at(later)) is not None:
                self.choices["goal", self.body, later] = drawn
            if (goal := self.choices.get(("goal", self.body, later))) is not None:
                return self._planar(goal), later
        return None

    def _goal_at(self, phase: int) -> Array | None:
        """A stated pose, or against the part that the slider is to meet, which it may go on to push."""
        particles, body = self.particles, self.body
        goal, met = stated_goal(particles, body, phase), flights.meeting(particles, body, phase)
        if goal is not None or not met or not contacts_of(self.task, body, phase):
            return goal
        return flights.against(particles, body, met[1], spot_to_touch(particles, *met).moved(particles.pose(met[2])))
