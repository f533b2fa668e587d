"""Under real physics, the rule that every loose object at rest is borne by what it touches."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from lgp_nlp.checker import tolerances
from lgp_nlp.checker.playback.gaps import gaps
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.readings import Readings, Subject, length
from lgp_nlp.geometry import footprints, poses
from lgp_nlp.geometry.poses import UP, Array
from lgp_nlp.geometry.shapes import bounding_radius
from lgp_nlp.model.task import GRAVITY
from lgp_nlp.scene import Part

_HEADINGS = np.linspace(0, 2 * np.pi, 8, endpoint=False)  # of the pyramid that stands for a friction cone


class _Touch(NamedTuple):
    """Where two objects touch, and the edges of the cone of forces that the first can give the second there."""

    bodies: tuple[str, str]
    points: Array
    edges: Array


def rules(replay: Replay) -> Iterator[Readings]:
    """Forces within the friction cones, where things at rest touch, balance the weight of each loose one [N].

    An object that is fixed to the world counts as loose if at the start it stands on loose ones alone.
    """
    task = replay.task
    if not task.real:
        return
    statics, told = _Statics(replay), set[str]()
    spans = [(0, 0), *zip(task.ends, task.ends[1:], strict=False), (task.steps, task.steps)][: len(replay.steps)]
    for first, last in spans:
        for body, lacking in statics.lacking(first, last).items():
            weight = GRAVITY * replay.scene.masses[body].mass
            if body not in told and lacking > tolerances.SHARE:
                told.add(body)
                subject, meaning = statics.blame(body, first, last)
                step = min(first + (last > first), last)
                yield Readings("supported", subject, step, lacking * weight, tolerances.SHARE * weight, "N", meaning)


class _Statics:
    def __init__(self, replay: Replay) -> None:
        self.replay, self.task, self.scene = replay, replay.task, replay.scene
        self.solid = [body for body in self.scene.bodies if self.scene.parts_of(body)]
        self.loose = {body for body in self.solid if self.task.is_loose(body)}
        self._touches: dict[tuple[object, ...], list[_Touch]] = {}
        self._balances: dict[tuple[object, ...], dict[str, float]] = {}
        self._radii = {name: bounding_radius(part.shape) for name, part in self.scene.parts.items()}
        touches = self._among(self.solid, set(self.solid), 0, self.loose)
        for body in sorted({name for touch in touches for name in touch.bodies} - self.loose, key=self._height):
            own = self._among(self.solid, {body}, 0)
            if all(set(touch.bodies) - {body} <= self.loose for touch in own):
                self.loose |= {body} if self._balance([body], own, 0)[body] <= tolerances.SHARE else set()

    def _height(self, body: str) -> tuple[float, str]:
        return self.scene.start_pose(body)[2], body

    def _at_rest(self, first: int, last: int) -> list[str]:
        tracks = ((body, self.replay.pose(body)[first : last + 1]) for body in self.solid)
        return [
            body
            for body, track in tracks
            if body not in self.task.switches
            or max(length(track[:, :3] - track[0, :3]).max(), length(poses.turn(track[0], track)).max() / 10)
            <= tolerances.LENGTH
        ]

    def lacking(self, first: int, last: int) -> dict[str, float]:
        """For each loose object that no mode moves between two steps, the share of its weight that nothing bears."""
        resting = self._at_rest(first, last)
        judged = {body for body in resting if body in self.loose and self.scene.is_still(body, first)}
        touches, found = self._among(resting, judged, first), dict[str, float]()
        for body in (body for body in resting if body in judged and body not in found):
            group = [body]
            for member in group:
                near = {name for touch in touches if member in touch.bodies for name in touch.bodies}
                group += sorted(near & judged - {*group})
            found |= self._balance(group, [touch for touch in touches if {*touch.bodies} & {*group}], first)
        return found

    def blame(self, body: str, first: int, last: int) -> tuple[Subject, str]:
        """The literal that takes a support away, or that leaves the object there; else the object itself."""
        gone = {name for touch in self._among(self.solid, {body}, first) for name in touch.bodies}
        for name in sorted(gone - {*self._at_rest(first, last)}):
            if mode := self.task.mode(name, first):
                return Subject.of_literal(mode), f"of the weight of the {body} lose their support, so it falls"
        mode = self.task.mode(body, first)
        subject = Subject.of_literal(mode) if mode else Subject.of_entry(self.task, body)
        return subject, f"of the weight of the {body} have no support, so it falls or tips"

    def _among(self, bodies: list[str], judged: set[str], step: int, also: set[str] | None = None) -> list[_Touch]:
        """Between any of some bodies and one of `judged`, of which one must be among `also` if that is given."""
        pairs = (pair for pair in combinations(bodies, 2) if judged & {*pair} and (also is None or also & {*pair}))
        found = []
        for pair in pairs:
            key = (*pair, *(self.replay.pose(body)[step].round(6).tobytes() for body in pair))
            if key not in self._touches:
                ones, others = map(self.scene.parts_of, pair)
                self._touches[key] = [touch for a in ones for b in others for touch in self._touch(a, b, step)]
            found += self._touches[key]
        return found

    def _touch(self, a: Part, b: Part, step: int) -> Iterator[_Touch]:
        at = self.replay.pose(a.name)[step], self.replay.pose(b.name)[step]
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
        mu = self.task.friction(a.name, b.name)
        edges = np.column_stack([mu * np.cos(_HEADINGS), mu * np.sin(_HEADINGS), 1 + 0 * _HEADINGS])
        yield _Touch((a.owner, b.owner), np.c_[shared, np.full(len(shared), level)] @ axes.T, edges @ axes.T)

    def _balance(self, group: list[str], touches: list[_Touch], step: int) -> dict[str, float]:
        """The least unbalanced wrench on each body, in its own weights, with moments over its size."""
        key = (*group, *map(id, touches))
        if key not in self._balances:
            from scipy.optimize import nnls

            blocks = []
            for body in group:
                mass, size = self.scene.masses[body], max(self._radii[p.name] for p in self.scene.parts_of(body))
                centre, columns = poses.to_world(self.replay.pose(body)[step], mass.centre), [np.zeros((1, 6))]
                for bodies, points, edges in touches:
                    moments = np.cross((points - centre)[:, None], edges) / size
                    own = np.concatenate([np.broadcast_to(edges, moments.shape), moments], axis=-1).reshape(-1, 6)
                    columns.append(own * ((body == bodies[1]) - (body == bodies[0])) / mass.mass)
                blocks.append(np.vstack(columns).T)
            matrix, wanted = np.vstack(blocks), np.tile(np.r_[UP, 0, 0, 0], len(group))
            left = matrix @ nnls(matrix, wanted, maxiter=50 * matrix.shape[1])[0] - wanted
            self._balances[key] = dict(zip(group, length(left.reshape(-1, 6)).tolist(), strict=True))
        return self._balances[key]
