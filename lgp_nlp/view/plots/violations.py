"""A heat map of each rule's error over time."""

import math

import numpy as np
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import FigureBase

from lgp_nlp.checker import Violation, amount, measure
from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.report.words import placed
from lgp_nlp.scene import Scene
from lgp_nlp.view.plots.canvas import GREY, RED, Canvas, clock, mark_phases
from lgp_nlp.view.plots.names import literal_text

_MOST_ROWS = 24
_DECADES = 3

_COLOURS = LinearSegmentedColormap.from_list(
    "violations", [(0, "#e3edf7"), (0.499, "#6f9fd0"), (0.5, "#fdc85c"), (0.75, "#e2542d"), (1, "#70091c")]
)
"""Blue within the tolerance, and with a jump, warm beyond it."""


def draw(figure: Canvas, plan: CheckedPlan) -> None:
    rows = measured_rows(plan)
    figure.set_size_inches(11, height_for(rows))
    heat_map(figure, plan, rows)


def measured_rows(plan: CheckedPlan) -> list[list[Violation]]:
    """The records of each rule of each literal, worst first. Other rules count only where they show an error."""
    rows: dict[tuple[int, str, str], list[Violation]] = {}
    for record in measure(Scene(plan.task), plan.motion):
        rows.setdefault((record.line, record.literal, record.rule), []).append(record)
    literals = {literal.text for literal in plan.task.literals}
    telling = [
        row for row in rows.values() if row[0].ratio > 10.0**-_DECADES or (row[0].unit and row[0].literal in literals)
    ]
    return telling or list(rows.values())[:1]


def height_for(rows: list[list[Violation]]) -> float:
    """In inches."""
    return 1.7 + 0.22 * min(len(rows), _MOST_ROWS)


def heat_map(figure: FigureBase, plan: CheckedPlan, rows: list[list[Violation]]) -> None:
    (places, label), shown, axes = clock(plan), rows[:_MOST_ROWS], figure.subplots()
    ratios = np.full((len(shown), len(places)), np.nan)
    for cells, records in zip(ratios, shown, strict=True):
        np.fmax.at(cells, [math.ceil(record.step) for record in records], [record.ratio for record in records])
    decades = np.log10(np.clip(ratios, 10.0**-_DECADES, 10.0**_DECADES))
    edges = np.append(places[0] - 0.01 * (places[-1] - places[0]), places)  # a cell leads up to its step
    norm = Normalize(-_DECADES, _DECADES)
    mesh = axes.pcolormesh(edges, np.arange(len(shown) + 1) - 0.5, decades, cmap=_COLOURS, norm=norm)
    axes.hlines(np.arange(len(shown)) + 0.5, edges[0], edges[-1], color="white", linewidth=1.5)
    axes.set(xlabel=label, ylim=(len(shown) - 0.5, -0.5))
    axes.spines["left"].set_visible(False)

    worst, sizes = [records[0] for records in shown], axes.secondary_yaxis("right")
    sizes.spines["right"].set_visible(False)
    for side, texts in ((axes, map(_name, worst)), (sizes, map(_size, worst))):
        side.set_yticks(range(len(shown)), list(texts))
        side.tick_params(axis="y", length=0)
        for text, record in zip(side.get_yticklabels(), worst, strict=True):
            text.set_color(RED if record.ratio > 1 else GREY)
    broken_rows = [row for row, record in enumerate(worst) if record.ratio > 1]
    peaks = np.nanargmax(ratios[broken_rows], axis=1)
    axes.scatter((edges[peaks] + edges[peaks + 1]) / 2, broken_rows, 22, "white", edgecolors="black", zorder=3)
    mark_phases(axes, plan, places)

    broken = sum(records[0].ratio > 1 for records in rows)
    nearest = f"; the {len(shown)} with the largest errors are shown" if len(rows) > len(shown) else ""
    axes.set_title(f"{broken or 'No'} rule{'s' if broken > 1 else ''} broken{nearest}")
    bar = figure.colorbar(mesh, ax=axes, location="bottom", shrink=0.6, aspect=45, pad=0.01, label="error / tolerance")
    bar.set_ticks(range(-_DECADES, _DECADES + 1), labels=[f"{10.0**n:g}" for n in range(-_DECADES, _DECADES + 1)])


def _name(record: Violation) -> str:
    return f"{literal_text(placed(record.line, record.literal), 48)}: {literal_text(record.rule, 30)}"


def _size(record: Violation) -> str:
    if not record.unit:
        return "broken" if record.ratio > 1 else ""
    return literal_text(amount(record.error, record.unit)) if record.ratio > 10.0**-_DECADES else ""
