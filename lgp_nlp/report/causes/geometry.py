"""Causes in the scene: nothing moves, a goal off its support, a part too wide to grasp, or an obstacle."""

import numpy as np

from lgp_nlp.checker import amount, tolerances
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import UP
from lgp_nlp.geometry.shapes import outer_half, scaled
from lgp_nlp.model.task import Literal, Task
from lgp_nlp.model.vocabulary import spellings
from lgp_nlp.predicates.modes.on_face import stance
from lgp_nlp.report import variants
from lgp_nlp.report.conflict import obstacles
from lgp_nlp.report.diagnosis import Finding
from lgp_nlp.report.trials import Trials
from lgp_nlp.report.words import mention, quoted
from lgp_nlp.scene import Scene

_SHARE_OF_GAP = 0.75


def at_start(task: Task, name: str, phase: int) -> bool:
    """Whether `name` is an object that has had no mode before the end of `phase`."""
    return name in task.objects and task.mode(task.body_of(name), task.ends[phase] - 1) is None


def nothing_moves(conflict: Task, trials: Trials) -> Finding | None:
    if len(conflict.literals) != 1:
        return None
    (literal,) = conflict.literals
    if not all(at_start(conflict, name, literal.phase) for name in literal.args):
        return None
    return Finding(
        "unmoved",
        f"nothing moves: {mention(literal)} is about objects that are still where they started",
        (f"{quoted(literal.args)} have no mode before then, and an object without one stays put",),
        (f"give one of them a mode in an earlier phase: {', '.join(spellings('mode'))}",),
    )


def off_support(conflict: Task, trials: Trials) -> Finding | None:
    for literal in conflict.literals:
        if not literal.signature.locates:
            continue
        for body, goal in (literal.args, literal.args[::-1]):
            mode = conflict.mode(body, conflict.ends[literal.phase] - 1)
            if not mode or not mode.signature.slides:
                continue
            fixed = all(at_start(conflict, name, literal.phase) for name in (goal, mode.args[0]))
            if fixed and (faults := _faults(Scene(conflict), mode, goal, literal.signature.orients)):
                return Finding(
                    "support",
                    f"off its support: '{body}' cannot slide to '{goal}' on '{mode.args[0]}'",
                    tuple(f"{mention(literal)} would have '{body}' {fault}" for fault in faults),
                    (f"move '{goal}' to where '{body}' can stand on '{mode.args[0]}'", "or grasp it and carry it"),
                )
    return None


def _faults(scene: Scene, mode: Literal, goal: str, oriented: bool) -> list[str]:
    """How the goal differs from every pose that the mode allows."""
    standing, wanted = stance(scene, mode), poses.relative(scene.at_start[mode.args[0]], scene.at_start[goal])
    centre = poses.to_world(wanted, standing.centre) if oriented else wanted[:3]
    beyond, height = float((np.abs(centre[:2]) - standing.room).max()), float(wanted[2] - standing.pose[2])
    up = poses.rotate(wanted[3:], poses.rotate(poses.conjugate(standing.pose[3:]), UP))
    tilt = float(np.arccos(np.clip(up[2], -1, 1))) * oriented
    side = "above" if height > 0 else "below"
    faults = {
        f"with its centre {amount(beyond, 'm')} beyond the edge": beyond > tolerances.LENGTH,
        f"{amount(abs(height), 'm')} {side} the plane in which it slides": abs(height) > tolerances.LENGTH,
        f"tilted by {np.degrees(tilt):.3g} degrees": tilt > tolerances.ANGLE,
    }
    return [fault for fault, found in faults.items() if found]


def too_wide(conflict: Task, trials: Trials) -> Finding | None:
    scene = Scene(conflict)
    for literal in conflict.literals:
        if not literal.signature.pinches or literal.args[2] not in conflict.objects:
            continue
        *fingers, name = literal.args
        shape = conflict.objects[name].shape
        apart = float(np.linalg.norm(scene.at_start[fingers[0]][:3] - scene.at_start[fingers[1]][:3]))
        gap, width = apart - sum(scene.parts[f].shape.radius for f in fingers), 2 * float(outer_half(shape).min())
        if not 0 < gap < width:
            continue
        scale = _SHARE_OF_GAP * gap / width
        smaller = variants.with_objects(conflict, [name], shape=scaled(shape, scale))
        if trials.solve(smaller, f"with a smaller '{name}'"):
            return Finding(
                "width",
                f"too wide to grasp: '{name}' does not fit between the fingers",
                (
                    f"it is {amount(width, 'm')} across where it is thinnest, and the gap is {amount(gap, 'm')}",
                    f"a plan was found with it scaled down to {amount(scale * width, 'm')}",
                ),
                ("grasp a thinner part of it, such as a handle with 'parent'", "or push it instead"),
            )
    return None


def in_the_way(conflict: Task, trials: Trials) -> Finding | None:
    names = obstacles(conflict)
    evidence, ranked = [], []
    for name in names:
        violations = trials.relax(conflict, variants.with_ghosts(conflict, [name]), f"without '{name}'")
        if hits := [violation for violation in violations if name in violation.bodies and violation.unit == "m"]:
            deepest = max(hits, key=lambda hit: hit.error)
            other = next(body for body in deepest.bodies if body != name)
            depth = f"{amount(deepest.error, 'm')} into it at {deepest.time:.3g} s"
            evidence.append(f"without '{name}' a plan was found, in which '{other}' goes {depth}")
            ranked.append((-deepest.error, name))
    if not ranked:
        return None
    _, first = min(ranked)
    goals = {name for entry in conflict.literals if entry.signature.locates for name in entry.args}
    move = (
        f"give '{first}' 'ghost: true' if it only marks a goal" if first in goals else f"move '{first}' out of the way"
    )
    return Finding(
        "blocked",
        f"blocked by {quoted(names)}",
        tuple(evidence),
        (move, "or move the goal clear of it; if there is a way round, add a phase that leads there"),
        lambda task: _removed(task, first),
    )


def _removed(task: Task, name: str) -> Task:
    """An obstacle that a later mode or contact needs has to stay."""
    return variants.with_ghosts(task, [name]) if name in obstacles(task) else task
