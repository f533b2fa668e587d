"""A population of partial plans, each a keyframe per phase so far, and a score."""

from collections.abc import Hashable

import numpy as np
from numpy.random import Generator

from lgp_nlp.geometry.poses import Array, Indices, Mask
from lgp_nlp.sampling.layout import Layout, States
from lgp_nlp.sampling.setbacks import Setback

_DEEP = 0.012  # m: the penetration that scores one, being about what the program can mend
_GRAZE = 0.002  # m: keyframes touch things, so shallower overlaps are not looked for


def huber(error: Array, serious: float) -> Array:
    """Huber's loss, of one for a serious error: far less for what the program will mend, and linear beyond."""
    ratio = error / serious
    return np.where(ratio < 2, ratio**2, 4 * ratio - 4)


class Particles:
    """As in a particle filter, with a row each. `choices` hold what each has drawn, such as where it pushes.

    With more `strictness`, overlaps and misses count for more, and effort for less.
    """

    def __init__(self, layout: Layout, rng: Generator, width: int, strictness: float) -> None:
        self.layout, self.scene, self.task = layout, layout.scene, layout.scene.task
        self.rng, self.width, self.strictness = rng, width, strictness
        self.keyframes = [layout.start()]
        self.choices: dict[Hashable, Array] = {}
        self.score = np.zeros(1)
        self.setback: Setback | None = None  # of the first phase in which no particle came near
        self.given_up = False  # at that phase

    def __len__(self) -> int:
        return len(self.score)

    @property
    def now(self) -> States:
        return self.keyframes[-1]

    def pose(self, name: str) -> Array:
        pose = self.layout.pose(name, self.now)
        return np.broadcast_to(pose, (len(self), 7)).copy()

    def best_choices(self) -> dict[Hashable, Array]:
        return {key: values[0] for key, values in self.choices.items()}

    def take(self, rows: Indices) -> None:
        self.keyframes = [states.take(rows) for states in self.keyframes]
        self.choices = {key: values[rows] for key, values in self.choices.items()}
        self.score = self.score[rows]

    def replicate(self, count: int) -> None:
        """Copy the particles until there are `count`."""
        self.take(np.arange(count) % len(self))

    def select(self, count: int, score: Array | None = None, chance: float = 1.0) -> Indices:
        """Keep `count` particles, drawn without replacement with odds exp(−score / chance)."""
        score = self.score if score is None else score
        rows = np.argsort(score - chance * self.rng.gumbel(size=len(self)), stable=True)[:count]
        self.take(rows)
        return rows

    def penetration(self, placed: Array, wanted: Mask) -> Array:
        """The score for penetration: a few millimetres are easily mended, centimetres are not."""
        margins = self.layout.margins
        near = self.layout.near(placed, margins.max(initial=0) - _GRAZE, wanted)
        depth = np.maximum(margins[near.pair] - near.distance, 0)
        return np.bincount(near.row, huber(depth, _DEEP / self.strictness), len(placed)).astype(float)

    def penetration_of(self, body: str, pose: Array) -> Array:
        """The score for an object at other poses, among the other objects."""
        placed = self.layout.place(States(self.now.joints, self.now.poses | {body: pose}))
        return self.penetration(placed, self.layout.with_objects(body))
