"""Where each part stands at given moments of a motion, at its steps or between them."""

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array, Indices, Mask
from lgp_nlp.model.task import Literal, Task
from lgp_nlp.robot.model import RobotModel
from lgp_nlp.scene import Motion, Scene, along_flight


def holds(task: Task, body: str) -> list[Literal]:
    """The modes in which `body` is rigidly attached to something."""
    return [switch for switch in task.switches.get(body, ()) if switch.signature.rigid]


def is_prismatic(robot: RobotModel, joint: int) -> bool:
    """Whether Pinocchio's joint `joint` slides rather than turns."""
    return bool(robot.model.joints[joint].shortname().startswith("JointModelP"))


class Instants:
    """The moments `steps`, which may be fractional.

    Between two steps, joints move linearly, a free pose moves along a line or in flight a parabola while it turns
    about one axis, a held object follows its holder, and one with no mode stays. Those moments need `at_steps`, the
    instants of all whole steps.
    """

    def __init__(self, scene: Scene, motion: Motion, steps: Array, at_steps: "Instants | None" = None) -> None:
        self.scene, self.motion, self.at_steps = scene, motion, at_steps
        self.before = np.floor(steps).astype(np.intp)
        self.after = np.ceil(steps).astype(np.intp)
        self.share = steps - self.before
        self._parts: dict[str, Array] = {}
        self._robots: dict[str, Array] = {}
        self._airborne: dict[str, Mask] = {}

    def pose(self, name: str) -> Array:
        """The world pose of a part at every moment."""
        if name not in self._parts:
            self._parts[name] = self.pose_at(name, np.arange(len(self.share)))
        return self._parts[name]

    def pose_at(self, name: str, rows: Indices) -> Array:
        """The world pose of a part at the moments with these indices."""
        part = self.scene.parts[name]
        frame = self._body(part.owner, rows) if part.joint is None else self._robot(part.owner)[rows, part.joint]
        if name == part.owner and part.joint is None:
            return frame
        return poses.compose(frame, part.offset)

    def airborne(self, name: str) -> Mask:
        """For each step, whether an object flies to the next."""
        if name not in self._airborne:
            self._airborne[name] = self.motion.airborne(self.scene, name)
        return self._airborne[name]

    def _robot(self, name: str) -> Array:
        if name not in self._robots:
            model = self.scene.robots[name]
            frames = self._track(name, np.arange(len(self.share)))[:, None]
            if model.joint_names:
                start, end = self.motion.joints[name][self.before], self.motion.joints[name][self.after]
                base = frames if model.floating else frames[0]
                frames = poses.compose(base, model.frames_at(start + self.share[:, None] * (end - start)))
            self._robots[name] = frames
        return self._robots[name]

    def _body(self, name: str, rows: Indices) -> Array:
        if self.at_steps is None or not (modes := holds(self.scene.task, name)):
            return self._track(name, rows)
        frame, free, before = np.empty((len(rows), 7)), np.ones(len(rows), bool), self.before[rows]
        for mode in modes:
            (first, last), holder = self.scene.task.span(mode), mode.args[0]
            held = (first <= before) & (before < last)
            if held.any():
                grip = poses.relative(self.at_steps.pose(holder)[before[held]], self.at_steps.pose(name)[before[held]])
                frame[held], free[held] = poses.compose(self.pose_at(holder, rows[held]), grip), False
        if free.any():
            frame[free] = self._track(name, rows[free])
        return frame

    def _track(self, name: str, rows: Indices) -> Array:
        """The listed pose of an object or of a robot's base; its start pose if the motion does not list it."""
        track = self.motion.poses.get(name)
        if track is None:
            return np.broadcast_to(self.scene.start_pose(name), (len(rows), 7))
        if self.at_steps is None:
            return track[self.before[rows]]
        before, after, share = self.before[rows], self.after[rows], self.share[rows]
        if name in self.scene.task.objects:
            modes = self.scene.task.switches.get(name, ())
            share = share * (before >= min((self.scene.task.span(m)[0] for m in modes), default=np.inf))
        frame = poses.blend(track[before], track[after], share)
        if (flies := np.r_[self.at_steps.airborne(name), False][before]).any():
            taus, centre = self.motion.times[after] - self.motion.times[before], self.scene.masses[name].centre
            frame[flies] = along_flight(track[before], track[after], share, taus, centre)[flies]
        return frame
