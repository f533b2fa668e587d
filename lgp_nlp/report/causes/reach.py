"""Places that an arm cannot get to."""

from dataclasses import replace

import numpy as np

from lgp_nlp.checker import amount
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.robot_kinds import robot_parts
from lgp_nlp.model.task import Robot, Task
from lgp_nlp.report import variants
from lgp_nlp.report.causes.geometry import at_start
from lgp_nlp.report.diagnosis import Finding
from lgp_nlp.report.trials import Trials
from lgp_nlp.scene import Scene

_RESOLUTION = 0.05  # in m: of the search for a place within reach

_STRIDE = 3

_NEAREST, _FARTHEST = 0.35, 2.0
"""The ends of that search, in arm's lengths from the shoulder. A tool reaches further than the hand."""


def joint_range(conflict: Task, trials: Trials) -> Finding | None:
    if not _arms(Scene(conflict)):
        return None
    violations = trials.relax(conflict, variants.with_limits(conflict, position=False), "with no joint limits")
    if not violations:
        return None
    worst = violations[0]
    joint, excess = worst.literal[1:-1], amount(worst.error, worst.unit)
    return Finding(
        "joint_limit",
        f"beyond the range of {joint}",
        (f"with no position limits a plan was found, in which that joint goes {excess} too far at {worst.time:.3g} s",),
        ("turn or move the goal or the robot's base, or choose another 'start'", "or put the object down and regrasp"),
    )


def out_of_reach(conflict: Task, trials: Trials) -> Finding | None:
    """The arm is to blame if its hand alone, flying freely, can do the task, or if bringing the goal nearer does."""
    scene = Scene(conflict)
    arms, flying = _arms(scene), _hands_alone(scene)
    if not arms or (flying and not trials.solve(flying, "with a hand that flies freely")):
        return None
    evidence = ("a plan was found for a gripper that flies freely, but none for the arm",) if flying else ()
    others = "move the robot's base nearer, or use a tool"
    if not (farthest := _farthest(scene, arms)):
        return Finding("reach", "out of reach", evidence, (others,)) if flying else None
    name, arm = farthest
    summary, body = f"out of reach: '{arm}' cannot get to '{name}'", conflict.body_of(name)
    shifts, unhurried = _shifts(scene, name, arm), variants.with_limits(conflict, speed=None)
    index = _least_shift(unhurried, body, shifts, trials)
    if index is None:
        return Finding("reach", summary, evidence, (f"move or turn '{body}'", f"or {others}")) if flying else None
    shift = shifts[index]
    failed = f", and none with it {np.linalg.norm(shifts[index - 1]):.2f} m nearer" if index else ""
    position = ", ".join(f"{value:.6g}" for value in _moved(conflict, body, shift).objects[body].pose[:3])
    distance = f"{np.linalg.norm(shift):.2f} m"
    return Finding(
        "reach",
        f"out of reach: '{name}' is {'about' if index else 'at most'} {distance} too far from '{arm}'",
        (*evidence, f"the arm has a plan with '{body}' {distance} nearer{failed}"),
        (f"move '{body}' to 'position: [{position}]'", f"or {others}"),
        lambda task: _moved(task, body, shift),
    )


def _arms(scene: Scene) -> list[str]:
    return [name for name, robot in scene.robots.items() if not robot.floating and robot.joint_names]


def _hands_alone(scene: Scene) -> Task | None:
    """The task with a floating gripper where each arm's gripper starts; None if it needs another part of an arm."""
    task, robots = scene.task, dict(scene.task.robots)
    for name in _arms(scene):
        if (gripper := scene.part_name(name, "gripper")) not in scene.parts:
            return None
        x, y, z, qw, qx, qy, qz = scene.at_start[gripper].tolist()
        fingers, line = robots[name].moving_fingers, robots[name].line
        robots[name] = Robot(name, "floating_gripper", (x, y, z, qw, qx, qy, qz), moving_fingers=fingers, line=line)
    known = {*task.objects, *robot_parts(robots)}
    return replace(task, robots=robots) if all(known.issuperset(literal.args) for literal in task.literals) else None


def _chain(scene: Scene, arm: str) -> Array:
    """The world positions of an arm's joints at the start, from the first, which is its shoulder, outwards."""
    robot = scene.robots[arm]
    return poses.to_world(scene.start_pose(arm), robot.frames_at(robot.start)[1:, :3])


def _farthest(scene: Scene, arms: list[str]) -> tuple[str, str] | None:
    """The fixed object of the last phase that is farthest from an arm that the conflict uses, and that arm."""
    task = scene.task
    last = max((literal.phase for literal in task.literals), default=0)
    named = [name for literal in task.literals if literal.phase == last for name in literal.args]
    owners = [scene.parts[name].owner for literal in task.literals for name in literal.args]
    used = [owner for owner in owners if owner in arms][-1:] or arms
    pairs = [(name, arm) for name in named if at_start(task, name, last) for arm in used]
    return max(pairs, key=lambda pair: float(np.linalg.norm(_way(scene, *pair))), default=None)


def _way(scene: Scene, name: str, arm: str) -> Array:
    """From an object to an arm's shoulder."""
    return _chain(scene, arm)[0] - scene.at_start[name][:3]


def _shifts(scene: Scene, name: str, arm: str) -> list[Array]:
    """Ever longer moves towards the shoulder, in whole centimetres. They keep the height if that is within reach."""
    length = float(np.linalg.norm(np.diff(_chain(scene, arm), axis=0), axis=1).sum())
    way = _way(scene, name, arm)
    if abs(way[2]) < 0.6 * length:
        way[2] = 0
    distance = float(np.linalg.norm(way))
    moves = np.arange(max(distance - _FARTHEST * length, 0) + _RESOLUTION, distance - _NEAREST * length, _RESOLUTION)
    return [np.round(way * move / distance, 2) for move in moves]


def _least_shift(task: Task, body: str, shifts: list[Array], trials: Trials) -> int | None:
    """The index of a shift that solves while the one before does not.

    The search comes from afar in strides. Bisection would be misled, since near places can fail for other reasons.
    """

    def solves(index: int) -> bool:
        purpose = f"with '{body}' {np.linalg.norm(shifts[index]):.2f} m nearer"
        return trials.solve(_moved(task, body, shifts[index]), purpose) is not None

    index = next(filter(solves, range((len(shifts) - 1) % _STRIDE, len(shifts), _STRIDE)), None)
    while index and solves(index - 1):
        index -= 1
    return index


def _moved(task: Task, body: str, shift: Array) -> Task:
    pose = task.objects[body].pose
    return variants.with_objects(task, [body], pose=(*(np.round(pose[:3] + shift, 6) + 0.0).tolist(), *pose[3:]))
