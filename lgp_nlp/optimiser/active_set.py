"""Finds the rows on collisions and the joints' limits that are near to binding, so that the program needs no others."""

from collections.abc import Iterator
from math import ceil, floor
from typing import NamedTuple

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array, Indices, Mask
from lgp_nlp.geometry.queries import nearest, query
from lgp_nlp.model.task import GRAVITY
from lgp_nlp.optimiser.passing import Least, Pass, Planes
from lgp_nlp.predicates.always import collision, costly_gap, speed_limit
from lgp_nlp.predicates.problem import Problem
from lgp_nlp.predicates.torques import Demand, demand_limit, demanded, demands, usable
from lgp_nlp.program import Probe, Term, slots
from lgp_nlp.program.path import PER_METRE
from lgp_nlp.sampling import Layout, Near, States, draws
from lgp_nlp.sampling.carrying import between, free_pairs, pair_mask, with_held
from lgp_nlp.scene import Motion, along_flight

NEAR = 0.03  # pairs with less than this many metres to spare above their margin get rows

_CLOSE = 0.004  # m beyond where it has a cost: a corner gets a row of its own, and not only the nearest of a pair
_SEEN, _NEAR_BETWEEN = 0.06, 0.008
_DIP, _REAL_DIP = 1e-3, 3e-4  # m: how far a pair may dip below its margin between steps, under either physics
_IN_CONTACT = 3  # times as far, since a chord between two touching states must dip a little

_OF_CROSSING = 0.25  # and no more than this share of the depth at which they would pass through each other
_FAST, _LOADED = 0.8, 0.6
"""The shares of a speed limit, and of an acceleration or torque limit, above which a joint gets a row."""

_PASSING = 0.012  # m: under real physics, a pair that moves this far in a step is kept apart by a plane
_STRIDE, _REAL_STRIDE = 0.02, 0.008  # samples between steps are at most this many metres of motion apart


class Collision(NamedTuple):
    """`least` is counted from the pair's margin, so that a row can be recalled for a task with another."""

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


class Effort(NamedTuple):
    demand: Demand
    joint: int
    direction: float


Row = Collision | Pass | Speed | Effort


class ActiveSet:
    """Watches one problem. On a coarse grid, the motion between its steps is not the plan's and is ignored.

    With more `foresight`, rows count as near from that many times as far.
    """

    def __init__(self, problem: Problem, layout: Layout, foresight: float = 1.0) -> None:
        self._foresight = foresight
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
        for grip in problem.scene.grips:
            for pad in grip.pads:
                first, last = min([grip.first, *grip.closing[1:]]), max([grip.last, *grip.opening[:-1]])
                self._touching[(first <= self._grid) & (self._grid <= last)] |= pair_mask(layout, *pad)
        self._margins = problem.scene.clearances[self._grid]
        self._margins_between = np.minimum(self._margins[:-1], self._margins[1:])
        self._close = (costly_gap(task) + _CLOSE) * foresight
        self._widest = float(self._margins.max(initial=0))
        self._dip, self._stride = (_REAL_DIP, _REAL_STRIDE) if task.real else (_DIP, _STRIDE)
        by_planes = task.real and self._between and foresight == 1
        self._planes = Planes(problem, layout, self._margins_between) if by_planes else None
        self._demands = demands(problem)
        self._demanded = Probe(problem, slots([demanded(problem, d) for d in self._demands])) if self._demands else None

    def term(self, row: Row) -> Term:
        if isinstance(row, Effort):
            return demand_limit(self.problem, *row)
        if isinstance(row, Pass):
            assert self._planes
            return self._planes.term(row)
        if isinstance(row, Speed):
            return speed_limit(self.problem, *row)
        margins, pair = self.problem.scene.clearances, self.layout.pair_index[row.a, row.b]
        margin = float(min(margins[floor(row.step), pair], margins[ceil(row.step), pair]))
        own = self.problem.scene.parts[row.a].owner == self.problem.scene.parts[row.b].owner
        return collision(
            self.problem, *row[:4], row.least + margin, costly_gap(self.problem.task, np.inf if own else margin)
        )

    def near_rows(self) -> dict[Row, float]:
        """Each row that is near to binding, with its scaled value, which is negative where it is violated."""
        motion = self.problem.motion()
        found: dict[Row, float] = dict(self._speeds(motion)) | dict(self._efforts())
        if len(self.layout.small):
            states = States(motion.joints, motion.poses)
            placed, cutoff = self.layout.place(states), NEAR * self._foresight
            loose = np.vstack([self._free, self._free[-1]]) | np.vstack([self._free[0], self._free])
            seen = self._near(placed, _SEEN - NEAR + cutoff, loose, self._margins)
            counts = np.vstack([np.zeros_like(loose[0]), self._free]) & ~self._touching
            if self._between:
                found.update(self._dips(motion, placed, seen))
            planes = np.zeros((len(counts) + 1, counts.shape[1]), bool)
            for row in (row for row in found if isinstance(row, Pass)):
                planes[row.step + 1, row.pair] = True
            counts &= ~(planes[:-1] & planes[1:])
            near = seen.where(counts[seen.row, seen.pair] & (seen.distance < cutoff))
            found.update(self._rows(placed, near, self._grid, self._margins, np.zeros(len(near.row)), self._close))
        return found

    def _speeds(self, motion: Motion) -> Iterator[tuple[Row, float]]:
        for robot, q in motion.joints.items():
            used = np.diff(q, axis=0) / np.diff(motion.times)[:, None] / self.problem.scene.robots[robot].speed
            for row, joint in np.argwhere(np.abs(used) > _FAST**self._foresight).tolist():
                yield Speed(robot, joint, self.problem.grid[row], np.sign(used[row, joint])), 1 - abs(used[row, joint])

    def _efforts(self) -> Iterator[tuple[Row, float]]:
        if self._demanded is None:
            return
        limits = [usable(self.problem.scene, demand) for demand in self._demands]
        shares = np.split(self._demanded() / np.concatenate(limits), np.cumsum([len(each) for each in limits])[:-1])
        for demand, used in zip(self._demands, shares, strict=True):
            for joint in np.flatnonzero(np.abs(used) > _LOADED**self._foresight).tolist():
                yield Effort(demand, joint, np.sign(used[joint])), 1 - abs(used[joint])

    def _near(self, placed: Array, cutoff: float, wanted: Mask, margins: Array) -> Near:
        """The pairs with less than `cutoff` metres to spare, and as their distance what they have above the margin."""
        near = self.layout.near(placed, cutoff + self._widest, wanted)
        spare = near.distance - margins[near.row, near.pair]
        return near._replace(distance=spare).where(spare < cutoff)

    def _flights(self, motion: Motion) -> dict[str, Mask]:
        """For each object that can fall, the steps in which it flies. The program's rows between steps learn them."""
        problem = self.problem
        flights = {body: motion.airborne(problem.scene, body) for body in dict(problem.airborne.keys())}
        for (body, step), signal in problem.airborne.items():
            problem.values[signal.start] = flights[body][step]
        return flights

    def _dips(self, motion: Motion, placed: Array, seen: Near) -> Iterator[tuple[Row, float]]:
        """Rows between steps, where a pair is closer there than at both ends."""
        layout, states, taus = self.layout, States(motion.joints, motion.poses), np.diff(motion.times)
        moved, flights = np.linalg.norm(np.diff(placed[..., :3], axis=0), axis=-1), self._flights(motion)
        for body, flies in flights.items():
            riders = {name for step in np.flatnonzero(flies).tolist() for name in self.problem.task.pile(body, step)}
            for name in riders:
                moved[:, layout.owned[name]] += (flies * GRAVITY * taus**2 / 2)[:, None]
        moved += np.linalg.norm(poses.turn(placed[:-1], placed[1:]), axis=-1) * (layout.ball - layout.radius)
        sweep = moved[:, layout.small] + moved[:, layout.large]
        ends = np.full((len(placed), len(layout.small)), _SEEN)
        ends[seen.row, seen.pair] = np.minimum(seen.distance, _SEEN)
        ends += self._margins
        first, last = ends[:-1] - self._margins_between, ends[1:] - self._margins_between
        nearer = np.minimum(first, last)
        wanted = self._free & (first + last - sweep < 2 * _NEAR_BETWEEN) & (sweep > self._dip)
        pieces = np.clip(2 ** np.ceil(np.log2((sweep * wanted).max(1) / self._stride + 1e-9)), 4, 32).astype(int)
        rows = np.flatnonzero(wanted.any(1) | (np.arange(len(wanted)) == 0))
        share = np.concatenate([np.arange(1, count) / count for count in pieces[rows]])
        rows = np.repeat(rows, pieces[rows] - 1)
        phases = [(phase, self._phases[rows] == phase) for phase in sorted(set(self._phases[rows].tolist()))]
        inside = []
        for phase, k in phases:
            before, after = states.take(rows[k]), states.take(rows[k] + 1)
            now = between(layout, before, after, share[k], phase)
            for body, flies in ((body, flies[rows[k]]) for body, flies in flights.items() if flies[rows[k]].any()):
                pair, centre = (before.poses[body], after.poses[body]), layout.scene.masses[body].centre
                now.poses[body][flies] = along_flight(*pair, share[k], taus[rows[k]], centre)[flies]
                now = with_held(layout, now, after, phase)
            inside.append(now)
        at_steps, placed = placed, layout.place(States.joined(inside))
        margins = self._margins_between[rows]
        near = self._near(placed, _NEAR_BETWEEN, wanted[rows], margins)
        row = rows[near.row]
        touching = self._touching[row, near.pair] | self._touching[row + 1, near.pair]
        least = -self._dip * np.where(touching, _IN_CONTACT, 1)
        least = np.maximum(least, -_OF_CROSSING * layout.scene.crossing_depths[near.pair])
        dips = (near.distance < nearer[row, near.pair] + least / 3) & (near.distance < least + _NEAR_BETWEEN)
        if self._planes:
            plain = self._free & ~self._touching[:-1] & ~self._touching[1:]
            for body, flies in flights.items():
                plain[flies] &= ~layout.involving(layout.owned[body])
            fast, own = plain & (sweep > _PASSING), plain[row, near.pair]
            least_of = self._least(
                placed, near.where(own & (dips | fast[row, near.pair])), rows, np.where(fast, nearer, np.inf)
            )
            yield from self._planes.moved_to(at_steps, fast, least_of)
            dips &= ~own
        yield from self._rows(placed, near.where(dips), rows + share, margins, least[dips], _NEAR_BETWEEN)

    def _least(self, placed: Array, near: Near, steps: Indices, at_ends: Array) -> Least:
        """From the samples between steps that are near, and from what each pair has to spare at the steps' ends."""
        layout, order = self.layout, np.argsort(near.distance, stable=True)
        places = np.ravel_multi_index((steps[near.row], near.pair), at_ends.shape)
        nearest_samples = order[np.unique(places[order], return_index=True)[1]]
        row, pair, distance = near.row[nearest_samples], near.pair[nearest_samples], near.distance[nearest_samples]
        spare, normal = np.where(at_ends < _NEAR_BETWEEN, at_ends, np.inf), np.zeros((*at_ends.shape, 3))
        spare[steps[row], pair] = np.minimum(spare[steps[row], pair], distance + self._dip)
        a, b = layout.small[pair], layout.large[pair]
        queries = [
            query(layout.parts[large].shape, layout.parts[small].shape) for small, large in zip(a, b, strict=True)
        ]
        normal[steps[row], pair] = draws.to_axes(placed[row, b], nearest(queries, placed[row, b], placed[row, a])[2])
        return Least(spare, normal, _NEAR_BETWEEN)

    def _rows(
        self, placed: Array, near: Near, steps: Array, margins: Array, least: Array, cutoff: float
    ) -> Iterator[tuple[Row, float]]:
        """For each pair, a row for each corner within `cutoff`, and one for the nearest corner or else the whole."""
        layout, margin = self.layout, margins[near.row, near.pair]
        ends = layout.small[near.pair], layout.large[near.pair]
        sides = [
            (a, b, layout.corner_distances(placed[near.row, a], a, placed[near.row, b], b) - margin[:, None])
            for a, b in (ends, ends[::-1])
        ]
        of_corners = np.hstack([found for *_, found in sides])
        close, nearest = (of_corners < cutoff).sum(1), of_corners.min(1)
        flat = (close > 1) | ((close > 0) & (nearest > near.distance + 1e-4)) | (nearest < near.distance + 1e-5)
        flat &= (layout.ball > layout.radius)[ends[0]] & (layout.ball > layout.radius)[ends[1]]
        names, at, lowest = list(layout.scene.parts), steps[near.row].tolist(), least.tolist()
        for k in np.flatnonzero(~flat | (nearest > near.distance + 1e-5)).tolist():
            row = Collision(names[ends[0][k]], names[ends[1][k]], None, at[k], lowest[k])
            yield row, PER_METRE * (near.distance[k] - least[k])
        chosen = (of_corners < cutoff) | (np.arange(of_corners.shape[1]) == of_corners.argmin(1)[:, None])
        for (a, b, found), own in zip(sides, np.hsplit(chosen & flat[:, None], 2), strict=True):
            for k, corner in np.argwhere(own).tolist():
                yield (
                    Collision(names[a[k]], names[b[k]], corner, at[k], lowest[k]),
                    PER_METRE * (found[k, corner] - least[k]),
                )
