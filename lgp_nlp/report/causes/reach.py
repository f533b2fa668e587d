"""Places that an arm cannot get to."""

from functools import partial

import numpy as np

from lgp_nlp.checker import amount
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.model.task import Task
from lgp_nlp.report import variants
from lgp_nlp.report.diagnosis import Finding
from lgp_nlp.report.trials import Trials
from lgp_nlp.report.verdict import destinations
from lgp_nlp.scene import Scene

_MORE = (0.03, 0.08, 0.15, 0.25, 0.4)  # m: beyond the least miss, how much nearer a place is tried
_FAR = 0.5  # m: no joint's range explains such a miss
_STRETCHED = 0.75  # of an arm's length from its shoulder: a place that is nearer is not too far


def joint_range(conflict: Task, trials: Trials) -> Finding | None:
    if not _arms(Scene(conflict)) or _miss(conflict, trials) > _FAR:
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
    """The place is brought nearer by what the keyframes missed it by, and then by more."""
    scene, miss = Scene(conflict), _miss(conflict, trials)
    if not (farthest := _farthest(scene, _arms(scene))):
        return None
    name, arm = farthest
    body, way = conflict.body_of(name), _way(scene, name, arm)
    length = float(np.linalg.norm(np.diff(_chain(scene, arm), axis=0), axis=1).sum())
    if np.linalg.norm(way) < _STRETCHED * length:
        return None
    way[2] *= abs(way[2]) > 0.6 * length
    for more in _MORE:
        shift = np.round((miss + more) * poses.unit(way), 2)
        nearer, distance = _moved(conflict, body, shift), f"{np.linalg.norm(shift):.2f} m"
        if trials.solve(variants.with_limits(nearer, speed=None), f"with '{body}' {distance} nearer"):
            position = ", ".join(f"{value:.6g}" for value in nearer.objects[body].pose[:3])
            return Finding(
                "reach",
                f"out of reach: '{name}' is at most {distance} too far from '{arm}'",
                (f"the arm has a plan with '{body}' {distance} nearer",),
                (f"move '{body}' to 'position: [{position}]'", "or move the robot's base nearer, or use a tool"),
                partial(_moved, body=body, shift=shift),
            )
    return None


def _miss(conflict: Task, trials: Trials) -> float:
    return min((each.size for each in trials.evidence(conflict).telling if each.cause == "reach"), default=0.0)


def _arms(scene: Scene) -> list[str]:
    return [name for name, robot in scene.robots.items() if not robot.floating and robot.joint_names]


def _chain(scene: Scene, arm: str) -> Array:
    """The world positions of an arm's joints at the start, from the first, which is its shoulder, outwards."""
    robot = scene.robots[arm]
    return poses.to_world(scene.start_pose(arm), robot.frames_at(robot.start)[1:, :3])


def _farthest(scene: Scene, arms: list[str]) -> tuple[str, str] | None:
    """The fixed object of the last phase that is farthest from an arm that the conflict uses, and that arm."""
    task = scene.task
    last = max((literal.phase for literal in task.literals), default=0)
    owners = [scene.parts[name].owner for literal in task.literals for name in literal.args]
    used = [owner for owner in owners if owner in arms][-1:] or arms
    pairs = [(name, arm) for name in destinations(task, last) for arm in used]
    return max(pairs, key=lambda pair: float(np.linalg.norm(_way(scene, *pair))), default=None)


def _way(scene: Scene, name: str, arm: str) -> Array:
    """From an object to an arm's shoulder."""
    return _chain(scene, arm)[0] - scene.at_start[name][:3]


def _moved(task: Task, body: str, shift: Array) -> Task:
    pose = task.objects[body].pose
    return variants.with_objects(task, [body], pose=(*(np.round(pose[:3] + shift, 6) + 0.0).tolist(), *pose[3:]))
