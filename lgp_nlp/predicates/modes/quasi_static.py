"""`quasiStaticOn`: an object that slides on its support as it is pushed."""

import casadi as ca
from casadi import SX

from lgp_nlp.geometry import poses, symbolic
from lgp_nlp.geometry.symbolic import Known
from lgp_nlp.model.task import GRAVITY, Literal
from lgp_nlp.predicates.definition import DEFINITIONS, Definition
from lgp_nlp.predicates.modes import limit_surface
from lgp_nlp.predicates.modes.on_face import OnFace, gyration_radius
from lgp_nlp.predicates.modes.pushing import Sliding
from lgp_nlp.predicates.modes.standing import keep_standing
from lgp_nlp.program import Path, Signal
from lgp_nlp.program.path import PER_METRE_PER_SECOND

SLIDING_SPEED = 0.3
"""The speed [m/s] at which a quasi-static object slides when pushed with its own weight. It sets only the scale."""


def quasi_static(
    before: SX, after: SX, support: SX, tau_before: SX, tau: SX, mass: Known, gyration: Known, *wrenches: SX
) -> SX:
    """(v_x, v_y, ρ ω_z) − k (F_x, F_y, T_z / ρ) / m = 0 in the support's axes, with ρ² = I_zz / m [m/s]."""
    wrench = sum(wrenches, SX.zeros(6)) / ((tau_before + tau) / 2)
    force, torque = symbolic.unrotate(support, wrench[:3]), symbolic.unrotate(support, wrench[3:])
    velocity = (after - before) / tau
    pushed = SLIDING_SPEED / (mass * GRAVITY) * ca.vertcat(force[:2], torque[2] / gyration)
    return ca.vertcat(velocity[:2], gyration * velocity[2]) - pushed


class QuasiStatic(OnFace):
    """New variables only after a step on which something may push."""

    def __init__(self, path: Path, literal: Literal) -> None:
        support = path.scene.parts[literal.args[0]]
        self.starts_known = path.task.switches[literal.args[1]][0] is literal and not path.scene.moves(support)
        super().__init__(path, literal)
        if self.starts_known:
            frame = poses.compose(path.scene.start_pose(support.owner), support.offset)
            start = self.stance.planar(poses.relative(frame, path.scene.start_pose(self.body)))
            self.planar[self.first] = path.constant(start)
        for step in self.steps[1:]:
            self.planar.setdefault(step, self.planar[path.preceding[step]])

    def _moving_steps(self) -> list[int]:
        pushed = [step for step in self.steps[:-1] if self.path.task.is_touched(self.body, step)]
        return [self.first] * (not self.starts_known) + [self.path.following[step] for step in pushed]

    def pose(self, step: float) -> Signal:
        return self.path.interpolated(symbolic.blend, lambda k: self.placed(self.planar[k], k), step)

    def constrain(self) -> None:
        path, mass = self.path, self.path.scene.masses[self.body]
        if not self.starts_known:
            self.join_poses()
        keep_standing(path, self.literal, [self.stance.pose], self.planar, self.chosen)
        if path.task.real:
            return limit_surface.slide(path, self.literal, self.stance.pose, self.planar)
        body = path.constant(mass.mass), path.constant(gyration_radius(mass, self.stance))
        for step in self.steps[:-1]:
            if wrenches := path.wrenches.get((self.body, step)):
                after = path.following[step]
                motion = self.planar[step], self.planar[after], path.pose(self.support, after)
                taus = path.tau(path.preceding.get(step)), path.tau(step)
                rows = path.call(quasi_static, *motion, *taus, *body, *wrenches)
                path.equal(rows, 4 * PER_METRE_PER_SECOND, path.label("quasi-static", self.literal, after, "m/s"))


DEFINITIONS["quasiStaticOn"] = Definition(QuasiStatic, Sliding)
