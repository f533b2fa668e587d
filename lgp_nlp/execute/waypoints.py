"""The moments at which a smooth motion must agree with its plan, for the skeleton still to come true."""

from collections.abc import Iterable, Iterator
from math import ceil, floor
from typing import NamedTuple

import numpy as np

from lgp_nlp.checker import Replay, Subject, Violation, tolerances
from lgp_nlp.execute.coordinates import coordinates
from lgp_nlp.execute.switches import switch_step
from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import Literal
from lgp_nlp.scene import Grip

_ANYWHERE = 1.0  # m: of a waypoint that only draws the motion to the plan, where a condition itself is checked


class Waypoint(NamedTuple):
    """A robot's coordinates at a whole or a half step, to be met within `tolerance` [m], and perhaps their rates."""

    subject: Subject
    step: float
    position: Array
    velocity: Array | None = None
    tolerance: float = tolerances.LENGTH


def waypoints_of(replay: Replay, robot: str) -> list[Waypoint]:
    """A switch in mid-step stands in for both ends of that step, where the plan's polygon has its corners."""
    finder = _Waypoints(replay, robot)
    found = [
        waypoint for literal in replay.task.literals for waypoint in finder.waypoints(literal) if waypoint.step > 0
    ]
    found += [waypoint for grip in replay.scene.grips if grip.robot == robot for waypoint in finder.dwells(grip)]
    corners = {waypoint.step + side for waypoint in found if waypoint.step % 1 for side in (-0.5, 0.5)}
    end = Waypoint(Subject.of_entry(replay.task, robot), replay.task.steps, finder.rows[-1])
    return [*(waypoint for waypoint in found if waypoint.step not in corners or waypoint.velocity is not None), end]


def guides_past(replay: Replay, robot: str, violations: Iterable[Violation]) -> list[Waypoint]:
    """Loose waypoints on the plan's own straight steps, which are known to be clear, around each collision."""
    rows, subject = coordinates(replay.motion, robot), Subject.of_entry(replay.task, robot)
    hit = {floor(violation.step) for violation in violations if violation.rule.startswith("penetration")}
    steps = sorted({step + half / 2 for step in hit for half in range(-1, 4) if 0 < step + half / 2 < len(rows) - 1})
    loose = tolerances.DEPTH_BETWEEN_STEPS
    return [Waypoint(subject, step, (rows[floor(step)] + rows[ceil(step)]) / 2, tolerance=loose) for step in steps]


class _Waypoints:
    def __init__(self, replay: Replay, robot: str) -> None:
        self.replay, self.task, self.robot = replay, replay.task, robot
        self.rows = coordinates(replay.motion, robot)

    def waypoints(self, literal: Literal) -> Iterator[Waypoint]:
        subject, (first, last) = Subject.of_literal(literal), self.task.span(literal)
        if literal.signature.kind == "mode":
            yield from self._switch(literal, subject, first)
        elif literal.signature.timing == "instant":
            if self._bears(literal.args, first):
                yield Waypoint(subject, first, self.rows[first], self._striking(first, literal.options["elasticity"]))
        elif literal.signature.kind == "contact":
            for step in (step for step in range(first, last + 1) if self._bears(literal.args, step - 1, step)):
                yield Waypoint(subject, step, self.rows[step], tolerance=tolerances.DEPTH_BETWEEN_STEPS)
        elif literal.during:
            for step in (step for step in range(first, last + 1) if self._bears(literal.args, step - 1, step)):
                yield Waypoint(subject, step, self.rows[step], tolerance=_ANYWHERE)
        elif self._bears(literal.args, first - 1, first):
            yield Waypoint(subject, first, self.rows[first])

    def dwells(self, grip: Grip) -> Iterator[Waypoint]:
        """While it waits for its fingers, the arm is as the plan has it, from half a step in to half a step before."""
        for dwell in (grip.closing, grip.opening):
            for step in np.arange(dwell.start + 0.5, dwell.stop - 1, 0.5).tolist():
                position = (self.rows[floor(step)] + self.rows[ceil(step)]) / 2
                velocity = (self._mean_velocity(floor(step)) + self._mean_velocity(ceil(step) - 1)) / 2
                yield Waypoint(Subject.of_literal(grip.mode), step, position, velocity)

    def _switch(self, mode: Literal, subject: Subject, step: int) -> Iterator[Waypoint]:
        body, moment = mode.args[-1:], switch_step(self.replay.scene, mode)
        if not self._bears(body, step - 1, step):
            return
        position = (self.rows[floor(moment)] + self.rows[ceil(moment)]) / 2
        if moment != step and mode.signature.inertial and self.task.real:
            yield from self._following_through(subject, step)
        elif moment != step:
            yield Waypoint(subject, moment, position, self._mean_velocity(floor(moment)))
        elif mode.signature.rigid and self.task.law(body[0], step - 1).rigid and step < self.task.steps:
            yield Waypoint(subject, step, position, self._mean_velocity(step if self._bears(body, step) else step - 1))
        else:
            yield Waypoint(subject, step, position)

    def _following_through(self, subject: Subject, step: int) -> Iterator[Waypoint]:
        """Round a throw the plan's hand is on the object's parabola for three steps. The arm follows it, not chords."""
        before, after = self.replay.taus[step : step + 2]
        arriving = self._mean_velocity(step - 1)
        acceleration = 2 * (self._mean_velocity(step) - arriving) / (before + after)
        velocity = arriving + acceleration * before / 2
        for half, time in ((-0.5, -before / 2), (0, 0.0)):
            position = self.rows[step] + velocity * time + acceleration * time**2 / 2
            yield Waypoint(subject, step + half, position, velocity + acceleration * time)

    def _bears(self, names: tuple[str, ...], *steps: int) -> bool:
        parts = (self.replay.scene.bearer(name, step) for name in names for step in steps)
        return any(part and part.owner == self.robot for part in parts)

    def _mean_velocity(self, step: int) -> Array:
        """From `step` to the next; zero outside the plan."""
        if not 0 <= step < self.task.steps:
            return 0 * self.rows[0]
        return (self.rows[step + 1] - self.rows[step]) / self.replay.taus[step + 1]

    def _striking(self, step: int, elasticity: float) -> Array | None:
        """(v′ + β v) / (1 + β): the one velocity that gives the rebound which the plan's two give."""
        if step == self.task.steps:
            return None
        return (self._mean_velocity(step) + elasticity * self._mean_velocity(step - 1)) / (1 + elasticity)
