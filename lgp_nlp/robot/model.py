"""One robot of a task: its Pinocchio model, its limits and its collision shapes."""

from dataclasses import dataclass

import numpy as np
import pinocchio as pin

from lgp_nlp.geometry.poses import Array
from lgp_nlp.task.model import Shape


@dataclass(frozen=True, eq=False)
class Link:
    """A convex shape at `offset` in the frame of Pinocchio's joint `joint`; joint 0 is the base."""

    name: str
    shape: Shape
    joint: int
    offset: Array


@dataclass(frozen=True, eq=False)
class RobotModel:
    """A robot in the frame of its own base.

    The planned joints q are those of `joint_names`. Pinocchio's joint j + 1 stands at `coupling[j] @ q + rest[j]`,
    which is how one planned joint drives two fingers. A floating robot's base pose is planned too.
    The limits, from `lower` to `torque`, are per planned joint, and infinite where there is none.
    """

    model: pin.Model
    floating: bool
    joint_names: tuple[str, ...]
    coupling: Array
    rest: Array
    start: Array
    lower: Array
    upper: Array
    speed: Array
    acceleration: Array
    torque: Array
    links: tuple[Link, ...]
    self_pairs: tuple[tuple[str, str], ...]
    frames: tuple[Link, ...] = ()
    """The origin of each of the URDF's links, as a point."""
    finger_joint: str | None = None
    """The planned joint that opens the sphere-finger gripper, if there is one."""

    def configuration(self, q: Array) -> Array:
        """Pinocchio's configuration vector for the planned joints q."""
        return np.asarray(pin.integrate(self.model, pin.neutral(self.model), self.coupling @ q + self.rest))
