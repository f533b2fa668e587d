"""τ, the length of each step."""

import numpy as np
from matplotlib.ticker import MaxNLocator

from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.view.plots.canvas import BLUE, GREY, Canvas, mark_phases


def draw(figure: Canvas, plan: CheckedPlan) -> None:
    task, axes = plan.task, figure.subplots()
    edges, counts = np.arange(task.steps + 1.0), [phase.steps for phase in task.phases]
    stated = np.repeat([phase.duration / phase.steps for phase in task.phases], counts)
    free = np.repeat([task.has_free_time(number) for number in range(1, len(task.ends))], counts)
    taus, middles = np.diff(plan.times), edges[1:] - 0.5
    axes.stairs(stated, edges, baseline=None, color=GREY, linestyle="--", label="as stated")
    for chosen, colour, label in ((free, BLUE, "chosen by the solver"), (~free, "#333333", "fixed")):
        if chosen.any():
            axes.plot(middles[chosen], taus[chosen], "o", color=colour, markersize=3.5, label=label)
    axes.set(title="Length of each step", xlabel="step", ylabel="τ [s]", xlim=(0, task.steps))
    axes.update_datalim([(0, 0)])
    axes.margins(y=0.08)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    mark_phases(axes, plan, edges)
    figure.legend(loc="outside lower center", ncols=3)
