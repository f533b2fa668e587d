"""Which entries of the constraints' Jacobian and of the Hessian can be other than zero."""

import numpy as np
from matplotlib.axes import Axes

from lgp_nlp.geometry.poses import Array
from lgp_nlp.optimiser.active_set import ActiveSet
from lgp_nlp.optimiser.nlp import Nlp
from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.predicates.problem import Problem
from lgp_nlp.sampling import Layout
from lgp_nlp.scene import Scene
from lgp_nlp.start.guess import fill_from_motion
from lgp_nlp.view.plots.canvas import BLUE, GREY, Canvas


def draw(figure: Canvas, plan: CheckedPlan) -> None:
    problem = Problem(Scene(plan.task))
    if not problem.variables:
        figure.say_only("This plan has no variables.")
        return
    fill_from_motion(problem, layout := Layout(problem.scene), plan.motion)
    program = Nlp(problem, active_set := ActiveSet(problem, layout), active_set.near_rows())
    column_steps, row_steps = np.zeros(len(program.x)), np.array([label.step for label in program.rows], float)
    for key, variable in problem.variables.items():
        column_steps[program.indices(key)] = variable.steps[:, None]
    figure.set_size_inches(10, 5)
    left, right = figure.subplots(1, 2)
    rows, columns = program.derivatives["jac_g"].sparsity_out(1).get_triplet()
    _pattern(left, plan, "Jacobian", (rows, row_steps), (columns, column_steps))
    upper = program.derivatives["hess_lag"].sparsity_out(0)
    rows, columns = (upper + upper.T).get_triplet()
    _pattern(right, plan, "Hessian", (rows, column_steps), (columns, column_steps))
    left.set_ylabel("constraint, in order of time")
    right.set_ylabel("variable, in order of time")


def _pattern(
    axes: Axes, plan: CheckedPlan, name: str, rows: tuple[list[int], Array], columns: tuple[list[int], Array]
) -> None:
    """`rows` and `columns` each hold the entries' indices, and the step of every index."""
    places = []
    for (indices, steps), draw_line in ((columns, axes.axvline), (rows, axes.axhline)):
        places.append(np.argsort(np.argsort(steps, stable=True))[indices])
        for end in plan.task.ends[1:-1]:
            draw_line(np.count_nonzero(steps <= end) - 0.5, color=GREY, linewidth=0.8, linestyle=":")
    height, width, count = len(rows[1]), len(columns[1]), len(rows[0])
    dot = max(270 / max(height, width), 0.7)
    axes.plot(*places, "s", color=BLUE, markersize=dot, markeredgewidth=0, rasterized=True)
    title = f"{name}: {height} × {width}, {count / max(height * width, 1):.1%} filled"
    axes.set(
        title=title, xlabel="variable, in order of time", xlim=(-0.5, width - 0.5), ylim=(max(height, 1) - 0.5, -0.5)
    )
    axes.spines[:].set_visible(True)
