"""The ways to take an object to a place, each from rest to rest, and their phases. Arithmetic rules most out."""

from collections.abc import Iterator
from itertools import permutations, product
from typing import NamedTuple

import numpy as np

from lgp_nlp.checker import amount
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.model import vocabulary as words
from lgp_nlp.reader.found import Entry
from lgp_nlp.search.places import Place, destination, is_small, spots, stated_pose
from lgp_nlp.search.stacking import Step
from lgp_nlp.search.world import Arrangement, World

COSTS = {"carry": 1.0, "open": 1.0, "push": 1.6, "regrasp": 1.4, "handover": 2.0, "tool": 2.5, "throw": 3.5}
"""A move's length and its risk. A push is less sure than a grasp, and a throw cannot be taken back."""

_PER_CHOICE = 0.7  # on a move that holds or touches the next best part
_MOST_CHOICES = 3  # of parts to hold or to touch, and of tools
_OVERLAP = 0.12  # m of a tool's length that holding it and getting round an object take
_SHARED = 1.2  # of an arm's reach: another's hand that is nearer may be in its way
_SAME_SIDE, _OVER = 0.9999, -0.5  # the cosines of a tilt that is none, and of one that turns an object over
_FARTHEST_THROW = 2.5  # in an arm's reach


class Move(NamedTuple):
    """`robot` takes `body` to `place`, holding or touching its `part`. Unless `whole`, it only brings it nearer.

    `other` is the robot that takes over, or the part of a tool that touches. `pushed_first` frees a grasp.
    """

    kind: str
    body: str
    robot: str
    part: str
    place: Place
    other: str = ""
    pushed_first: bool = False
    whole: bool = True
    rank: int = 0

    @property
    def cost(self) -> float:
        return COSTS[self.kind] + COSTS["push"] * self.pushed_first + _PER_CHOICE * self.rank

    def begins_as(self, other: "Move") -> bool:
        """Whether both begin with the same grasp, or with the same touch."""
        own, theirs = (
            (each.body, each.robot, each.part, each.pushed_first or each.kind == "push", each.kind == "tool")
            for each in (self, other)
        )
        return own == theirs and self.kind != "tool"

    def __str__(self) -> str:
        where = " ".join(self.place.conditions) if not self.place.support else f"'{self.place.support}'"
        way = f"to {'a spare place on ' * self.place.spare}{where}" if where else "out of the way"
        verb = {"handover": "hand", "tool": "push", "open": "move"}.get(self.kind, self.kind)
        verb = f"push '{self.body}' free and {verb} it" if self.pushed_first else f"{verb} '{self.body}'"
        means = {"handover": f" over to '{self.other}' and", "tool": f" with '{self.other}'"}.get(self.kind, "")
        way += ", on its side" * bool(self.place.side)
        return f"{verb}{means} {way}" + f", by '{self.part}'" * (self.part != self.body)


class Options:
    """The moves for one step. `refusals` says why there are no others, and `first` what lies on a tool for one."""

    def __init__(self, now: Arrangement, step: Step) -> None:
        self.now, self.world, self.body, self.place = now, now.world, step.body, step.place
        self.refusals: list[str] = []
        self.robots, self.size = list(now.scene.robots), now.world.size(step.body)
        self.support, self.first = _support(now, self.body), list[str]()
        on_box = bool(self.support) and now.scene.parts[self.support].shape.kind == "box"
        self._slides = on_box and _alike(now.pose(self.body), now.scene.start_pose(self.body)) > _SAME_SIDE
        self.near = [robot for robot in self.robots if self._reaches(robot, now.centre(self.body), f"'{self.body}'")]
        self._slides_there = (
            self._slides and self.support == self.place.support and _keeps_its_side(now, self.body, self.place)
        )
        jointed = self.body in now.scene.guides
        self.there = self.near if jointed else [robot for robot in self.robots if self._reaches_place(robot)]
        found = self._on_joint() if jointed else (*self._carries(), *self._pushes(), *self._tools(), *self._others())
        allowed = [move for move in found if self._is_allowed(move)]
        self.moves = [move for move in allowed if move.kind != "throw" or not step.left]
        self.goes_last = bool(allowed) and not self.moves
        self.refusals += ["only the last move can be a throw; write a 'skeleton' for more"] * self.goes_last

    def _is_allowed(self, move: Move) -> bool:
        kinds = {move.kind, *["push"] * move.pushed_first, *["open"] * (self.body in self.now.scene.guides)}
        self.refusals += [f"'{kind}' is forbidden" for kind in sorted(kinds & self.world.task.forbidden)]
        return not kinds & self.world.task.forbidden

    def _reaches(self, robot: str, point: Array, what: str) -> bool:
        short = (self.world.stretch(robot, point) - 1) * self.world.reach(robot)[1] - self.size
        self.refusals += [f"{what} is {amount(float(short), 'm')} beyond the reach of '{robot}'"] * bool(short > 0)
        return not short > 0

    def _reaches_place(self, robot: str) -> bool:
        if not self.place.spare:
            return self._reaches(robot, destination(self.now, self.body).point, f"the place for '{self.body}'")
        support = self.place.support or ""
        return self.now.scene.task.body_of(support) in self.world.movable or self._has_spot(support, robot)

    def _has_spot(self, support: str, *robots: str) -> bool:
        return bool(len(spots(self.now, self.body, support, robots)[0]))

    def _grasps(self, robot: str) -> Iterator[tuple[int, str]]:
        parts, why = self.world.grasps(robot, self.body)
        self.refusals += [why] * bool(why)
        return enumerate(parts[:_MOST_CHOICES])

    def _sides(self) -> Iterator[tuple[int, str]]:
        parts = sorted(self.now.scene.parts_of(self.body), key=lambda part: -sorted(part.shape.half)[1])
        return enumerate(part.name for part in parts[:_MOST_CHOICES])

    def _on_joint(self) -> Iterator[Move]:
        for robot in self.near:
            yield from (Move("open", self.body, robot, part, self.place, rank=k) for k, part in self._grasps(robot))
            yield from (Move("push", self.body, robot, part, self.place, rank=k) for k, part in self._sides())

    def _carries(self) -> Iterator[Move]:
        for robot in (robot for robot in self.near if robot in self.there):
            for rank, part in self._grasps(robot):
                yield (move := Move("carry", self.body, robot, part, self.place, rank=rank))
                yield from [move._replace(pushed_first=True)] * self._slides

    def _pushes(self) -> Iterator[Move]:
        for robot in (robot for robot in self.near if robot in self.there and self._slides_there):
            yield from (Move("push", self.body, robot, part, self.place, rank=k) for k, part in self._sides())

    def _tools(self) -> Iterator[Move]:
        """Only for what is out of reach: to its place if that is on the same support, and else into reach."""
        whole = self._slides_there and not self.place.spare
        if not self._slides or (self.near and not (whole and not self.there)):
            return
        now, world, part = self.now, self.world, next(self._sides())[1]
        for robot in (robot for robot in self.robots if whole or self._has_spot(self.support, robot)):
            ends = [now.centre(self.body), *[destination(now, self.body).point for _ in range(whole)]]
            short = (world.stretch(robot, np.array(ends)).max() - 1) * world.reach(robot)[1]
            tools = [tool for tool in world.movable if tool != self.body and tool not in now.scene.guides]
            tools = [tool for tool in tools if 2 * world.size(tool) > short + _OVERLAP and world.grasps(robot, tool)[0]]
            tools = [tool for tool in tools if world.stretch(robot, now.centre(tool)) < 1]
            self.refusals += ["nothing that may be moved is long enough to serve as a tool"] * (not tools)
            self.first += [name for tool in tools[:1] if all(map(now.above, tools)) for name in now.above(tool)]
            tools, place = (
                [t for t in tools if not now.above(t)],
                self.place if whole else Place(self.support, spare=True),
            )
            for rank, tool in enumerate(sorted(tools, key=world.size, reverse=True)[:_MOST_CHOICES]):
                held = world.grasps(robot, tool)[0][0]
                for more, tip in enumerate(sorted(now.scene.parts_of(tool), key=lambda part: part.name == held)):
                    yield Move("tool", self.body, robot, part, place, tip.name, whole=whole, rank=rank + more)

    def _on_its_side(self) -> Iterator[Place]:
        """Half way for a box that is to be turned over: a hand that did that at once would end in the support."""
        now, body = self.now, self.body
        goal, pose = stated_pose(now, body), now.pose(body)
        over = goal is not None and _alike(goal, pose) < _OVER
        if over and now.scene.parts[body].shape.kind == "box" and not is_small(now, self.support, body):
            for axis, sign in product(np.flatnonzero(np.abs(poses.matrix(pose[3:])[2]) < 0.5), "+-"):
                yield Place(self.support, spare=True, side=sign + "xyz"[axis])

    def _others(self) -> Iterator[Move]:
        """Putting it down on the way, for another grasp or another arm; a handover; and a throw at a region."""
        ways = [*self._on_its_side(), Place(self.support, spare=True)] if self.support and not self.place.spare else []
        for robot in self.near if ways else ():
            for _, part in list(self._grasps(robot))[:1]:
                takers = [other for other in self.there if self._has_spot(self.support, robot, other)]
                for way, taker in product(ways, takers):
                    yield Move("regrasp", self.body, robot, part, way, taker, whole=False)
        for giver, taker in permutations(self.robots, 2):
            (one, reach), (other, more) = self.world.reach(giver), self.world.reach(taker)
            if giver in self.near and taker in self.there and np.linalg.norm(one - other) < reach + more + self.size:
                for rank, part in self._grasps(giver) if self.world.grasps(taker, self.body)[0] else ():
                    yield Move("handover", self.body, giver, part, self.place, taker, rank=rank)
        goals = self.world.goals.get(self.body, ())
        if not self.place.spare and all(each.signature.roles[0] == "region" for each in goals):
            for robot in self.near:
                if self.world.stretch(robot, destination(self.now, self.body).point) < _FARTHEST_THROW:
                    yield from (
                        Move("throw", self.body, robot, part, self.place, rank=k) for k, part in self._grasps(robot)
                    )


def phases_of(move: Move, now: Arrangement, first: int, aims: dict[str, str]) -> list[Entry]:
    """From the phase numbered `first` on. `aims` has further conditions on where some objects are put down.

    An idle arm that is still out where this one works goes home first.
    """
    world, (begin, *rest) = now.world, _own_phases(move, now, first, aims)
    working = {move.robot, *[move.other] * (move.kind == "handover")}
    idle = [robot for robot in world.task.robots if robot not in working and now.has_left_home(robot)]
    homes = [words.HOME.said(robot) for robot in idle if world.stretch(move.robot, now.hand(robot)) < _SHARED]
    return [{**begin, "do": " ".join([*homes, begin["do"]])}, *rest]


def _own_phases(move: Move, now: Arrangement, first: int, aims: dict[str, str]) -> list[Entry]:
    world, body, timing = now.world, move.body, now.world.task.document.get("timing", {})
    steps, duration = timing.get("steps_per_phase", 20), timing.get("phase_duration", 2.0)

    def phase(*literals: str, times: float = 1) -> Entry:
        longer = {"duration": times * duration, "steps": round(times * steps)} if times != 1 else {}
        return {"do": " ".join(filter(None, literals)) or "()", **longer}

    def put(name: str, place: Place) -> list[str]:
        rests = place.mode or (words.REST.said(place.support, name) if place.support else "")
        if place.support and place.side:  # under the paper's physics, a skeleton keeps to the paper's words
            plain = " ".join(each.said(place.support, name) for each in (words.GRASP, words.TOUCH))
            rests = words.REST.said(place.support, name, up=place.side) if aims or world.task.real else plain
        return [words.ON_JOINT.said(name) if name in now.scene.guides else rests, *place.conditions, aims.get(name, "")]

    def touch(tool: str, part: str, until: int) -> list[str]:
        slides = words.ON_JOINT.said(body) if body in now.scene.guides else words.SLIDE.said(_support(now, body), body)
        friction = {} if world.task.real else {"friction": world.task.friction(tool, part)}
        return [slides, words.PUSH.said(tool, part, **friction, until=until)]

    pusher, grasp = world.pusher(move.robot), _grasp(world, move.robot, move.part) if move.robot in world.hands else []
    if move.kind == "push":
        return [phase(*touch(pusher, move.part, first + 1)), phase(*put(body, move.place), times=2)]
    if move.kind == "tool":
        tool = world.task.body_of(move.other)
        return [
            phase(*_grasp(world, move.robot, world.grasps(move.robot, tool)[0][0])),
            phase(*touch(move.other, move.part, first + 2), times=1.5),
            phase(*put(body, move.place), times=2),
            phase(*put(tool, Place(_support(now, tool))), times=1.5),
        ]
    if move.kind == "throw":
        lands = [each.said(move.place.support, body) for each in (words.TOUCH, words.ABOVE) if move.place.support]
        flight = {**phase(*lands, *move.place.conditions), "duration": 0.5, "steps": 20, "free_time": True}
        return [phase(*grasp), {**phase(words.FLY.said(body)), "duration": duration, "steps": 2 * steps}, flight]
    freed = [phase(*touch(pusher, move.part, first + 1)), phase()] * move.pushed_first
    handed = [phase(*_grasp(world, move.other, move.part))] if move.kind == "handover" else []
    return [*freed, phase(*grasp), *handed, phase(*put(body, move.place))]


def _keeps_its_side(now: Arrangement, body: str, place: Place) -> bool:
    goal = None if place.spare else stated_pose(now, body)
    return goal is None or _alike(goal, now.pose(body)) > _SAME_SIDE


def _alike(one: Array, other: Array) -> float:
    """The cosine of the tilt between two poses of an object."""
    return float(poses.matrix(one[3:])[2] @ poses.matrix(other[3:])[2])


def _grasp(world: World, robot: str, part: str) -> list[str]:
    palm, *fingers = world.hands[robot]
    return [words.PINCH.said(*fingers, part), words.GRASP.said(palm, world.task.body_of(part))]


def _support(now: Arrangement, body: str) -> str:
    return next((name for name in now.beneath(body) if now.world.has_flat_top(name)), "")
