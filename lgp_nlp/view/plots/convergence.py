"""Violation and cost after each round of the attempt that gave the plan."""

from itertools import groupby
from typing import NamedTuple

import numpy as np
from matplotlib.ticker import MaxNLocator

from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.view.plots.canvas import Canvas
from lgp_nlp.view.plots.names import literal_text

_FLOOR = 1e-12  # where a violation of zero is drawn


class _Round(NamedTuple):
    stage: str
    iterations: float
    violation: float
    cost: float


def draw(figure: Canvas, plan: CheckedPlan) -> None:
    if not (rounds := _rounds(plan.solver.get("history"))):
        figure.say_only("This plan has no record of the solver's rounds.")
        return
    figure.set_figheight(4.6)
    upper, lower = figure.subplots(2, sharex=True)
    colours = {stage: f"C{number}" for number, stage in enumerate(dict.fromkeys(entry.stage for entry in rounds))}
    lines = {}
    for stage, entries in groupby(rounds, key=lambda entry: entry.stage):
        iterations, violation, cost = np.array([entry[1:] for entry in entries]).T
        (lines[stage],) = upper.plot(iterations, np.maximum(violation, _FLOOR), "o-", color=colours[stage])
        lower.plot(iterations, cost, "o-", color=colours[stage])
    upper.set(title="Convergence, one point for each round", ylabel="worst scaled violation")
    if any(np.isfinite(entry.violation) for entry in rounds):
        upper.set_yscale("log")
    costs = [entry.cost for entry in rounds if np.isfinite(entry.cost)]
    if costs and 0 < 100 * min(costs) < max(costs):
        lower.set_yscale("log")
    lower.set(xlabel="IPOPT iterations", ylabel="cost", xlim=(0, None))
    lower.xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.legend(list(lines.values()), [*map(literal_text, lines)], loc="outside lower center", ncols=len(lines))
    figure.align_ylabels()


def _rounds(history: object) -> list[_Round]:
    """A plan file may come from anywhere, so entries of another form are skipped."""

    def number(value: object) -> float:
        return float(value) if isinstance(value, int | float) and abs(value) < 1e100 else np.nan

    return [
        _Round(str(entry.get("stage", "")), *(number(entry.get(key)) for key in _Round._fields[1:]))
        for entry in (history if isinstance(history, list) else ())
        if isinstance(entry, dict) and np.isfinite(number(entry.get("iterations")))
    ]
