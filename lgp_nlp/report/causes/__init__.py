"""One function for each cause. It changes one thing in a conflict, and has a finding if that gives a plan."""

from collections.abc import Callable

from lgp_nlp.report.causes import blocked, effort, friction, reach, speed, support, timing, unmoved, width
from lgp_nlp.report.causes.finding import Finding
from lgp_nlp.report.trials import Trials
from lgp_nlp.task.model import Task

CAUSES: tuple[Callable[[Task, Trials], Finding | None], ...] = (
    unmoved.nothing_moves,
    support.off_support,
    width.too_wide,
    timing.fixed_time,
    speed.too_fast,
    effort.too_abrupt,
    effort.too_heavy,
    friction.too_slippery,
    blocked.in_the_way,
    reach.joint_range,
    reach.out_of_reach,
)
"""The first finding counts, so changes that leave the scene as it is come before those that rebuild it."""
