"""What geometry and mass say about a goal's scene: who can reach and hold what, and what stands on what."""

from collections.abc import Iterator
from functools import cache, cached_property

import numpy as np

from lgp_nlp.checker import Replay
from lgp_nlp.checker.rules.literals import rules_of
from lgp_nlp.geometry import pinches, poses
from lgp_nlp.geometry.footprints import top_edges
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.queries import nearest, query
from lgp_nlp.geometry.shapes import bounding_radius
from lgp_nlp.model.task import GRAVITY, Literal, Task
from lgp_nlp.reader.goals import placed_by
from lgp_nlp.reader.placements import has_flat_top
from lgp_nlp.scene import Motion, Part, Scene, State
from lgp_nlp.scene.pinching import GRIP_MARGIN
from lgp_nlp.scene.workspace import Workspace, workspace

_RESTING, _UPWARD = 1.5e-3, 0.7  # a part lies on another if it is this near [m], and their normal has this much of z
_AT_HOME = 0.06  # m: more than a finger moves as it opens


class World:
    """`goals` has the literals about each object that the goal places. `movable` has all that the planner may move."""

    def __init__(self, task: Task) -> None:
        self.task, self.scene = task, Scene(task)
        self.goals: dict[str, list[Literal]] = {}
        for literal in task.goal:
            if body := placed_by(task, literal):
                self.goals.setdefault(body, []).append(literal)
        self.postures = [literal for literal in task.goal if not placed_by(task, literal)]
        entries = ((body, task.objects[body]) for body in self.scene.bodies if self.scene.parts_of(body))
        self.movable = [body for body, entry in entries if body in self.goals or entry.movable or entry.joint]
        self.solid = [part for part in self.scene.parts.values() if part.joint is None and not part.ghost]
        self.radii = np.array([bounding_radius(part.shape) for part in self.solid])
        self.hands = {name: hand for name in task.robots if (hand := self.scene.hand_of(name))}
        self.reach, self.grasps, self.has_flat_top = cache(self._reach), cache(self._grasps), cache(self._has_flat_top)

    def _has_flat_top(self, part: str) -> bool:
        shape = self.scene.parts[part].shape
        return has_flat_top(shape) if shape.kind == "hull" else shape.kind in ("box", "cylinder")

    def _reach(self, robot: str) -> Workspace:
        return workspace(self.scene, self.scene.parts[self.pusher(robot)])

    def stretch(self, robot: str, points: Array) -> Array:
        return self.reach(robot).stretch(points)

    def pusher(self, robot: str) -> str:
        """A finger, or else the last solid link."""
        return self.hands[robot][1] if robot in self.hands else self.scene.parts_of(robot)[-1].name

    def size(self, body: str) -> float:
        """From an object's centre of mass to its farthest point [m]."""
        centre, parts = self.scene.masses[body].centre, self.scene.parts_of(body)
        return max(float(np.linalg.norm(part.offset[:3] - centre)) + bounding_radius(part.shape) for part in parts)

    def _grasps(self, robot: str, body: str) -> tuple[list[str], str]:
        """The parts of an object that a hand can hold, the best first; and if there are none, why."""
        jaw, scene = self.scene.robots[robot].jaw, self.scene
        if robot not in self.hands or not jaw:
            return [], f"'{robot}' has no hand"
        widths = {p.name: min((s.width for s in pinches.sites(p.shape)), default=np.inf) for p in scene.parts_of(body)}
        if not (fitting := [scene.parts[name] for name, width in widths.items() if width < jaw.widths[-1]]):
            return [], f"'{body}' is wider than the hand opens"
        mass, friction = scene.masses[body], self.task.own_friction(body)
        if guide := scene.guides.get(body):
            return [p.name for p in sorted(fitting, key=lambda p: (p.name == body, -_as_handle(p, guide.screw)))], ""
        if self.task.real and GRIP_MARGIN * GRAVITY * mass.mass > 2 * friction * jaw.force:
            return [], f"'{body}' is too heavy for the hand"
        return [part.name for part in sorted(fitting, key=lambda p: np.linalg.norm(p.offset[:3] - mass.centre))], ""


def _as_handle(part: Part, screw: Array) -> float:
    """A handle is long and far from the axis. A panel is wide too, which counts against it."""
    sizes = np.sort(np.array(part.shape.half) + part.shape.radius)
    lever = np.linalg.norm(screw[:3] + np.cross(screw[3:], part.offset[:3]))
    return float((lever + 0.01) * min(sizes[2], 0.05) / (sizes[1] + 0.01))


class Arrangement:
    """Everything at rest in one state. `placed` has the pose of each of the world's solid parts."""

    def __init__(self, world: World, state: State) -> None:
        self.world, self.scene, self.state = world, world.scene, state
        owners = np.array([self.pose(part.owner) for part in world.solid])
        self.placed = poses.compose(owners, np.array([part.offset for part in world.solid]))
        self.beneath = cache(self._beneath)

    def pose(self, name: str) -> Array:
        """Of an object or of a part of one."""
        part = self.scene.parts[name]
        return poses.compose(self.state.poses.get(part.owner, self.scene.start_pose(part.owner)), part.offset)

    def centre(self, body: str) -> Array:
        return poses.to_world(self.pose(body), self.scene.masses[body].centre)

    def hand(self, robot: str) -> Array:
        """Where a robot's finger is [m]."""
        return self._replay.pose(self.world.pusher(robot))[0, :3]

    def has_left_home(self, robot: str) -> bool:
        start = self.scene.at_start[self.world.pusher(robot)][:3]
        return not self.scene.robots[robot].floating and bool(np.linalg.norm(self.hand(robot) - start) > _AT_HOME)

    def moved(self, placed: dict[str, Array]) -> "Arrangement":
        return Arrangement(self.world, State(self.state.joints, self.state.poses | placed))

    def near(self, body: str, within: float) -> Iterator[tuple[Part, float, float]]:
        """Each part of another object that is so near to one, its gap [m], and the z of the normal from it."""
        world = self.world
        for own in self.scene.parts_of(body):
            pose = self.pose(own.name)
            close = (
                np.linalg.norm(self.placed[:, :3] - pose[:3], axis=1)
                < world.radii + bounding_radius(own.shape) + within
            )
            if rows := [row for row in np.flatnonzero(close).tolist() if world.solid[row].owner != body]:
                queries = [query(world.solid[row].shape, own.shape) for row in rows]
                gaps, _, normals = nearest(queries, self.placed[rows], np.tile(pose, (len(rows), 1)))
                found = zip(rows, gaps.tolist(), normals[:, 2].tolist(), strict=True)
                yield from ((world.solid[row], gap, up) for row, gap, up in found if gap < within)

    def _beneath(self, body: str) -> list[str]:
        """The parts that an object lies on."""
        lying = (part.name for part, gap, up in self.near(body, _RESTING) if up > _UPWARD and gap > -_RESTING)
        return [] if body in self.scene.guides else list(dict.fromkeys(lying))

    def above(self, body: str) -> list[str]:
        """The objects that lie on one, and would fall without it."""
        owners = (part.owner for part, _, up in self.near(body, _RESTING) if up < -_UPWARD)
        return [name for name in dict.fromkeys(owners) if self._needs(name, body)]

    def _needs(self, upper: str, lower: str) -> bool:
        under = {self.scene.parts[name].owner for name in self.beneath(upper)}
        return lower in under and (self.world.task.is_loose(upper) or under <= {*self.world.movable})

    def holds(self, literal: Literal) -> bool:
        """Whether a literal of the goal does."""
        if not literal.signature.rests:
            return not any(readings.broken() for readings in rules_of(self._replay, literal))
        support, body = literal.args
        up = poses.rotate(self.pose(body)[3:], self.scene.up_of(body)) @ poses.matrix(self.pose(support)[3:])[:, 2]
        edges = top_edges(self.scene.parts[support].shape)
        over = edges[:, :2] @ poses.to_local(self.pose(support), self.centre(body))[:2] <= edges[:, 2]
        return support in self.beneath(body) and bool(over.all() and up > 1 - 1e-5)

    @cached_property
    def _replay(self) -> Replay:
        rows = ({name: row[None] for name, row in group.items()} for group in self.state)
        return Replay(self.scene, Motion(np.zeros(1), next(rows), next(rows), ()))
