"""Obstacles in the way."""

from lgp_nlp.plan.check.violation import amount
from lgp_nlp.report import variants
from lgp_nlp.report.causes.finding import Finding
from lgp_nlp.report.conflict import obstacles
from lgp_nlp.report.trials import Trials
from lgp_nlp.report.words import quoted
from lgp_nlp.task.model import Task


def in_the_way(conflict: Task, trials: Trials) -> Finding | None:
    names = obstacles(conflict)
    evidence, ranked = [], []
    for name in names:
        violations = trials.relax(conflict, variants.with_ghosts(conflict, [name]), f"without '{name}'")
        if hits := [violation for violation in violations if name in violation.bodies and violation.unit == "m"]:
            deepest = max(hits, key=lambda hit: hit.error)
            other = next(body for body in deepest.bodies if body != name)
            depth = f"{amount(deepest.error, 'm')} into it at {deepest.time:.3g} s"
            evidence.append(f"without '{name}' a plan was found, in which '{other}' goes {depth}")
            ranked.append((-deepest.error, name))
    if not ranked:
        return None
    _, first = min(ranked)
    goals = {name for entry in conflict.literals if entry.predicate in ("poseEq", "positionEq") for name in entry.args}
    move = (
        f"give '{first}' 'ghost: true' if it only marks a goal" if first in goals else f"move '{first}' out of the way"
    )
    return Finding(
        "blocked",
        f"blocked by {quoted(names)}",
        tuple(evidence),
        (move, "or move the goal clear of it; if there is a way round, add a phase that leads there"),
        lambda task: _removed(task, first),
    )


def _removed(task: Task, name: str) -> Task:
    """An obstacle that a later mode or contact needs has to stay."""
    return variants.with_ghosts(task, [name]) if name in obstacles(task) else task
