"""One function for each cause. It changes one thing in a conflict, and has a finding if that gives a plan."""

from collections.abc import Callable

from lgp_nlp.model.task import Task
from lgp_nlp.report.causes import limits, obstacles, physics, reach
from lgp_nlp.report.diagnosis import Finding
from lgp_nlp.report.trials import Trials
from lgp_nlp.solver.evidence import Evidence

Cause = Callable[[Task, Trials], Finding | None]

_AT_A_LIMIT: tuple[Cause, ...] = (limits.too_fast, limits.too_abrupt, limits.too_heavy, limits.too_brief)
_IN_THE_SCENE: tuple[Cause, ...] = (obstacles.in_the_way, reach.joint_range, reach.out_of_reach)


def suspects(evidence: Evidence) -> tuple[Cause, ...]:
    """The first finding counts. What the evidence points to comes first, and then what leaves the scene as it is."""
    every = (physics.never_let_go, physics.fixed_time, *_AT_A_LIMIT, physics.too_slippery, *_IN_THE_SCENE)
    if not (found := evidence.telling) or found[0].stage not in ("keyframes", "connecting"):
        return _AT_A_LIMIT if evidence.conclusive else every
    likely = (physics.never_let_go, *(_IN_THE_SCENE[:1] if found[0].cause == "blocked" else _IN_THE_SCENE[1:]))
    return likely if evidence.conclusive else tuple(dict.fromkeys((*likely, *every)))
