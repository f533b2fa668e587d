"""A population of partial plans, each a keyframe per phase so far, and a score."""

from collections.abc import Hashable

import numpy as np
from numpy.random import Generator

from lgp_nlp.geometry.poses import Array
from lgp_nlp.program.kernel import Indices
from lgp_nlp.solver.layout import Layout, Mask, States

_DEEP = 0.012


def flaw(error: Array, serious: float) -> Array:
    """A score of one for a serious error: far less for what the program will mend, and linear beyond."""
    ratio = error / serious
    return np.where(ratio < 2, ratio**2, 4 * ratio - 4)


class Swarm:
    """One row per member. `notes` hold what a member has decided beyond its poses, such as where it pushes.

    With more `care`, overlaps and misses count for more, and effort for less.
    """

    def __init__(self, layout: Layout, rng: Generator, width: int, care: float) -> None:
        self.layout, self.scene, self.task = layout, layout.scene, layout.scene.task
        self.rng, self.width, self.care = rng, width, care
        self.keyframes = [layout.start()]
        self.notes: dict[Hashable, Array] = {}
        self.score = np.zeros(1)

    def __len__(self) -> int:
        return len(self.score)

    @property
    def now(self) -> States:
        return self.keyframes[-1]

    def pose(self, name: str) -> Array:
        pose = self.layout.pose(name, self.now)
        return np.broadcast_to(pose, (len(self), 7)).copy()

    def best_notes(self) -> dict[Hashable, Array]:
        return {key: values[0] for key, values in self.notes.items()}

    def take(self, rows: Indices) -> None:
        self.keyframes = [states.take(rows) for states in self.keyframes]
        self.notes = {key: values[rows] for key, values in self.notes.items()}
        self.score = self.score[rows]

    def breed(self, count: int) -> None:
        """Copy the members until there are `count`."""
        self.take(np.arange(count) % len(self))

    def select(self, count: int, score: Array | None = None, chance: float = 1.0) -> Indices:
        """Keep `count` members, drawn without replacement with odds exp(−score / chance)."""
        score = self.score if score is None else score
        rows = np.argsort(score - chance * self.rng.gumbel(size=len(self)), kind="stable")[:count]
        self.take(rows)
        return rows

    def intrusion(self, placed: Array, wanted: Mask) -> Array:
        """The score for penetration: a few millimetres are easily mended, centimetres are not."""
        margins = self.layout.margins
        near = self.layout.near(placed, margins.max(initial=0) - 0.002, wanted)
        depth = np.maximum(margins[near.pair] - near.distance, 0)
        return np.bincount(near.row, flaw(depth, _DEEP / self.care), len(placed)).astype(float)

    def intrusion_of(self, body: str, pose: Array) -> Array:
        """The score for an object at other poses, among the other objects."""
        layout = self.layout
        robots = [number for robot in self.scene.robots for number in layout.owned[robot]]
        wanted = layout.involving(layout.owned[body]) & ~layout.involving(robots)
        return self.intrusion(layout.place(States(self.now.joints, self.now.poses | {body: pose})), wanted)
