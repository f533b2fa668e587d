"""A motion as the frames of an animation."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from lgp_nlp.checker import Replay
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.scene import Motion, Part, Scene

_TURN_PER_FRAME = 0.05
"""In rad. The browser moves each body along straight lines, so joints would come apart over larger turns."""

_FRAMES_PER_STEP = 8
_LARGEST = 1e6


class Film:
    """Every step of a motion, and frames between those where something turns fast. Without a motion, the start.

    A motion that is too broken to be replayed is mended just enough to be drawn.
    """

    def __init__(self, scene: Scene, motion: Motion | None) -> None:
        self.scene = scene
        self.motion = Motion.start_of(scene) if motion is None else _mended(scene, motion)
        self.replay = replay = Replay(scene, self.motion)
        turns = np.zeros(len(replay.steps) - 1)
        for part in filter(scene.moves, scene.parts.values()):
            track = replay.pose(part.name)
            turns = np.maximum(turns, np.linalg.norm(poses.turn(track[:-1], track[1:]), axis=1))
        counts = np.clip(np.ceil(turns / _TURN_PER_FRAME), 1, _FRAMES_PER_STEP).astype(int)
        steps = np.concatenate([*(step + np.arange(count) / count for step, count in enumerate(counts)), [len(counts)]])
        self.times = self.time_at(steps)
        self.duration = float(self.times[-1])
        self._frames, self._first = replay.between(steps), replay.between(np.zeros(1))

    def time_at(self, steps: ArrayLike) -> Array:
        """The times of steps, which may be fractional [s]."""
        return np.interp(np.asarray(steps, float), np.arange(len(self.motion.times)), self.motion.times)

    def pose(self, part: Part) -> Array:
        """The world pose of a part in each frame; one row if it cannot move."""
        return (self._frames if self.scene.moves(part) else self._first).pose(part.name)

    def carrier(self, part: Part) -> Array:
        """Like `pose`, for the object or the joint that carries the part."""
        return poses.compose(self.pose(part), poses.inverse(part.offset))


def finite(numbers: Array) -> Array:
    return np.clip(np.nan_to_num(numbers), -_LARGEST, _LARGEST)


def _mended(scene: Scene, motion: Motion) -> Motion:
    times = finite(motion.times) - finite(motion.times[:1])
    if np.diff(times).min() <= 0:
        taus = [phase.duration / phase.steps for phase in scene.task.phases for _ in range(phase.steps)]
        times = np.cumsum([0.0, *taus])
    tracks = {name: finite(track) for name, track in motion.poses.items()}
    for track in tracks.values():
        track[np.linalg.norm(track[:, 3:], axis=1) < 1e-6, 3] = 1
    return Motion(
        times,
        {name: finite(rows) for name, rows in motion.joints.items()},
        tracks,
        tuple(replace(track, poa=finite(track.poa), impulse=finite(track.impulse)) for track in motion.contacts),
    )
