"""One robot of a task: its Pinocchio model, its limits and its collision shapes."""

from dataclasses import dataclass

import numpy as np
import pinocchio as pin

from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import Shape


@dataclass(frozen=True, eq=False)
class Link:
    """A convex shape at `offset` in the frame of Pinocchio's joint `joint`; joint 0 is the base."""

    name: str
    shape: Shape
    joint: int
    offset: Array
    whole: str = ""  # the first hull of the mesh that this is a hull of; else its own name


@dataclass(frozen=True, eq=False)
class Jaw:
    """A parallel gripper. Each of `faces` is the middle of a pad's face, in the frame of the shape in `pads`.

    Both have the same axes: z from the first pad to the second, and y the way that the fingers point.
    """

    fingers: tuple[str, ...]
    pads: tuple[str, ...]
    faces: Array
    half: Array  # of a face, along x and y [m]; zero for a ball
    palm: int  # Pinocchio's joint that carries both fingers
    joint: int | None  # the planned joint that opens them, unless they are fixed
    positions: Array  # of that joint, from shut to open
    widths: Array  # between the pads at each of those [m]
    force: float  # the squeeze of each finger [N]; infinite if it is not known

    def width(self, q: Array) -> Array:
        """The opening for rows of all planned joints [m]."""
        if self.joint is None:
            return np.full(len(q), self.widths[0])
        order = np.argsort(self.positions)
        return np.interp(q[:, self.joint], self.positions[order], self.widths[order])

    def position(self, width: Array | float) -> Array:
        """Where the joint stands for an opening, or as near to it as the hand can come."""
        return np.asarray(np.interp(width, self.widths, self.positions))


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
    frames: tuple[Link, ...] = ()  # the origin of each of the URDF's links, as a point
    jaw: Jaw | None = None

    def configuration(self, q: Array) -> Array:
        """Pinocchio's configuration vector for the planned joints q."""
        return self._displaced(self.coupling @ q + self.rest)

    def _displaced(self, displacement: Array) -> Array:
        """Only a continuous joint has other numbers than its displacement."""
        if len(displacement) == self.model.nq:
            return displacement
        return np.asarray(pin.integrate(self.model, pin.neutral(self.model), displacement))

    def frames_at(self, q: Array) -> Array:
        """The pose of each of Pinocchio's joints in the base, for planned joints q or for rows of them."""
        model, data = self.model, self.model.createData()
        placements, flat = list(data.oMi), list[Array]()  # views, which forwardKinematics updates
        for displacement in np.atleast_2d(q) @ self.coupling.T + self.rest:
            pin.forwardKinematics(model, data, self._displaced(displacement))
            flat.extend(map(pin.SE3ToXYZQUAT, placements))
        return np.concatenate(flat).reshape(*q.shape[:-1], -1, 7)[..., [0, 1, 2, 6, 3, 4, 5]]
