"""Forward kinematics as CasADi expressions, built from a Pinocchio model's joints and placements."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import casadi as ca
import numpy as np
import pinocchio as pin
from casadi import SX

from lgp_nlp.geometry import poses, symbolic
from lgp_nlp.geometry.symbolic import Known
from lgp_nlp.robot.model import RobotModel


class Joint(NamedTuple):
    """A joint of one degree of freedom. It stands at `coupling`·q + `rest`; `motion` is its (linear, angular) axis."""

    parent: int
    placement: tuple[float, ...]
    motion: tuple[float, ...]
    coupling: tuple[float, ...]
    rest: float


class Tree(tuple[Joint, ...]):
    """Pinocchio's joints 1, 2, … by value, so that equal robots share their traced equations."""

    def __hash__(self) -> int:
        """Quick, since it is a key of caches at every step."""
        return hash(self[-1].placement) if self else 0


def _exact(values: poses.Array) -> tuple[float, ...]:
    """Rounding noise in a quarter turn would otherwise cost real multiplications."""
    return tuple(np.where(np.abs(values) < 1e-15, 0.0, values).tolist())


@lru_cache(maxsize=64)
def tree_of(robot: RobotModel) -> Tree:
    model, data = robot.model, robot.model.createData()
    joints = []
    for number in range(1, model.njoints):
        placement = model.jointPlacements[number]
        pose = np.concatenate([placement.translation, poses.quaternion(placement.rotation)])
        motion = pin.computeJointJacobian(model, data, pin.neutral(model), number).reshape(6, -1)[:, number - 1]
        coupling, rest = _exact(robot.coupling[number - 1]), float(robot.rest[number - 1])
        joints.append(Joint(model.parents[number], _exact(pose), _exact(motion), coupling, rest))
    return Tree(joints)


@symbolic.inlined
def _joint_frame(parent: SX, placement: SX, motion: SX, value: SX) -> SX:
    """T_parent T_placement exp(value × motion), for a joint that either slides or turns."""
    half = ca.norm_2(motion[3:]) * value / 2
    moved = ca.vertcat(motion[:3] * value, ca.cos(half), motion[3:] * ca.sin(half))
    return symbolic.compose(parent, symbolic.compose(placement, moved))


@lru_cache(maxsize=64)
def all_frames(tree: Tree, planned: int) -> ca.Function:
    """(base pose, q) → the world pose of the base and of each joint, one result each."""
    base, q = SX.sym("base", 7), SX.sym("q", planned)
    frames = [base]
    for joint in tree:
        value = ca.dot(SX(joint.coupling), q) + joint.rest
        frames.append(_joint_frame(frames[joint.parent], SX(joint.placement), SX(joint.motion), value))
    return ca.Function("frames", [base, q], frames)


@lru_cache(maxsize=256)
def child_frame(tree: Tree, joint: int) -> Callable[[SX, SX], SX]:
    """The equation (world pose of its parent, q) → world pose of one joint."""
    own = tree[joint - 1]

    def on_parent(parent: SX, q: SX) -> SX:
        return _joint_frame(parent, SX(own.placement), SX(own.motion), ca.dot(SX(own.coupling), q) + own.rest)

    return on_parent


def _pose_slopes(tree: Tree, joint: int, frames: list[SX]) -> SX:
    """∂(x, r)/∂q = Σ (u + w × (x − origin), w r / 2) C over the joints that carry a frame, with axes (u, w)."""
    end, slopes = frames[joint], SX(7, len(tree[0].coupling))
    while joint:
        own, frame = tree[joint - 1], frames[joint]
        u, w = (symbolic.rotate(frame, SX(axis)) for axis in (own.motion[:3], own.motion[3:]))
        column = ca.vertcat(u + ca.cross(w, end[:3] - frame[:3]), symbolic.multiply(ca.vertcat(0, w / 2), end[3:]))
        slopes, joint = slopes + column @ SX(own.coupling).T, own.parent
    return ca.sparsify(slopes)


@lru_cache(maxsize=256)
def joint_frame(tree: Tree, joint: int, floating: bool) -> Callable[[SX, SX], SX]:
    """The equation (base pose, q) → world pose of one joint."""

    def frames(base: SX, q: SX) -> list[SX]:
        return list(all_frames(tree, q.numel()).call([base, q], True, False))

    def on_floating_base(base: SX, q: SX) -> SX:
        return frames(base, q)[joint]

    def on_fixed_base(base: Known, q: SX) -> SX:
        return frames(base, q)[joint]

    def with_slopes(base: Known, q: SX) -> tuple[SX, SX]:
        found = frames(base, q)
        return found[joint], ca.horzcat(SX(7, 7), _pose_slopes(tree, joint, found))

    symbolic.SLOPES[on_fixed_base] = with_slopes
    return on_floating_base if floating else on_fixed_base
