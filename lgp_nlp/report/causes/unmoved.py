"""A condition on objects that nothing has set in motion."""

from lgp_nlp.report.causes.finding import Finding
from lgp_nlp.report.trials import Trials
from lgp_nlp.report.words import mention, quoted
from lgp_nlp.task.model import Task


def at_start(task: Task, name: str, phase: int) -> bool:
    """Whether `name` is an object that has had no mode before the end of `phase`."""
    return name in task.objects and task.mode(task.body_of(name), task.ends[phase] - 1) is None


def nothing_moves(conflict: Task, trials: Trials) -> Finding | None:
    if len(conflict.literals) != 1:
        return None
    (literal,) = conflict.literals
    if not all(at_start(conflict, name, literal.phase) for name in literal.args):
        return None
    return Finding(
        "unmoved",
        f"nothing moves: {mention(literal)} is about objects that are still where they started",
        (f"{quoted(literal.args)} have no mode before then, and an object without one stays put",),
        ("give one of them a mode in an earlier phase: stable, quasiStaticOn or dynamic",),
    )
