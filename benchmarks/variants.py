"""Seeded variants of a skeleton document: placed elsewhere, with other goals, sizes and masses.

Names play no part. What an object is for follows from the literals and from what stands near it. Scenery, robots,
timing and the skeleton stay as they are, and so does every gap too narrow for a finger, so no variant is made easier.
"""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import replace
from typing import Any

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.queries import nearest, query
from lgp_nlp.geometry.shapes import outer_half, scaled
from lgp_nlp.model.task import Literal, Shape
from lgp_nlp.reader.read import task_from_dict
from lgp_nlp.robot.kinematics import all_frames, tree_of
from lgp_nlp.scene.scene import Part, Scene

SCENE_SHIFT = 3.0
"""The scene moves by up to this many metres along each axis."""

GOAL_SHIFT, GOAL_TURN = 0.03, np.radians(10)
"""A goal moves this far [m] in a random direction, less what would change a narrow gap, and turns by up to this."""

SIZE_CHANGE = 0.05
MASS_FACTORS = (0.3, 3.0)

NARROW, TOUCHING = 0.06, 1e-3
"""Gaps [m]: one that a finger does not fit into, and one that counts as contact."""

_TRIES = 30
_UP = np.array([0.0, 0.0, 1.0])

Solids = list[tuple[Shape, Array]]
"""The shapes of one body, each with its pose in the world."""

Gaps = dict[str, tuple[float, Array]]
"""Per neighbour, the distance to it and the direction towards it."""


def variant(document: dict[str, Any], seed: int) -> dict[str, Any]:
    """A changed copy of a task's document, as plain data. The same seed gives the same copy."""
    scene, rng = Scene(task_from_dict(document)), np.random.default_rng(seed)
    placement = np.r_[rng.uniform(-SCENE_SHIFT, SCENE_SHIFT, 3), poses.exp(rng.uniform(-np.pi, np.pi) * _UP)]
    masses = {body: np.exp(rng.uniform(*np.log(MASS_FACTORS))) for body in scene.task.switches}
    draft = _Draft(scene, rng)
    if _left_to_physics(scene):
        masses = dict.fromkeys(masses, next(iter(masses.values()), 1.0))
    else:
        draft = next((other for other in (_Draft(scene, rng) for _ in range(_TRIES)) if other.change()), draft)

    changed = deepcopy(dict(scene.task.document))
    for name, entry in changed.get("robots", {}).items():
        _write_pose(entry, poses.compose(placement, scene.start_pose(name)))
    for name, entry in changed.get("objects", {}).items():
        body = scene.task.body_of(name)
        _write_size(entry, draft.sizes[body])
        if name == body:
            _write_pose(entry, poses.compose(placement, draft.poses[name]))
        elif "position" in entry:
            entry["position"] = _times(entry["position"], draft.sizes[body])
        if name in masses:
            entry["mass"] = _times(scene.masses[name].mass, masses[name])
            if "inertia" in entry:
                entry["inertia"] = _times(entry["inertia"], masses[name] * draft.sizes[name] ** 2)
    return changed


def _left_to_physics(scene: Scene) -> bool:
    """With no robot to make up for a change, a condition holds only in the scene as it was written."""
    return not scene.robots and bool(scene.task.of_kind("condition"))


class _Draft:
    """A pose and a size factor for each body, in the original scene's place."""

    def __init__(self, scene: Scene, rng: np.random.Generator) -> None:
        self.scene, self.task, self.rng = scene, scene.task, rng
        self.poses = {body: scene.start_pose(body) for body in scene.bodies}
        self.sizes = dict.fromkeys(scene.bodies, 1.0)
        self.before = {body: _placed(scene.parts_of(body), self.poses[body]) for body in scene.bodies}
        self.before = {body: solids for body, solids in self.before.items() if solids}
        self.before |= {robot: _robot_solids(scene, robot) for robot in scene.robots}
        self.after = {name: solids for name, solids in self.before.items() if name not in self.task.switches}

    def change(self) -> bool:
        """Draw new sizes and goals. False if they do not fit the scene."""
        goals = list(self._goals())
        movers = sorted(self.task.switches, key=lambda body: self.poses[body][2])
        return (
            all(self._resize(body, moved=True) for body in list(self._targets()))
            and all(self._resize(body, moved=False) for body in movers)
            and all(self._move_goal(*goal) for goal in goals)
        )

    def _goals(self) -> Iterator[tuple[str, Part, Literal]]:
        """Each ghost that marks where something must be, with the first part that it is a goal for."""
        seen = set()
        for literal in self.task.of_kind("condition"):
            if literal.predicate in ("poseEq", "positionEq"):
                for ghost, other in (literal.args, literal.args[::-1]):
                    fixed = ghost in self.poses and self.scene.parts[ghost].ghost and ghost not in seen
                    if fixed and self.scene.moves(self.scene.parts[other]):
                        seen.add(ghost)
                        yield ghost, self.scene.parts[other], literal

    def _targets(self) -> Iterator[str]:
        """The solid bodies that never move, are only touched or put on, and have nothing at them to begin with."""
        for body in self.scene.bodies:
            uses = {lit.predicate for lit in self.task.literals if body in map(self.task.body_of, lit.args)}
            if body in self.after and uses and uses <= {"touch", "stableOn", "above"}:
                gaps = _gaps(self.before[body], self.before)
                if all(gaps[other][0] > NARROW for other in (*self.task.switches, *self.scene.robots)):
                    yield body

    def _resize(self, body: str, moved: bool) -> bool:
        self.sizes[body] = size = self.rng.uniform(1 - SIZE_CHANGE, 1 + SIZE_CHANGE)
        neighbours = {name: solids for name, solids in self.after.items() if name != body}
        gaps = _gaps(self.before[body], {name: self.before[name] for name in neighbours})
        start = self._nudged(self.poses[body], gaps) if moved else self.poses[body]
        pose = _settled(self.scene.parts_of(body), start, size, neighbours, gaps)
        if pose is not None:
            self.poses[body], self.after[body] = pose, _placed(self.scene.parts_of(body), pose, size)
        return pose is not None

    def _move_goal(self, ghost: str, part: Part, literal: Literal) -> bool:
        """Move a ghost as if the part's body stood there among the things that never move."""
        body, goal = part.owner, self.poses[ghost]
        self.sizes[ghost] = size = self.sizes.get(body, 1.0)
        if self._is_tied(body, literal):
            self.poses[ghost] = np.r_[self.poses[body][:3] + size * (goal - self.scene.start_pose(body))[:3], goal[3:]]
            return True
        if literal.predicate == "positionEq" and body in self.poses:
            goal = np.r_[goal[:3], poses.compose(self.poses[body], part.offset)[3:]]
        solids = self.scene.parts_of(body) if body in self.poses else [part]
        parts = [replace(solid, offset=poses.relative(part.offset, solid.offset)) for solid in solids]
        scenery = [name for name in self.after if name in self.poses and name not in self.task.switches]
        gaps = _gaps(_placed(parts, goal), {name: self.before[name] for name in scenery})
        pose = _settled(parts, self._nudged(goal, gaps), size, {name: self.after[name] for name in scenery}, gaps)
        mode = self.task.mode(body, self.task.ends[literal.phase] - 1)
        if pose is not None and mode and mode.predicate == "quasiStaticOn":
            pose = self._on_support(pose, goal, body, mode)
        if pose is not None:
            self.poses[ghost] = pose if literal.predicate == "poseEq" else np.r_[pose[:3], self.poses[ghost][3:]]
        return pose is not None

    def _is_tied(self, body: str, goal: Literal) -> bool:
        """Whether the body gets to its goal by rolling or tipping on something that never moves."""
        return any(
            contact.signature.sticks
            and contact.phase < goal.phase <= self.task.last_phase(contact)
            and body in map(self.task.body_of, contact.args)
            and not all(self.scene.moves(self.scene.parts[name]) for name in contact.args)
            for contact in self.task.of_kind("contact")
        )

    def _on_support(self, pose: Array, before: Array, body: str, mode: Literal) -> Array | None:
        """A sliding goal in the plane in which its body slides, or None if it is beyond the support's edge."""
        support = self.scene.parts[mode.args[0]]
        if self.scene.moves(support):
            return pose
        frame = poses.compose(self.poses[support.owner], support.offset)
        local = poses.relative(frame, pose)
        if self.task.switches[body][0] is mode:
            old, start, new = poses.relative(frame, np.array([before, self.scene.start_pose(body), self.poses[body]]))
            local[2] = new[2] + self.sizes[body] * (old[2] - start[2])
        return (
            poses.compose(frame, local) if (np.abs(local[:2]) <= outer_half(support.shape)[:2] + 1e-9).all() else None
        )

    def _nudged(self, pose: Array, gaps: Gaps) -> Array:
        """Shifted along the narrow gaps, and turned if they all allow it: about their normal, or else about z."""
        normals = np.array([gaps[name][1] for name in _holding(gaps)]).reshape(-1, 3)
        shift = GOAL_SHIFT * poses.unit(self.rng.normal(size=3))
        shift -= np.linalg.pinv(normals) @ normals @ shift
        axis = (_UP, *normals)[len(normals)] * (len(normals) < 2)
        return np.r_[pose[:3] + shift, poses.multiply(poses.exp(self.rng.uniform(-1, 1) * GOAL_TURN * axis), pose[3:])]


def _placed(parts: list[Part], pose: Array, size: float = 1.0) -> Solids:
    return [
        (
            scaled(part.shape, size),
            poses.compose(pose, np.r_[size * part.offset[:3], part.offset[3:]]),
        )
        for part in parts
    ]


def _robot_solids(scene: Scene, name: str) -> Solids:
    robot = scene.robots[name]
    frames = all_frames(tree_of(robot), len(robot.start)).call([scene.start_pose(name), robot.start])
    return [(p.shape, poses.compose(frames[p.joint].full().ravel(), p.offset)) for p in scene.parts_of(name)]


def _gaps(solids: Solids, neighbours: dict[str, Solids]) -> Gaps:
    gaps = {}
    for name, others in neighbours.items():
        queries, a, b = zip(*((query(s, t), p, q) for s, p in solids for t, q in others), strict=True)
        distance, _, normal = nearest(queries, np.array(a), np.array(b))
        gaps[name] = float(distance.min()), normal[distance.argmin()]
    return gaps


def _holding(gaps: Gaps) -> list[str]:
    """The neighbours across narrow gaps that a shift can keep all at once: the nearest in each direction."""
    names: list[str] = []
    for name in sorted(gaps, key=lambda name: gaps[name][0]):
        normals = np.array([gaps[other][1] for other in (*names, name)])
        if gaps[name][0] < NARROW and np.linalg.matrix_rank(normals, tol=0.3) > len(names):
            names.append(name)
    return names


def _settled(parts: list[Part], pose: Array, size: float, neighbours: dict[str, Solids], gaps: Gaps) -> Array | None:
    """The pose shifted until the resized parts have their old narrow gaps, or None if that spoils another gap."""
    held = _holding(gaps)
    for _ in range(_TRIES):
        now = _gaps(_placed(parts, pose, size), neighbours)
        excess = np.array([now[name][0] - gaps[name][0] for name in held])
        if np.abs(excess).max(initial=0) < 1e-8:
            return pose if all(_is_alike(gaps[name][0], now[name][0]) for name in gaps) else None
        pose = np.r_[pose[:3] + np.linalg.pinv(np.array([now[name][1] for name in held])) @ excess, pose[3:]]
    return None


def _is_alike(before: float, after: float) -> bool:
    """What touched still does, and what was apart keeps half of its gap or half of a finger's width."""
    return abs(after - before) < 1e-6 if before < TOUCHING else after > min(before, NARROW) / 2


def _times(value: Any, factor: float) -> Any:
    return (factor * np.asarray(value, float)).tolist()


def _write_pose(entry: dict[str, Any], pose: Array) -> None:
    for key in ("rpy_deg", "on"):
        entry.pop(key, None)
    entry["position"], entry["quat_wxyz"] = pose[:3].tolist(), pose[3:].tolist()


def _write_size(entry: dict[str, Any], size: float) -> None:
    for key in entry.keys() & {"sphere", "box", "rounding"}:
        entry[key] = _times(entry[key], size)
    for kind in entry.keys() & {"capsule", "cylinder"}:
        entry[kind] = {key: _times(value, size) for key, value in entry[kind].items()}
    if "mesh" in entry:
        entry["scale"] = _times(entry.get("scale", 1.0), size)
