"""Inverse dynamics as CasADi expressions, built from a Pinocchio model's joints and inertias.

Everything is in world axes. A wrench is a force and its moment about the world's origin [N, N m]. A drive is the
planned joints' q, q̇ and q̈, end to end. The base is taken to be at rest, wherever it stands.
"""

from collections.abc import Callable
from functools import lru_cache

import casadi as ca
import numpy as np
from casadi import SX

from lgp_nlp.geometry import symbolic
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.symbolic import Known
from lgp_nlp.model.task import GRAVITY
from lgp_nlp.robot.kinematics import Joint, Tree, all_frames
from lgp_nlp.robot.model import RobotModel

Inertias = tuple[tuple[float, ...], ...]  # the `mass_numbers` of what each of Pinocchio's joints 1, 2, … carries


def mass_numbers(mass: float, centre: Array, inertia: Array) -> tuple[float, ...]:
    """Mass [kg], its centre [m] and the inertia about that [kg m²] in a body's own frame, as 13 numbers."""
    return tuple(np.r_[mass, centre, inertia.ravel()].tolist())


@lru_cache(maxsize=64)
def inertias_of(robot: RobotModel) -> Inertias:
    return tuple(mass_numbers(body.mass, body.lever, body.inertia) for body in list(robot.model.inertias)[1:])


@symbolic.inlined
def point_acceleration(state: SX, point: SX) -> SX:
    """a + α × r + ω × (ω × r) at a world point of a link, whose state is its origin, ω, α and a − g [m/s²]."""
    arm, omega = point - state[:3], state[3:6]
    return state[9:] + ca.cross(state[6:9], arm) + ca.cross(omega, ca.cross(omega, arm))


@symbolic.inlined
def _next_state(parent: SX, frame: SX, axis: SX, speed: SX, acceleration: SX) -> SX:
    """ω′ = ω + w q̇, α′ = α + w q̈ + ω × w q̇, a′ = a(origin′) + u q̈ + 2 ω × u q̇, for a joint's axis (u, w)."""
    omega, u, w = parent[3:6], axis[:3], axis[3:]
    alpha = parent[6:9] + w * acceleration + ca.cross(omega, w) * speed
    linear = point_acceleration(parent, frame[:3]) + u * acceleration + 2 * ca.cross(omega, u) * speed
    return ca.vertcat(frame[:3], omega + w * speed, alpha, linear)


def inertial_wrench(state: SX, pose: SX, body: Known) -> SX:
    """(F, I α + ω × I ω + c × F) with F = m (a_c − g): what it takes to carry a body along with a link."""
    centre, inertia = symbolic.to_world(pose, body[1:4]), ca.reshape(body[4:], 3, 3)
    omega, alpha = symbolic.unrotate(pose, state[3:6]), symbolic.unrotate(pose, state[6:9])
    force = body[0] * point_acceleration(state, centre)
    moment = symbolic.rotate(pose, inertia @ alpha + ca.cross(omega, inertia @ omega))
    return ca.vertcat(force, moment + ca.cross(centre, force))


def _axis(joint: Joint, frame: SX) -> SX:
    """(u, w): the direction in which a joint slides, and that about which it turns. One of them is zero."""
    return ca.vertcat(symbolic.rotate(frame, SX(joint.motion[:3])), symbolic.rotate(frame, SX(joint.motion[3:])))


def _share(joint: Joint, frame: SX, wrench: SX) -> SX:
    """Cᵀ (u·F + w·(M − origin × F)): the planned joints' part in a wrench that passes through a joint [N m or N]."""
    about_origin = ca.vertcat(wrench[:3], wrench[3:] - ca.cross(frame[:3], wrench[:3]))
    return SX(joint.coupling) * ca.dot(_axis(joint, frame), about_origin)


def _frames(tree: Tree, base: SX, drive: SX) -> list[SX]:
    planned = drive.numel() // 3
    return list(all_frames(tree, planned).call([base, drive[:planned]], True, False))


def _states(tree: Tree, frames: list[SX], drive: SX) -> list[SX]:
    _, speed, acceleration = ca.vertsplit(drive, drive.numel() // 3)
    states = [ca.vertcat(frames[0][:3], SX.zeros(8), GRAVITY)]
    for joint, frame in zip(tree, frames[1:], strict=True):
        rates = (ca.dot(SX(joint.coupling), rate) for rate in (speed, acceleration))
        states.append(_next_state(states[joint.parent], frame, _axis(joint, frame), *rates))
    return states


def _for_base(equation: Callable[..., SX], floating: bool) -> Callable[..., SX]:
    """An equation of (base pose, drive, …), which needs no derivative by a base that is fixed."""

    def on_fixed_base(base: Known, drive: SX, *others: SX) -> SX:
        return equation(base, drive, *others)

    return equation if floating else on_fixed_base


@lru_cache(maxsize=64)
def own_torques(tree: Tree, inertias: Inertias, floating: bool) -> Callable[..., SX]:
    """The equation (base pose, drive) → M(q) q̈ + C(q, q̇) q̇ + g(q), by recursive Newton–Euler [N m or N]."""

    def newton_euler(base: SX, drive: SX) -> SX:
        frames = _frames(tree, base, drive)
        links = zip(_states(tree, frames, drive)[1:], frames[1:], map(SX, inertias), strict=True)
        wrenches, torques = [SX.zeros(6), *(inertial_wrench(*link) for link in links)], SX.zeros(drive.numel() // 3)
        for number, joint in reversed(list(enumerate(tree, 1))):
            wrenches[joint.parent] = wrenches[joint.parent] + wrenches[number]
            torques = torques + _share(joint, frames[number], wrenches[number])
        return torques

    return _for_base(newton_euler, floating)


@lru_cache(maxsize=256)
def link_state(tree: Tree, joint: int, floating: bool) -> Callable[..., SX]:
    """The equation (base pose, drive) → the origin, ω, α and a − g of one joint's link [m, rad/s, rad/s², m/s²]."""

    def state(base: SX, drive: SX) -> SX:
        return _states(tree, _frames(tree, base, drive), drive)[joint]

    return _for_base(state, floating)


@lru_cache(maxsize=256)
def load_torques(tree: Tree, joint: int, floating: bool) -> Callable[..., SX]:
    """The equation (base pose, drive, wrenches) → Jᵀ Σ wrenches, which one joint's link exerts [N m or N]."""

    def transmitted(base: SX, drive: SX, *wrenches: SX) -> SX:
        frames, wrench = _frames(tree, base, drive), sum(wrenches, SX.zeros(6))
        number, torques = joint, SX.zeros(drive.numel() // 3)
        while number:
            torques = torques + _share(tree[number - 1], frames[number], wrench)
            number = tree[number - 1].parent
        return torques

    return _for_base(transmitted, floating)
