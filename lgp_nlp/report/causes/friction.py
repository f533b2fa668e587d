"""Contacts whose friction cones are too narrow."""

from collections.abc import Iterator

from lgp_nlp.report import variants
from lgp_nlp.report.causes.finding import Finding
from lgp_nlp.report.trials import Trials
from lgp_nlp.report.words import listed, mention
from lgp_nlp.task.model import Literal, Task

_COEFFICIENTS = (0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1.0, 1.5, 2.0, 3.0, 5.0, 10.0)
_RUBBER = 1.5


def too_slippery(conflict: Task, trials: Trials) -> Finding | None:
    for contacts, high in _candidates(conflict):
        if trials.relax(conflict, variants.with_friction(conflict, contacts, high), f"with friction {high:g}"):
            return _finding(conflict, _needed(conflict, contacts, high, trials), high, trials)
    return None


def _candidates(task: Task) -> Iterator[tuple[list[Literal], float]]:
    """Sticking contacts first, since friction can only help them. It can also jam a contact that has to slip."""
    contacts = task.of_kind("contact")
    sticking = [contact for contact in contacts if contact.signature.sticks]
    yield from ((sticking, 2.0), (contacts, 1.0), (sticking, _COEFFICIENTS[-1]))


def _needed(task: Task, contacts: list[Literal], high: float, trials: Trials) -> list[Literal]:
    """Those of `contacts` that cannot keep their own friction."""
    needed = [contact for contact in contacts if contact.options["friction"] < high]
    for contact in list(needed):
        others = [other for other in needed if other != contact]
        if others and trials.solve(variants.with_friction(task, others, high), f"{mention(contact)} as it is"):
            needed = others
    return needed


def _finding(task: Task, contacts: list[Literal], high: float, trials: Trials) -> Finding:
    stated = min(contact.options["friction"] for contact in contacts)
    values = [value for value in _COEFFICIENTS if stated < value < high]
    index = trials.first_solved(values, lambda value: variants.with_friction(task, contacts, value), "less friction")
    index = len(values) if index is None else index
    failed, enough = [stated, *values, high][index : index + 2]
    advice = [f"set friction={enough:g} there"]
    if enough > _RUBBER:
        advice.append("or, as few materials grip that well, change the geometry so that the load needs less")
    return Finding(
        "friction",
        f"needs more friction at {listed(map(mention, contacts))}",
        (f"a plan was found with a coefficient of {enough:g}, and none with {failed:g}",),
        tuple(advice),
        lambda whole: variants.with_friction(whole, contacts, enough),
    )
