"""Modes: the variables that move an object, and the law that they obey."""

from collections.abc import Callable

import casadi as ca
import numpy as np
from casadi import SX

from lgp_nlp.geometry import poses, symbolic
from lgp_nlp.predicates.conditions import equate_poses
from lgp_nlp.predicates.path import PER_METRE_PER_SECOND, Mode, Path
from lgp_nlp.predicates.resting import depth, gyration_radius, stance
from lgp_nlp.program.kernel import Known
from lgp_nlp.program.tape import Signal
from lgp_nlp.task.model import GRAVITY, IDENTITY, Literal

SLIDING_SPEED = 0.3
"""The speed [m/s] at which a quasi-static object slides when pushed with its own weight. It sets only the scale."""

_PLANAR_TYPICAL = (0.2, 0.2, 1.0)
_OVERHANG_WEIGHT = 100.0


def held_pose(holder: SX, grip: SX) -> SX:
    """T_holder T_grip."""
    return symbolic.compose(holder, symbolic.normalised(grip))


def planar_pose(support: SX, planar: SX, standing: Known) -> SX:
    """T_support Trans(x, y) Rot_z(θ) T_standing."""
    half = planar[2] / 2
    shift = ca.vertcat(planar[:2], 0, ca.cos(half), 0, 0, ca.sin(half))
    return symbolic.compose(support, symbolic.compose(shift, standing))


def overhang(planar: SX, room: Known) -> SX:
    """How far the centre is beyond where the whole object would be supported [m]."""
    return ca.fmax(ca.fabs(planar[:2]) - room, 0)


def difference(before: SX, after: SX) -> SX:
    return after - before


def momentum(before: SX, after: SX, tau: SX, centre: Known, inertia: Known) -> SX:
    """(v, R I Rᵀ ω / m) over one step, with R taken half way [m/s, m²/s]. `inertia` is I / m."""
    middle = symbolic.blend(before, after, 0.5)
    spin = symbolic.unrotate(middle, symbolic.turn(before, after))
    moved = symbolic.to_world(after, centre) - symbolic.to_world(before, centre)
    return ca.vertcat(moved, symbolic.rotate(middle, ca.reshape(inertia, 3, 3) @ spin)) / tau


def newton_euler(before: SX, after: SX, tau_before: SX, tau_after: SX, mass: Known, *wrenches: SX) -> SX:
    """Δ(momentum) − g (τ₋ + τ₊) / 2 − Σ impulses / m = 0 [m/s, m²/s]. In world axes this has the gyroscopic term."""
    falling = ca.vertcat(0, 0, -GRAVITY * (tau_before + tau_after) / 2, 0, 0, 0)
    return after - before - falling - sum(wrenches, SX.zeros(6)) / mass


def quasi_static(
    before: SX, after: SX, support: SX, tau_before: SX, tau: SX, mass: Known, gyration: Known, *wrenches: SX
) -> SX:
    """(v_x, v_y, ρ ω_z) − k (F_x, F_y, T_z / ρ) / m = 0 in the support's axes, with ρ² = I_zz / m [m/s]."""
    wrench = sum(wrenches, SX.zeros(6)) / ((tau_before + tau) / 2)
    force, torque = symbolic.unrotate(support, wrench[:3]), symbolic.unrotate(support, wrench[3:])
    velocity = (after - before) / tau
    pushed = SLIDING_SPEED / (mass * GRAVITY) * ca.vertcat(force[:2], torque[2] / gyration)
    return ca.vertcat(velocity[:2], gyration * velocity[2]) - pushed


class _Mode:
    def __init__(self, path: Path, literal: Literal) -> None:
        self.path, self.literal, self.body = path, literal, literal.args[-1]
        self.steps = path.steps_of(literal)
        self.first = self.steps[0]

    def pose(self, step: float) -> Signal:
        raise NotImplementedError

    def _join_poses(self) -> None:
        path, label = self.path, self.path.label("pose at the switch", self.literal, self.first, "")
        equate_poses(path, path.pose(self.body, self.first), self.pose(self.first), label)

    def _join_velocities(self) -> None:
        """No jump in velocity. A coarse grid can ask that only where its steps are the plan's own."""
        path, step = self.path, self.first
        before, after = path.preceding.get(step), path.following.get(step)
        earlier = path.task.mode_name(self.body, step - 1)
        if before is None or earlier == "quasiStaticOn":
            return
        still_before = earlier is None
        still_after = after is None or not path.scene.moves(path.scene.parts[self.literal.args[0]])
        if (still_before or before == step - 1) and (still_after or after == step + 1):
            jump = path.call(difference, path.twist(self.body, before), path.twist(self.body, step))
            label = path.label("velocity at the switch", self.literal, step, "m/s")
            path.equal(jump.part(0, 3), PER_METRE_PER_SECOND, label)
            path.equal(jump.part(3, 3), 1.0, label._replace(unit="rad/s"))


class Stable(_Mode):
    """One relative pose for the whole grasp."""

    def __init__(self, path: Path, literal: Literal) -> None:
        super().__init__(path, literal)
        label = path.label("", literal, self.first, "")
        self.grip = path.free_poses(("grip", literal), [self.first], IDENTITY, label)[self.first]

    def pose(self, step: float) -> Signal:
        return self.path.call(held_pose, self.path.pose(self.literal.args[0], step), self.grip)

    def constrain(self) -> None:
        self._join_poses()
        self._join_velocities()


class _OnFace(_Mode):
    """Three variables (x, y, θ) at each of the steps that `_moving_steps` names."""

    def __init__(self, path: Path, literal: Literal) -> None:
        super().__init__(path, literal)
        self.support, self.stance = literal.args[0], stance(path.scene, literal)
        room = np.r_[self.stance.room, np.inf]
        self.planar = path.variable(
            ("planar", literal), self._moving_steps(), np.zeros(3), _PLANAR_TYPICAL, (-room, room)
        )

    def _moving_steps(self) -> list[int]:
        return [self.first]

    def _placed(self, planar: Signal, step: float) -> Signal:
        return self.path.call(
            planar_pose, self.path.pose(self.support, step), planar, self.path.constant(self.stance.pose)
        )


class StableOn(_OnFace):
    """One placement for the whole mode, preferably with nothing hanging over the edge."""

    def pose(self, step: float) -> Signal:
        return self._placed(self.planar[self.first], step)

    def constrain(self) -> None:
        path = self.path
        self._join_poses()
        self._join_velocities()
        sides = np.vstack([np.eye(3)[:2], -np.eye(3)[:2]])
        width = max(depth(path.scene, self.body, self.stance.pose[3:], side) for side in sides)
        beyond = path.call(overhang, self.planar[self.first], path.constant(np.maximum(self.stance.room - width, 0)))
        path.cost(beyond, _OVERHANG_WEIGHT, path.label("overhang", self.literal, self.first, "m"))


class QuasiStatic(_OnFace):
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
        task = self.path.task
        spans = [task.span(c) for c in task.of_kind("contact") if self.body in map(task.body_of, c.args)]
        pushed = [k for k in self.steps[:-1] if any(first <= k < max(last, first + 1) for first, last in spans)]
        return [self.first] * (not self.starts_known) + [self.path.following[step] for step in pushed]

    def pose(self, step: float) -> Signal:
        return self.path.interpolated(symbolic.blend, lambda k: self._placed(self.planar[k], k), step)

    def constrain(self) -> None:
        path, mass = self.path, self.path.scene.masses[self.body]
        if not self.starts_known:
            self._join_poses()
        body = path.constant(mass.mass), path.constant(gyration_radius(mass, self.stance))
        for step in self.steps[:-1]:
            if wrenches := path.wrenches.get((self.body, step)):
                after = path.following[step]
                motion = self.planar[step], self.planar[after], path.pose(self.support, after)
                taus = path.tau(path.preceding.get(step)), path.tau(step)
                rows = path.call(quasi_static, *motion, *taus, *body, *wrenches)
                path.equal(rows, 4 * PER_METRE_PER_SECOND, path.label("quasi-static", self.literal, after, "m/s"))


class Dynamic(_Mode):
    """A free pose at each step after the switch."""

    def __init__(self, path: Path, literal: Literal) -> None:
        super().__init__(path, literal)
        label = path.label("", literal, self.first, "")
        self.free = path.free_poses(("pose", literal), self.steps[1:], path.scene.start_pose(self.body), label)

    def pose(self, step: float) -> Signal:
        path = self.path

        def at(k: int) -> Signal:
            return path.pose(self.body, k) if k == self.first else path.call(symbolic.normalised, self.free[k])

        return path.interpolated(symbolic.blend, at, step)

    def _momentum(self, step: int | None) -> Signal:
        path, mass = self.path, self.path.scene.masses[self.body]
        if step is None:
            return path.constant(np.zeros(6))
        ends = path.pose(self.body, step), path.pose(self.body, path.following[step])
        body = path.constant(mass.centre), path.constant(mass.inertia / mass.mass)
        return path.call(momentum, *ends, path.tau(step), *body)

    def constrain(self) -> None:
        path, mass = self.path, self.path.scene.masses[self.body]
        gyration = np.sqrt(np.trace(mass.inertia) / (3 * mass.mass))
        for step in self.steps[:-1]:
            before = path.preceding.get(step)
            momenta, taus = (self._momentum(before), self._momentum(step)), (path.tau(before), path.tau(step))
            wrenches = path.wrenches.get((self.body, step), [])
            rows = path.call(newton_euler, *momenta, *taus, path.constant(mass.mass), *wrenches)
            per_speed = 2 / (GRAVITY * (path.nominal_tau(before) + path.nominal_tau(step)))
            label = path.label("Newton-Euler", self.literal, path.following[step], "m/s")
            path.equal(rows.part(0, 3), per_speed, label)
            path.equal(rows.part(3, 3), per_speed / gyration, label._replace(unit="m²/s"))


MODES: dict[str, Callable[[Path, Literal], Mode]] = {
    "stable": Stable,
    "stableOn": StableOn,
    "quasiStaticOn": QuasiStatic,
    "dynamic": Dynamic,
}
