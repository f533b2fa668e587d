"""What all plots share: the figure, the time axis and the marks of the phases."""

from io import BytesIO
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lgp_nlp.geometry.poses import Array
from lgp_nlp.plan.plan import CheckedPlan

BLUE, RED, GREY = "#2b6cb0", "#c9372c", "#777777"

STYLE: dict[Any, Any] = {
    "text.usetex": False,
    "text.parse_math": True,
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
}

_MOST_PHASE_NUMBERS = 20


class Canvas(Figure):
    """A figure that a notebook shows without `%matplotlib inline`."""

    def _repr_png_(self) -> bytes:
        picture = BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()

    def say_only(self, message: str) -> None:
        """Stand in for a plot that has nothing to show."""
        self.set_figheight(0.8)
        self.text(0.5, 0.5, message, ha="center", va="center", color=GREY)


def clock(plan: CheckedPlan) -> tuple[Array, str]:
    """Each step's place on the x axis, and that axis's label: its time, or its number if the times do not rise."""
    if np.isfinite(plan.times).all() and (np.diff(plan.times) > 0).all():
        return plan.times, "time [s]"
    return np.arange(len(plan.times), dtype=float), "step"


def mark_phases(axes: Axes, plan: CheckedPlan, places: Array, *, numbered: bool = True) -> None:
    """A line where each phase ends, and its number above it. `places` has an x for each step."""
    ends = places[list(plan.task.ends)]
    for end in ends[1:-1]:
        axes.axvline(end, color=GREY, linewidth=0.8, linestyle=":")
    if numbered and len(ends) <= _MOST_PHASE_NUMBERS + 1:
        wide = np.diff(ends) > 0.13 * (ends[-1] - ends[0])
        labels = [f"phase {number}" if roomy else str(number) for number, roomy in enumerate(wide, 1)]
        top = axes.secondary_xaxis("top")
        top.set_xticks((ends[:-1] + ends[1:]) / 2, labels)
        top.tick_params(length=0, labelcolor=GREY, labelsize=8)
        top.spines["top"].set_visible(False)
