"""Rules on the bare numbers, which need no replay."""

from collections.abc import Iterator

import numpy as np

from lgp_nlp.geometry.poses import Array
from lgp_nlp.plan.check import tolerances
from lgp_nlp.plan.check.readings import Readings, Subject, length
from lgp_nlp.plan.motion import Motion
from lgp_nlp.task.model import Task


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
