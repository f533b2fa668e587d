"""Each joint's position and speed against its limits."""

import numpy as np
from matplotlib.axes import Axes

from lgp_nlp.checker import Replay, tolerances
from lgp_nlp.checker.rules.joints import planned_joints
from lgp_nlp.geometry.poses import Array
from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.scene import Scene
from lgp_nlp.view.plots.canvas import BLUE, RED, Canvas, clock, mark_phases
from lgp_nlp.view.plots.names import literal_text


def draw(figure: Canvas, plan: CheckedPlan) -> None:
    with np.errstate(all="ignore"):
        joints = list(planned_joints(Replay(Scene(plan.task), plan.motion)))
        speeds = [np.diff(joint.positions) / np.diff(plan.times) for joint in joints]
    if not joints:
        figure.say_only("This plan has no robot with joints.")
        return
    places, label = clock(plan)
    figure.set_size_inches(10, 1.1 + 0.85 * len(joints))
    grid = figure.subplots(len(joints), 2, sharex=True, squeeze=False)
    for (left, right), joint, speed in zip(grid, joints, speeds, strict=True):
        robot, index = joint.robot, joint.index
        _against(left, places, joint.positions, robot.lower[index], robot.upper[index], tolerances.JOINT_LIMIT)
        limit, middles = robot.speed[index], (places[:-1] + places[1:]) / 2
        _against(right, middles, speed, -limit, limit, tolerances.JOINT_SPEED[joint.unit])
        owner = f"{literal_text(joint.subject.bodies[0], 16)}\n" if len(plan.joints) > 1 else ""
        name = f"{owner}{literal_text(robot.joint_names[index], 20)}\n[{joint.unit}]"
        left.set_ylabel(name, rotation=0, ha="right", va="center")
        right.set_ylabel(f"[{joint.unit}/s]")
        for axes in (left, right):
            mark_phases(axes, plan, places, numbered=axes in grid[0])
    for top, bottom, title in zip(grid[0], grid[-1], ("Position", "Speed"), strict=True):
        top.set_title(f"{title}; shaded beyond the limits")
        bottom.set(xlabel=label, xlim=(places[0], places[-1]))
    figure.align_ylabels()


def _against(axes: Axes, x: Array, values: Array, lower: float, upper: float, tolerance: float) -> None:
    axes.plot(x, values, color=BLUE, marker="." if len(x) == 1 else "")
    beyond = np.maximum(lower - values, values - upper) > tolerance
    axes.plot(x[beyond], values[beyond], "o", color=RED, markersize=3.5)
    if np.isfinite([lower, upper]).all():
        everything = np.append(values[np.isfinite(values)], [lower, upper])
        margin = 0.12 * np.ptp(everything)
        bottom, top = everything.min() - margin, everything.max() + margin
        for start, end in ((bottom, lower), (upper, top)):
            axes.axhspan(start, end, color=RED, alpha=0.13, linewidth=0)
        axes.set_ylim(bottom, top)
        axes.set_yticks([lower, upper], [f"{lower:.3g}", f"{upper:.3g}"])
