"""From a plan to samples at a fixed rate, with the verdict on them."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from math import ceil

import numpy as np

from lgp_nlp.checker import Replay, Violation
from lgp_nlp.checker.rules.numbers import can_be_replayed
from lgp_nlp.errors import InputError, LgpError
from lgp_nlp.execute.coordinates import movable_robots
from lgp_nlp.execute.curves import Curve
from lgp_nlp.execute.hands import hand_commands
from lgp_nlp.execute.impedance import Impedance, impedance
from lgp_nlp.execute.rates import DEFAULT_RATE, HIGHEST_RATE, LOWEST_RATE, MOST_SAMPLES
from lgp_nlp.execute.recheck import recheck
from lgp_nlp.execute.smoothing import Balance, smoothed
from lgp_nlp.execute.switches import GripperEvent, gripper_events
from lgp_nlp.execute.waypoints import guides_past, waypoints_of
from lgp_nlp.geometry.poses import Array
from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.scene import Motion, Scene

_BALANCES = (Balance(0.1, 0.05), Balance(0.1, 0.1), Balance(0.001, 0.05))
"""Tried in turn until a motion is valid. Each is also guided past the collisions of those before it."""


@dataclass(frozen=True, eq=False)
class Trajectory:
    """The samples of each robot that moves, `rate` to the second, from time zero until all are at rest.

    `violations` are those of the resampled motion, not the plan's own. With `too_coarse`, a higher rate has none.
    """

    scene: Scene
    rate: float
    samples: dict[str, Curve]
    events: list[GripperEvent]
    violations: list[Violation]
    too_coarse: bool = False
    hands: dict[str, Array] = field(default_factory=dict)  # for each robot with a hand, its `hand_commands`
    plan: Replay | None = field(default=None, repr=False)

    @cached_property
    def impedances(self) -> dict[str, Impedance]:
        """For each arm that presses with a planned force."""
        found = {name: self.plan and impedance(self.plan, name, curve) for name, curve in self.samples.items()}
        return {name: own for name, own in found.items() if own}

    def of_robot(self, name: str) -> "Trajectory":
        events = [event for event in self.events if event.robot == name]
        return replace(self, samples={name: self.samples[name]}, events=events)


def require_exportable(plan: CheckedPlan, scene: Scene, rate: float, source: str) -> None:
    """Raise InputError, naming `source`, if there is nothing to sample or the rate is out of range."""
    if not movable_robots(scene):
        raise InputError(source, 0, "there is nothing to export: the plan has no robot that moves")
    if not LOWEST_RATE <= rate <= HIGHEST_RATE:
        raise InputError(source, 0, f"the rate is {rate:g} Hz; expected {LOWEST_RATE:g} to {HIGHEST_RATE:g}")
    if plan.times[-1] * rate > MOST_SAMPLES:
        cause = f"{plan.times[-1]:g} s at {rate:g} Hz are more than {MOST_SAMPLES:,} samples; lower the rate"
        raise InputError(source, 0, cause)


def resample(plan: CheckedPlan, rate: float = DEFAULT_RATE) -> Trajectory:
    """Smooth a plan, sample it `rate` times a second, and check the result."""
    scene = Scene(plan.task)
    require_exportable(plan, scene, rate, "<plan>")
    if not can_be_replayed(plan.motion) or plan.times[-1] <= 0:
        raise LgpError("the plan cannot be resampled: its times do not advance, or its numbers are not usable")
    return resampled(scene, plan.motion, rate, plan.feasible)


def resampled(scene: Scene, motion: Motion, rate: float = DEFAULT_RATE, valid: bool = True) -> Trajectory:
    """Only for a `valid` motion is it worth trying again."""
    replay, events = Replay(scene, motion), gripper_events(scene, motion.times)
    waypoints = {name: waypoints_of(replay, name) for name in movable_robots(scene)}
    times = np.arange(max(ceil(motion.times[-1] * rate - 1e-6), 1) + 1) / rate
    hands = {name: hand_commands(replay, name, events, times) for name in waypoints if scene.robots[name].jaw}
    tried: list[Trajectory] = []
    for balance in _BALANCES:
        earlier = [violation for trajectory in tried for violation in trajectory.violations]
        guided = {name: [*own, *guides_past(replay, name, earlier)] for name, own in waypoints.items()}
        splines = {name: smoothed(replay, name, own, balance) for name, own in guided.items()}
        samples = {name: spline.as_cubic(times) for name, spline in splines.items()}
        violations = recheck(replay, samples, waypoints)
        too_coarse = bool(violations) and not recheck(replay, splines, waypoints)
        tried.append(Trajectory(scene, rate, samples, events, violations, too_coarse, hands, replay))
        if not violations or too_coarse or not valid:
            return tried[-1]
    return min(tried, key=lambda trajectory: trajectory.violations[0].ratio)
