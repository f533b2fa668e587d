"""What a failed attempt shows: the phase that failed, and the bodies at fault. It is evidence, never a proof."""

from typing import Literal, NamedTuple

import numpy as np

from lgp_nlp.geometry.poses import Array, Mask
from lgp_nlp.sampling.layout import Layout

Cause = Literal["reach", "blocked", "unmet"]

STAGES = ("keyframes", "coarse path", "connecting", "whole path", "check")
LIMITS = ("speed limit", "acceleration limit", "torque limit")  # the rules on a robot's motors


class Setback(NamedTuple):
    """`reach`: the robot in `bodies` misses its place. `blocked`: two parts overlap. Either by `size` metres.

    `unmet`: the rule `rule` about `bodies` does not hold, for the literal on `line`. `stage` is where that was found.
    """

    cause: Cause
    phase: int
    bodies: tuple[str, ...]
    size: float
    stage: str
    rule: str = ""
    line: int = 0

    @property
    def at_a_limit(self) -> bool:
        return self.rule in LIMITS


def deepest(layout: Layout, placed: Array, wanted: Mask) -> tuple[Array, list[tuple[str, ...]]]:
    """For each state, the most that a pair is inside its margin [m], and that pair if there is one."""
    near = layout.near(placed, layout.margins.max(initial=0), wanted)
    depths, pairs = np.zeros(len(placed)), [tuple[str, ...]()] * len(placed)
    for row, pair, depth in zip(near.row, near.pair, layout.margins[near.pair] - near.distance, strict=True):
        if depth > depths[row]:
            depths[row], pairs[row] = depth, layout.scene.pairs[pair]
    return depths, pairs
