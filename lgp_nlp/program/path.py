"""The path x(t): its time steps, and the pose of every part at each of them."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from itertools import pairwise

import casadi as ca
import numpy as np
from casadi import SX
from numpy.typing import ArrayLike

from lgp_nlp.geometry import symbolic
from lgp_nlp.geometry.shapes import polytope, to_numbers
from lgp_nlp.geometry.symbolic import Known
from lgp_nlp.model.task import IDENTITY, Literal
from lgp_nlp.program import witness
from lgp_nlp.program.program import Key, Label, Program
from lgp_nlp.program.tape import Signal
from lgp_nlp.robot.kinematics import child_frame, joint_frame, tree_of
from lgp_nlp.scene import Scene

PER_METRE, PER_RADIAN, PER_METRE_PER_SECOND = 10.0, 2.0, 5.0
"""Row scales: 10 cm, half a radian and 0.2 m/s all count as one."""

SHORTEST_STEP = 2e-4
_POSE_TYPICAL = (0.3,) * 3 + (0.5,) * 4


def step_time(duration: SX, share: Known) -> SX:
    """τ = share × the phase's duration [s]."""
    return share * duration


def mix(a: SX, b: SX, share: Known) -> SX:
    return a + share * (b - a)


def mean_twist(before: SX, after: SX, tau: SX) -> SX:
    """(v, ω) = (Δx, log ΔR) / τ, in world axes [m/s, rad/s]."""
    return ca.vertcat(after[:3] - before[:3], symbolic.turn(before, after)) / tau


def quaternion_length(pose: SX) -> SX:
    """|q|² − 1. No row depends on |q|, so a cost suffices to keep it near one."""
    return ca.sumsqr(pose[3:]) - 1


def kink_width(smoothing: SX) -> SX:
    """Over how many metres the kinks of a projection are rounded. The least of it moves a face by 0.05 µm."""
    return 1e-4 + 0.05 * smoothing


class Path(Program):
    """The program of a scene on `grid`: all of the task's steps, or some of them that include each phase's end."""

    def __init__(self, scene: Scene, grid: Sequence[int], curved: bool = False) -> None:
        super().__init__()
        self._curved = curved  # whether distances need exact second derivatives
        self.scene, self.task, self.grid = scene, scene.task, list(grid)
        self.following = dict(pairwise(grid))
        self.preceding = dict(zip(grid[1:], grid[:-1], strict=True))
        self.modes: dict[Literal, Callable[[float], Signal]] = {}  # for each mode, its object's pose at a step
        self.positions: dict[str, dict[int, Signal]] = {}  # of the joint of each object that moves on one, by step
        self.wrenches: dict[tuple[str, int], list[Signal]] = {}
        """Per object and step, the linear and angular impulses that act on it there."""
        self.airborne: dict[tuple[str, int], Signal] = {}
        """Per object and step, 1 if it flies to the next. The active set keeps these up to date."""
        self._poses: dict[tuple[str, float], Signal] = {}
        self._shapes: dict[str, Signal] = {}
        self._hulls = {name: polytope(part.shape) for name, part in scene.parts.items() if part.shape.kind == "hull"}
        """Callbacks find a hull by its key only while something holds it."""
        self.durations = {number: self._duration(number) for number in range(1, len(self.task.ends))}
        self._taus = {step: self._tau(step, after) for step, after in self.following.items()}
        self.joints: dict[str, dict[int, Signal]] = {}
        self._fixed_bases = {name: self.constant(scene.start_pose(name)) for name in scene.robots}
        self.bases: dict[str, dict[int, Signal]] = {}
        for name, robot in scene.robots.items():
            if robot.joint_names:
                typical = np.minimum(1.0, 4 * (robot.upper - robot.lower))
                moved = self.variable(("joints", name), grid[1:], robot.start, typical, (robot.lower, robot.upper))
                self.joints[name] = {0: self.input(robot.start)} | moved
            if robot.floating:
                label = Label("", None, self.task.robots[name].line, (name,), 0, "")
                moved = self.free_poses(("pose", name), grid[1:], scene.start_pose(name), label)
                self.bases[name] = {0: self.input(scene.start_pose(name))} | moved

    def _duration(self, number: int) -> Signal:
        phase, end = self.task.phases[number - 1], self.task.ends[number]
        if not self.task.has_free_time(number):
            return self.constant(phase.duration)
        bounds = (SHORTEST_STEP * phase.steps, np.inf)
        return self.variable(("duration", number), [end], phase.duration, max(0.75 * phase.duration, 0.1), bounds)[end]

    def _tau(self, step: int, after: int) -> Signal:
        number = self.task.phase_of(after)
        if ("duration", number) not in self.variables:
            return self.constant(self.nominal_tau(step))
        share = (after - step) / self.task.phases[number - 1].steps
        return self.call(step_time, self.durations[number], self.constant(share))

    def free_poses(self, key: Key, steps: Sequence[int], start: ArrayLike, label: Label) -> dict[int, Signal]:
        """Pose variables, whose quaternions need `symbolic.normalised` before use."""
        signals = self.variable(key, steps, start, _POSE_TYPICAL)
        for step, signal in signals.items():
            self.cost(self.call(quaternion_length, signal), 1.0, label._replace(rule="quaternion length", step=step))
        return signals

    def label(self, rule: str, literal: Literal, step: float, unit: str) -> Label:
        return Label(rule, literal, literal.line, literal.args, step, unit)

    def steps_of(self, literal: Literal) -> list[int]:
        """The grid's steps from a literal's first to its last."""
        first, last = self.task.span(literal)
        return self.grid[bisect_left(self.grid, first) : bisect_left(self.grid, last) + 1]

    def tau(self, step: int | None) -> Signal:
        """The time from `step` to the next on the grid; zero outside the plan."""
        return self._taus[step] if step in self._taus else self.constant(0.0)

    def own_tau(self, phase: int) -> Signal:
        """The length of the plan's own steps in a phase, whatever the grid."""
        return self.call(step_time, self.durations[phase], self.constant(1 / self.task.phases[phase - 1].steps))

    def nominal_tau(self, step: int | None) -> float:
        """`tau` if every phase lasts as stated."""
        if step not in self.following:
            return 0.0
        phase = self.task.phases[self.task.phase_of(self.following[step]) - 1]
        return phase.duration * (self.following[step] - step) / phase.steps

    def interpolated(self, equation: Callable[..., SX], at: Callable[[int], Signal], step: float) -> Signal:
        """What `at` gives on the grid, mixed by `equation` between its steps."""
        after = self.grid[bisect_left(self.grid, step)]
        if after == step:
            return at(after)
        before = self.preceding[after]
        return self.call(equation, at(before), at(after), self.constant((step - before) / (after - before)))

    def pose(self, name: str, step: float) -> Signal:
        """The world pose of a part, also between steps."""
        if (name, step) not in self._poses:
            part = self.scene.parts[name]
            if part.joint is not None:
                pose = self._joint_pose(part.owner, part.joint, step)
            elif part.owner != name:
                pose = self.pose(part.owner, step)
            elif mode := self.task.mode(name, step - 1e-6):
                pose = self.modes[mode](step)
            else:
                pose = self.constant(self.scene.start_pose(name))
            if tuple(part.offset.tolist()) != IDENTITY:
                pose = self.call(symbolic.compose, pose, self.constant(part.offset))
            self._poses[name, step] = pose
        return self._poses[name, step]

    def base_pose(self, robot: str, step: float) -> Signal:
        if robot not in self.bases:
            return self._fixed_bases[robot]
        return self.interpolated(symbolic.blend, lambda k: self.call(symbolic.normalised, self.bases[robot][k]), step)

    def _joint_pose(self, robot: str, joint: int, step: float) -> Signal:
        if joint == 0:
            return self.base_pose(robot, step)
        model, q = self.scene.robots[robot], self.interpolated(mix, self.joints[robot].__getitem__, step)
        tree = tree_of(model)
        if model.jaw and tree[joint - 1].parent == model.jaw.palm:  # fingers share the work of the arm's whole chain
            return self.call(child_frame(tree, joint), self._joint_pose(robot, model.jaw.palm, step), q)
        return self.call(joint_frame(tree, joint, model.floating), self.base_pose(robot, step), q)

    def twist(self, name: str, step: int | None) -> Signal:
        """A part's mean velocity from `step` to the next; zero outside the plan."""
        if step not in self.following:
            return self.constant(np.zeros(6))
        return self.call(mean_twist, self.pose(name, step), self.pose(name, self.following[step]), self.tau(step))

    def shape(self, name: str) -> Signal:
        if name not in self._shapes:
            self._shapes[name] = self.constant(to_numbers(self.scene.parts[name].shape))
        return self._shapes[name]

    def shape_near(self, name: str, point: Callable[..., SX], *arguments: Signal) -> Signal:
        """A part as `symbolic.nearest_in_core` takes it, to project the local point that an equation gives."""
        if name not in self._hulls:
            return self.shape(name)
        width = self.call(kink_width, self.smoothing)
        return self.call(witness.PATCHES, self.call(point, *arguments), width, self.shape(name))

    def ball_distance(self, a: str, ball: Sequence[float], b: str, step: float) -> Signal:
        """From a ball (centre, radius) in the frame of the part a, to the part b [m]."""
        placed = self.pose(a, step), self.pose(b, step), self.constant(ball)
        if b not in self._hulls:
            return self.call(witness.ball_distance, *placed, self.shape(b))
        if self._curved:
            centre = self.call(symbolic.compose, placed[0], self.constant((*ball[:3], *IDENTITY[3:])))
            return self._between(centre, placed[1], self.constant((0, 0, 0, ball[3])), self.shape(b))
        centre = self.call(witness.ball_centre, *placed)
        return self.call(
            witness.plane_distance,
            centre,
            self.constant(ball),
            self.call(witness.TANGENT_PLANES, centre, self.shape(b)),
        )

    def distance(self, a: str, b: str, step: float) -> Signal:
        """d₁₂ between two parts [m]: from the centre of a sphere, and otherwise from coal."""
        for one, other in ((a, b), (b, a)):
            if (shape := self.scene.parts[one].shape).kind == "sphere":
                return self.ball_distance(one, (0, 0, 0, shape.radius), other, step)
        return self._between(self.pose(a, step), self.pose(b, step), self.shape(a), self.shape(b))

    def _between(self, *pair: Signal) -> Signal:
        found = self.call(witness.witness_callback(pair[2].size, pair[3].size, self._curved), *pair)
        return self.call(witness.curved_distance if self._curved else witness.witness_distance, *pair, found)
