"""A goal that a sliding object could reach only by leaving its support."""

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.plan.check import tolerances
from lgp_nlp.plan.check.violation import amount
from lgp_nlp.predicates.resting import UP, stance
from lgp_nlp.report.causes.finding import Finding
from lgp_nlp.report.causes.start import start_pose
from lgp_nlp.report.causes.unmoved import at_start
from lgp_nlp.report.trials import Trials
from lgp_nlp.report.words import mention
from lgp_nlp.scene import Scene
from lgp_nlp.task.model import Literal, Task


def off_support(conflict: Task, trials: Trials) -> Finding | None:
    for literal in conflict.literals:
        if literal.predicate not in ("poseEq", "positionEq"):
            continue
        for body, goal in (literal.args, literal.args[::-1]):
            mode = conflict.mode(body, conflict.ends[literal.phase] - 1)
            if not mode or mode.predicate != "quasiStaticOn":
                continue
            fixed = all(at_start(conflict, name, literal.phase) for name in (goal, mode.args[0]))
            if fixed and (faults := _faults(Scene(conflict), mode, goal, literal.predicate == "poseEq")):
                return Finding(
                    "support",
                    f"off its support: '{body}' cannot slide to '{goal}' on '{mode.args[0]}'",
                    tuple(f"{mention(literal)} would have '{body}' {fault}" for fault in faults),
                    (f"move '{goal}' to where '{body}' can stand on '{mode.args[0]}'", "or grasp it and carry it"),
                )
    return None


def _faults(scene: Scene, mode: Literal, goal: str, oriented: bool) -> list[str]:
    """How the goal differs from every pose that the mode allows."""
    standing, wanted = stance(scene, mode), poses.relative(start_pose(scene, mode.args[0]), start_pose(scene, goal))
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
