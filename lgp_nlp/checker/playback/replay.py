"""A motion played back in its scene: the poses, velocities and gaps that the rules share."""

from dataclasses import dataclass, replace

import numpy as np

from lgp_nlp.checker.playback.gaps import gaps
from lgp_nlp.checker.playback.instants import Instants
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array, Indices
from lgp_nlp.model.task import Literal
from lgp_nlp.scene import Motion, Scene


@dataclass(frozen=True, eq=False)
class Movement:
    """A point of a rigid body at each step, and its mean twist: row k of `linear` and `angular` leads up to step k.

    So row k + 1 leads on from step k. The first row and the last, before the start and after the end, are zero.
    """

    centre: Array
    linear: Array
    angular: Array


class Replay:
    """`taus[k]` is the time from step k − 1 to step k, and 0 before the start and after the end."""

    def __init__(self, scene: Scene, motion: Motion) -> None:
        tracks = {name: np.hstack([track[:, :3], poses.unit(track[:, 3:])]) for name, track in motion.poses.items()}
        self.scene, self.task, self.motion = scene, scene.task, replace(motion, poses=tracks)
        self.steps = np.arange(len(motion.times))
        self.taus = _padded(np.diff(motion.times))
        self._at_steps = Instants(scene, self.motion, self.steps.astype(float))
        self._arrivals = self.between(np.nextafter(self.steps[1:], 0.0))
        self.airborne = self._at_steps.airborne
        self._gaps: dict[tuple[str, str], tuple[Array, Array]] = {}
        self._movements: dict[str, Movement] = {}

    def pose(self, name: str) -> Array:
        """The world pose of a part at every step."""
        return self._at_steps.pose(name)

    def steps_of(self, literal: Literal) -> Indices:
        """From a literal's first step to its last."""
        first, last = self.task.span(literal)
        return self.steps[first : last + 1]

    def between(self, steps: Array) -> Instants:
        return Instants(self.scene, self.motion, steps, self._at_steps)

    def gap_at(self, a: str, b: str, steps: Indices) -> tuple[Array, Array]:
        """The signed distance between two parts [m], and the unit normal from a to b, at some steps."""
        if (a, b) not in self._gaps:
            self._gaps[a, b] = np.full(len(self.steps), np.nan), np.zeros((len(self.steps), 3))
        gap, normal = self._gaps[a, b]
        new = steps[np.isnan(gap[steps])]
        if new.size:
            parts = self.scene.parts
            gap[new], normal[new] = gaps(parts[a].shape, self.pose(a)[new], parts[b].shape, self.pose(b)[new])
        return gap[steps], normal[steps]

    def movement(self, name: str) -> Movement:
        """How the body with this part moves: about its centre of mass if forces ever move it, else its origin.

        A robot's part is a body of its own.
        """
        body = self.task.body_of(name)
        if body not in self._movements:
            centre = self.scene.masses[body].centre if any(law.driven for law in self.task.laws(body)) else np.zeros(3)
            self._movements[body] = self.movement_of_point(body, centre)
        return self._movements[body]

    def movement_of_point(self, name: str, point: Array) -> Movement:
        """v = Δp / τ [m/s] for a point in a part's own frame, and ω = log(R′ Rᵀ) / τ [rad/s], in world axes.

        A held object moves as its holder takes it, so that the play in its grip cannot pass for a velocity.
        """
        pose, taus = self.pose(name), self.taus[1:-1, None]
        arrived = self._arrivals.pose(name) if name in self.task.objects else pose[1:]
        centre = poses.to_world(pose, point)
        moved, turned = poses.to_world(arrived, point) - centre[:-1], poses.turn(pose[:-1], arrived)
        return Movement(centre, _padded(moved / taus), _padded(turned / taus))

    def is_dynamic(self, name: str, steps: Indices) -> Array:
        """1 at the steps from which the body with this part moves on by its momentum, else 0."""
        return np.array([self.task.law(name, step).inertial for step in steps], float)


def _padded(rows: Array) -> Array:
    zero = np.zeros((1, *rows.shape[1:]))
    return np.concatenate([zero, rows, zero])
