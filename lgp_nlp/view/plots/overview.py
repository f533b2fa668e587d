"""The report as one picture: violations, costs and variables."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.report.content import costs_by_size, variables_per_phase
from lgp_nlp.report.text import headline
from lgp_nlp.view.plots import violations
from lgp_nlp.view.plots.canvas import BLUE, Canvas
from lgp_nlp.view.plots.names import literal_text

_LOWER_HEIGHT = 2.4


def draw(figure: Canvas, plan: CheckedPlan) -> None:
    rows = violations.measured_rows(plan)
    heights = violations.height_for(rows), _LOWER_HEIGHT
    figure.set_size_inches(11, sum(heights))
    figure.suptitle(f"{literal_text(plan.task.source)}: {headline(plan)}", fontweight="bold")
    grid = figure.add_gridspec(2, 1, height_ratios=heights)
    violations.heat_map(figure.add_subfigure(grid[0]), plan, rows)
    left, right = figure.add_subfigure(grid[1]).subplots(1, 2)
    _costs(left, plan)
    _variables(right, plan)


def _costs(axes: Axes, plan: CheckedPlan) -> None:
    costs = {name: value for name, value in costs_by_size(plan).items() if math.isfinite(value)}
    bars = axes.barh(range(len(costs)), list(costs.values()), color=BLUE)
    axes.bar_label(bars, fmt="%.3g", padding=3)
    axes.set_yticks(range(len(costs)), [literal_text(name, 30) for name in costs])
    axes.set(title="Costs" if costs else "No costs recorded", ylim=(max(len(costs), 4) - 0.5, -0.5), xticks=[])
    axes.margins(x=0.2)
    axes.spines["bottom"].set_visible(False)


def _variables(axes: Axes, plan: CheckedPlan) -> None:
    counts = variables_per_phase(plan.task)
    below = np.zeros(len(counts))
    for kind in dict.fromkeys(kind for count in counts for kind in count):
        heights = [count.get(kind, 0) for count in counts]
        axes.bar(np.arange(len(counts)) + 1, heights, 0.6, bottom=below.copy(), label=kind)
        below += heights
    axes.set(title=f"{below.sum():.0f} variables", xlabel="phase", xlim=(0.4, len(counts) + 0.6))
    axes.set_ylim(0, 1.05 * max(below.max(), 1))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if below.any():
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), reverse=True)
