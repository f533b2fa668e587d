"""Upper bounds on how far parts move within each step, from which follows where a collision is still possible."""

from collections.abc import Iterator, Sequence

import numpy as np

from lgp_nlp.checker.playback.instants import holds, is_prismatic
from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.readings import length
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array, Indices
from lgp_nlp.model.task import GRAVITY

Drive = tuple[str, int]
"""Something that moves parts: a robot's joint, or with joint 0 the free pose of a robot's base or of an object."""


class Travel:
    """For each part, step and drive, the longest way [m] that the drive can move a point of the part's core.

    The rounding around the core does not count: a ball that spins sweeps nothing. `slip` is how far a held part is
    at the end of a step from where its holder would have carried it [m].
    """

    def __init__(self, replay: Replay, names: Sequence[str]) -> None:
        self._replay = replay
        self._strides: dict[Drive, tuple[Array, Array]] = {}
        steps = replay.steps[:-1]
        self.slip = np.zeros((len(names), len(steps)))
        found = []
        for number, name in enumerate(names):
            reach = np.full(len(steps), np.linalg.norm(replay.scene.parts[name].shape.half))
            found += [(number, *way) for way in self._ways(name, steps, reach, self.slip[number])]
        columns = {drive: column for column, drive in enumerate(self._strides)}
        self._by_drive = np.zeros((len(names), len(steps), len(columns)))
        for number, drive, rows, way in found:
            self._by_drive[number, rows, columns[drive]] = way
        self.total = self._by_drive.sum(axis=-1)

    def relative(self, a: Indices, b: Indices, steps: Indices) -> Array:
        """By how much the gap between two parts can change within a step [m]. A drive that carries both is idle."""
        one, other = self._by_drive[a, steps], self._by_drive[b, steps]
        return ((one + other) * ((one == 0) | (other == 0))).sum(axis=-1)

    def _ways(self, name: str, steps: Indices, reach: Array, slip: Array) -> Iterator[tuple[Drive, Indices, Array]]:
        """Each drive under a part, with the way of a point that is at most `reach` from the part's origin."""
        replay, part = self._replay, self._replay.scene.parts[name]
        reach, free = reach + np.linalg.norm(part.offset[:3]), np.ones(len(steps), bool)
        joint = part.joint or 0
        while joint:
            robot = replay.scene.robots[part.owner]
            shift, turn = self._stride((part.owner, joint))
            yield (part.owner, joint), steps, shift[steps] + turn[steps] * reach
            if is_prismatic(robot, joint):
                reach = reach + np.abs(self._positions(part.owner, joint)).max()
            reach = reach + np.linalg.norm(robot.model.jointPlacements[joint].translation)
            joint = robot.model.parents[joint]
        for mode in holds(replay.task, part.owner):
            (first, last), holder = replay.task.span(mode), mode.args[0]
            held = (first <= steps) & (steps < last)
            if held.any():
                grip, rows = poses.relative(replay.pose(holder), replay.pose(part.owner)), steps[held]
                shift, turn = _stride_of(grip)
                slip[rows] += shift[rows] + turn[rows] * reach[held]
                yield from self._ways(holder, rows, reach[held] + length(grip[rows, :3]), slip)
                free &= ~held
        if part.owner in replay.motion.poses:
            shift, turn = self._stride((part.owner, 0))
            yield (part.owner, 0), steps[free], shift[steps[free]] + turn[steps[free]] * reach[free]

    def _stride(self, drive: Drive) -> tuple[Array, Array]:
        """How far a drive shifts [m] and turns [rad] in each step."""
        if drive not in self._strides:
            owner, joint = drive
            if joint:
                change = np.abs(np.diff(self._positions(owner, joint)))
                slides = is_prismatic(self._replay.scene.robots[owner], joint)
                self._strides[drive] = change * slides, change * (not slides)
            else:
                shift, turn = _stride_of(self._replay.motion.poses[owner])
                if (flies := self._replay.airborne(owner)).any():  # off its chord: by the fall, and about its centre
                    arm = np.linalg.norm(self._replay.scene.masses[owner].centre)
                    shift = shift + flies * (GRAVITY * self._replay.taus[1:-1] ** 2 / 2 + 2 * arm * turn)
                self._strides[drive] = shift, turn
        return self._strides[drive]

    def _positions(self, robot: str, joint: int) -> Array:
        model = self._replay.scene.robots[robot]
        return self._replay.motion.joints[robot] @ model.coupling[joint - 1] + model.rest[joint - 1]


def _stride_of(track: Array) -> tuple[Array, Array]:
    return length(np.diff(track[:, :3], axis=0)), length(poses.turn(track[:-1], track[1:]))
