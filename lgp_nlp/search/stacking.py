"""The shortest order of moves to the goal, knowing only what stands on what and what is in the way."""

import heapq
from collections.abc import Iterator
from functools import cache
from itertools import count
from typing import NamedTuple

import numpy as np

from lgp_nlp.search.places import Destination, Place, destination, is_small, spare_supports, spots, supports
from lgp_nlp.search.world import Arrangement

_HERE, _GOAL, _AWAY = "#here", "#goal", "#away"  # where an object may be, other than on a small support of that name
_MOST_STATES = 4000  # after which the search heads for the goal greedily, as the order is then long anyway
_FAR_UP = np.array([0, 0, 1e3, 0, 0, 0, 0])  # a shift that takes an object out of the scene

_NO_ROOM = "there is no room within reach to put down what is in the way"
MAKE_MOVABLE = "give it 'movable: true'"

Locations = tuple[str, ...]


class Lessons(NamedTuple):
    """Pairs (x, b) from failures. `blocks`: x must leave its place before b moves. `after`: b is done before x."""

    blocks: frozenset[tuple[str, str]] = frozenset()
    after: frozenset[tuple[str, str]] = frozenset()


class Step(NamedTuple):
    """An object goes to a place. `left` is how many more moves the goal then needs."""

    body: str
    place: Place
    left: int


class Stuck(Exception):
    """No order exists. The message says why."""


def is_done(now: Arrangement, body: str) -> bool:
    return all(map(now.holds, now.world.goals[body]))


def next_step(now: Arrangement, lessons: Lessons) -> Step | None:
    """The first move of a shortest order; None if each object is where the goal has it."""
    if all(is_done(now, body) for body in now.world.goals):
        return None
    stacks = _Stacks(now, lessons)
    (number, location), *rest = stacks.shortest()
    body = stacks.bodies[number]
    if location == _GOAL:
        return Step(body, stacks.destinations[body].place, len(rest))
    roomy = next(iter(stacks.roomy(body)), None)
    return Step(body, Place(roomy if location == _AWAY else location, spare=True), len(rest))


class _Stacks:
    """Only the objects that matter are in it: those that the goal places, and those in the way of one that matters."""

    def __init__(self, now: Arrangement, lessons: Lessons) -> None:
        self.now, self.lessons, self.task, world = now, lessons, now.world.task, now.world
        self.destinations: dict[str, Destination] = {body: destination(now, body) for body in world.goals}
        self.done = {body for body in world.goals if is_done(now, body)}
        self.bodies, self.stuck = list(world.goals), ""
        for body in self.bodies:
            own = self.destinations.get(body)
            in_way = [*(() if body in now.scene.guides else now.above(body)), *sorted(own.occupants if own else ())]
            in_way += sorted(x for x, b in lessons.blocks if b == body)
            self.bodies += [name for name in dict.fromkeys(in_way) if name not in self.bodies]
        self.roomy, self.small = cache(self._roomy), cache(self._small)

    def _roomy(self, body: str) -> list[str]:
        return [] if body in self.now.scene.guides else spare_supports(self.now, body)

    def _small(self, body: str) -> list[str]:
        """Supports for one object: those that matter, and fixed ones in reach that only those may be on."""
        now, found = self.now, []
        others = now.moved({name: now.pose(name) + _FAR_UP for name in self.bodies if name != body})
        for part in (part for part in supports(now, body) if is_small(now, part.name, body)):
            fixed = part.owner not in now.world.movable
            if part.name in self.bodies or (
                fixed and any(len(spots(others, body, part.name, [robot])[0]) for robot in now.scene.robots)
            ):
                found.append(part.name)
        return found

    def _under(self, body: str, location: str) -> list[str]:
        if location == _GOAL:
            return [support] if (support := self.destinations[body].place.support) else []
        return self.now.beneath(body) if location == _HERE else [] if location == _AWAY else [location]

    def _at_goal(self, body: str, location: str) -> bool:
        return location == _GOAL or (location == _HERE and body in self.done)

    def _moves(self, state: Locations) -> Iterator[tuple[int, str]]:
        at, guides = dict(zip(self.bodies, state, strict=True)), self.now.scene.guides
        taken = {support for body, location in at.items() for support in self._under(body, location)}
        covered = set(map(self.task.body_of, taken))
        for number, (body, location) in enumerate(at.items()):
            if body in covered and body not in guides:
                continue
            if any(b == body and at[x] == _HERE for x, b in self.lessons.blocks):
                continue
            if body not in self.now.world.movable:
                under = self.task.body_of(self.now.beneath(body)[0])
                self.stuck = f"'{body}' lies on '{under}' and may not be moved; {MAKE_MOVABLE}"
                continue
            if body in self.destinations and not self._at_goal(body, location) and self._is_ready(body, at, taken):
                yield number, _GOAL
            elif "clear" in self.task.forbidden and body not in self.destinations and body not in guides:
                self.stuck = f"'{body}' is in the way, and 'clear' is forbidden"
            elif body in guides or self.roomy(body):
                yield from [(number, _AWAY)] * (location != _AWAY)
            else:
                yield from ((number, support) for support in self.small(body) if support not in taken)

    def _is_ready(self, body: str, at: dict[str, str], taken: set[str]) -> bool:
        """Its place is free and stays where it is. A joint is set, and an object left in the air, last of all."""
        own, guides = self.destinations[body], self.now.scene.guides
        support, placed = own.place.support, (name for name in self.destinations if name not in guides)
        if any(at[name] == _HERE for name in own.occupants):
            return False
        if support in taken and support not in self._under(body, at[body]) and is_small(self.now, support, body):
            return False
        first = {name for name in own.anchors if name in self.destinations and name not in guides}
        first |= {b for x, b in self.lessons.after if x == body and b in self.destinations}
        if body in guides and not any(x == body for x, _ in self.lessons.blocks):
            first |= {name for name in placed if self.destinations[name].place.support}
        elif body not in guides and not support:
            first |= {name for name in self.destinations if name in guides or self.destinations[name].place.support}
        return all(self._is_settled(name, at, ()) for name in first)

    def _is_settled(self, body: str, at: dict[str, str], above: tuple[str, ...]) -> bool:
        """At its goal, on what is too."""
        under = (self.task.body_of(name) for name in self._under(body, at[body]))
        lower = [name for name in under if name in self.destinations and name not in (*self.now.scene.guides, *above)]
        return self._at_goal(body, at[body]) and all(self._is_settled(name, at, (*above, body)) for name in lower)

    def _left(self, state: Locations) -> int:
        """At least so many moves remain."""
        at = dict(zip(self.bodies, state, strict=True))
        waiting = [body for body in self.destinations if not self._is_settled(body, at, ())]
        in_way = {x for x, b in self.lessons.blocks if b in waiting}
        in_way = in_way.union(*(self.destinations[body].occupants for body in waiting))
        return len(waiting) + sum(at[name] == _HERE for name in in_way - {*waiting})

    def shortest(self) -> list[tuple[int, str]]:
        """By A*, with the deeper of two equal states first. Raises Stuck."""
        start, order = (_HERE,) * len(self.bodies), count()
        queue: list[tuple[float, int, int, Locations, list[tuple[int, str]]]] = [(0, 0, 0, start, [])]
        seen = set[Locations]()
        while queue and len(seen) < 10 * _MOST_STATES:
            *_, state, moves = heapq.heappop(queue)
            if not self._left(state):
                return moves
            if state not in seen:
                seen.add(state)
                for number, location in self._moves(state):
                    after, cost = (*state[:number], location, *state[number + 1 :]), len(moves) + 1
                    estimate = self._left(after) + (cost if len(seen) < _MOST_STATES else 0)
                    heapq.heappush(queue, (estimate, -cost, next(order), after, [*moves, (number, location)]))
        raise Stuck(self.stuck or ("no order of the moves works" if self.lessons.after else _NO_ROOM))
