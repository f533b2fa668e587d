"""How far an arm stretches."""

from typing import NamedTuple

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.scene.scene import Part, Scene

EASY = (0.45, 0.78)
"""The shares of its reach between which an arm works easily."""

_POSTURES = 300  # drawn to find the farthest
_STRETCH = 1.02  # on the farthest of those


class Workspace(NamedTuple):
    """A ball round an arm's shoulder [m]. A floating gripper's has no bound."""

    shoulder: Array
    reach: float

    def stretch(self, points: Array) -> Array:
        """The share of its reach that the arm needs to get to points."""
        return np.asarray(np.linalg.norm(points - self.shoulder, axis=-1) / self.reach)


def workspace(scene: Scene, tip: Part) -> Workspace:
    """Of a robot's part."""
    model = scene.robots[tip.owner]
    if model.floating:
        return Workspace(np.zeros(3), np.inf)
    ends = np.clip(model.lower, -np.pi, np.pi), np.clip(model.upper, -np.pi, np.pi)
    frames = model.frames_at(np.random.default_rng(0).uniform(*ends, (_POSTURES, len(model.lower))))
    shoulder, tips = frames[0, 1, :3] * (np.ptp(frames[:, 1, :3], axis=0).max() < 1e-9), frames[:, tip.joint]
    farthest = np.linalg.norm(poses.to_world(tips, tip.offset[:3]) - shoulder, axis=1).max()
    return Workspace(poses.to_world(scene.start_pose(tip.owner), shoulder), float(_STRETCH * farthest))
