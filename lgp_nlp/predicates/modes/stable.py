"""`stable` and `stableOn`: an object that is fixed to its holder, or that stands on its support."""

import casadi as ca
from casadi import SX

from lgp_nlp.geometry import poses, symbolic
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.symbolic import Known
from lgp_nlp.model.task import IDENTITY, Literal, Task
from lgp_nlp.predicates.conditions import room_in_polygon
from lgp_nlp.predicates.definition import DEFINITIONS, Definition
from lgp_nlp.predicates.modes.mode import Mode
from lgp_nlp.predicates.modes.on_face import OnFace, Placing
from lgp_nlp.predicates.modes.standing import keep_standing
from lgp_nlp.program import Key, Path, Signal
from lgp_nlp.program.path import PER_METRE
from lgp_nlp.sampling import Layout, States

_OVERHANG_WEIGHT = 3e4  # per m²: other costs then draw a placement out by less than a millimetre
_LONG_STEP, _LIFT, _LIFT_WEIGHT = 0.25, 0.02, 1e5  # s, m and per m²: a longer step comes down from about so high
_DESCENT = 0.3  # s: and in this time, an object that has been pushed


def held_pose(holder: SX, grip: SX) -> SX:
    """T_holder T_grip."""
    return symbolic.compose(holder, symbolic.normalised(grip))


def overhang(planar: SX, middle: Known, room: Known) -> SX:
    """How far the centre is beyond where the whole object is well inside the face [m]."""
    return ca.fmax(ca.fabs(planar[:2] - middle) - room, 0)


def lacking_lift(support: SX, coming: SX, placed: SX) -> SX:
    """min(z(p − p_placed) − h, 0) in the support's axes [m]."""
    return ca.fmin(symbolic.unrotate(support, coming[:3] - placed[:3])[2] - _LIFT, 0)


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
    """One placement for the whole mode, well inside the face where there is room."""

    def pose(self, step: float) -> Signal:
        return self.placed(self.planar[self.first], step)

    def constrain(self) -> None:
        path = self.path
        super().constrain()
        planar, standing = self.planar[self.first], [each.pose for each in self.stances]
        keep_standing(path, self.literal, standing, dict.fromkeys(self.steps, planar), self.chosen)
        if path.scene.parts[self.support].shape.kind != "box":  # whose edges are the variables' bounds
            room = path.call(room_in_polygon, planar, self.chosen("edges", [each.edges for each in self.stances]))
            path.positive(room, PER_METRE, path.label("above", self.literal, self.first, "m"))
        if self.first and not _is_located(path.task, self.literal):
            inner = self.chosen("inner", [each.inner for each in self.stances])
            beyond = path.call(overhang, planar, path.constant(self.stance.middle), inner)
            path.cost(beyond, _OVERHANG_WEIGHT, path.label("overhang", self.literal, self.first, "m"))
        if path.task.real and self.first:
            self._come_from_above()

    def _come_from_above(self) -> None:
        """An object that skimmed its support's edge would knock it in a long last step, which has no clearance.

        So would one that hangs askew in the hand, because a push had left it off its planned pose.
        """
        path, phase = self.path, self.path.task.phases[self.literal.phase - 1]
        tau = phase.duration / phase.steps
        careful = tau > _LONG_STEP or path.task.was_pushed(self.literal)
        step = self.first - max(round(_DESCENT / tau), 2)
        if careful and path.following.get(step) == step + 1 and path.scene.bearer(self.body, step):
            ends = path.pose(self.support, step), path.pose(self.body, step), self.placed(self.planar[self.first], step)
            path.cost(path.call(lacking_lift, *ends), _LIFT_WEIGHT, path.label("from above", self.literal, step, "m"))


def _is_located(task: Task, mode: Literal) -> bool:
    """Whether the skeleton says where on its support the object is to be."""
    goals = (goal for goal in task.literals if goal.signature.locates and mode.args[1] in map(task.body_of, goal.args))
    return any(goal.phase == mode.phase or task.mode(mode.args[1], task.ends[goal.phase] - 1) is mode for goal in goals)


DEFINITIONS["stable"] = Definition(Stable)
DEFINITIONS["stableOn"] = Definition(StableOn, Placing)
