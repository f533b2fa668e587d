"""Follow a plan, and whenever an object strays from it: stop, measure, and go on with a plan for the rest."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from time import monotonic

import numpy as np

from lgp_nlp.checker import Replay
from lgp_nlp.errors import InputError, Interrupted
from lgp_nlp.execute.curves import Curve
from lgp_nlp.execute.resample import resampled
from lgp_nlp.geometry import poses
from lgp_nlp.scene import Scene, State
from lgp_nlp.scene.offsets import offsets
from lgp_nlp.simulation.commands import Commands, commands_of
from lgp_nlp.simulation.legs import Leg, duration, judged
from lgp_nlp.simulation.recording import FRAME
from lgp_nlp.simulation.results import Replanning, Trial
from lgp_nlp.simulation.run import Run
from lgp_nlp.simulation.world import World
from lgp_nlp.solver.replanning.replan import replan
from lgp_nlp.solver.replanning.resuming import OFF_GOAL, OFF_GOAL_TURN, pose_in, step_at

_LOOK = 0.1  # s between two looks at the objects, as with a slow camera
_BRAKING, _STANDING = 0.3, 0.1  # s: the robots slow down along their path, and then stand while all is measured
_RETRY = 1.0  # s of the plan that pass before a search that failed is tried again
_MOST_REPLANS, _MOST_FAILURES, _TIME_LIMIT = 30, 3, 60.0  # in a trial, and seconds for each
_LEAD = np.linspace(-1, 1, 41)  # steps by which a smooth motion may run ahead of its plan, or behind


class ClosedLoop:
    """One trial. Simulated time stands still while the planner works. `tell` is called often, with words for people."""

    def __init__(self, world: World, first: Leg, tell: Callable[[str], object]) -> None:
        self.world, self.run, self.tell = world, Run(world), tell
        self.legs, self.replans = [first], list[Replanning]()

    @property
    def now(self) -> float:
        return round(self.world.data.time, 9)

    @property
    def clock(self) -> float:
        """The time of the latest plan [s]."""
        return float(self.legs[-1].clock(self.now))

    def trial(self, number: int) -> Trial:
        failed: tuple[Leg, float] | None = None
        while not self.run.diverged and (left := duration((leg := self.legs[-1]).plan) - self.clock) > FRAME / 2:
            self._follow(self._commands(), min(_LOOK, left))
            waits = failed and failed[0] is leg and self.clock < failed[1] + _RETRY
            spent = len(self.replans) >= _MOST_REPLANS or sum(bool(r.failure) for r in self.replans) >= _MOST_FAILURES
            able = leg.commands and not waits and not spent and not self.run.diverged
            if able and _can_stop(leg.plan, self.clock) and (body := self._strayed()):
                self._stop_and_replan(body)
                failed = leg, self.clock
        return replace(judged(number, self.legs, self.run), replans=tuple(self.replans))

    def _commands(self) -> dict[str, Commands]:
        return {name: own.delayed(self.now - self.clock) for name, own in self.legs[-1].commands.items()}

    def _follow(self, commands: Mapping[str, Commands], seconds: float) -> None:
        end = self.now - self.clock + duration(self.legs[-1].plan)
        self.run.follow(commands, self.now + seconds, lambda time: self.tell(f"{time:.1f} of {max(end, time):.1f} s"))

    def _strayed(self) -> str | None:
        """The object that is furthest off in the frame of what carries it, if too far.

        Once the plan has ended, only one that the robots still hold or push can be mended.
        """
        plan, state, scene = self.legs[-1].plan, self.world.state(), self.world.scene
        step, ratios = step_at(plan, self.clock), dict[str, float]()
        around = plan.between(np.clip(step + _LEAD * (step < plan.task.steps), 0, plan.task.steps))
        for body in self.world.loose:
            mode = plan.task.mode(body, min(step, plan.task.steps - 1))
            if step < plan.task.steps or (mode and (mode.signature.slides or mode.signature.grasps)):
                wanted, found = around.pose(body), state.poses[body]
                if mode and mode.carrier:
                    wanted = poses.relative(around.pose(mode.carrier), wanted)
                    found = poses.relative(pose_in(scene, state, mode.carrier), found)
                distance, angle = offsets(scene, body, wanted, found)
                ratios[body] = float(np.maximum(distance / OFF_GOAL, angle / OFF_GOAL_TURN).min())
        return max(ratios, key=ratios.__getitem__) if max(ratios.values(), default=0) > 1 else None

    def _stop_and_replan(self, body: str) -> None:
        """Without a new plan, the robots go on with the old one."""
        leg, began = self.legs[-1], self.now
        self._change_pace(1, 0, _STANDING)
        leg.pauses.append((began + _BRAKING / 2, _BRAKING / 2 + _STANDING))
        started = monotonic()
        failure = "MuJoCo could not go on" if self.run.diverged else self._replan()
        self.replans.append(Replanning(self.now, body, monotonic() - started, failure))
        if failure:
            began = self.now
            self._change_pace(0, 1, 0)
            leg.pauses.append((began, _BRAKING / 2))

    def _change_pace(self, before: float, after: float, then: float) -> None:
        """s̈ = (ṡ₁ − ṡ₀) / T for the plan's time s, and then the new pace for `then` seconds."""
        t = FRAME * np.arange(round((_BRAKING + then) / FRAME) + 1)[:, None]
        rate, changing = (after - before) / _BRAKING, np.minimum(t, _BRAKING)
        plan_time = self.clock + before * changing + rate * changing**2 / 2 + after * (t - changing)
        clock = Curve(self.now + t[:, 0], plan_time, before + rate * changing, np.where(t < _BRAKING, rate, 0))
        self._follow({name: own.along(clock) for name, own in self.legs[-1].commands.items()}, _BRAKING + then)

    def _replan(self) -> str | None:
        """Add a leg, or say why there is none."""
        old, stage = self.legs[-1].plan, f"replanning at {self.now:.1f} s"
        measured = _as_planned(old.scene, self.world)
        try:
            new = replan(old, self.clock, measured, len(self.replans), _TIME_LIMIT, lambda _: self.tell(stage))
        except InputError as error:
            return error.cause
        except Interrupted:
            raise KeyboardInterrupt from None
        if not new.feasible:
            return str(new.violations[0]) if new.violations else new.status
        plan = Replay(Scene(new.task), new.motion)
        self.legs.append(Leg(plan, commands_of(resampled(plan.scene, new.motion)), self.now))
        return None


def _can_stop(plan: Replay, time: float) -> bool:
    """Not while anything can fall, nor near a switch of modes, nor while fingers close or open."""
    task, first, last = plan.task, step_at(plan, time), step_at(plan, time + _BRAKING / 2)
    busy = [task.span(mode) if mode.signature.inertial else task.span(mode)[:1] * 2 for mode in task.of_kind("mode")]
    busy = [(start, end) for start, end in busy if end]
    busy += [(dwell.start, dwell[-1]) for grip in plan.scene.grips for dwell in (grip.closing, grip.opening) if dwell]
    if first == task.steps:
        return time >= plan.motion.times[-1] + _STANDING
    return not any(start - 1 <= last and first <= end + 1 for start, end in busy)


def _as_planned(scene: Scene, world: World) -> State:
    """The world's state, without the fingers' joint if the plan keeps them fixed."""
    state, joints = world.state(), {}
    for name, robot in scene.robots.items():
        if robot.joint_names:
            columns = [world.scene.robots[name].joint_names.index(joint) for joint in robot.joint_names]
            joints[name] = np.clip(state.joints[name][columns], robot.lower, robot.upper)
    return State(joints, state.poses)
