"""An object that does not fit between the fingers."""

import numpy as np

from lgp_nlp.geometry.shapes import outer_half, scaled
from lgp_nlp.plan.check.violation import amount
from lgp_nlp.report import variants
from lgp_nlp.report.causes.finding import Finding
from lgp_nlp.report.causes.start import start_pose
from lgp_nlp.report.trials import Trials
from lgp_nlp.scene import Scene
from lgp_nlp.task.model import Task

_SHARE_OF_GAP = 0.75


def too_wide(conflict: Task, trials: Trials) -> Finding | None:
    scene = Scene(conflict)
    for literal in conflict.literals:
        if literal.predicate != "oppose" or literal.args[2] not in conflict.objects:
            continue
        *fingers, name = literal.args
        shape = conflict.objects[name].shape
        apart = float(np.linalg.norm(start_pose(scene, fingers[0])[:3] - start_pose(scene, fingers[1])[:3]))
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
