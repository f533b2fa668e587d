"""Where a plan has things at a moment, and from which of its steps a measured state must take it up."""

from typing import NamedTuple

import numpy as np

from lgp_nlp.checker import Instants, Replay, amount
from lgp_nlp.errors import InputError
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.surface import from_surface
from lgp_nlp.model.task import IDENTITY, Literal, Shape
from lgp_nlp.sampling.carrying import contacts_of
from lgp_nlp.scene import Motion, Pinch, Scene, State
from lgp_nlp.scene.offsets import offsets

FORGIVEN, FORGIVEN_TILT = 0.005, np.radians(6.0)  # m and rad: what counts as an error of measurement
OFF_GOAL, OFF_GOAL_TURN = 0.005, np.radians(2.5)  # m and rad: further from a goal, an object is pushed there again


class Resumption(NamedTuple):
    """The plan goes on from its `step`, which may be fractional, in `phase`. `state` has every body."""

    step: float
    phase: int
    state: State


def step_at(plan: Replay, time: float) -> float:
    """The last one for any later time. Rounding keeps the time of a phase's end from passing for a later one."""
    return round(float(np.interp(time, plan.motion.times, plan.steps)), 6)


def planned_state(plan: Replay, step: float) -> State:
    """With a pose for every object that is not a part of another."""
    now, motion = plan.between(np.array([step], float)), plan.motion
    joints = {name: np.array([np.interp(step, plan.steps, q) for q in rows.T]) for name, rows in motion.joints.items()}
    placed = {body: now.pose(body)[0] for body in plan.scene.bodies}
    for name in (name for name in motion.poses if name in plan.scene.robots):
        before = min(int(step), plan.task.steps - 1)
        placed[name] = poses.blend(motion.poses[name][before], motion.poses[name][before + 1], step - before)
    return State(joints, placed)


def pose_in(scene: Scene, state: State, name: str) -> Array:
    """The world pose of a part."""
    rows = ({key: row[None] for key, row in group.items()} for group in state)
    return Instants(scene, Motion(np.zeros(1), next(rows), next(rows), ()), np.zeros(1)).pose(name)[0]


def pinch_of(scene: Scene, mode: Literal | None) -> Pinch | None:
    return next((grip.pinch for grip in scene.grips if grip.mode is mode), None)


def carrying_frame(scene: Scene, state: State, mode: Literal | None) -> Array:
    """That of the pads that pinch an object, of its holder or support, or else of the world. It shifts in x and y."""
    if pinch := pinch_of(scene, mode):
        return pinch.frame(*(pose_in(scene, state, pad) for pad in pinch.pads))
    return pose_in(scene, state, mode.carrier) if mode and mode.carrier else np.array(IDENTITY)


def is_flat(scene: Scene, mode: Literal | None) -> bool:
    """Whether an object lies against a plane: on what bears it, or between pads."""
    return mode is None or mode.signature.rests or pinch_of(scene, mode) is not None


def flattened(planned: Array, measured: Array, centre: Array) -> Array:
    """The measured pose with the planned one's tilt and height of `centre`, in a frame whose z is a face's normal."""
    tilted = poses.rotate(measured[3:], poses.matrix(planned[3:])[2])
    quat = poses.multiply(poses.aligning(tilted, poses.UP), measured[3:])
    middle = np.r_[poses.to_world(measured, centre)[:2], poses.to_world(planned, centre)[2]]
    return np.r_[middle - poses.rotate(quat, centre), quat]


def carriers_first(scene: Scene, step: int) -> list[str]:
    def depth(body: str) -> int:
        mode = scene.task.mode(body, step) if body in scene.task.objects else None
        return 1 + depth(scene.parts[mode.carrier].owner) if mode and mode.carrier else 0

    return sorted(scene.bodies, key=depth)


def resumption(plan: Replay, step: float, measured: State) -> Resumption:
    """What was not measured is as planned, on whatever carries it. The end of a phase still belongs to that phase.

    The plan is taken up earlier if it has dropped something, or if a push has left something off its goal.
    """
    scene, task, planned = plan.scene, plan.task, planned_state(plan, step)
    phase = max(task.phase_of(step), 1)
    state = State(planned.joints | measured.joints, planned.poses | measured.poses)
    for body in carriers_first(scene, task.ends[phase] - 1):
        mode = task.mode(body, task.ends[phase] - 1)
        frame, centre = carrying_frame(scene, state, mode), scene.masses[body].centre
        wanted = poses.relative(carrying_frame(scene, planned, mode), planned.poses[body])
        if finger := _squeezing(scene, body, phase):
            grip = poses.relative(pose_in(scene, planned, finger), planned.poses[body])
            held = poses.compose(pose_in(scene, state, finger), grip)
            distance, angle = offsets(scene, body, held, state.poses[body])
            if body not in measured.poses or (distance <= FORGIVEN and angle <= FORGIVEN_TILT):
                state.poses[body] = held
        elif body not in measured.poses:
            state.poses[body] = poses.compose(frame, wanted)
        elif (guide := scene.guides.get(body)) and not pinch_of(scene, mode):
            state.poses[body] = guide.pose(guide.position(measured.poses[body], guide.joint.start))
        elif is_flat(scene, mode) and scene.parts_of(body):
            found = poses.relative(frame, measured.poses[body])
            flat = flattened(wanted, found, centre)
            height, tilt = offsets(scene, body, flat, found)
            if height <= FORGIVEN and tilt <= FORGIVEN_TILT and _is_between_pads(scene, mode, flat):
                state.poses[body] = poses.compose(frame, flat)
            elif mode and mode.signature.grasps and mode.phase:
                return resumption(plan, task.ends[mode.phase - 1] + 1e-6, state)
            elif mode:
                off = f"it is {amount(float(height), 'm')} and {amount(float(tilt), 'rad')} out of its plane"
                off = "it is no longer between the fingers" if mode.signature.grasps else off
                cure = "put it back, or solve a task that starts with it where it is"
                raise InputError(task.source, mode.line, f"{mode.text} does not hold as measured: {off}; {cure}")
        _close_fingers(scene, mode, planned, state)
    for goal in task.literals:
        if goal.phase < phase and _was_missed(plan, goal, phase, state):
            return resumption(plan, task.ends[goal.phase], state)
    return Resumption(step, phase, state)


def _squeezing(scene: Scene, body: str, phase: int) -> str | None:
    """One of two fingers whose contacts alone hold an object. Those leave it no play for an error of measurement."""
    task = scene.task
    own = [each for each in contacts_of(task, body, phase) if each.signature.timing == "forced" and not each.second]
    for robot in scene.robots if task.law(body, task.ends[phase] - 1).inertial else ():
        if len(fingers := [part.name for part in scene.fingers_of(robot) if any(part.name in c.args for c in own)]) > 1:
            return fingers[0]
    return None


def _close_fingers(scene: Scene, mode: Literal | None, planned: State, state: State) -> None:
    """Fingers that pinch an object are as far apart as it is wide. Raises InputError if they were measured far off."""
    if mode and (pinch := pinch_of(scene, mode)) and pinch.jaw.joint is not None:
        wanted, found = pinch.jaw.width(np.array([planned.joints[pinch.robot], state.joints[pinch.robot]]))
        if abs(found - wanted) > 2 * FORGIVEN:
            off = f"the fingers are {amount(round(found, 6), 'm')} apart, not {amount(wanted, 'm')}"
            cure = f"if '{mode.args[1]}' is not in the hand, give its pose"
            raise InputError(scene.task.source, mode.line, f"{mode.text} does not hold as measured: {off}; {cure}")
        state.joints[pinch.robot] = state.joints[pinch.robot].copy()
        state.joints[pinch.robot][pinch.jaw.joint] = planned.joints[pinch.robot][pinch.jaw.joint]


def _is_between_pads(scene: Scene, mode: Literal | None, pose: Array) -> bool:
    """Whether each pad would still meet an object that has this pose in their frame."""
    if not (pinch := pinch_of(scene, mode)):
        return True
    seen = [(part.shape, poses.compose(pose, part.offset)) for part in pinch.parts]
    return any(_reach(shape, at) <= np.linalg.norm(pinch.jaw.half) + FORGIVEN for shape, at in seen)


def _reach(shape: Shape, pose: Array) -> float:
    """From the middle between the pads to a shape at a pose in their frame [m]."""
    return float(from_surface(shape, poses.to_local(pose, np.zeros((1, 3))))[0][0])


def _was_missed(plan: Replay, goal: Literal, phase: int, state: State) -> bool:
    """Whether a push was to meet a condition that the plan still meets in `phase`, and the measured state does not."""
    task, end = plan.task, plan.task.ends[goal.phase]
    if not goal.signature.locates or any(goal.phase < mode.phase < phase for mode in task.of_kind("mode")):
        return False
    if not any(task.law(name, end - 1).slides for name in goal.args) or not goal.phase:
        return False

    def holds(a: Array, b: Array) -> bool:
        turned = goal.signature.orients and np.linalg.norm(poses.turn(a, b)) > OFF_GOAL_TURN
        return bool(np.linalg.norm(a[:3] - b[:3]) <= OFF_GOAL) and not turned

    planned = (plan.pose(name)[task.ends[phase]] for name in goal.args)
    return holds(*planned) and not holds(*(pose_in(plan.scene, state, name) for name in goal.args))
