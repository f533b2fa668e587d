"""The plan that users get: a checked plan, and the ways in which a notebook shows it."""

from dataclasses import fields
from typing import TYPE_CHECKING, Self

from lgp_nlp.errors import require
from lgp_nlp.plan.plan import CheckedPlan

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

    from lgp_nlp.view.notebook import Animation


class Plan(CheckedPlan):
    """The result of a solve, valid or not: see `feasible`. Arrays have one row for each step, in SI units."""

    @classmethod
    def _of(cls, plan: CheckedPlan) -> Self:
        return cls(*(getattr(plan, field.name) for field in fields(plan)))

    def _repr_html_(self) -> str:
        from lgp_nlp.report.html import summary_html

        return summary_html(self)

    def animation(self, *, meshes: bool = False, height: int = 480) -> "Animation":
        """The viewer, for a notebook to show inline, `height` pixels high. The robot's `meshes` make it much larger."""
        from lgp_nlp.view.notebook import animation

        return animation(self, meshes, height)

    def violation_table(self, *, within_tolerance: bool = False) -> "DataFrame":
        """A pandas row for each violation, worst first. `within_tolerance` adds the measurements that pass."""
        require("pandas", "a table")

        from lgp_nlp.view.table import violation_table

        return violation_table(self, within_tolerance)

    def plot(self, kind: str = "violations") -> "Figure":
        """A matplotlib figure: "violations", "forces", "tau", "joints", "convergence", "sparsity" or "report"."""
        require("matplotlib", "a plot")

        from lgp_nlp.view.plots import plot

        return plot(self, kind)
