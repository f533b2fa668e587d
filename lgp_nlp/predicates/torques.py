"""The joints' accelerations and torques at each step, and the rows that limit them. docs/limits.md has the model."""

from collections.abc import Iterator
from typing import NamedTuple

import casadi as ca
import numpy as np
from casadi import SX

from lgp_nlp.geometry import symbolic
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.symbolic import Known
from lgp_nlp.model.task import GRAVITY
from lgp_nlp.predicates.contacts.laws import contact_wrench
from lgp_nlp.predicates.problem import Problem
from lgp_nlp.predicates.user_terms import mean_force, total
from lgp_nlp.program import Label, Signal, Term
from lgp_nlp.robot import dynamics
from lgp_nlp.robot.kinematics import tree_of
from lgp_nlp.scene import Scene

USABLE = 0.98
"""The share of an acceleration or torque limit that a plan may use. Smoothing it for a controller needs the rest."""

_FAINT = 0.02
"""A push below this share of a sliding object's weight counts in proportion, so that no push counts as none."""


def drive(before: SX, now: SX, after: SX, tau_before: SX, tau_after: SX) -> SX:
    """q, q̇ = (τ₊ v₋ + τ₋ v₊) / (τ₋ + τ₊) and q̈ = 2 (v₊ − v₋) / (τ₋ + τ₊): the parabola through three steps."""
    arriving, leaving, span = (now - before) / tau_before, (after - now) / tau_after, tau_before + tau_after
    return ca.vertcat(now, (tau_after * arriving + tau_before * leaving) / span, 2 * (leaving - arriving) / span)


def drive_at_rest(rest: SX, moved: SX, tau: SX) -> SX:
    """q, q̇ = 0 and q̈ = 2 Δq / τ² at either end of the plan, with Δq the way to the nearest step."""
    return ca.vertcat(rest, SX.zeros(rest.numel()), 2 * (moved - rest) / tau**2)


def sliding_force(force: SX, weight: Known) -> SX:
    """F max(1, W / max(|F|, 0.02 W)): the paper's push, raised to the weight W of what it slides [N]."""
    return force * ca.fmax(1, weight / ca.fmax(symbolic.soft_norm(force, 0), _FAINT * weight))


def in_world(frame: SX, wrench: SX) -> SX:
    """(F, M) about the world's origin, from a wrench in a frame [N, N m]."""
    force = symbolic.rotate(frame, wrench[:3])
    return ca.vertcat(force, symbolic.rotate(frame, wrench[3:]) + ca.cross(frame[:3], force))


def room(value: SX, limit: Known) -> SX:
    """1 − value / limit ≥ 0, where `limit` has the sign of the direction that it bounds."""
    return 1 - value / limit


class Demand(NamedTuple):
    """A robot's accelerations at a step or, with a `load`, its torques under the load of the step that begins there."""

    robot: str
    step: int
    load: int | None


def demands(problem: Problem) -> list[Demand]:
    """All that is limited. Loads change at the end of a phase, so there both the old one and the new one count."""
    found = []
    for robot in problem.joints:
        if np.isfinite(problem.scene.robots[robot].acceleration).any():
            found += [Demand(robot, step, None) for step in problem.grid]
        if np.isfinite(problem.scene.robots[robot].torque).any():
            found += [Demand(robot, step, step) for step in problem.following]
            found += [Demand(robot, end, problem.preceding[end]) for end in problem.task.ends[1:]]
    return found


def usable(scene: Scene, demand: Demand) -> Array:
    """How large each joint's value may be."""
    model = scene.robots[demand.robot]
    return USABLE * (model.acceleration if demand.load is None else model.torque)


def demanded(problem: Problem, demand: Demand) -> Signal:
    """One value per planned joint [rad/s² or m/s², N m or N]."""
    robot, step, load = demand
    if load is not None:
        return _torques(problem, robot, step, load)
    count = len(problem.scene.robots[robot].joint_names)
    return _drive(problem, robot, step).part(2 * count, count)


def demand_limit(problem: Problem, demand: Demand, joint: int, direction: float) -> Term:
    """The row that keeps one joint's acceleration or torque within its limit, in one direction."""
    limit = problem.constant(np.copysign(usable(problem.scene, demand)[joint], direction))
    rule = "acceleration limit" if demand.load is None else "torque limit"
    line, name = problem.task.robots[demand.robot].line, problem.scene.robots[demand.robot].joint_names[joint]
    label = Label(rule, None, line, (name,), demand.step, "of the limit")
    return Term("positive", problem.call(room, demanded(problem, demand).part(joint, 1), limit), 1.0, label)


def _drive(problem: Problem, robot: str, step: int) -> Signal:
    track, before, after = problem.joints[robot], problem.preceding.get(step), problem.following.get(step)
    if before is None:
        return problem.call(drive_at_rest, track[step], track[problem.following[step]], problem.tau(step))
    if after is None:
        return problem.call(drive_at_rest, track[step], track[before], problem.tau(before))
    return problem.call(drive, track[before], track[step], track[after], problem.tau(before), problem.tau(step))


def _torques(problem: Problem, robot: str, step: int, load: int) -> Signal:
    model = problem.scene.robots[robot]
    tree, motion = tree_of(model), (problem.base_pose(robot, step), _drive(problem, robot, step))
    wrenches: dict[int, list[Signal]] = {}
    for body in problem.task.switches:
        if (joint := _bearing_joint(problem.scene, robot, body, load)) and (mode := problem.task.mode(body, load)):
            state = problem.call(dynamics.link_state(tree, joint, model.floating), *motion)
            mass = problem.scene.masses[body]
            numbers = problem.constant(dynamics.mass_numbers(mass.mass, mass.centre, mass.inertia))
            wrench = problem.call(dynamics.inertial_wrench, state, problem.modes[mode](step), numbers)
            wrenches.setdefault(joint, []).append(wrench)
    for mode in (mode for mode in problem.jointed if problem.task.mode(mode.args[-1], load) is mode):
        if mode.carrier and (joint := _bearing_joint(problem.scene, robot, mode.carrier, load)):
            wrench = problem.call(in_world, problem.pose(mode.args[-1], step), *problem.held_load(mode, load))
            wrenches.setdefault(joint, []).append(wrench)
    for joint, wrench in _contact_wrenches(problem, robot, step, load):
        wrenches.setdefault(joint, []).append(wrench)
    own = problem.call(dynamics.own_torques(tree, dynamics.inertias_of(model), model.floating), *motion)
    loads = [problem.call(dynamics.load_torques(tree, j, model.floating), *motion, *w) for j, w in wrenches.items()]
    return problem.call(total, own, *loads) if loads else own


def _contact_wrenches(problem: Problem, robot: str, step: int, load: int) -> Iterator[tuple[int, Signal]]:
    """What the robot's links, and the objects that they bear, exert on other things."""
    taus = problem.tau(problem.preceding.get(load)), problem.tau(load)
    for contact in problem.contacts:
        for name, other, sign in ((contact.host, contact.guest, 1.0), (contact.guest, contact.host, -1.0)):
            joint = _bearing_joint(problem.scene, robot, name, load)
            for sample in (sample for sample in contact.samples if joint and sample.acts_at == load):
                force = problem.call(mean_force, sample.impulse, *taus, problem.constant(sign))
                if not problem.task.real and (weight := _sliding_weight(problem, (name, other), load)):
                    force = problem.call(sliding_force, force, problem.constant(weight))
                poses = problem.pose(name, sample.step), problem.pose(name, step)
                yield joint, problem.call(contact_wrench, *poses, sample.place, force)


def _bearing_joint(scene: Scene, robot: str, name: str, step: int) -> int:
    """The joint whose link is a part, or bears it from `step` on through any chain of objects; 0 if there is none."""
    part = scene.weighs_on(name, step)
    return part.joint or 0 if part and part.owner == robot else 0


def _sliding_weight(problem: Problem, names: tuple[str, str], step: int) -> float:
    """The weight of the quasi-static objects among two parts, and of those that they in turn push [N]."""
    task = problem.task

    def sliders(parts: tuple[str, ...]) -> set[str]:
        return {body for body in map(task.body_of, parts) if task.law(body, step).slides}

    pairs = [sliders(contact.literal.args) for contact in problem.contacts if step in contact.acts_at.values()]
    train = sliders(names)
    for _ in pairs:
        train = train.union(*(pair for pair in pairs if pair & train))
    return GRAVITY * sum(problem.scene.masses[body].mass for body in sorted(train))
