"""One function for each cause. It changes one thing in a conflict, and has a finding if that gives a plan."""

from collections.abc import Callable

from lgp_nlp.model.task import Task
from lgp_nlp.report.causes import geometry, limits, physics, reach
from lgp_nlp.report.diagnosis import Finding
from lgp_nlp.report.trials import Trials

CAUSES: tuple[Callable[[Task, Trials], Finding | None], ...] = (
    geometry.nothing_moves,
    geometry.off_support,
    geometry.too_wide,
    physics.fixed_time,
    limits.too_fast,
    limits.too_abrupt,
    limits.too_heavy,
    physics.too_slippery,
    geometry.in_the_way,
    reach.joint_range,
    reach.out_of_reach,
)
"""The first finding counts, so changes that leave the scene as it is come before those that rebuild it."""
