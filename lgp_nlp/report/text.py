"""The report as lines for a terminal."""

from collections.abc import Sequence

from lgp_nlp.checker import amount
from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.report.content import BrokenRule, costs_by_size, grouped, variables_per_phase
from lgp_nlp.report.polish import polish_lines
from lgp_nlp.report.tried import tried_lines
from lgp_nlp.report.verdict import cause_lines
from lgp_nlp.report.words import placed


def report_lines(plan: CheckedPlan) -> list[str]:
    lines = [f"{plan.task.source}: {headline(plan)}"]
    for heading, section in (
        ("Cause", cause_lines(plan)),
        ("Moves that the search tried", tried_lines(plan)),
        ("Violations, worst first", _violations(plan)),
        ("Costs", _costs(plan)),
        ("What costs most, by the multipliers", polish_lines(plan)),
        ("Variables", _variables(plan)),
    ):
        lines += ["", heading, *(f"  {line}" for line in section)] if section else []
    return lines


def headline(plan: CheckedPlan) -> str:
    steps = f"{plan.task.steps} step{'' if plan.task.steps == 1 else 's'}"
    return f"{plan.status.replace('_', ' ')}, {steps}, {plan.times[-1]:.4g} s of motion"


def size(rule: BrokenRule) -> str:
    """The error and its tolerance, in words."""
    worst = rule.worst
    if not worst.unit:
        return worst.meaning or "broken"
    return f"{amount(worst.error, worst.unit)} {worst.meaning} (tolerance {amount(worst.tolerance, worst.unit)})"


def moment(rule: BrokenRule) -> str:
    when = f"{rule.worst.time:.4g} s in phase {rule.worst.phase}" if rule.worst.phase else "the start"
    if rule.count == 1:
        return f"at {when}"
    return f"at {when}, worst of {rule.count} from {rule.first_time:.4g} to {rule.last_time:.4g} s"


def _violations(plan: CheckedPlan) -> list[str]:
    lines = []
    for rules in grouped(plan.violations):
        worst = rules[0].worst
        lines.append(
            placed(worst.line, worst.literal) + (f", bodies: {', '.join(worst.bodies)}" if worst.bodies else "")
        )
        lines += [f"  {rule.worst.rule}: {size(rule)} {moment(rule)}" for rule in rules]
        lines += [f"  try: {remedy}" for remedy in dict.fromkeys(rule.worst.remedy for rule in rules) if remedy]
    return lines or ["none"]


def _costs(plan: CheckedPlan) -> list[str]:
    costs = costs_by_size(plan)
    if not costs:
        return ["none recorded"]
    return _aligned([(name, f"{value:.4g}") for name, value in (*costs.items(), ("total", sum(costs.values())))])


def _variables(plan: CheckedPlan) -> list[str]:
    task, counts = plan.task, variables_per_phase(plan.task)
    kinds = list(dict.fromkeys(kind for count in counts for kind in count))
    rows: list[Sequence[object]] = [("phase", "line", "steps", *kinds, "total")]
    for number, (phase, count) in enumerate(zip(task.phases, counts, strict=True), 1):
        cells = [*(count.get(kind, 0) for kind in kinds), sum(count.values())]
        rows.append((number, phase.line or "-", phase.steps, *cells))
    totals = [sum(count.get(kind, 0) for count in counts) for kind in kinds]
    return _aligned([*rows, ("all", "", task.steps, *totals, sum(totals))])


def _aligned(rows: Sequence[Sequence[object]]) -> list[str]:
    """The first column to the left, the others to the right."""
    first, *widths = (max(len(str(cell)) for cell in column) for column in zip(*rows, strict=True))
    return [
        "  ".join([f"{name!s:<{first}}", *(f"{cell!s:>{width}}" for cell, width in zip(cells, widths, strict=True))])
        for name, *cells in rows
    ]
