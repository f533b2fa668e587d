"""Run every family of rules on a motion."""

import numpy as np

from lgp_nlp.checker.playback.replay import Replay
from lgp_nlp.checker.rules import FAMILIES, numbers
from lgp_nlp.checker.violation import Violation, worst_first
from lgp_nlp.scene import Motion, Scene, require_fit


def check(scene: Scene, motion: Motion) -> list[Violation]:
    """Every broken rule, worst first by error over tolerance. The motion is valid if there is none.

    Raises InputError if the motion's arrays are not those of this scene.
    """
    return _judge(scene, motion, only_broken=True)


def measure(scene: Scene, motion: Motion) -> list[Violation]:
    """Like `check`, but with the records that are within tolerance too. Pairs that are far apart have none."""
    return _judge(scene, motion, only_broken=False)


def _judge(scene: Scene, motion: Motion, only_broken: bool) -> list[Violation]:
    require_fit(scene, motion, "<plan>")
    with np.errstate(all="ignore"):
        found = list(numbers.rules(scene.task, motion))
        if numbers.can_be_replayed(motion):
            replay = Replay(scene, motion)
            found += [readings for family in FAMILIES for readings in family(replay)]
        found = [readings for readings in found if not only_broken or readings.broken()]
        return worst_first(
            record for readings in found for record in readings.records(scene.task, motion.times, only_broken)
        )
