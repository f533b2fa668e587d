"""What the search behind a plan from a goal tried, and why it dropped it."""

from collections.abc import Mapping
from itertools import groupby
from typing import Any

from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.search.account import why_dropped, why_no_skeleton

Account = Mapping[str, Any]


def account_in(plan: CheckedPlan) -> Account | None:
    """None for a plan from a skeleton, and if a plan file has it damaged."""
    account: Any = plan.solver.get("search")
    try:
        _lines(account)
        if plan.task.goal:
            why_no_skeleton(plan.task, account)
    except (LookupError, TypeError, ValueError, AttributeError):
        return None
    return dict(account)


def tried_lines(plan: CheckedPlan) -> list[str]:
    return _lines(account) if (account := account_in(plan)) else []


def _lines(account: Account) -> list[str]:
    """In the order of trying. Each move has the place that it would have in the skeleton."""
    lines = []
    for (after, move, result), same in groupby((e["after"], e["move"], why_dropped(e)) for e in account["tried"]):
        times = len(list(same))
        lines.append(f"{after + 1:2}  {move}: {result}{f' ({times} times)' * (times > 1)}")
    return [*lines, *(f"ruled out: {entry['reason']}" for entry in account["ruled_out"])]
