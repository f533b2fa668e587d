"""Causes in the limits: joints that would need more speed, acceleration or torque than they have."""

from functools import partial

import numpy as np

from lgp_nlp.checker import amount
from lgp_nlp.model.task import Task
from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.report import variants
from lgp_nlp.report.diagnosis import Finding, rounded_up
from lgp_nlp.report.trials import Trials
from lgp_nlp.report.words import listed
from lgp_nlp.scene import Scene

_PURPOSE = "with no speed limits"
_RAISES = (1.25, 1.5, 2, 3, 5, 10)
_LONGER = (2, 4, 8, 16, 32)  # factors on a phase's duration


def too_fast(conflict: Task, trials: Trials) -> Finding | None:
    scene, unlimited = Scene(conflict), variants.with_limits(conflict, speed=None)
    if not any(robot.joint_names for robot in scene.robots.values()) or not trials.relax(conflict, unlimited, _PURPOSE):
        return None
    plan = trials.solve(unlimited, _PURPOSE)
    assert plan and conflict.limits.speed
    joints, shares = _shares_of_limits(scene, plan)
    step, column = (int(index) for index in np.unravel_index(shares.argmax(), shares.shape))
    (robot, index), worst = joints[column], float(shares.max())
    joint = f"joint {index + 1} ({scene.robots[robot].joint_names[index]}) of '{robot}'"
    summary, peak = f"too fast for {joint}", f"{worst:.3g} times its limit in phase {conflict.phase_of(step + 1)}"
    evidence = f"with no speed limits a plan was found, in which that joint reaches {peak}"
    factor = rounded_up(worst * conflict.limits.speed)
    faster = f"set 'limits: {{speed: {factor:g}}}', if the robot can go that fast"
    if durations := _longer_durations(conflict, shares.max(axis=1), trials):
        longer = listed(
            f"phase {number} 'duration: {duration:g}' instead of {conflict.phases[number - 1].duration:g}"
            for number, duration in durations.items()
        )
        advice = (f"give {longer}", f"or {faster}")
        return Finding("speed", summary, (evidence,), advice, lambda task: _stretched(task, durations))
    return Finding(
        "speed",
        summary,
        (evidence, "physics seems to set the pace, so that a longer duration does not help"),
        (faster, "or ask for less, such as a nearer target or a slower object"),
        lambda task: variants.with_limits(task, speed=factor),
    )


def _shares_of_limits(scene: Scene, plan: CheckedPlan) -> tuple[list[tuple[str, int]], np.ndarray]:
    """Each joint as its robot and index, and its speed over its limit: a column per joint and a row per step."""
    joints = [(name, index) for name in plan.joints for index in range(len(scene.robots[name].joint_names))]
    moves = np.hstack([np.abs(np.diff(q, axis=0)) / scene.robots[name].speed for name, q in plan.joints.items()])
    return joints, moves / np.diff(plan.times)[:, None]


def _longer_durations(task: Task, shares: np.ndarray, trials: Trials) -> dict[int, float] | None:
    """Durations that solve the task: each hurried phase is stretched by as much as it was too fast, or twice that."""
    peaks = {
        number: float(shares[task.ends[number - 1] : task.ends[number]].max()) for number in range(1, len(task.ends))
    }
    hurried = {number: peak for number, peak in peaks.items() if peak > 1 and not task.has_free_time(number)}
    for margin in (1, 2) if hurried else ():
        durations = {n: rounded_up(margin * peak * task.phases[n - 1].duration) for n, peak in hurried.items()}
        if trials.solve(_stretched(task, durations), "with longer phases"):
            return durations
    return None


def _stretched(task: Task, durations: dict[int, float]) -> Task:
    return variants.with_phases(task, {number: {"duration": duration} for number, duration in durations.items()})


def too_abrupt(conflict: Task, trials: Trials) -> Finding | None:
    return _beyond(conflict, trials, "acceleration", "too abrupt", "give that phase a longer 'duration'")


def too_heavy(conflict: Task, trials: Trials) -> Finding | None:
    return _beyond(conflict, trials, "torque", "too heavy", "lighten the load, or keep it nearer to the base")


def too_brief(conflict: Task, trials: Trials) -> Finding | None:
    """Where the attempts met a limit, and lifting one kind alone is not enough."""
    met = [each for each in trials.evidence(conflict).telling if each.at_a_limit]
    last, stated = len(conflict.phases), conflict.phases[-1].duration
    if not met or conflict.has_free_time(last):
        return None
    durations = [rounded_up(factor * stated) for factor in _LONGER]
    index = trials.first_solved(durations, lambda time: _stretched(conflict, {last: time}), "with a longer phase")
    if index is None:
        return None
    return Finding(
        met[0].rule.split()[0],
        f"too little time for phase {last}: {listed(met[0].bodies)} meets its {met[0].rule}",
        (f"a plan was found with {durations[index]:g} s for it",),
        (f"give phase {last} 'duration: {durations[index]:g}' instead of {stated:g}",),
        partial(_stretched, durations={last: durations[index]}),
    )


def _beyond(conflict: Task, trials: Trials, kind: str, words: str, advice: str) -> Finding | None:
    def limited(task: Task, scale: float | None) -> Task:
        return variants.with_limits(task, **{kind: scale})

    violations = trials.relax(conflict, limited(conflict, None), f"with no {kind} limits")
    if not violations:
        return None
    worst, scales = violations[0], [float(f"{getattr(conflict.limits, kind) * factor:.2g}") for factor in _RAISES]
    summary, excess = f"{words} for {worst.literal[1:-1]}", amount(worst.error, worst.unit)
    evidence = (f"with no {kind} limits a plan was found, in which that joint is {excess} over at {worst.time:.3g} s",)
    index = trials.first_solved(scales, partial(limited, conflict), f"with higher {kind} limits")
    if index is None:
        return Finding(kind, summary, evidence, (advice,))
    higher = f"set 'limits: {{{kind}: {scales[index]:g}}}', if the robot can take that"
    return Finding(kind, summary, evidence, (higher, f"or {advice}"), partial(limited, scale=scales[index]))
