"""Whether objects that stand at given poses bear each other."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from lgp_nlp.checker import tolerances
from lgp_nlp.checker.playback.gaps import gaps
from lgp_nlp.checker.playback.nonnegative import least_residual
from lgp_nlp.checker.readings import length
from lgp_nlp.geometry import footprints, poses
from lgp_nlp.geometry.poses import UP, Array
from lgp_nlp.geometry.shapes import bounding_radius
from lgp_nlp.scene import Part, Scene

Placed = Mapping[str, Array]  # the world pose of each object that is there and at rest
_HEADINGS = np.linspace(0, 2 * np.pi, 8, endpoint=False)  # of the pyramid that stands for a friction cone
_BENEATH = 0.1  # the least z of a normal by which an object stands on another, and not just beside it


class _Touch(NamedTuple):
    """Where two objects touch, and the edges of the cone of forces that the first can give the second there."""

    bodies: tuple[str, str]
    points: Array
    edges: Array

    def sign(self, body: str) -> int:
        """The factor on `edges` for the forces that a body gets."""
        return (body == self.bodies[1]) - (body == self.bodies[0])


class Statics:
    """`start` places every solid object. `loose` also has the fixed ones that start on loose ones alone.

    An object on a joint stands firm.
    """

    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        self._parts = {body: parts for body in scene.bodies if (parts := scene.parts_of(body))}
        self._radii = {part.name: bounding_radius(part.shape) for parts in self._parts.values() for part in parts}
        self._sizes = {
            body: max(self._radii[part.name] + float(length(part.offset[:3])) for part in parts)
            for body, parts in self._parts.items()
        }
        self._touches: dict[tuple[object, ...], list[_Touch]] = {}
        self._balances: dict[tuple[object, ...], dict[str, float]] = {}
        self.start = {body: scene.start_pose(body) for body in self._parts}
        stated = {body for body in self.start if scene.task.is_loose(body)}
        beside = {name for body in stated for name in self.neighbours(body, self.start)} - stated
        self.loose = stated.union(*(self._borne_by(stated, body) for body in beside)) - {*scene.guides}

    def neighbours(self, body: str, placed: Placed) -> set[str]:
        """The objects that touch one."""
        return {name for touch in self._around([body], placed) for name in touch.bodies} - {body}

    def lacking(self, judged: set[str], placed: Placed) -> dict[str, float]:
        """For each of some objects, the share of its weight that nothing bears. All others stand firm."""
        found: dict[str, float] = {}
        for body in (body for body in placed if body in judged and body not in found):
            group = [body]
            for member in group:
                group += sorted(self.neighbours(member, placed) & judged - {*group})
            found |= self._balance(group, placed)
        return found

    def _borne_by(self, loose: set[str], body: str) -> list[str]:
        """A fixed object and the fixed ones that it touches, at any remove, if loose ones bear them all."""
        group = [body]
        for member in group:
            if not any(t.sign(member) * t.edges[:, 2].mean() > _BENEATH for t in self._around([member], self.start)):
                return []
            group += sorted(self.neighbours(member, self.start) - loose - {*group})
        return group if max(self._balance(group, self.start).values()) <= tolerances.SHARE else []

    def _around(self, bodies: Iterable[str], placed: Placed) -> list[_Touch]:
        """Between one of some objects and any other."""
        names, found = list(placed), []
        centres, sizes = np.array([placed[name][:3] for name in names]), np.array([self._sizes[n] for n in names])
        pairs: set[tuple[str, str]] = set()
        for body in bodies:
            near = length(centres - placed[body][:3]) <= sizes + self._sizes[body] + tolerances.LENGTH
            pairs |= {(min(body, names[k]), max(body, names[k])) for k in np.flatnonzero(near) if names[k] != body}
        for one, other in sorted(pairs):
            key = (one, other, placed[one].round(6).tobytes(), placed[other].round(6).tobytes())
            if key not in self._touches:
                parts = ((a, b) for a in self._parts[one] for b in self._parts[other])
                self._touches[key] = [touch for a, b in parts for touch in self._touch(a, b, placed)]
            found += self._touches[key]
        return found

    def _touch(self, a: Part, b: Part, placed: Placed) -> Iterator[_Touch]:
        at = [poses.compose(placed[part.owner], part.offset) for part in (a, b)]
        if length(at[0][:3] - at[1][:3]) > self._radii[a.name] + self._radii[b.name] + tolerances.LENGTH:
            return
        (gap,), (normal,) = gaps(a.shape, at[0][None], b.shape, at[1][None])
        if gap > tolerances.LENGTH or not self.scene.collide(a.name, b.name):
            return
        x = poses.unit(np.cross(np.eye(3)[np.abs(normal).argmin()], normal))
        frame = np.r_[0, 0, 0, poses.quaternion(axes := np.column_stack([x, np.cross(normal, x), normal]))]
        top, level = footprints.face(a.shape, poses.relative(frame, at[0]), 1)
        bottom, _ = footprints.face(b.shape, poses.relative(frame, at[1]), -1)
        shared = footprints.overlap(top, bottom, tolerances.LENGTH / 10)
        shared = shared if len(shared) else min(top, bottom, key=len).mean(axis=0, keepdims=True)
        mu = self.scene.task.friction(a.name, b.name)
        edges = np.column_stack([mu * np.cos(_HEADINGS), mu * np.sin(_HEADINGS), 1 + 0 * _HEADINGS])
        yield _Touch((a.owner, b.owner), np.c_[shared, np.full(len(shared), level)] @ axes.T, edges @ axes.T)

    def _balance(self, group: list[str], placed: Placed) -> dict[str, float]:
        """|Σ λ (e, (p − c) × e / size) / m − (ẑ, 0)| for each body, least over λ ≥ 0 for edges e at points p."""
        touches = self._around(group, placed)
        key = (*group, *map(id, touches))
        if key not in self._balances:
            blocks = []
            for body in group:
                mass, size = self.scene.masses[body], max(self._radii[part.name] for part in self._parts[body])
                centre, columns = poses.to_world(placed[body], mass.centre), [np.zeros((0, 6))]
                for touch in touches:
                    moments = np.cross((touch.points - centre)[:, None], touch.edges) / size
                    own = np.concatenate([np.broadcast_to(touch.edges, moments.shape), moments], axis=-1)
                    columns.append(own.reshape(-1, 6) * touch.sign(body) / mass.mass)
                blocks.append(np.vstack(columns).T)
            left = least_residual(np.vstack(blocks), np.tile(np.r_[UP, 0, 0, 0], len(group)))
            self._balances[key] = dict(zip(group, length(left.reshape(-1, 6)).tolist(), strict=True))
        return self._balances[key]
