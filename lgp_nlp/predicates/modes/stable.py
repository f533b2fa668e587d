"""`stable` and `stableOn`: an object that is fixed to its holder, or that stands on its support."""

import casadi as ca
import numpy as np
from casadi import SX

from lgp_nlp.geometry import poses, symbolic
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.symbolic import Known
from lgp_nlp.model.task import IDENTITY, Literal
from lgp_nlp.predicates.definition import DEFINITIONS, Definition
from lgp_nlp.predicates.modes.mode import Mode
from lgp_nlp.predicates.modes.on_face import OnFace, Placing, depth
from lgp_nlp.program import Key, Path, Signal
from lgp_nlp.sampling import Layout, States

_OVERHANG_WEIGHT = 100.0


def held_pose(holder: SX, grip: SX) -> SX:
    """T_holder T_grip."""
    return symbolic.compose(holder, symbolic.normalised(grip))


def overhang(planar: SX, room: Known) -> SX:
    """How far the centre is beyond where the whole object would be supported [m]."""
    return ca.fmax(ca.fabs(planar[:2]) - room, 0)


class Stable(Mode):
    """One relative pose for the whole grasp."""

    def __init__(self, path: Path, literal: Literal) -> None:
        super().__init__(path, literal)
        label = path.label("", literal, self.first, "")
        self.grip = path.free_poses(("grip", literal), [self.first], IDENTITY, label)[self.first]

    def pose(self, step: float) -> Signal:
        return self.path.call(held_pose, self.path.pose(self.literal.args[0], step), self.grip)

    def values(self, layout: Layout, states: States) -> dict[Key, Array]:
        holder = layout.pose(self.literal.args[0], states)
        return {("grip", self.literal): poses.relative(holder, states.poses[self.body])}


class StableOn(OnFace):
    """One placement for the whole mode, preferably with nothing hanging over the edge."""

    def pose(self, step: float) -> Signal:
        return self.placed(self.planar[self.first], step)

    def constrain(self) -> None:
        path = self.path
        super().constrain()
        sides = np.vstack([np.eye(3)[:2], -np.eye(3)[:2]])
        width = max(depth(path.scene, self.body, self.stance.pose[3:], side) for side in sides)
        beyond = path.call(overhang, self.planar[self.first], path.constant(np.maximum(self.stance.room - width, 0)))
        path.cost(beyond, _OVERHANG_WEIGHT, path.label("overhang", self.literal, self.first, "m"))


DEFINITIONS["stable"] = Definition(Stable)
DEFINITIONS["stableOn"] = Definition(StableOn, Placing)
