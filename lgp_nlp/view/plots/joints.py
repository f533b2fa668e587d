"""Each joint's position and speed against its limits."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from lgp_nlp.checker import Replay, tolerances
from lgp_nlp.checker.rules.joints import planned_joints
from lgp_nlp.geometry.poses import Array
from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.scene import Scene
from lgp_nlp.view.plots.canvas import BLUE, RED, Canvas, clock, mark_phases
from lgp_nlp.view.plots.names import literal_text


class _Row(NamedTuple):
    name: str
    unit: str
    positions: Array
    lower: float
    upper: float
    speed: float


def _rows(plan: CheckedPlan) -> Iterator[_Row]:
    """The robots' joints, and then those of the objects that move."""
    scene = Scene(plan.task)
    for joint in planned_joints(Replay(scene, plan.motion)):
        robot, index = joint.robot, joint.index
        owner = f"{literal_text(joint.subject.bodies[0], 16)}\n" if len(plan.joints) > 1 else ""
        name, limits = owner + literal_text(robot.joint_names[index], 20), (robot.lower, robot.upper, robot.speed)
        yield _Row(name, joint.unit, joint.positions, *(float(limit[index]) for limit in limits))
    for name, guide in ((name, guide) for name, guide in scene.guides.items() if name in plan.poses):
        unit, positions = "rad" if guide.joint.turns else "m", guide.positions(plan.poses[name])
        yield _Row(literal_text(name, 20), unit, positions, guide.joint.lower, guide.joint.upper, np.inf)


def draw(figure: Canvas, plan: CheckedPlan) -> None:
    with np.errstate(all="ignore"):
        joints = list(_rows(plan))
        speeds = [np.diff(joint.positions) / np.diff(plan.times) for joint in joints]
    if not joints:
        figure.say_only("This plan has no robot with joints.")
        return
    places, label = clock(plan)
    figure.set_size_inches(10, 1.1 + 0.85 * len(joints))
    grid = figure.subplots(len(joints), 2, sharex=True, squeeze=False)
    for (left, right), joint, speed in zip(grid, joints, speeds, strict=True):
        _against(left, places, joint.positions, joint.lower, joint.upper, tolerances.JOINT_LIMIT)
        middles = (places[:-1] + places[1:]) / 2
        _against(right, middles, speed, -joint.speed, joint.speed, tolerances.JOINT_SPEED[joint.unit])
        left.set_ylabel(f"{joint.name}\n[{joint.unit}]", rotation=0, ha="right", va="center")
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
