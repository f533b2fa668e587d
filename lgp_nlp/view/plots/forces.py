"""Each contact's force and point of attack over time."""

import numpy as np
from matplotlib.axes import Axes

from lgp_nlp.checker import Instants
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.scene import ContactTrack, Scene
from lgp_nlp.view.plots.canvas import Canvas, clock, mark_phases
from lgp_nlp.view.plots.names import literal_text

_AXES = {"x": "#c9372c", "y": "#2a8a4a", "z": "#2b6cb0"}
_MOST_PAIRS = 12

_UNLOADED = 1e-3
"""Of a pair's largest force. Without a load, the point of attack means nothing."""


def draw(figure: Canvas, plan: CheckedPlan) -> None:
    pairs: dict[tuple[str, str], list[tuple[ContactTrack, Array]]] = {}
    for track, force in zip(plan.contacts, plan.forces, strict=True):
        if len(track.steps):
            pairs.setdefault(track.bodies, []).append((track, force))
    if not pairs:
        figure.say_only("This plan has no contacts.")
        return
    if len(pairs) > _MOST_PAIRS:
        figure.suptitle(f"The first {_MOST_PAIRS} of {len(pairs)} pairs")
    shown, (places, label) = list(pairs.items())[:_MOST_PAIRS], clock(plan)
    figure.set_size_inches(10, 0.9 + 2 * len(shown))
    grid = figure.subplots(len(shown), 2, sharex=True, squeeze=False)
    instants = Instants(Scene(plan.task), plan.motion, np.arange(len(places), dtype=float))
    for (left, right), (bodies, tracks) in zip(grid, shown, strict=True):
        giver, taker = sorted(bodies, key=lambda name: any(law.driven for law in plan.task.laws(name)))
        strongest = max(np.linalg.norm(force, axis=1).max() for _, force in tracks)
        for track, force in tracks:
            _components(left, places[track.acts_at], force if giver == bodies[0] else -force, size=True)
            points = poses.to_local(instants.pose(taker)[track.steps], track.poa)
            points[np.linalg.norm(force, axis=1) < _UNLOADED * strongest] = np.nan
            _components(right, places[track.steps], points)
        first, second = literal_text(giver, 20), literal_text(taker, 20)
        slides = plan.task.law(taker, tracks[0][0].acts_at[0]).slides
        left.set(title=f"Force of {first} on {second}", ylabel="N, of arbitrary scale" if slides else "N, world axes")
        right.set(title=f"Point of attack on {second}, while loaded", ylabel="m, its own axes")
        for axes in (left, right):
            mark_phases(axes, plan, places, numbered=axes in grid[0])
    for axes in grid[-1]:
        axes.set(xlabel=label, xlim=(places[0], places[-1] + 0.01 * (places[-1] - places[0])))
    figure.legend(grid[0, 0].lines[:4], ["size", *_AXES], loc="outside lower center", ncols=4)


def _components(axes: Axes, x: Array, vectors: Array, size: bool = False) -> None:
    """Lines for a lasting contact, and dots for a bounce."""
    dot = 5 if len(x) == 1 else 2
    if size:
        axes.plot(x, np.linalg.norm(vectors, axis=1), "o-", color="#bbbbbb", linewidth=4, markersize=2 * dot)
    for values, colour in zip(vectors.T, _AXES.values(), strict=True):
        axes.plot(x, values, "o-", color=colour, linewidth=1.2, markersize=dot)
