"""The numbers of a plan: times, joint angles, poses and contact impulses."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from lgp_nlp.geometry.poses import Array, Indices
from lgp_nlp.scene.scene import Scene


@dataclass(frozen=True, eq=False)
class ContactTrack:
    """What `bodies[0]` gives `bodies[1]`, one row per sample, in world axes.

    `poa` [m] lies on both surfaces as they stand at `steps`. `impulse` [N s] changes the velocity at `acts_at`.
    """

    bodies: tuple[str, str]
    steps: Indices
    acts_at: Indices
    poa: Array
    impulse: Array


@dataclass(frozen=True, eq=False)
class Motion:
    """T + 1 rows of everything that moves.

    `joints` has each robot with joints. `poses` has each object with a mode and each floating robot, as
    x y z qw qx qy qz in the world.
    """

    times: Array
    joints: dict[str, Array]
    poses: dict[str, Array]
    contacts: tuple[ContactTrack, ...]

    @classmethod
    def start_of(cls, scene: Scene) -> Self:
        """The one row of time zero."""
        return cls(np.zeros(1), {name: robot.start[None] for name, robot in scene.robots.items()}, {}, ())
