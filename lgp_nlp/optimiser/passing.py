"""For two parts that pass each other during a step, a plane between them that both ends of the step must respect.

Rows at single moments let a solver thread an obstacle between those moments. A plane leaves no such gap. It is found
anew after each round, and is set to read the true least distance then, so it is a linearisation and never a bound.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array, Indices, Mask
from lgp_nlp.predicates.always import costly_gap, passing
from lgp_nlp.predicates.problem import Problem
from lgp_nlp.program import Signal, Term
from lgp_nlp.program.path import PER_METRE
from lgp_nlp.sampling import Layout

_FORESIGHT = 0.05  # m: a pair with less to spare at any time of a step gets a plane
_SIGNS = np.array([[x, y, z] for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)], float)
_CORNERS = 4  # of the smaller part's box, those nearest to the plane, get a row at each end of the step


class Pass(NamedTuple):
    """An entry of `Scene.pairs`, from a step to the next."""

    pair: int
    step: int


class Least(NamedTuple):
    """For each step and pair, the least distance above its margin [m], which is infinite unless it is under `seen`.

    `normal` then leads from the larger part to the smaller, in the larger's axes.
    """

    spare: Array
    normal: Array
    seen: float


def separating(half: Array, ends: Array, other_half: Array, hint: Array) -> tuple[Array, Array]:
    """The normal along which a box at two poses is furthest from another at the origin, and that gap [m].

    Tried are the faces of both, the directions across the motion and an edge, and `hint` where it is not zero.
    """
    axes, way = poses.matrix(ends[..., 3:]).swapaxes(-1, -2), poses.unit(ends[:, 1, :3] - ends[:, 0, :3])[:, None]
    faces = np.concatenate([np.broadcast_to(np.eye(3), axes[:, 0].shape), axes.sum(1)], 1)
    middle = ends[..., :3].mean(1)
    outward = np.stack([hint, middle - np.clip(middle, -other_half, other_half)], 1)
    across = outward - way * (way * outward).sum(-1, keepdims=True)
    normals = np.concatenate([faces, np.cross(way, faces), outward, across], 1)
    usable, normals = np.linalg.norm(normals, axis=-1) > 1e-6, poses.unit(normals)
    reach = (np.abs(normals[:, None] @ axes.swapaxes(-1, -2)) @ half[:, None, :, None])[..., 0]
    reach += (np.abs(normals) @ other_half[..., None])[:, None, :, 0]
    along = ends[..., :3] @ normals.swapaxes(1, 2)
    gaps = np.where(np.hstack([usable, usable]), np.hstack([(along - reach).min(1), (-along - reach).min(1)]), -np.inf)
    rows, best = np.arange(len(gaps)), gaps.argmax(1)
    return np.concatenate([normals, -normals], 1)[rows, best], gaps[rows, best]


class Planes:
    """Those of one problem. Each is an input of its program, so moving it needs no new functions."""

    def __init__(self, problem: Problem, layout: Layout, margins: Array) -> None:
        self.problem, self.layout, self._margins = problem, layout, margins
        self._inputs: dict[Pass, Signal] = {}
        self._numbers: dict[Pass, Array] = {}

    def term(self, row: Pass) -> Term:
        if row not in self._inputs:
            self._inputs[row] = self.problem.input(self._numbers[row])
        a, b = (self.layout.parts[side[row.pair]].name for side in (self.layout.small, self.layout.large))
        return passing(
            self.problem,
            a,
            b,
            row.step,
            self._inputs[row],
            costly_gap(self.problem.task, self._margins[row.step, row.pair]),
        )

    def moved_to(self, placed: Array, fast: Mask, least: Least) -> Iterator[tuple[Pass, float]]:
        """Renew every plane for the parts as `placed`. Gives those that are near, with their scaled values."""
        layout, wanted = self.layout, fast & self._near(placed) | np.isfinite(least.spare)
        chosen = wanted.copy()
        for row in self._numbers:
            chosen[row.step, row.pair] = True
        step, pair = np.nonzero(chosen)
        a, b, steps = layout.small[pair], layout.large[pair], np.c_[step, step + 1]
        ends = poses.relative(placed[steps, b[:, None]], placed[steps, a[:, None]])
        boxes = np.concatenate(
            [poses.to_world(ends, layout.centre[a, None]) - layout.centre[b, None], ends[..., 3:]], -1
        )
        normal, gap = separating(layout.half[a], boxes, layout.half[b], least.normal[step, pair])
        spare = np.maximum(gap - layout.radius[a] - layout.radius[b] - self._margins[step, pair], least.seen)
        spare = np.minimum(spare, least.spare[step, pair])
        numbers = self._planes(a, ends, normal, spare)
        for row, own, value, near in zip(
            map(Pass, pair.tolist(), step.tolist()), numbers, spare.tolist(), wanted[step, pair], strict=True
        ):
            if signal := self._inputs.get(row):
                self.problem.values[signal.start : signal.start + signal.size] = own
            if (near and value < _FORESIGHT) or row in self._numbers:
                self._numbers[row] = own
            if near and value < _FORESIGHT:
                yield row, PER_METRE * value

    def _near(self, placed: Array) -> Mask:
        """The steps and pairs whose swept bounding boxes come within the foresight."""
        layout, turn = self.layout, poses.matrix(placed[..., 3:])
        centre = placed[..., :3] + (turn @ layout.centre[..., None])[..., 0]
        reach = (np.abs(turn) @ layout.half[..., None])[..., 0] + (layout.radius + _FORESIGHT / 2)[:, None]
        low, high = centre - reach, centre + reach
        low, high = np.minimum(low[:-1], low[1:]), np.maximum(high[:-1], high[1:])
        return ((low[:, layout.small] < high[:, layout.large]) & (low[:, layout.large] < high[:, layout.small])).all(-1)

    def _planes(self, a: Indices, ends: Array, normal: Array, spare: Array) -> Array:
        """The normal, the offset at which the nearest corner reads `spare`, and the corners for each end."""
        corners = self.layout.centre[a, None] + self.layout.half[a, None] * _SIGNS
        heights = (poses.to_world(ends[:, :, None], corners[:, None]) * normal[:, None, None]).sum(-1)
        lowest = np.sort(heights.argsort(-1, stable=True)[..., :_CORNERS], -1)
        chosen = np.take_along_axis(corners[:, None], lowest[..., None], 2)
        return np.c_[normal, heights.min((1, 2)) - spare, chosen.reshape(len(a), 6 * _CORNERS)]
