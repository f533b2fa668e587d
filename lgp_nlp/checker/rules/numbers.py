"""Rules on the bare numbers, and on the times of the steps."""

from collections.abc import Iterator

import numpy as np

from lgp_nlp.checker import tolerances
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.readings import Readings, Subject, length
from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import Task
from lgp_nlp.scene import Motion


def can_be_replayed(motion: Motion) -> bool:
    """Whether every pose and every velocity is defined. Otherwise a rule here is broken, and no other is tried."""
    samples = [array for track in motion.contacts for array in (track.poa, track.impulse)]
    arrays = motion.times, *motion.joints.values(), *motion.poses.values(), *samples
    return bool(
        all((np.abs(array) <= tolerances.LARGEST_NUMBER).all() for array in arrays)
        and all(length(track[:, 3:]).min() > 1e-6 for track in motion.poses.values())
        and np.diff(motion.times).min() > 0
    )


def rules(task: Task, motion: Motion) -> Iterator[Readings]:
    steps = np.arange(len(motion.times))
    yield finite(Subject(0, "(times)"), steps, motion.times[:, None])
    for name, rows in (*motion.joints.items(), *motion.poses.items()):
        yield finite(Subject.of_entry(task, name), steps, rows)
    for track in motion.contacts:
        subject = Subject(0, f"(contact of {' and '.join(track.bodies)})", track.bodies)
        yield finite(subject, track.steps, np.hstack([track.poa, track.impulse]))
    for name, rows in motion.poses.items():
        yield unit_quaternion(Subject.of_entry(task, name), rows)
    for phase in range(1, len(task.ends)):
        yield time_advances(task, motion, phase)


def finite(subject: Subject, steps: np.ndarray, rows: Array) -> Readings:
    """|x| ≤ 1e9 for every number, which NaN and infinity are not."""
    wrong = ~(np.abs(rows) <= tolerances.LARGEST_NUMBER).all(axis=1)
    return Readings.forbid("finite numbers", subject, steps, wrong, "has a number that is not finite or is absurd")


def unit_quaternion(subject: Subject, rows: Array) -> Readings:
    """|q| = 1."""
    wrong = np.abs(length(rows[:, 3:]) - 1) > tolerances.UNIT_QUATERNION
    return Readings.forbid("unit quaternion", subject, np.arange(len(rows)), wrong, "has a quaternion not of length 1")


def time_advances(task: Task, motion: Motion, phase: int) -> Readings:
    """τ ≥ 0.1 ms for every step."""
    steps = np.arange(task.ends[phase - 1], task.ends[phase]) + 1
    short = np.nan_to_num(tolerances.SHORTEST_STEP - (motion.times[steps] - motion.times[steps - 1]))
    subject = Subject.of_phase(task, phase)
    return Readings("time advances", subject, steps, short, 1e-9, "s", "short of the shortest step, 0.1 ms,")


def timing_rules(replay: Replay) -> Iterator[Readings]:
    yield starts_at_zero(replay)
    for phase in range(1, len(replay.task.ends)):
        yield equal_steps(replay, phase)
        if not replay.task.has_free_time(phase):
            yield stated_duration(replay, phase)


def starts_at_zero(replay: Replay) -> Readings:
    """t₀ = 0 [s]."""
    error = abs(replay.motion.times[0])
    return Readings("starts at zero", Subject(0, "(times)"), 0, error, tolerances.TIME, "s", "from a start at zero")


def equal_steps(replay: Replay, phase: int) -> Readings:
    """max τ − min τ = 0 over a phase [s]."""
    first, last = replay.task.ends[phase - 1 : phase + 1]
    taus, subject = replay.taus[first + 1 : last + 1], Subject.of_phase(replay.task, phase)
    odd = first + 1 + np.abs(taus - taus.mean()).argmax()
    return Readings("equal steps", subject, odd, np.ptp(taus), tolerances.TIME, "s", "between its unequal steps")


def stated_duration(replay: Replay, phase: int) -> Readings:
    """Σ τ = duration [s], unless the phase has free time."""
    task, times = replay.task, replay.motion.times
    (first, last), stated = task.ends[phase - 1 : phase + 1], task.phases[phase - 1].duration
    error, meaning = abs(times[last] - times[first] - stated), f"off its duration of {stated:g} s"
    return Readings("duration", Subject.of_phase(task, phase), last, error, tolerances.TIME, "s", meaning)
