"""A task as plain data, and what its skeleton says about each step."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import Any

from lgp_nlp.model.description import Description
from lgp_nlp.model.user_terms import UserTerm
from lgp_nlp.model.vocabulary import FRICTION, NO_MODE, SIGNATURES, Signature, spelling_key

GRAVITY = 9.81  # in m/s², along -z

Vector = tuple[float, float, float]
Placement = tuple[float, float, float, float, float, float, float]
"""Position in metres, then a unit quaternion: x y z qw qx qy qz."""
Rgba = tuple[float, float, float, float]  # red, green, blue and opacity, each from 0 to 1

IDENTITY: Placement = (0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0)


@dataclass(frozen=True)
class Shape:
    """A convex core, inflated by `radius`.

    The core is the box with half sizes `half`: a point for a sphere, a segment along z for a capsule. For a
    `cylinder` along z, and for the `hull` of `vertices`, that box about the origin only contains the core.
    """

    kind: str
    half: Vector
    radius: float
    vertices: tuple[Vector, ...] = field(default=(), repr=False)


@dataclass(frozen=True)
class Articulation:
    """An object's joint to the world: along or about the unit `axis` through `at`, in the object's own frame.

    Its position is in radians or metres, and is `start` in the object's pose as written. `resistance` is dry friction.
    """

    turns: bool
    axis: Vector
    at: Vector = (0.0, 0.0, 0.0)
    lower: float = -math.inf
    upper: float = math.inf
    resistance: float = 0.0
    start: float = 0.0
    name: str = ""  # in the URDF of a piece of furniture

    @property
    def option(self) -> str:
        """What a literal calls the unit in which it gives a position."""
        return "deg" if self.turns else "m"

    def stated(self, options: Mapping[str, float]) -> float:
        """The position that a literal's options give [rad or m]."""
        return math.radians(options["deg"]) if self.turns else options["m"]

    def spelled(self, position: float) -> str:
        return f"{math.degrees(position):.6g}°" if self.turns else f"{position:.6g} m"


@dataclass(frozen=True)
class Object:
    """An entry under `objects`. With a parent, `pose` is relative to it."""

    name: str
    shape: Shape
    pose: Placement = IDENTITY
    parent: str | None = None
    mass: float | None = None
    inertia: Vector | None = None
    ghost: bool = False
    line: int = 0
    color: Rgba | None = None
    friction: float | None = None
    movable: bool = False
    joint: Articulation | None = None
    furniture: str | None = None  # the entry under `furniture` that it comes from
    up: Vector | None = None  # in its own frame, what points up when it is put down; else what does at the start


PerJoint = tuple[tuple[str, float], ...]  # numbers for some joints, each after the joint's name


@dataclass(frozen=True)
class Mount:
    """Where the gripper is fixed: a frame in `link`, along whose z axis the fingers point."""

    link: str
    pose: Placement = IDENTITY


@dataclass(frozen=True)
class OwnHand:
    """A URDF's own parallel gripper: its finger links, the planned joint that moves them, and its squeeze [N]."""

    fingers: tuple[str, str]
    joint: str
    palm: str  # the last link that carries both fingers
    force: float | None = None
    stated: bool = True  # or else the skeleton only shows it, by what it grasps with
    pinches: bool = True  # or else it only touches, and need not be a parallel gripper
    line: int = field(default=0, compare=False)


@dataclass(frozen=True)
class Robot:
    """An entry under `robots`. `model` is a built-in one, or the name of the file that `description` comes from.

    The start is `start` where it was given as a list, and `positions` where by name, locked joints included.
    The three `max_` fields replace the model's own limits.
    """

    name: str
    model: str
    pose: Placement = IDENTITY
    start: tuple[float, ...] | None = None
    moving_fingers: bool = False
    line: int = 0
    max_speed: PerJoint = ()
    max_acceleration: PerJoint = ()
    max_torque: PerJoint = ()
    positions: PerJoint = ()
    locked: frozenset[str] = frozenset()
    description: Description | None = field(default=None, repr=False)
    gripper: Mount | None = None
    hand: str = "spheres"  # which built-in gripper it has, if any
    own_hand: OwnHand | None = None
    home: PerJoint = ()  # where a joint's home is not its start


@dataclass(frozen=True)
class Literal:
    """One parenthesis of the skeleton. It takes effect at the end of `phase`; phase 0 is `initially`.

    `predicate` is the signature's own spelling, `text` the user's, and `options` includes the defaults. Among `args`, a
    robot is its last link.
    """

    predicate: str
    args: tuple[str, ...]
    options: Mapping[str, float] = field(hash=False)
    phase: int
    line: int
    text: str
    stated: frozenset[str] = field(default=frozenset(), compare=False)  # the options that the user gave
    second: bool = False  # the other end of a line of contact, which real physics adds to the literal as written
    during: bool = False  # a condition that holds all through its phase, and not only at the end
    words: Mapping[str, str] = field(default_factory=dict, hash=False)  # the options that were given a word

    @cached_property
    def signature(self) -> Signature:
        return SIGNATURES[spelling_key(self.predicate)]

    @property
    def is_implied(self) -> bool:
        """Whether real physics has added it to a literal as written, whose text it has."""
        return self.second or SIGNATURES[spelling_key(self.text[1:-1].split()[0])].kind != self.signature.kind

    @property
    def side(self) -> str | None:
        """The axis of its object that a mode says is up on the support, or `ANY`."""
        return self.words.get("up")

    @property
    def carrier(self) -> str | None:
        """The holder or the support with which a mode's object moves, if it has one."""
        return self.args[0] if len(self.args) > 1 else None


@dataclass(frozen=True)
class Phase:
    """An entry under `skeleton`. `free_time` is None where the file leaves it to the literals."""

    steps: int
    duration: float
    free_time: bool | None = None
    line: int = 0


@dataclass(frozen=True)
class Costs:
    """The `costs` section: a factor on each term of the objective."""

    control: float = 1.0
    poa_acceleration: float = 1.0
    force_acceleration: float = 1.0
    force: float = 1.0
    sliding: float = 1.0
    time: float = 1.0


@dataclass(frozen=True)
class Limits:
    """The `limits` section. Each number scales the robots' own limits of that kind; None turns them off."""

    position: bool = True
    speed: float | None = 1.0
    acceleration: float | None = None
    torque: float | None = None


@dataclass(frozen=True)
class Collisions:
    """The `collisions` section: a safety margin in metres, and pairs of names that may pass through each other."""

    margin: float = 0.0
    ignore: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True)
class Task:
    """A scene and a skeleton. Phases count from 1, steps from 0."""

    robots: Mapping[str, Robot]
    objects: Mapping[str, Object]
    phases: tuple[Phase, ...]
    literals: tuple[Literal, ...]
    costs: Costs = Costs()
    limits: Limits = Limits()
    description: str = ""
    source: str = "<task>"
    document: Mapping[str, Any] = field(default_factory=dict, repr=False, compare=False)
    """What the task was read from, as JSON data, so that a plan file can carry it. Its paths are absolute."""
    collisions: Collisions = Collisions()
    files: Mapping[str, Any] = field(default_factory=dict, repr=False, compare=False)
    """What was read from the meshes and robot files that the document names, as JSON data."""

    terms: tuple[UserTerm, ...] = field(default=(), repr=False)  # added from Python, through `compile_program`
    real: bool = False  # `physics: real`
    goal: tuple[Literal, ...] = ()  # what must hold at the end. A task with a goal has no phases until they are found
    forbidden: frozenset[str] = frozenset()  # the kinds of action that the search for those may not use

    @cached_property
    def ends(self) -> tuple[int, ...]:
        """The step on which each phase ends, with 0 for `initially`."""
        return (0, *accumulate(phase.steps for phase in self.phases))

    @property
    def steps(self) -> int:
        return self.ends[-1]

    def phase_of(self, step: float) -> int:
        """The phase that leads up to `step`; 0 for the start."""
        return bisect_left(self.ends, step)

    def body_of(self, name: str) -> str:
        """The object that `name` is a rigid part of. Any other name is its own body."""
        while name in self.objects and (parent := self.objects[name].parent) is not None:
            name = parent
        return name

    def is_loose(self, body: str) -> bool:
        """Whether an object could move when a plan is run. All others are fixed to the world."""
        entry = self.objects[body]
        return body in self.switches or entry.mass is not None or entry.movable or entry.joint is not None

    def joint_of(self, name: str) -> Articulation | None:
        """That of the object with the part `name`, if it has one."""
        return self.objects[self.body_of(name)].joint if name in self.objects else None

    def is_touched(self, body: str, step: float) -> bool:
        """Whether a contact acts on an object from `step` to the next."""
        own = (self.span(each) for each in self.of_kind("contact") if body in map(self.body_of, each.args))
        return any(first <= step < max(last, first + 1) for first, last in own)

    def may_move(self, body: str, step: float) -> bool:
        """Whether an object's mode lets it move from `step` to the next. On a joint, something must move it."""
        if (mode := self.mode(body, step)) and mode.signature.jointed:
            return "swings" in mode.options or self.is_touched(body, step)
        return mode is not None

    def was_pushed(self, mode: Literal) -> bool:
        """Whether a mode's object has slid before it. It is then a little off its planned pose."""
        return any(each.signature.slides and each.phase < mode.phase for each in self.switches[mode.args[-1]])

    def own_friction(self, name: str) -> float:
        """An object's coefficient. A part has its parent's."""
        entry = self.objects[name]
        while entry.friction is None and entry.parent is not None:
            entry = self.objects[entry.parent]
        return FRICTION if entry.friction is None else entry.friction

    def friction(self, a: str, b: str) -> float:
        """Between two parts: as a literal states it, else the smaller of their own. A robot's part has none."""
        for literal in reversed(self.literals):
            if "friction" in literal.stated and literal.signature.measure is None:
                pairs = [(a, b), (b, a)]
                if literal.signature.kind == "mode":
                    pairs = [(one, self.body_of(other)) for one, other in pairs]
                if literal.args in pairs:
                    return literal.options["friction"]
        return min((self.own_friction(name) for name in (a, b) if name in self.objects), default=FRICTION)

    def of_kind(self, kind: str) -> list[Literal]:
        return [literal for literal in self.literals if literal.signature.kind == kind]

    def due(self, phase: int) -> list[Literal]:
        """The literals that take effect at the end of a phase, and those that hold all through the next."""
        return [each for each in self.literals if phase in (each.phase, each.phase - each.during)]

    def throughout(self, phase: int) -> list[Literal]:
        return [each for each in self.literals if each.during and each.phase == phase]

    def line_of(self, contact: Literal) -> tuple[Literal, ...]:
        """The two ends of the line that a contact belongs to; none if it is at one point."""
        written = contact.phase, contact.line, contact.text
        ends = tuple(each for each in self.of_kind("contact") if (each.phase, each.line, each.text) == written)
        return ends if ends and ends[-1].second else ()

    @cached_property
    def switches(self) -> dict[str, list[Literal]]:
        """The mode literals of each object that has any, in order."""
        found: dict[str, list[Literal]] = {}
        for literal in self.of_kind("mode"):
            found.setdefault(literal.args[-1], []).append(literal)
        return found

    def mode(self, body: str, step: float) -> Literal | None:
        """The literal that governs how `body` moves on from `step`; None while it stays where it began."""
        earlier = [switch for switch in self.switches.get(body, ()) if self.ends[switch.phase] <= step]
        return earlier[-1] if earlier else None

    def law(self, name: str, step: float) -> Signature:
        """What the mode does under which the body with the part `name` moves on from `step`."""
        mode = self.mode(self.body_of(name), step)
        return mode.signature if mode else NO_MODE

    def laws(self, name: str) -> list[Signature]:
        """What each mode of the body with the part `name` does."""
        return [mode.signature for mode in self.switches.get(self.body_of(name), ())]

    @cached_property
    def _riders(self) -> list[dict[str, list[str]]]:
        """For each phase's end, the objects that each body carries directly from then on."""
        found: list[dict[str, list[str]]] = [{} for _ in self.ends]
        for mode in self.of_kind("mode"):
            last = self.last_phase(mode)
            for phase in range(mode.phase, last + (self.mode(mode.args[-1], self.ends[last]) is mode)):
                if mode.carrier:
                    found[phase].setdefault(self.body_of(mode.carrier), []).append(mode.args[-1])
        return found

    def pile(self, body: str, step: int) -> list[str]:
        """An object and all that it carries from `step` on, at every level."""
        riders = self._riders[bisect_right(self.ends, step) - 1].get(body, ())
        return [body, *(above for rider in riders for above in self.pile(rider, step))]

    def last_phase(self, literal: Literal) -> int:
        """The phase at whose end a mode or a contact stops. A bounce or a condition stops at once."""
        signature = literal.signature
        if signature.kind == "condition" or signature.timing == "instant":
            return literal.phase
        if "until" in literal.options:
            return int(literal.options["until"])
        names = literal.args[-1:] if signature.kind == "mode" else literal.args
        later = (switch.phase for name in names for switch in self.switches.get(self.body_of(name), ()))
        return min((phase for phase in later if phase > literal.phase), default=len(self.phases))

    def span(self, literal: Literal) -> tuple[int, int]:
        """The first and the last step of a literal."""
        return self.ends[literal.phase - literal.during], self.ends[self.last_phase(literal)]

    def has_free_time(self, phase: int) -> bool:
        """Whether physics decides the duration: the phase ends when a dynamic object meets something."""
        stated = self.phases[phase - 1].free_time
        if stated is not None:
            return stated
        return any(
            self.law(name, self.ends[phase] - 1).inertial
            for literal in self.literals
            if literal.phase == phase and literal.signature.meets
            for name in literal.args
        )
