"""The ways in which a skeleton can contradict itself. Whether it is feasible is for the solver to find out."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import chain, groupby, pairwise

from lgp_nlp.model.robot_kinds import fingers_of, robot_parts
from lgp_nlp.model.task import Literal, Phase, Task
from lgp_nlp.model.vocabulary import ANY, EXAMPLE, EXAMPLE_AXES
from lgp_nlp.reader import articulations, goals
from lgp_nlp.reader.bodies import cycle_through
from lgp_nlp.reader.hands import why_no_hand
from lgp_nlp.reader.placements import has_flat_top, separation, world_pose

Contradiction = tuple[Literal, str]

SAME_POSITION = 1e-3  # in metres: goals closer than this count as one

SAME_ORIENTATION = 0.5  # in degrees


def first_contradiction(task: Task) -> Contradiction | None:
    """The literal to blame and the cause. Each rule may assume that those before it hold."""
    if task.goal and not task.phases:
        return _in_goal(task)
    rules = _Rules(task)
    for rule in (rules.arguments, rules.modes, rules.sides, rules.contacts, rules.overlaps, rules.goals, rules.joints):
        if found := next(rule(), None):
            return found
    return None


def _in_goal(task: Task) -> Contradiction | None:
    """Its literals are judged as those of one phase, before which anything may have been moved."""
    rules = _Rules(replace(task, phases=(Phase(1, 1.0),), literals=tuple(replace(each, phase=1) for each in task.goal)))
    joints = articulations.contradictions(rules.task, whole=False)
    return next(chain(goals.contradictions(task), rules.arguments(), rules.modes(), joints), None)


def _mention(literal: Literal) -> str:
    if literal.line:
        return f"{literal.text} on line {literal.line}"
    return f"{literal.text} in phase {literal.phase}" if literal.phase else f"{literal.text} under 'initially'"


class _Rules:
    def __init__(self, task: Task) -> None:
        self.task = task
        self.parts = robot_parts(task.robots)
        self.body_of = cache(task.body_of)

    def _shape(self, name: str) -> str | None:
        return self.task.objects[name].shape.kind if name in self.task.objects else None

    def _is_ghost(self, name: str) -> bool:
        return name in self.task.objects and self.task.objects[name].ghost

    def _owner(self, name: str) -> str:
        return self.parts[name].robot if name in self.parts else self.body_of(name)

    def _moves(self, name: str) -> bool:
        return self.parts[name].moves if name in self.parts else self.body_of(name) in self.task.switches

    def arguments(self) -> Iterator[Contradiction]:
        """Each body suits its role. A user's own condition may take whatever it likes."""
        for literal in self.task.literals:
            signature, args = literal.signature, literal.args
            if signature.measure is not None:
                continue
            if signature.kind == "condition" and len(set(args)) < len(args):
                yield literal, f"'{max(args, key=args.count)}' is named twice"
            for role, name in zip(signature.roles, args, strict=True):
                if role in ("support", "region") and (cause := self._unfit(role, name, signature.slides)):
                    yield literal, cause
                if signature.levels and name in self.parts:
                    yield literal, f"this takes an object; to point a robot's part, use {EXAMPLE_AXES}"
                is_finger = name in self.parts and self.parts[name].is_finger
                if role in ("finger1", "finger2") and not (is_finger or self._shape(name) == "sphere"):
                    cause = f"the first two bodies must be fingers or spheres, but '{name}' is neither"
                    yield literal, cause + why_no_hand(self.task.robots, args[:2])
            if signature.pinches:
                yield from ((literal, cause) for cause in self._odd_pinch(*args))

    def _unfit(self, role: str, name: str, slides: bool) -> str | None:
        """Things stand on any flat top, but slide only on a box."""
        kind, any_top = self._shape(name), role == "support" and not slides
        if kind == "hull" and any_top:
            flat = has_flat_top(self.task.objects[name].shape)
            return None if flat else f"the mesh '{name}' has no flat top along its own z axis; give it a thin box there"
        if kind == "box" or (kind == "cylinder" and any_top):
            return None
        what = "mesh" if kind == "hull" else kind or "part of a robot"
        return f"the {role} comes first and must be a box{', a cylinder or a mesh' * any_top}, but '{name}' is a {what}"

    def _odd_pinch(self, one: str, other: str, held: str) -> Iterator[str]:
        """Flat pads close only on each other, and on an object."""
        for name, robot in self.task.robots.items():
            own = [f"{name}." * (len(self.task.robots) > 1) + finger for finger in fingers_of(robot)]
            if (robot.own_hand or robot.hand != "spheres") and {one, other} & {*own}:
                if {one, other} != {*own}:
                    yield f"a hand pinches between its own two fingers, '{own[0]}' and '{own[1]}'"
                if held not in self.task.objects:
                    yield f"a hand pinches an object, but '{held}' is part of a robot"

    def modes(self) -> Iterator[Contradiction]:
        """A whole, solid object has one mode at a time, and nothing carries itself."""
        carriers: dict[str, str] = {}
        for _, switches in groupby(self.task.of_kind("mode"), key=lambda literal: literal.phase):
            switched: dict[str, Literal] = {}
            for literal in switches:
                name = literal.args[-1]
                if cause := self._cannot_switch(name):
                    yield literal, cause
                if name in switched:
                    yield literal, f"'{name}' already gets a mode in this phase, from {_mention(switched[name])}"
                switched[name] = literal
                carriers.pop(name, None)
                if literal.carrier:
                    carriers[name] = self.body_of(literal.carrier)
            for name, literal in reversed(switched.items()):
                if carriers.get(name) == name:
                    yield literal, f"'{name}' cannot hold or support itself"
                if cycle := cycle_through(name, carriers):
                    yield literal, f"a cycle of holders, each carried by the next: {cycle}"

    def sides(self) -> Iterator[Contradiction]:
        """An object that goes from one support straight to the next does not turn over."""
        for earlier, later in (pair for modes in self.task.switches.values() for pair in pairwise(modes)):
            if earlier.signature.rests and later.signature.rests:
                if ANY in (earlier.side, later.side):
                    yield later, f"this follows {_mention(earlier)} on the same face, so neither can say up={ANY}"
                if earlier.side != later.side:
                    yield later, f"this follows {_mention(earlier)} on the same face; give both the same 'up'"

    def _cannot_switch(self, name: str) -> str | None:
        if name in self.parts:
            return f"'{name}' is part of a robot and cannot have a mode; the object that gets the mode comes last"
        if self.body_of(name) != name:
            return f"'{name}' is a part of '{self.body_of(name)}'; give the mode to the whole body"
        return f"'{name}' is a ghost and cannot have a mode" if self._is_ghost(name) else None

    def contacts(self) -> Iterator[Contradiction]:
        """A contact joins two solid bodies of which one can move, and ends after it begins."""
        last = len(self.task.phases)
        for literal in self.task.of_kind("contact"):
            a, b = literal.args
            if self._owner(a) == self._owner(b):
                both = "" if a == b else f", and '{a}' and '{b}' both belong to it"
                yield literal, f"'{self._owner(a)}' cannot be in contact with itself{both}"
            for ghost in filter(self._is_ghost, literal.args):
                yield literal, f"'{ghost}' is a ghost, and nothing can be in contact with a ghost"
            for frame in (name for name in literal.args if name in self.parts and not self.parts[name].is_solid):
                yield literal, f"the link '{frame}' has no collision shape, so nothing can be in contact with it"
            if not (self._moves(a) or self._moves(b)):
                yield literal, f"neither '{a}' nor '{b}' ever moves; give one of them a mode, as in {EXAMPLE}"
            until = literal.options.get("until")
            if until is not None and literal.phase == last:
                yield literal, "'until' must be a later phase, but this is the last one"
            if until is not None and not (until == int(until) and literal.phase < until <= last):
                yield literal, f"'until' must be a later phase, from {literal.phase + 1} to {last}"

    def overlaps(self) -> Iterator[Contradiction]:
        """One law at a time governs a pair. The next may begin at the instant at which one ends."""
        by_pair: dict[frozenset[str], list[Literal]] = {}
        for literal in self.task.of_kind("contact"):
            by_pair.setdefault(frozenset(literal.args), []).append(literal)
        for contacts in by_pair.values():
            contacts.sort(key=lambda literal: (literal.phase, literal.signature.timing != "instant"))
            for earlier, later in pairwise(contacts):
                bounces = [literal.signature.timing == "instant" for literal in (earlier, later)]
                if earlier.phase == later.phase and bounces[0] == bounces[1]:
                    yield later, f"these two bodies already have {_mention(earlier)}"
                if later.phase < self.task.last_phase(earlier):
                    yield later, f"{_mention(earlier)} still holds; end it with until={later.phase}"

    def goals(self) -> Iterator[Contradiction]:
        """Nothing is in two fixed places at once."""
        pose_of = cache(lambda name: world_pose(name, self.task.objects))
        goals: dict[tuple[int, str], list[tuple[Literal, str]]] = {}
        for literal in self.task.literals:
            if not literal.signature.locates:
                continue
            for name, goal in (literal.args, literal.args[::-1]):
                if not self._still_at_start(goal, literal.phase):
                    continue
                others = goals.setdefault((literal.phase, name), [])
                for other, other_goal in others:
                    distance, angle = separation(pose_of(goal), pose_of(other_goal))
                    turned = angle > SAME_ORIENTATION and literal.signature.orients and other.signature.orients
                    if distance > SAME_POSITION or turned:
                        gap = f"{distance:.3g} m" if distance > SAME_POSITION else f"{angle:.3g}°"
                        yield (
                            literal,
                            f"this contradicts {_mention(other)}: '{goal}' and '{other_goal}' are {gap} apart",
                        )
                if all(other.signature.orients != literal.signature.orients for other, _ in others):
                    others.append((literal, goal))

    def joints(self) -> Iterator[Contradiction]:
        return articulations.contradictions(self.task)

    def _still_at_start(self, name: str, phase: int) -> bool:
        switches = self.task.switches.get(self.body_of(name))
        return name in self.task.objects and (not switches or switches[0].phase >= phase)
