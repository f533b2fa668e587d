"""Plots of a plan. Each fills a figure of its own, so pyplot and its backends are never touched."""

from collections.abc import Callable

import matplotlib

from lgp_nlp.errors import unknown_name
from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.view.plots import convergence, forces, joints, overview, sparsity, steps, violations
from lgp_nlp.view.plots.canvas import STYLE, Canvas
from lgp_nlp.view.plots.names import font_families

KINDS: dict[str, Callable[[Canvas, CheckedPlan], None]] = {
    "violations": violations.draw,
    "forces": forces.draw,
    "tau": steps.draw,
    "joints": joints.draw,
    "convergence": convergence.draw,
    "sparsity": sparsity.draw,
    "report": overview.draw,
}


def plot(plan: CheckedPlan, kind: str) -> Canvas:
    if kind not in KINDS:
        raise ValueError(f"{unknown_name('plot', str(kind), KINDS)} The plots are: {', '.join(KINDS)}")
    names = "".join([*plan.task.objects, *plan.task.robots, *plan.costs, plan.task.source])
    with matplotlib.rc_context(STYLE | {"font.family": font_families(names)}):
        figure = Canvas(figsize=(9, 3.4), layout="constrained")
        KINDS[kind](figure, plan)
    return figure
