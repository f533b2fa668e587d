"""Rules on the times of the steps."""

from collections.abc import Iterator

import numpy as np

from lgp_nlp.plan.check import tolerances
from lgp_nlp.plan.check.readings import Readings, Subject
from lgp_nlp.plan.check.replay import Replay


def rules(replay: Replay) -> Iterator[Readings]:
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
