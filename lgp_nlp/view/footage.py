"""A simulated trial as the frames of an animation, and its departures as captions."""

import numpy as np

from lgp_nlp.checker import Instants
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.scene import Motion, Part, Scene
from lgp_nlp.simulation.results import Trial
from lgp_nlp.view.commands import Json
from lgp_nlp.view.highlights import Span
from lgp_nlp.view.pieces import link_of

_STRIDE = 2  # rows of a trial to a frame, which makes fifty frames a second
_MARKED = 0.5  # s: how long a departure is shown in red


class Footage:
    """Stands in for a `Film` where bodies are drawn."""

    def __init__(self, scene: Scene, trial: Trial) -> None:
        self.scene, self.trial = scene, trial
        rows = np.unique(np.r_[: len(trial.times) : _STRIDE, len(trial.times) - 1])
        self.times, self.duration = trial.times[rows], float(trial.times[-1])
        self._frames = Instants(scene, Motion(trial.times, trial.joints, trial.poses, ()), rows.astype(float))

    def carrier(self, part: Part) -> Array:
        """The world pose of the object or the joint that carries a part in each frame; one row if it cannot move."""
        track = poses.compose(self._frames.pose(part.name), poses.inverse(part.offset))
        return track if self.scene.moves(part) or part.owner in self.trial.poses else track[:1]

    def faults(self) -> list[Json]:
        return [
            {"text": str(departure), "time": departure.time, "spans": [self._span(departure.time)]}
            for departure in self.trial.departures
        ]

    def highlights(self) -> dict[str, list[Span]]:
        """For each part of an object or a link that departs, when it does."""
        found: dict[str, list[Span]] = {}
        for departure in self.trial.departures:
            for name, part in self.scene.parts.items():
                if link_of(departure.body) in (part.owner, link_of(name)):
                    found.setdefault(name, []).append(self._span(departure.time))
        return found

    def _span(self, time: float) -> Span:
        return time, min(time + _MARKED, self.duration)
