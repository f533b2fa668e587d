"""Finds the collision and speed rows that are near to binding, so that the program needs no others."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shapes import corners
from lgp_nlp.plan.motion import Motion
from lgp_nlp.predicates.collisions import collision
from lgp_nlp.predicates.control import speed_limit
from lgp_nlp.predicates.problem import Problem
from lgp_nlp.program.program import Term
from lgp_nlp.solver.carrying import between, free_pairs, pair_mask
from lgp_nlp.solver.layout import Layout, Near, States, box_distance

NEAR = 0.03
"""Pairs closer than this many metres get rows."""

_NEAR_BETWEEN = 0.008
_DIP, _DIP_IN_CONTACT = 0.001, 0.003
"""How far a pair may dip into each other between steps [m]. A chord between two touching states must dip a little."""

_FAST = 0.8
_STRIDE = 0.02
"""Samples between steps are at most this many metres of motion apart."""


class Collision(NamedTuple):
    a: str
    b: str
    corner: int | None
    step: float
    least: float


class Speed(NamedTuple):
    robot: str
    joint: int
    step: int
    direction: float


Row = Collision | Speed


class Lookout:
    """Watches one problem. On a coarse grid, the motion between its steps is not the plan's and is ignored."""

    def __init__(self, problem: Problem, layout: Layout) -> None:
        self.problem, self.layout, task = problem, layout, problem.task
        self._grid = np.array(problem.grid)
        self._phases = np.searchsorted(task.ends, self._grid[1:])
        self._between = len(self._grid) == task.steps + 1
        free = {phase: free_pairs(layout, phase) for phase in set(self._phases.tolist())}
        self._free = np.array([free[phase] for phase in self._phases.tolist()])
        self._touching = np.zeros((len(self._grid), len(layout.small)), bool)
        for literal in task.of_kind("contact"):
            first, last = task.span(literal)
            self._touching[(first <= self._grid) & (self._grid <= last)] |= pair_mask(layout, *literal.args)

    def term(self, row: Row) -> Term:
        return collision(self.problem, *row) if isinstance(row, Collision) else speed_limit(self.problem, *row)

    def survey(self) -> dict[Row, float]:
        """Each row that is near to binding, with its scaled value, which is negative where it is violated."""
        motion = self.problem.motion()
        found: dict[Row, float] = dict(self._speeds(motion))
        if len(self.layout.small):
            states = States(motion.joints, motion.poses)
            placed = self.layout.place(states)
            near = self.layout.near(placed[1:], NEAR, self._free & ~self._touching[1:])
            found.update(self._rows(placed[1:], near, self._grid[1:], np.zeros(len(near.row)), NEAR))
            if self._between:
                found.update(self._dips(states, placed))
        return found

    def _speeds(self, motion: Motion) -> Iterator[tuple[Row, float]]:
        for robot, q in motion.joints.items():
            used = np.diff(q, axis=0) / np.diff(motion.times)[:, None] / self.problem.scene.robots[robot].speed
            for row, joint in np.argwhere(np.abs(used) > _FAST).tolist():
                yield Speed(robot, joint, self.problem.grid[row], np.sign(used[row, joint])), 1 - abs(used[row, joint])

    def _dips(self, states: States, placed: Array) -> Iterator[tuple[Row, float]]:
        """Rows between steps, where a pair is closer there than at both ends."""
        layout = self.layout
        moved = np.linalg.norm(np.diff(placed[..., :3], axis=0), axis=-1)
        moved += np.linalg.norm(poses.turn(placed[:-1], placed[1:]), axis=-1) * (layout.ball - layout.radius)
        sweep = moved[:, layout.small] + moved[:, layout.large]
        ends = np.full((len(placed), len(layout.small)), 4 * NEAR)
        near = layout.near(placed, 4 * NEAR)
        ends[near.row, near.pair] = near.distance
        nearer = np.minimum(ends[:-1], ends[1:])
        wanted = self._free & (ends[:-1] + ends[1:] - sweep < 2 * _NEAR_BETWEEN) & (sweep > _DIP)
        pieces = np.clip(2 ** np.ceil(np.log2((sweep * wanted).max(1) / _STRIDE + 1e-9)), 4, 32).astype(int)
        for phase in np.unique(self._phases[wanted.any(1)]).tolist():
            rows = np.flatnonzero(wanted.any(1) & (self._phases == phase))
            share = np.concatenate([np.arange(1, count) / count for count in pieces[rows]])
            rows = np.repeat(rows, pieces[rows] - 1)
            inside = layout.place(between(layout, states.take(rows), states.take(rows + 1), share, phase))
            near = layout.near(inside, _NEAR_BETWEEN, wanted[rows])
            row = rows[near.row]
            least = -np.where(
                self._touching[row, near.pair] | self._touching[row + 1, near.pair], _DIP_IN_CONTACT, _DIP
            )
            dips = (near.distance < nearer[row, near.pair] + least / 3) & (near.distance < least + _NEAR_BETWEEN)
            yield from self._rows(
                inside, Near(*(column[dips] for column in near)), rows + share, least[dips], _NEAR_BETWEEN
            )

    def _rows(
        self, placed: Array, near: Near, steps: Array, least: Array, cutoff: float
    ) -> Iterator[tuple[Row, float]]:
        """For each near pair, a row per corner where it lies flat, and one for the whole unless a corner is nearest."""
        layout = self.layout
        for pair in np.unique(near.pair).tolist():
            chosen = near.pair == pair
            rows, distance, floor = near.row[chosen], near.distance[chosen], least[chosen]
            ends = layout.small[pair], layout.large[pair]
            sides = [(a, b, self._corner_distances(placed[rows], a, b)) for a, b in (ends, ends[::-1])]
            of_corners = np.hstack([found for *_, found in sides])
            flat = ((of_corners < cutoff).sum(1) > 1) | (
                ((of_corners < cutoff).sum(1) > 0) & (of_corners.min(1) > distance + 1e-4)
            )
            flat &= min(found.shape[1] for *_, found in sides) > 1
            at, names = steps[rows].tolist(), [layout.parts[end].name for end in ends]
            for k in np.flatnonzero(~flat | (of_corners.min(1) > distance + 1e-5)).tolist():
                yield Collision(names[0], names[1], None, at[k], floor[k]), 10 * (distance[k] - floor[k])
            for a, b, found in sides:
                for k, corner in np.argwhere((found < cutoff) & flat[:, None]).tolist():
                    row = Collision(layout.parts[a].name, layout.parts[b].name, corner, at[k], floor[k])
                    yield row, 10 * (found[k, corner] - floor[k])

    def _corner_distances(self, placed: Array, a: int, b: int) -> Array:
        layout = self.layout
        points = poses.to_world(poses.relative(placed[:, b], placed[:, a])[:, None], corners(layout.parts[a].shape))
        return box_distance(layout.half[b], points) - layout.radius[a] - layout.radius[b]
