"""A lazy best-first search over moves. Skeletons with a common beginning share its motion, as nodes of one tree.

A failure proposes what to try next, and puts a penalty on trying the same again.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np

from lgp_nlp.model import vocabulary as words
from lgp_nlp.reader.found import with_skeleton
from lgp_nlp.sampling import Setback
from lgp_nlp.scene import Motion, Scene
from lgp_nlp.search.enclosure import walls_round
from lgp_nlp.search.moves import Move, Options
from lgp_nlp.search.stacking import MAKE_MOVABLE, Lessons, Stuck, is_done, next_step
from lgp_nlp.search.trial import Job, Prefix, Result, arrangement_after
from lgp_nlp.search.world import Arrangement, World
from lgp_nlp.solver.attempt import Outcome, faults_of, setback_of

_BEHIND = 0.3  # of what a node has cost so far counts, so that the search goes on from where it has got to
_AGAIN, _AGAIN_IF_HOPELESS = 0.35, 1.6  # the penalty on a move that failed in its program, or already in its keyframes
_SERIOUS = {"blocked": 0.012, "reach": 0.06}  # m: so far off, keyframes double the penalty
_PASSED = 2.5  # on the other moves at a node from which the search has gone on
_FRAGILE = 0.5  # so much worse than trying again is going on from a push that would stray if it were run open loop
_MOST_PENALTY = 9.0  # a move is dropped beyond this
_MOST_DOUBT, _PLAIN = 48, 6  # hopeless failures in a row end the search; one where no robot is at fault counts so often


@dataclass(eq=False)
class Node:
    """A state at rest, and how it was reached."""

    prefix: Prefix
    now: Arrangement
    way: "Candidate | None" = None
    cost: float = 0.0
    costs: Counter[str] = field(default_factory=Counter)
    risk: float = 0.0  # the penalty on going on from here, after a fragile push
    retrying: float = 0.0  # what trying the first fragile push from here again would have cost
    known: set[Lessons] = field(default_factory=set)
    passed: Lessons | bool = False  # True once a move from here has worked, or else the latest lessons from a failure

    def lineage(self) -> list["Candidate"]:
        return [*self.way.node.lineage(), self.way] if self.way else []


@dataclass(eq=False)
class Candidate:
    """A move to try from a node, with `left` more after it. With no move, the robots just finish."""

    node: Node
    lessons: Lessons
    move: Move | None
    left: int
    serial: int
    tries: int = 0
    penalty: float = 0.0

    @property
    def priority(self) -> tuple[float, int]:
        outdated = self.node.passed is not False and self.node.passed != self.lessons
        own = self.node.risk + (self.move.cost if self.move else 0)
        return _BEHIND * self.node.cost + own + self.left + self.penalty + _PASSED * outdated, self.serial


Run = Callable[[Sequence[Job]], Result]  # gives the result of the first job. The others are likely to come next


class Search:
    """`log` has each move that was tried, and `reasons` what arithmetic and geometry have ruled out."""

    def __init__(self, world: World, seed: int, run: Run, lookahead: int = 1) -> None:
        self.world, self.seed, self._run, self._lookahead = world, seed, run, lookahead
        self.log: list[dict[str, object]] = []
        self.reasons: list[tuple[str, str]] = []  # an object, and why it cannot be moved in some way
        self.iterations, self._serials, self._queue = 0, count(), list[Candidate]()
        self._doubt = 0
        start = Motion.start_of(world.scene)
        start.poses.update({body: world.scene.start_pose(body)[None] for body in world.scene.bodies})
        now = Arrangement(world, start.state(0))
        self.furthest = self.root = Node(Prefix(_initially(now), (), start), now)

    def solutions(self) -> Iterator[tuple[Scene, Outcome]]:
        """Valid plans of different skeletons, until nothing is left to try."""
        told = set[str]()
        if not any(map(self._is_sealed, self.world.goals)):
            self._expand(self.root, Lessons())
        while self._queue and self._doubt < _MOST_DOUBT:
            self._queue.sort(key=lambda candidate: candidate.priority)
            candidate = self._queue[0]
            result = self._run([self._job(each) for each in self._queue[: self._lookahead]])
            self._note(candidate, result)
            if not result.prefix:
                self._failed(candidate, result)
            if not (result.prefix and (end := self._went_on(candidate, result))):
                continue
            scene, outcome = self.planned(end)
            if outcome.violations:
                self._spoiled(end, outcome)
            elif str(end.prefix.phases) not in told:
                told.add(str(end.prefix.phases))
                yield scene, outcome
                self._queue = [each for each in self._queue if each not in end.lineage()]

    def planned(self, node: Node) -> tuple[Scene, Outcome]:
        """A node's skeleton, and its motion with the check's verdict. Where the motion ends early, all stands still."""
        prefix, motion = node.prefix, node.prefix.motion
        task = with_skeleton(self.world.task, prefix.initially, prefix.phases or [{"do": "()"}])
        if len(motion.times) - 1 > task.steps:
            task = with_skeleton(self.world.task, prefix.initially, [*prefix.phases, {"do": "()"}])
        if missing := task.steps + 1 - len(motion.times):
            tau = task.phases[-1].duration / task.phases[-1].steps
            motion = motion.followed_by(Motion(np.linspace(0, tau * missing, missing + 1), {}, {}, ()), missing)
        moving = {name: track for name, track in motion.poses.items() if name in task.switches or name in task.robots}
        scene, motion = Scene(task), replace(motion, poses=moving)
        return scene, Outcome(0.0, {}, motion, faults_of(scene, motion), dict(node.costs))

    def _job(self, candidate: Candidate) -> Job:
        key = (self.seed, candidate.serial, candidate.tries)
        return Job(candidate.node.prefix, candidate.move, candidate.tries, key)

    def _expand(self, node: Node, lessons: Lessons) -> bool:
        """Queue the ways to make the next move of a shortest order. False if none is new."""
        if lessons in node.known:
            return False
        node.known.add(lessons)
        try:
            step = next_step(node.now, lessons)
        except Stuck as stuck:
            self.reasons.append(("", str(stuck)))
            return False
        if step is None:
            self._queue.append(Candidate(node, lessons, None, 0, next(self._serials)))
            return True
        options = Options(node.now, step)
        self.reasons += [(step.body, why) for why in options.refusals]
        if options.first:
            self._expand(node, lessons._replace(blocks=lessons.blocks | {(name, step.body) for name in options.first}))
        if options.goes_last:
            others = {(step.body, name) for name in self.world.goals if name != step.body}
            self._expand(node, lessons._replace(after=lessons.after | others))
        moves = [move for move in options.moves if move.whole or not _was_made(node, move)]
        self._queue += [
            Candidate(node, lessons, move, step.left + (not move.whole), next(self._serials)) for move in moves
        ]
        return bool(moves or options.first)

    def _went_on(self, candidate: Candidate, result: Result) -> Node | None:
        """The new node, if the plan ends there."""
        assert result.prefix
        node, move, prefix = candidate.node, candidate.move, result.prefix
        self._again(candidate, _AGAIN)
        cost = node.cost + (move.cost if move else 0)
        child = Node(prefix, arrangement_after(self.world, prefix), candidate, cost, node.costs + Counter(result.costs))
        if result.fragility > 1:
            node.retrying = node.retrying or cost - node.cost + candidate.penalty
            child.risk = node.retrying + _FRAGILE * (1 - 1 / result.fragility)
        else:
            node.passed = True
        if not self.furthest.way or candidate.left < self.furthest.way.left:
            self.furthest, self._doubt = child, 0
        if not move or move.kind == "throw" or not (move.place.support or move.body in self.world.scene.guides):
            return child
        last = not candidate.left and not self.world.postures
        if last and not self.world.task.real and next_step(child.now, candidate.lessons) is None:
            return child
        blocks = frozenset(pair for pair in candidate.lessons.blocks if pair[0] != move.body)
        self._expand(child, candidate.lessons._replace(blocks=blocks))
        return None

    def _failed(self, candidate: Candidate, result: Result) -> None:
        node, move, setback = candidate.node, candidate.move, result.setback
        hopeless = bool(setback and setback.stage == "keyframes")
        self._again(candidate, penalty := _penalty(setback) if setback and hopeless else _AGAIN)
        if setback and penalty == _AGAIN_IF_HOPELESS:
            self._doubt += _PLAIN if {*setback.bodies} <= {*self.world.task.objects} and not result.blockers else 1
        elif not hopeless and (not self.furthest.way or candidate.left < self.furthest.way.left):
            self._doubt = 0
        if not move:
            return
        if setback and hopeless and setback.phase == 1:
            for other in (each for each in self._queue if each.node is node and each is not candidate):
                other.penalty += _penalty(setback) * bool(other.move and other.move.begins_as(move))
        in_way = result.blockers or (_shut_away(node.now, move) if setback and setback.cause == "blocked" else ())
        if in_way and (hopeless or candidate.tries > 1):
            self._clear(candidate, move, in_way)
        elif setback and hopeless and setback.cause == "blocked":
            self._note_unmovable(move.body, setback.bodies)

    def _clear(self, candidate: Candidate, move: Move, in_way: Sequence[str]) -> None:
        """Move those objects first. If one is where an earlier move has put it for good, also try the other order."""
        node, (blocks, after), pairs = candidate.node, candidate.lessons, {(name, move.body) for name in in_way}
        placed = {
            pair
            for pair in pairs
            if pair[0] in self.world.goals and all(map(node.now.holds, self.world.goals[pair[0]]))
        }
        if self._expand(node, lessons := Lessons(blocks | pairs, after | placed)):
            node.passed = lessons
        for earlier in node.lineage():
            if earlier.move and (earlier.move.body, move.body) in placed and not earlier.move.place.spare:
                lessons = earlier.lessons._replace(after=earlier.lessons.after | {(earlier.move.body, move.body)})
                earlier.node.passed = lessons if self._expand(earlier.node, lessons) else earlier.node.passed

    def _is_sealed(self, body: str) -> bool:
        now = self.root.now
        walls = [] if body in now.scene.guides or is_done(now, body) else walls_round(now, body)
        if walls and not self._note_unmovable(body, walls):
            sealed = f"fixed parts seal '{body}' off from its place: {', '.join(walls)}"
            self.reasons.append((body, f"{sealed}; give one a 'hinge' or a 'slide', or make it 'movable'"))
        return bool(walls)

    def _note_unmovable(self, body: str, parts: Sequence[str]) -> bool:
        """Whether any of some parts in an object's way belongs to a loose object that the file does not let us move."""
        task = self.world.task
        owners = dict.fromkeys(task.body_of(name) for name in parts if name in task.objects)
        named = {task.body_of(name) for literal in task.goal for name in literal.args if name in task.objects}
        loose = [name for name in owners if task.is_loose(name) and name not in {*self.world.movable, *named}]
        self.reasons += [(body, f"'{name}' is in the way and may not be moved; {MAKE_MOVABLE}") for name in loose]
        return bool(loose)

    def _spoiled(self, end: Node, outcome: Outcome) -> None:
        """The whole plan breaks a rule that its pieces kept: try the move in which that happens again."""
        fault, moves = outcome.violations[0], end.lineage()
        guilty = max((each for each in moves if len(each.node.prefix.motion.times) - 1 <= fault.step), key=moves.index)
        guilty.node.passed = False
        self._note(guilty, Result(None, {}, 0, setback_of(fault)))
        for later in moves[moves.index(guilty) + 1 :]:
            self._queue = [each for each in self._queue if each.node is not later.node]

    def _again(self, candidate: Candidate, penalty: float) -> None:
        candidate.tries, candidate.penalty = candidate.tries + 1, candidate.penalty + penalty
        if candidate.penalty > _MOST_PENALTY:
            self._queue.remove(candidate)

    def _note(self, candidate: Candidate, result: Result) -> None:
        self.iterations += result.iterations
        entry = {
            "after": len(candidate.node.lineage()),
            "move": str(candidate.move or "finish"),
            "worked": bool(result.prefix),
        }
        setback = {"setback": result.setback._asdict(), "in_the_way": [*result.blockers]} if result.setback else {}
        self.log.append(entry | setback | ({"fragile": True} if result.fragility > 1 else {}))


def _penalty(setback: Setback) -> float:
    """Keyframes that just miss are often bad luck."""
    return min(_AGAIN * (setback.size / _SERIOUS.get(setback.cause, np.inf)) ** 2 + _AGAIN, _AGAIN_IF_HOPELESS)


def _initially(now: Arrangement) -> str:
    """The goal's placements that hold from the start, and what lies on an object with a joint."""
    world = now.world
    held = {each.args[1]: each.text for each in world.task.goal if each.signature.rests and now.holds(each)}
    riders = [body for jointed in now.scene.guides for body in now.above(jointed)]
    for body in riders:
        riders += [name for name in now.above(body) if name not in riders]
    return " ".join(({body: words.REST.said(now.beneath(body)[0], body) for body in riders} | held).values())


def _was_made(node: Node, move: Move) -> bool:
    """Whether the last move was one of this kind that only brought the object nearer."""
    last = node.way.move if node.way else None
    return bool(last and (last.kind, last.body, last.whole) == (move.kind, move.body, False) and move.kind == "regrasp")


def _shut_away(now: Arrangement, move: Move) -> list[str]:
    """The objects with a joint on which a move begins or ends: a shut drawer is blocked by its own cabinet."""
    under = [*now.beneath(move.body), *filter(None, [move.place.support])]
    return [body for body in dict.fromkeys(map(now.world.task.body_of, under)) if body in now.scene.guides]
