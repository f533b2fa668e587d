"""What a robot bears during a step of a motion, and the torques that this takes, from Pinocchio's RNEA."""

from collections.abc import Iterator
from typing import Self

import numpy as np
import pinocchio as pin

from lgp_nlp.checker.playback.articulations import driving
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import GRAVITY

_FAINT_PUSH = 0.02
"""Of a sliding object's weight. A fainter push is raised by the same factor as this one, so that none stays none."""


class Loaded:
    """A robot with the objects that it bears, and the contact forces that act on either, from the step `load` on.

    Both are fixed on its links where they are at `step`, which is `load` or the step after.
    """

    def __init__(self, replay: Replay, name: str, load: int, step: int) -> None:
        self._replay, self._name, self._load, self._step = replay, name, load, step
        self._robot = robot = replay.scene.robots[name]
        track = replay.motion.poses.get(name)
        self._base = replay.scene.start_pose(name) if track is None else track[step]
        self._frames = poses.compose(self._base, robot.frames_at(replay.motion.joints[name][step]))
        self._model = robot.model.copy()
        self._model.gravity = pin.Motion(self._in_base(np.array([0.0, 0.0, -GRAVITY])), np.zeros(3))
        for joint, inertia in self._payloads():
            self._model.inertias[joint] = self._model.inertias[joint] + inertia
        self._data, self._pushes = self._model.createData(), [*self._contact_forces(), *self._joint_forces()]

    @classmethod
    def by_step(cls, replay: Replay, name: str) -> list[Self]:
        """For each step but the last. One serves for as long as the base stands, nothing pushes and no mode changes."""
        pushed = {
            step + later for track in replay.motion.contacts for step in track.acts_at.tolist() for later in (0, 1)
        }
        found: list[Self] = []
        for step in range(replay.task.steps):
            slides = any(replay.task.law(body, step).slides for body in replay.task.switches)
            slides |= any(replay.task.may_move(body, step) for body in replay.scene.guides)
            changed = slides or step in replay.task.ends or step in pushed or name in replay.motion.poses
            found.append(cls(replay, name, step, step) if changed else found[-1])
        return found

    def torques(self, q: Array, speed: Array, acceleration: Array) -> Array:
        """Cᵀ RNEA(C q + rest, C q̇, C q̈, forces) per planned joint [N m or N], with C the robot's coupling."""
        model, data, coupling = self._model, self._data, self._robot.coupling
        state = self._robot.configuration(q), coupling @ speed, coupling @ acceleration
        if not self._pushes:
            return np.asarray(pin.rnea(model, data, *state) @ coupling)
        pin.forwardKinematics(model, data, state[0])
        external = [pin.Force.Zero() for _ in range(model.njoints)]
        for joint, point, force in self._pushes:
            local = data.oMi[joint].rotation.T @ force
            external[joint] += pin.Force(local, pin.skew(point) @ local)
        return np.asarray(pin.rnea(model, data, *state, external) @ coupling)

    def _in_base(self, vector: Array) -> Array:
        return poses.rotate(poses.conjugate(self._base[3:]), vector)

    def _joint_under(self, name: str) -> int | None:
        part = self._replay.scene.weighs_on(name, self._load)
        return part.joint if part and part.owner == self._name else None

    def _payloads(self) -> Iterator[tuple[int, pin.Inertia]]:
        """Each borne object's inertia, in the frame of the joint under it."""
        for body in self._replay.task.switches:
            if joint := self._joint_under(body):
                mass = self._replay.scene.masses[body]
                grip = poses.relative(self._frames[joint], self._replay.pose(body)[self._step])
                axes = poses.matrix(grip[3:])
                yield joint, pin.Inertia(mass.mass, poses.to_world(grip, mass.centre), axes @ mass.inertia @ axes.T)

    def _contact_forces(self) -> Iterator[tuple[int, Array, Array]]:
        """The joint, the point in its frame [m], and F = J / ((τ + τ′) / 2) in the base's axes [N]."""
        replay, lasts = self._replay, self._replay.taus[self._load : self._load + 2].mean()
        for track in replay.motion.contacts:
            for row in np.flatnonzero(track.acts_at == self._load):
                force = self._at_true_size(track.impulse[row] / lasts, track.bodies)
                for name, sign in zip(track.bodies, (-1, 1), strict=True):
                    if joint := self._joint_under(name):
                        pose = replay.pose(name)
                        point = poses.to_world(pose[self._step], poses.to_local(pose[track.steps[row]], track.poa[row]))
                        yield joint, poses.to_local(self._frames[joint], point), self._in_base(sign * force)

    def _joint_forces(self) -> Iterator[tuple[int, Array, Array]]:
        """The same for what a held object on a joint asks of the hand. A couple of two forces stands for its moment."""
        replay = self._replay
        for mode in (replay.task.mode(body, self._load) for body in replay.scene.guides):
            if mode and mode.carrier and (joint := self._joint_under(mode.carrier)):
                points, forces, moments = driving(replay, mode)
                point, force, moment = points[self._step], forces[self._load], moments[self._load]
                arm = poses.unit(np.cross(moment, np.eye(3)[np.abs(moment).argmin()]))
                for at, push in ((point, force - np.cross(moment, arm)), (point + arm, np.cross(moment, arm))):
                    yield joint, poses.to_local(self._frames[joint], at), self._in_base(-push)

    def _at_true_size(self, force: Array, parts: tuple[str, ...]) -> Array:
        """The paper plans only the direction of a push. It counts as at least the weight of what it slides."""
        if self._replay.task.real:
            return force
        weight = GRAVITY * sum(self._replay.scene.masses[body].mass for body in self._sliders(parts))
        return force * max(1.0, weight / max(float(np.linalg.norm(force)), _FAINT_PUSH * weight)) if weight else force

    def _sliders(self, parts: tuple[str, ...]) -> list[str]:
        """The quasi-static objects of these parts, and those that they touch in turn."""
        task, found, waiting = self._replay.task, [], list(parts)
        touching = [track.bodies for track in self._replay.motion.contacts if self._load in track.acts_at]
        while waiting:
            body = task.body_of(waiting.pop())
            if body not in found and task.law(body, self._load).slides:
                found.append(body)
                waiting += [name for pair in touching if body in map(task.body_of, pair) for name in pair]
        return found
