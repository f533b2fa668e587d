"""Cheap lower bounds on the gaps of all pairs at all steps, so that coal is asked only about the near ones."""

from dataclasses import dataclass

import numpy as np

from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.playback.travel import Travel
from lgp_nlp.checker.readings import length
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array, Indices
from lgp_nlp.geometry.shapes import core_box

NEAR = 0.01
"""In m. A pair whose bound is less than this above its margin gets an exact distance."""

_BATCH = 50_000  # how many bounds are computed at once, which limits the memory


@dataclass(frozen=True, eq=False)
class Candidates:
    """The pairs that may come near at some time, as indices into `names`, with a bound on each gap at each step [m].

    A gap counts from the pair's margin at that step, the least distance that it must keep [m].
    """

    names: list[str]
    a: Indices
    b: Indices
    margins: Array
    crossing_depths: Array
    bounds: Array
    travel: Travel


def candidates(replay: Replay) -> Candidates:
    scene = replay.scene
    names = list(scene.parts)
    a, b = np.array([(scene.index[a], scene.index[b]) for a, b in scene.pairs], np.intp).reshape(-1, 2).T
    cores, travel = _Cores(replay, names), Travel(replay, names)
    low, high = cores.swept_boxes(travel.total.max(axis=1, initial=0))
    margins = scene.clearances[: len(replay.steps)].T
    near = np.maximum(low[a] - high[b], low[b] - high[a]).max(axis=1) < NEAR + margins.max(axis=1)
    a, b, margins = a[near], b[near], margins[near]
    bounds, size = np.empty((len(a), len(replay.steps))), max(_BATCH // len(replay.steps), 1)
    for first in range(0, len(a), size):
        batch = slice(first, first + size)
        bounds[batch] = cores.gap_bounds(a[batch], b[batch]) - margins[batch]
    return Candidates(names, a, b, margins, scene.crossing_depths[near], bounds, travel)


class _Cores:
    """The box about the core and the rounding of every part, placed at every step."""

    def __init__(self, replay: Replay, names: list[str]) -> None:
        parts = [replay.scene.parts[name] for name in names]
        boxes = [core_box(part.shape) for part in parts]
        self.half = np.array([half for _, half in boxes], float).reshape(-1, 3)
        self.radius = np.array([part.shape.radius for part in parts], float)
        self.centre = np.empty((len(parts), len(replay.steps), 3))
        self.axes = np.empty((len(parts), len(replay.steps), 3, 3))
        self.low, self.high = np.empty((2, len(parts), 3))
        for number, part in enumerate(parts):
            pose = replay.pose(part.name)
            if not (replay.scene.moves(part) or part.owner in replay.motion.poses):
                pose = pose[:1]
            axes = poses.matrix(pose[:, 3:])
            centre = pose[:, :3] + axes @ boxes[number][0]
            extent = np.abs(axes) @ self.half[number] + part.shape.radius
            self.centre[number], self.axes[number] = centre, axes
            self.low[number], self.high[number] = (centre - extent).min(axis=0), (centre + extent).max(axis=0)

    def swept_boxes(self, longest_way: Array) -> tuple[Array, Array]:
        """The corners of a box in world axes that each part never leaves, between the steps either."""
        return self.low - longest_way[:, None], self.high + longest_way[:, None]

    def gap_bounds(self, a: Indices, b: Indices) -> Array:
        """The gap is at least that between one core and a ball around the other.

        Where that does not settle it, it is also at least that between one core and a box, parallel to it, around
        the other.
        """
        offset = self.centre[b] - self.centre[a]
        seen_from_a = np.abs(np.einsum("psij,psi->psj", self.axes[a], offset)) - self.half[a, None]
        seen_from_b = np.abs(np.einsum("psij,psi->psj", self.axes[b], offset)) - self.half[b, None]
        ball, rounding = length(self.half)[:, None], (self.radius[a] + self.radius[b])[:, None]
        bound = np.maximum(_outside(seen_from_a) - ball[b], _outside(seen_from_b) - ball[a])
        pair, step = np.nonzero(bound - rounding < 5 * NEAR)
        overlap = np.abs(self.axes[a[pair], step].swapaxes(1, 2) @ self.axes[b[pair], step])
        around_b = _outside(seen_from_a[pair, step] - np.einsum("nij,nj->ni", overlap, self.half[b[pair]]))
        around_a = _outside(seen_from_b[pair, step] - np.einsum("nij,ni->nj", overlap, self.half[a[pair]]))
        bound[pair, step] = np.maximum(bound[pair, step], np.maximum(around_a, around_b))
        return np.where(bound > 0, bound - rounding, -np.inf)


def _outside(beyond_faces: Array) -> Array:
    return length(np.maximum(beyond_faces, 0))
