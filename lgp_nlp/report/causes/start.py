"""Where things are at time zero."""

import numpy as np

from lgp_nlp.geometry.poses import Array
from lgp_nlp.plan.check.replay import Replay
from lgp_nlp.plan.motion import Motion
from lgp_nlp.scene import Scene


def start_pose(scene: Scene, part: str) -> Array:
    """The world pose of an object's or a robot's part."""
    motion = Motion(np.zeros(1), {name: robot.start[None] for name, robot in scene.robots.items()}, {}, ())
    return Replay(scene, motion).pose(part)[0]
