"""Judge a recorded run against its plan, and say when and why it left it."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from lgp_nlp.checker import Instants, Replay, Subject
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array, Mask
from lgp_nlp.model.task import IDENTITY, Literal
from lgp_nlp.scene import Scene
from lgp_nlp.scene.offsets import TOO_FAR, TOO_TURNED, offsets, swing
from lgp_nlp.simulation.recording import FRAME, Recording
from lgp_nlp.simulation.results import Departure, Outcome

IN_FLIGHT, BYSTANDER = 0.03, 0.005  # m: how far off is too far for what flies, and for what should not move
ON_FIXED, ON_LOOSE = 20.0, 120.0  # N: how hard a robot may press

_OVER_SQUEEZE = 50.0  # N: what a stronger hand may add to its squeeze, as ON_LOOSE adds to a Franka Hand's
_ONSET = 0.4  # of a tolerance: above the varied start, so a departure begins where the offset passes this
_TOUCH = 1e-4  # N: a tenth of the weight of a tenth of a gram
_BEFORE = round(0.1 / FRAME)  # frames before an onset in which its cause is sought
_CLOSING = 0.15  # s: for so long after a grasp begins, the fingers are still settling on the object
_STILL = 1e-3  # in m and rad: the plan does not move an object that stays within this


class _Stretch(NamedTuple):
    """The rows under one mode, and how the object should and does stand in its carrier's frame in all rows."""

    mode: Literal | None
    rows: Mask
    wanted: Array
    found: Array


class Judge:
    """`scene` is the simulated one, and `plan` the plan in its own. `clock` has the plan's time in each row [s]."""

    def __init__(self, plan: Replay, scene: Scene, recording: Recording, clock: Array | None = None) -> None:
        self.plan, self.scene, self.task, self.forces = plan, scene, plan.task, recording.forces
        self.times = recording.motion.times
        self.steps = np.interp(self.times if clock is None else clock, plan.motion.times, plan.steps)
        self.planned = plan.between(self.steps)
        self.run = Instants(scene, recording.motion, np.arange(len(self.times), dtype=float))

    def overloads(self, squeezes: Mapping[str, float]) -> Iterator[Departure]:
        """For each robot and each thing, the first time that it pressed too hard. `squeezes` are the hands' [N]."""
        worst: dict[frozenset[str], Departure] = {}
        for pair, force in sorted(self.forces.items(), key=lambda entry: entry[1].max()):
            link, other = sorted((self.scene.parts[name] for name in pair), key=lambda part: part.joint is None)
            loose = other.joint is None and self.task.is_loose(other.owner)
            limit = max(ON_LOOSE, squeezes.get(link.owner, 0) + _OVER_SQUEEZE) if loose else ON_FIXED
            if link.joint is not None and force.max() > limit:
                row, owners = int(np.argmax(force > limit)), frozenset((link.owner, other.owner))
                worst[owners] = self._departure(link.name, "pressed", row, None, other.name, float(force.max()))
        yield from worst.values()

    def outcome(self, body: str) -> Outcome:
        planned, found = self.planned.pose(body), self.run.pose(body)
        track = self.plan.pose(body)
        bystander = max(np.abs(track[:, :3] - track[0, :3]).max(), np.abs(poses.turn(track[0], track)).max()) < _STILL
        distance, angle = offsets(self.scene, body, found[0] if bystander else planned, found)
        flies = self.plan.airborne(body)[np.minimum(self.steps.astype(int), self.task.steps - 1)]
        reach = np.where(flies, IN_FLIGHT, TOO_FAR)
        ratio = distance / BYSTANDER if bystander else np.maximum(distance / reach, angle / TOO_TURNED)
        departure = self._explain(body, ratio, reach, bystander) if ratio[-1] > 1 else None
        return Outcome(float(distance[-1]), float(angle[-1]), bool(bystander), departure)

    def _explain(self, body: str, in_world: Array, reach: Array, bystander: bool) -> Departure:
        """An object is compared in its carrier's frame, since a smooth motion runs up to a step ahead of its plan."""
        stretches, ratios = list(self._stretches(body)), []
        for stretch in stretches:
            distance, angle = offsets(self.scene, body, stretch.wanted, stretch.found)
            ratios.append(np.where(stretch.rows, np.maximum(distance / reach, angle / TOO_TURNED), np.inf))
        ratio = in_world if bystander else np.min(ratios, axis=0)
        carried = ratio.max() <= 1
        ratio = in_world if carried else ratio
        gone = int(np.flatnonzero(ratio <= 1).max(initial=-1)) + 1 if carried else int(np.argmax(ratio > 1))
        onset = gone if carried else min(int(np.flatnonzero(ratio[:gone] <= _ONSET).max(initial=-1)) + 1, gone)
        mode = self.task.mode(body, self.steps[onset])
        if carried and mode and mode.carrier:
            return self._departure(body, "carried", onset, mode, mode.carrier)
        stretch = next(stretch for stretch in stretches if stretch.mode is mode)
        cause, other = self._cause(body, stretch, onset, gone)
        return self._departure(body, cause, onset, mode, other)

    def _stretches(self, body: str) -> Iterator[_Stretch]:
        """Each reaches a step into its neighbours, as the export may switch so much sooner or later."""
        modes = self.task.switches.get(body, [])
        spans = [(0, self.task.span(modes[0])[0] if modes else self.task.steps), *map(self.task.span, modes)]
        for mode, (first, last) in zip([None, *modes], spans, strict=True):
            wanted, found = self.planned.pose(body), self.run.pose(body)
            if mode and mode.carrier:
                wanted = poses.relative(self.planned.pose(mode.carrier), wanted)
                found = poses.relative(self.run.pose(mode.carrier), found)
            if mode is None or mode.signature.rigid:
                frame = self.plan.pose(mode.args[0])[first] if mode else np.array(IDENTITY)
                wanted = np.broadcast_to(poses.relative(frame, self.plan.pose(body)[first]), found.shape)
            yield _Stretch(mode, (first - 1 <= self.steps) & (self.steps <= last + 1), wanted, found)

    def _cause(self, body: str, stretch: _Stretch, onset: int, gone: int) -> tuple[str, str | None]:
        mode, law = stretch.mode, self.task.law(body, self.steps[onset])
        began = int(np.searchsorted(self.steps, self.task.span(mode)[0])) if mode else 0
        touches, lately = self._touches(body), slice(max(onset - _BEFORE, 0), onset + 1)
        stranger = self._stranger(body, touches, began, lately)
        if mode and law.grasps and (robot := self.scene.parts[mode.args[0]].owner) in self.scene.robots:
            if not self._pinched(robot, touches)[began : max(gone, began + _BEFORE) + 1].any():
                return "not gripped", None
            if stranger:
                return "snagged", stranger
            return "shifted" if self.times[onset] - self.times[began] < _CLOSING else "slipped", None
        for pinched in (self._pinched(robot, touches) for robot in self.scene.robots if not law.driven):
            if not pinched[began : onset + 1].all() and pinched[onset : gone + _BEFORE].any():
                return "shifted", None
        if stranger:
            moves = self.scene.moves(self.scene.parts[stranger]) or not law.driven
            return "knocked" if moves else "snagged", stranger
        if law.inertial:
            return "strayed", None
        if not any(touch[onset : gone + 1].any() for touch in touches.values()):
            return "fell", None
        pose = self.planned.pose(body)[onset]
        up, turn = poses.rotate(poses.conjugate(pose[3:]), poses.UP), offsets(self.scene, body, *stretch[2:])[1][gone]
        if min(turn, swing(up, stretch.wanted[gone], stretch.found[gone])) > _ONSET * TOO_TURNED:
            return "tipped", None
        return "strayed" if law.driven else "slid", None

    def _pinched(self, robot: str, touches: dict[str, Mask]) -> Mask:
        """The rows in which two fingers of a robot touch an object."""
        fingers: dict[int | None, Mask] = {}
        for part in (part for part in self.scene.fingers_of(robot) if part.name in touches):
            fingers[part.joint] = fingers.get(part.joint, False) | touches[part.name]
        return sum(fingers.values(), np.zeros(len(self.times))) > 1

    def _touches(self, body: str) -> dict[str, Mask]:
        """For each part that ever touched an object, the rows in which it did."""
        found: dict[str, Mask] = {}
        for pair, force in self.forces.items():
            for own, other in (pair, pair[::-1]):
                if self.scene.parts[own].owner == body:
                    found[other] = found.get(other, False) | (force > _TOUCH)
        return found

    def _stranger(self, body: str, touches: dict[str, Mask], began: int, lately: slice) -> str | None:
        """The part that has last come to touch an object, since its mode began, though no literal joins the two.

        A robot has no business with an object at rest, even if it is about to grasp it.
        """
        step, parts = self.steps[lately.stop - 1], self.scene.parts
        joined = {body}
        for literal in self.task.literals:
            (first, last), owners = self.task.span(literal), {parts[name].owner for name in literal.args}
            if body in owners and first - 1 <= step <= last + 1 and not literal.signature.pinches:
                joined |= owners
        if not self.task.law(body, step).driven and not self.task.law(body, step).grasps:
            joined -= set(self.scene.robots)
        arrivals = {
            name: _arrival(touch[: lately.stop])
            for name, touch in touches.items()
            if touch[lately].any() and parts[name].owner not in joined
        }
        return max((name for name in arrivals if arrivals[name] > began + 1), key=arrivals.__getitem__, default=None)

    def _departure(
        self, body: str, cause: str, row: int, mode: Literal | None, other: str | None, force: float = 0.0
    ) -> Departure:
        """Without a mode, the phase answers."""
        phase = max(self.task.phase_of(self.steps[row]), 1)
        subject = Subject.of_literal(mode) if mode else Subject(self.task.phases[phase - 1].line, "")
        return Departure(body, cause, float(self.times[row]), phase, subject.line, subject.text, other, force)


def _arrival(touch: Mask) -> int:
    """The row in which the latest touch began. A short hop does not end a touch."""
    rows = np.flatnonzero(touch)
    return int(rows[np.diff(rows, prepend=-2 * _BEFORE) > _BEFORE][-1])
