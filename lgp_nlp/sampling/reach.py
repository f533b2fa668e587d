"""Inverse kinematics for many targets at once, by damped least squares."""

from dataclasses import dataclass
from functools import lru_cache

import casadi as ca
import numpy as np
from casadi import SX

from lgp_nlp.geometry import poses, symbolic
from lgp_nlp.geometry.poses import Array, Mask
from lgp_nlp.program import Evaluator
from lgp_nlp.robot.kinematics import Tree, all_frames, tree_of
from lgp_nlp.robot.model import RobotModel
from lgp_nlp.sampling.carrying import Frame, carriers
from lgp_nlp.sampling.layout import Layout, States

ARM = 0.25  # the length [m] that turns an angle into a comparable distance
_DAMPING, _DAMPING_BY_ERROR = 1e-4, 0.1  # λ = the first + the second × |e|²: safe far off, and fast near the target
_LONGEST_STEP = 0.6  # rad: about as far as the linearisation holds
_AT_A_TIME, _ARRIVED = 2, 1e-3  # after so many steps, a state whose last was this short [rad] takes no more
_LEAST_WEIGHT, _WEIGHT_PER_ROOM = 0.02, 3  # a joint slows down within a third of a radian of the limit that it nears
_MARGIN, _MARGIN_SHARE = 0.05, 0.01  # rad, and of the range: kept from the limits, so that the program can still move


@lru_cache(maxsize=64)
def _descent(tree: Tree, joint: int, planned: int) -> ca.Function:
    """q ← q + Jᵀ (J Jᵀ + λ I)⁻¹ e, with a short step, and with joints near a limit made heavy."""
    base, target = SX.sym("base", 7), SX.sym("target", 7)
    q, lower, upper = (SX.sym(name, planned) for name in ("q", "lower", "upper"))
    frames = all_frames(tree, planned).call([base, q], True, False)
    end, jacobian, link = frames[joint], SX.zeros(6, planned), joint
    while link:
        motion, frame = SX(tree[link - 1].motion), frames[link]
        axis = symbolic.rotate(frame, motion[3:])
        column = ca.vertcat(symbolic.rotate(frame, motion[:3]) + ca.cross(axis, end[:3] - frame[:3]), ARM * axis)
        jacobian += column @ SX(tree[link - 1].coupling).T
        link = tree[link - 1].parent
    error = ca.vertcat(target[:3] - end[:3], ARM * symbolic.turn(end, target))
    room = ca.if_else(jacobian.T @ error > 0, upper - q, q - lower)
    weighted = jacobian @ ca.diag(ca.fmin(1, _LEAST_WEIGHT + _WEIGHT_PER_ROOM * room))
    normal = ca.triu2symm(ca.triu(weighted @ jacobian.T)) + (_DAMPING + _DAMPING_BY_ERROR * ca.sumsqr(error)) * SX.eye(
        6
    )
    step = weighted.T @ ca.ldl_solve(error, *ca.ldl(ca.densify(normal), False))
    moved = q + step / ca.fmax(1, ca.norm_2(step) / _LONGEST_STEP)
    return ca.Function("descent", [base, q, target, lower, upper], [ca.fmin(ca.fmax(moved, lower), upper)])


@lru_cache(maxsize=256)
def _descents(tree: Tree, joint: int, planned: int, count: int) -> ca.Function:
    return _descent(tree, joint, planned).map(count)


@lru_cache(maxsize=64)
def _palms(model: RobotModel) -> list[int]:
    """For each of Pinocchio's joints, itself or the nearest above it that shares its planned joint with no other."""
    palms = [0]
    for joint, own in enumerate(model.coupling, 1):
        palms.append(palms[model.model.parents[joint]] if np.count_nonzero(model.coupling @ own) > 1 else joint)
    return palms


@dataclass(frozen=True)
class Hand:
    """A frame of a robot that can be sent to a pose, with its fingers and whatever it holds."""

    layout: Layout
    robot: str
    joint: int

    @staticmethod
    def carrying(layout: Layout, frame: Frame | None) -> "Hand | None":
        """The hand that a frame belongs to. Fingers, which share one planned joint, belong to their palm."""
        if frame is None or frame[1] is None:
            return None
        return Hand(layout, frame[0], _palms(layout.scene.robots[frame[0]])[frame[1]])

    @property
    def driving(self) -> Mask:
        """Which planned joints move the hand."""
        model = self.layout.scene.robots[self.robot]
        chain = [joint - 1 for joint in model.model.supports[self.joint] if joint]
        return np.abs(model.coupling[chain]).sum(0) > 0

    def parts(self, phase: int) -> Mask:
        frames = carriers(self.layout, phase)
        own = {frame for frame in set(frames) if Hand.carrying(self.layout, frame) == self}
        return np.array([frame in own for frame in frames])

    def pose(self, states: States) -> Array:
        return self.layout.frames(self.robot, states)[:, self.joint]

    def descend(self, states: States, target: Array, iterations: int) -> States:
        """The states with the hand as near each target as descent from them gets."""
        model = self.layout.scene.robots[self.robot]
        if model.floating:
            base = poses.compose(target, poses.relative(self.pose(states), states.poses[self.robot]))
            return States(states.joints, states.poses | {self.robot: base})
        q, going = np.array(states.joints[self.robot]), np.arange(len(target))
        margin = np.minimum(_MARGIN, _MARGIN_SHARE * (model.upper - model.lower))
        fixed = self.layout.scene.start_pose(self.robot), model.lower + margin, model.upper - margin
        base, lower, upper = (row[None].repeat(len(q), 0) for row in fixed)
        for done in range(0, iterations, _AT_A_TIME):
            descent = Evaluator(_descents(tree_of(model), self.joint, q.shape[1], len(going)))
            moved = before = q[going]
            for _ in range(min(_AT_A_TIME, iterations - done)):
                before, moved = moved, descent(base, moved, target[going], lower, upper)[0].reshape(moved.shape)
            q[going] = moved
            if not (going := going[np.abs(moved - before).max(1) > _ARRIVED]).size:
                break
        return States(states.joints | {self.robot: q}, states.poses)

    def reach(self, states: States, target: Array, iterations: int = 14) -> tuple[States, Array]:
        """`descend`, and how far the hand misses [m]."""
        moved = self.descend(states, target, iterations)
        reached = self.pose(moved)
        miss = np.hstack([target[:, :3] - reached[:, :3], ARM * poses.turn(reached, target)])
        return moved, np.linalg.norm(miss, axis=1)


def hands_of(layout: Layout, phase: int) -> dict[str, Hand]:
    """For each part that a hand moves during a phase, that hand."""
    frames = zip(layout.scene.parts, carriers(layout, phase), strict=True)
    return {name: hand for name, frame in frames if (hand := Hand.carrying(layout, frame))}
