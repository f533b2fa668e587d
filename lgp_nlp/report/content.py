"""What a report says about a plan without solving anything."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import groupby
from typing import Any

from lgp_nlp.checker import Violation, worst_first
from lgp_nlp.model.task import Task
from lgp_nlp.plan import json_text
from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.predicates.problem import Problem
from lgp_nlp.report.diagnosis import Diagnosis
from lgp_nlp.report.polish import polish_account
from lgp_nlp.report.tried import account_in
from lgp_nlp.scene import Scene

_FORMAT = 1

_KINDS = {"poa": "contact", "normal": "contact", "gap": "contact", "pressure": "force", "friction": "force"}


@dataclass(frozen=True)
class BrokenRule:
    """The worst of the `count` moments at which one literal breaks one rule, and the times of the first and last."""

    worst: Violation
    count: int
    first_time: float
    last_time: float


def grouped(violations: Sequence[Violation]) -> list[list[BrokenRule]]:
    """A list for each literal, pair or joint. The lists, and the rules in each, come worst first."""
    groups: dict[tuple[int, str], dict[str, list[Violation]]] = {}
    for violation in worst_first(violations):
        groups.setdefault((violation.line, violation.literal), {}).setdefault(violation.rule, []).append(violation)
    return [
        [
            BrokenRule(rule[0], len(rule), min(v.time for v in rule), max(v.time for v in rule))
            for rule in rules.values()
        ]
        for rules in groups.values()
    ]


def costs_by_size(plan: CheckedPlan) -> dict[str, float]:
    """The largest first; one that is not a number, last."""
    return dict(sorted(plan.costs.items(), key=lambda item: -item[1] if item[1] == item[1] else float("inf")))


def variables_per_phase(task: Task) -> list[dict[str, int]]:
    """For each phase, how many numbers of each kind the solver chooses at its steps. The start counts as phase 1."""
    counts: list[Counter[str]] = [Counter() for _ in task.phases]
    for (kind, _), variable in Problem(Scene(task)).variables.items():
        for phase, steps in groupby(variable.steps, task.phase_of):
            counts[max(phase, 1) - 1][_KINDS.get(kind, kind)] += len(list(steps)) * variable.slots.shape[1]
    return [dict(count) for count in counts]


def to_data(plan: CheckedPlan, diagnosis: Diagnosis | None) -> dict[str, Any]:
    """The whole report as JSON data."""
    task = plan.task
    phases = [
        {
            "phase": number,
            "line": phase.line,
            "steps": phase.steps,
            "duration": plan.times[task.ends[number]] - plan.times[task.ends[number - 1]],
            "free_time": task.has_free_time(number),
            "variables": variables,
        }
        for number, (phase, variables) in enumerate(zip(task.phases, variables_per_phase(task), strict=True), 1)
    ]
    violations = [
        {"literal": rules[0].worst.literal, "line": rules[0].worst.line, "rules": [*map(_rule_data, rules)]}
        for rules in grouped(plan.violations)
    ]
    data = {"format": _FORMAT, "source": task.source, "status": plan.status, "violations": violations}
    data |= {"costs": costs_by_size(plan), "phases": phases, "diagnosis": diagnosis and diagnosis.to_dict()}
    return json_text.plain(data | {"polish": polish_account(plan), "search": account_in(plan)})


def _rule_data(rule: BrokenRule) -> dict[str, Any]:
    extent = {"count": rule.count, "first_time": rule.first_time, "last_time": rule.last_time}
    return {"message": str(rule.worst), **asdict(rule.worst), **extent}
