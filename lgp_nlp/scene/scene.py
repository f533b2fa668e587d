"""Everything solid in a task, in one list: the objects' shapes and the robots' links."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product

import numpy as np

from lgp_nlp.errors import InputError, shown
from lgp_nlp.faults import Faults
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.mass import MassProperties, mass_properties
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shapes import outer_half
from lgp_nlp.model.robot_kinds import HAND, arm_joints, fingers_of
from lgp_nlp.model.task import IDENTITY, Literal, Shape, Task
from lgp_nlp.model.vocabulary import ANY, AXES
from lgp_nlp.robot.load import load_robot
from lgp_nlp.robot.model import RobotModel
from lgp_nlp.scene.articulations import Guide, guides
from lgp_nlp.scene.clearances import real_clearances
from lgp_nlp.scene.grips import Grip, grips
from lgp_nlp.scene.margins import pair_margins
from lgp_nlp.scene.pinching import closed_at_start, find_pinches


@dataclass(frozen=True, eq=False)
class Part:
    """A shape at `offset` in the frame of an object, or of the joint `joint` of a robot. `owner` names either."""

    name: str
    shape: Shape
    owner: str
    offset: Array
    joint: int | None = None
    ghost: bool = False


class Scene:
    """A task with its robots loaded. With several robots, their parts are named `robot.part`.

    A link's origin is a part, a ghost point, only if the task needs it or `every_origin` is set.
    """

    def __init__(self, task: Task, every_origin: bool = False) -> None:
        self.task = task
        self.robots: dict[str, RobotModel] = {}
        with Faults() as faults:
            for name, entry in task.robots.items():
                with faults.noted():
                    self.robots[name] = load_robot(entry, task.limits, task.source)
        self.parts: dict[str, Part] = {name: self._object_part(name) for name in task.objects}
        named = {name for literal in (*task.literals, *task.goal) for name in literal.args}
        named |= {name for term in task.terms for quantity in term.quantities for name in quantity.names}
        for robot, model in self.robots.items():
            for link in model.links:
                name = self.part_name(robot, link.name)
                self.parts[name] = Part(name, link.shape, robot, link.offset, link.joint)
            for frame in model.frames:
                name = self.part_name(robot, frame.name)
                if name in named or every_origin or not model.links:
                    self.parts[name] = Part(name, frame.shape, robot, frame.offset, frame.joint, ghost=True)
        self.index = {name: number for number, name in enumerate(self.parts)}
        self.bodies = [name for name, entry in task.objects.items() if entry.parent is None]
        self.pinches = find_pinches(self)
        for pinch in (pinch for literal, pinch in self.pinches.items() if not literal.phase):
            self.robots[pinch.robot] = closed_at_start(self, pinch)
            del self.at_start
        for term in task.terms:
            if any(quantity.size != self.size_of(*quantity[:3]) for quantity in term.quantities):
                raise InputError(task.source, 0, f"'{shown(term.name)}' uses a quantity that this task does not have")

    def size_of(self, kind: str, names: tuple[str, ...], step: int) -> int | None:
        """How many numbers a `Quantity` has; None if the task has no such."""
        task = self.task
        if kind in ("force", "poa"):
            return 3 if step in self.contact_steps(names) else None
        if not 0 <= step <= task.steps or len(names) != (kind != "tau"):
            return None
        if kind == "joints":
            return len(self.robots[names[0]].joint_names) or None if names[0] in self.robots else None
        return 1 if kind == "tau" else 7 if kind == "pose" and names[0] in self.parts else None

    def contact_steps(self, pair: tuple[str, ...]) -> list[int]:
        """The steps at which two parts have a force and a point of attack."""
        task, steps = self.task, set[int]()
        for contact in (contact for contact in task.of_kind("contact") if sorted(contact.args) == sorted(pair)):
            first, last = task.span(contact)
            steps |= {first} - {task.steps} if contact.signature.timing == "instant" else {*range(first + 1, last + 1)}
        return sorted(steps)

    def _object_part(self, name: str) -> Part:
        entry, offset = self.task.objects[name], np.array(IDENTITY)
        shape, ghost = entry.shape, entry.ghost
        while entry.parent is not None:
            offset = poses.compose(np.array(entry.pose), offset)
            entry = self.task.objects[entry.parent]
        return Part(name, shape, entry.name, offset, ghost=ghost)

    def part_name(self, robot: str, link: str) -> str:
        return f"{robot}.{link}" if len(self.robots) > 1 else link

    def parts_of(self, owner: str) -> list[Part]:
        """The solid parts of an object or a robot."""
        return [part for part in self.parts.values() if part.owner == owner and not part.ghost]

    def fingers_of(self, robot: str) -> list[Part]:
        """The solid parts that a robot's jaw moves."""
        jaw, coupling = self.robots[robot].jaw, self.robots[robot].coupling
        if jaw is None or jaw.joint is None:
            return [self.parts[self.part_name(robot, pad)] for pad in jaw.pads] if jaw else []
        return [part for part in self.parts_of(robot) if part.joint and coupling[part.joint - 1, jaw.joint]]

    def hand_of(self, robot: str) -> list[str]:
        """The parts by which a literal may name a robot's hand: its palm and its fingers."""
        entry = self.task.robots[robot]
        links = (entry.own_hand.palm if entry.own_hand else HAND[0], *fingers_of(entry)) if fingers_of(entry) else ()
        return [self.part_name(robot, link) for link in links]

    def start_pose(self, owner: str) -> Array:
        """Where an object, or a robot's base, stands at time zero."""
        return np.array((self.task.robots if owner in self.robots else self.task.objects)[owner].pose)

    def up_of(self, body: str) -> Array:
        """In an object's frame, the direction that points up when it is put down."""
        stated = self.task.objects[body].up
        return poses.unit(np.array(stated)) if stated else poses.matrix(self.start_pose(body)[3:])[2]

    def posture(self, literal: Literal) -> tuple[str, list[int], Array]:
        """The robot whose joints a condition puts somewhere, their columns, and those positions [rad or m]."""
        robot = self.parts[literal.args[0]].owner
        entry, names, wanted = self.task.robots[robot], self.robots[robot].joint_names, literal.options
        if literal.signature.homes:
            home = dict(zip(names, self.robots[robot].start, strict=True)) | dict(entry.home)
            wanted = {name: home[name] for name in arm_joints(entry)}
        return robot, [names.index(name) for name in wanted], np.array([*wanted.values()], float)

    def centre_of(self, name: str) -> Array:
        """In a part's frame: its origin, or a mesh's centre of mass, since a mesh's origin may be anywhere."""
        is_mesh = name in self.masses and self.parts[name].shape.kind == "hull"
        return self.masses[name].centre if is_mesh else np.zeros(3)

    def side_up(self, mode: Literal) -> Array | None:
        """In its object's frame, the direction that a mode has along its support's normal; None if any will do."""
        if mode.side == ANY:
            return None
        return np.array(AXES[mode.side], float) if mode.side else self.up_of(mode.args[1])

    def moves(self, part: Part) -> bool:
        if part.joint is None:
            return part.owner in self.task.switches
        return part.joint > 0 or self.robots[part.owner].floating

    def is_still(self, name: str, step: float) -> bool:
        """Whether a part is fixed in the world from `step` to the next."""
        if (part := self.parts[name]).joint is not None:
            return not self.moves(part)
        if (mode := self.task.mode(part.owner, step)) and mode.signature.rigid:
            return self.is_still(mode.args[0], step)
        return not self.task.may_move(part.owner, step)

    def is_level(self, name: str, step: float) -> bool:
        """Whether a part surely has its z axis up: it had at the start, and so has all that it rests on."""
        mode, level = self.task.mode(self.parts[name].owner, step), poses.matrix(self.at_start[name][3:])[2, 2]
        as_at_start = mode and mode.signature.rests and not (mode.side or self.task.objects[mode.args[1]].up)
        return bool(level > 1 - 1e-9) and (not mode or (bool(as_at_start) and self.is_level(mode.args[0], step)))

    def bearer(self, name: str, step: float) -> Part | None:
        """The robot's part that `name` is, or that bears it from `step` on through any chain of carriers."""
        if (part := self.parts[name]).joint is not None:
            return part
        mode = self.task.mode(part.owner, step)
        return self.bearer(mode.carrier, step) if mode and mode.carrier else None

    def weighs_on(self, name: str, step: float) -> Part | None:
        """`bearer`, unless an object's joint on the way takes the load."""
        if (part := self.parts[name]).joint is not None:
            return part
        mode = self.task.mode(part.owner, step)
        return self.weighs_on(mode.carrier, step) if mode and mode.carrier and part.owner not in self.guides else None

    @cached_property
    def guides(self) -> dict[str, Guide]:
        """For each object with a joint."""
        return guides(self)

    @cached_property
    def at_start(self) -> dict[str, Array]:
        """Each part's world pose at time zero."""
        frames = {name: poses.compose(self.start_pose(name), r.frames_at(r.start)) for name, r in self.robots.items()}
        return {
            name: poses.compose(self.start_pose(p.owner) if p.joint is None else frames[p.owner][p.joint], p.offset)
            for name, p in self.parts.items()
        }

    @cached_property
    def masses(self) -> dict[str, MassProperties]:
        """Mass, centre and inertia of each object that is not a part of another."""
        found = {}
        for body in self.bodies:
            entry, parts = self.task.objects[body], self.parts_of(body) or [self.parts[body]]
            found[body] = mass_properties([(part.shape, part.offset) for part in parts], entry.mass, entry.inertia)
        return found

    @cached_property
    def pairs(self) -> list[tuple[str, str]]:
        """The pairs of parts that must not penetrate each other."""
        solid = [(part, self.moves(part)) for part in self.parts.values() if not part.ghost]
        apart = [
            (a.name, b.name)
            for (a, a_moves), (b, b_moves) in combinations(solid, 2)
            if a.owner != b.owner and (a_moves or b_moves)
        ]
        own = [
            (self.part_name(robot, a), self.part_name(robot, b))
            for robot, model in self.robots.items()
            for a, b in model.self_pairs
        ]
        return [pair for pair in apart + own if self.collide(*pair)]

    def collide(self, a: str, b: str) -> bool:
        """False for two parts that the task lets pass through each other."""
        return (a, b) not in self._ignored and (b, a) not in self._ignored

    @cached_property
    def _ignored(self) -> set[tuple[str, str]]:
        """What moves in a piece of furniture passes through its frame, as a URDF's links do through their parents."""
        own = [(name, entry.furniture) for name, entry in self.task.objects.items() if entry.joint and entry.furniture]
        return {
            pair
            for a, b in (*self.task.collisions.ignore, *own)
            for pair in product(self._covered(a), self._covered(b))
        }

    @cached_property
    def margins(self) -> Array:
        """For each entry of `pairs`, the least distance that it must keep at all times, in metres."""
        return self.clearances.min(axis=0)

    @cached_property
    def clearances(self) -> Array:
        """The same at each step. Between two steps, the smaller counts."""
        if self.task.real:
            return real_clearances(self)
        return np.broadcast_to(pair_margins(self), (self.task.steps + 1, len(self.pairs)))

    @cached_property
    def grips(self) -> list[Grip]:
        return list(grips(self))

    @cached_property
    def crossing_depths(self) -> Array:
        """For each entry of `pairs`, how deep its parts are in each other, at the least, if one passes through [m]."""
        thinnest = {name: float(outer_half(part.shape).min()) for name, part in self.parts.items()}
        return np.array([thinnest[a] + thinnest[b] for a, b in self.pairs])

    def _covered(self, name: str) -> list[str]:
        """The parts that a name stands for: a whole robot, all the shapes of a link, or an object with its parts."""
        if name in self.task.objects:
            return [part for part in self.task.objects if name in self._lineage(part)]
        links = (part for part in self.parts.values() if part.joint is not None)
        return [part.name for part in links if name in (part.owner, part.name, part.name.rpartition("#")[0])]

    def _lineage(self, name: str | None) -> Iterator[str]:
        while name is not None:
            yield name
            name = self.task.objects[name].parent
