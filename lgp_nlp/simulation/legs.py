"""A run as the plans that it followed one after another, and the verdict on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import inf

import numpy as np

from lgp_nlp.checker import Replay
from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import Task
from lgp_nlp.sampling.carrying import contacts_of, sides
from lgp_nlp.simulation.commands import Commands
from lgp_nlp.simulation.departures import Judge
from lgp_nlp.simulation.results import Departure, Outcome, Trial
from lgp_nlp.simulation.run import Run

_SETTLING = 1.0  # s after the plan's end, in which what was badly put down has time to fall


@dataclass(eq=False)
class Leg:
    """One plan and its commands, from the run's time `start` on [s]. `pauses` have the time and the length of each."""

    plan: Replay
    commands: Mapping[str, Commands]
    start: float = 0.0
    pauses: list[tuple[float, float]] = field(default_factory=list)

    def clock(self, times: Array | float) -> Array:
        """The plan's own time at times of the run [s]."""
        lost = sum(np.clip(times - began, 0, length) for began, length in self.pauses)
        return np.asarray(times - self.start - lost)

    def may_move(self, body: str) -> bool:
        """Whether the skeleton leaves it to this plan where an object ends."""
        task, scene = self.plan.task, self.plan.scene
        touched = {task.body_of(name) for contact in task.of_kind("contact") for name in contact.args}
        driven = [
            name
            for name in task.switches
            if any(law.inertial or (law.driven and name in touched) for law in task.laws(name))
        ]
        return any(scene.bearer(body, end) or any(body in task.pile(name, end) for name in driven) for end in task.ends)


def duration(plan: Replay) -> float:
    """A plan that leaves something to its momentum is judged at its last instant, and others once all has settled."""
    task = plan.task
    moving = any(task.law(body, task.steps - 1).inertial and not _lands(task, body) for body in task.switches)
    return float(plan.motion.times[-1]) + (0 if moving else _SETTLING)


def _lands(task: Task, body: str) -> bool:
    """Whether the plan ends as the object touches, at a second place, what it has tipped over on."""
    last = len(task.phases)
    met = [sides(task, each, body) for each in task.literals if each.phase == last and each.signature.touches]
    return any(pair and pair[1] in contact.args for pair in met for contact in contacts_of(task, body, last))


def judged(number: int, legs: Sequence[Leg], run: Run) -> Trial:
    """Each object must end as in the last plan that had a say in that. All plans have the goals of the first."""
    recording, phases = run.recording(), len(legs[0].plan.task.phases)

    def judge(leg: Leg, last: float = inf) -> Judge:
        own = recording.during(leg.start, last)
        return Judge(leg.plan, run.world.scene, own, leg.clock(own.motion.times))

    def numbered(leg: Leg, departure: Departure) -> Departure:
        """With the phase as the first plan counts it."""
        return replace(departure, phase=max(departure.phase + phases - len(leg.plan.task.phases), 1))

    def outcome(body: str) -> Outcome:
        leg = next((leg for leg in legs[:0:-1] if leg.may_move(body)), legs[0])
        found = to_the_end[leg].outcome(body)
        return replace(found, departure=found.departure and numbered(leg, found.departure))

    to_the_end, overloads = {leg: judge(leg) for leg in legs}, dict[tuple[str, str | None], Departure]()
    for leg, end in zip(legs, [*(leg.start for leg in legs[1:]), inf], strict=True):
        squeezes = {name: float(own.hand[:, 1].max()) for name, own in leg.commands.items() if own.hand is not None}
        for each in (to_the_end[leg] if end == inf else judge(leg, end)).overloads(squeezes):
            overloads.setdefault((each.body, each.other), numbered(leg, each))
    motion, outcomes = recording.motion, {body: outcome(body) for body in run.world.loose}
    return Trial(
        number, outcomes, (*overloads.values(),), recording.diverged, motion.times, motion.joints, motion.poses
    )
