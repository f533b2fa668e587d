"""Where in a sweep of two parameters the planner succeeds, as a picture with a panel for each skeleton."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from io import BytesIO
from itertools import pairwise

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from lgp_nlp.batch.jobs import Job
from lgp_nlp.batch.result import Result
from lgp_nlp.batch.sweep import Parameter, Sweep
from lgp_nlp.view.plots.canvas import BLUE, STYLE
from lgp_nlp.view.plots.names import font_families, literal_text

Points = dict[tuple[float, float], Counter[str]]  # how many of each point's seeds ended with each status

_SHARE = LinearSegmentedColormap.from_list("share", ["#f6d9b8", BLUE]).with_extremes(bad="#e4e4e4")
_MARKS = (
    (("time_limit",), ".", "ran out of time"),
    (("refused",), "x", "refused as input"),
    (("hung", "crashed"), "^", "hung or crashed"),
    (("pending",), "_", "pending"),
)
_MOST_TICKS = 9


def draw_map(results: Iterable[tuple[Job, Result]], sweep: Sweep, file_format: str) -> bytes:
    panels: defaultdict[str, Points] = defaultdict(lambda: defaultdict(Counter))
    across, up = sweep.axes
    for job, result in results:
        panels[job.skeleton][job.values[across], job.values[up]][result.status] += 1
    names = "".join([*panels, *(parameter.path for parameter in sweep.parameters)])
    columns = min(len(panels), max(3, math.isqrt(len(panels))))
    rows, picture = math.ceil(len(panels) / columns), BytesIO()
    with matplotlib.rc_context(STYLE | {"font.family": font_families(names)}):
        figure = Figure(figsize=(4 * columns + 1, 3.7 * rows + 0.3), layout="constrained")
        marks: dict[str, Line2D] = {}
        for number, (name, points) in enumerate(panels.items(), 1):
            axes = figure.add_subplot(rows, columns, number, title=literal_text(name, 48))
            _fill(axes, points, sweep.parameters[across], sweep.parameters[up])
            marks |= _mark(axes, points)
        figure.colorbar(ScalarMappable(Normalize(0, 1), _SHARE), ax=figure.axes, label="share of seeds with a plan")
        if marks:
            figure.legend(list(marks.values()), list(marks), loc="outside lower center", ncols=len(marks))
        figure.savefig(picture, format=file_format, dpi=110)
    return picture.getvalue()


def share(statuses: Counter[str]) -> float:
    """Of the seeds that the planner searched. NaN if there is none."""
    searched = statuses["feasible"] + statuses["infeasible"] + statuses["time_limit"]
    return statuses["feasible"] / searched if searched else math.nan


def _fill(axes: Axes, points: Points, across: Parameter, up: Parameter) -> None:
    axes.set(xlabel=literal_text(across.path), ylabel=literal_text(up.path))
    if across.sampled or up.sampled:
        colors = _SHARE(np.ma.masked_invalid([share(statuses) for statuses in points.values()]))
        size = min(max(20_000 / len(points), 4), 90)
        axes.scatter([x for x, _ in points], [y for _, y in points], size, colors, linewidths=0)
        return
    xs, ys = sorted(across.values), sorted(up.values)
    shares = np.ma.masked_invalid([[share(points[x, y]) for x in xs] for y in ys])
    border = 0.5 if max(len(xs), len(ys)) <= 40 else 0
    axes.pcolormesh(_edges(xs), _edges(ys), shares, cmap=_SHARE, vmin=0, vmax=1, edgecolors="white", linewidth=border)
    for axis, values in ((axes.xaxis, xs), (axes.yaxis, ys)):
        if len(values) <= _MOST_TICKS:
            axis.set_ticks(values, [f"{value:.3g}" for value in values])


def _edges(centres: list[float]) -> list[float]:
    between = [(a + b) / 2 for a, b in pairwise(centres)]
    return [2 * centres[0] - between[0], *between, 2 * centres[-1] - between[-1]]


def _mark(axes: Axes, points: Points) -> dict[str, Line2D]:
    marks, size = {}, min(max(120 / math.sqrt(len(points)), 1), 5)
    for statuses, marker, label in _MARKS:
        if places := [place for place, counts in points.items() if any(counts[status] for status in statuses)]:
            x, y = np.transpose(places)
            marks[label] = axes.plot(x, y, linestyle="", marker=marker, markersize=size, color="#222222")[0]
    return marks
