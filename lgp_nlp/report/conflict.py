"""Shrink a task that fails to a part of it that still fails.

Only deletions that make a task easier count. Deleting a grasp or a push alone does not: its object would stay behind.
"""

from collections.abc import Iterator

from lgp_nlp.checker import Statics
from lgp_nlp.model.task import Literal, Task
from lgp_nlp.reader.consistency import first_contradiction
from lgp_nlp.report import variants
from lgp_nlp.report.trials import Trials
from lgp_nlp.report.words import mention, phases_up_to, quoted
from lgp_nlp.scene import Scene
from lgp_nlp.solver.screening import objections


def first_failing_phase(task: Task, trials: Trials) -> int:
    """By bisection, a phase up to which no plan is found, while one is found up to the phase before."""
    solved, failed = 0, len(task.phases)
    while failed - solved > 1:
        middle = (solved + failed) // 2
        if trials.solve(variants.prefix(task, middle), phases_up_to(middle)):
            solved = middle
        else:
            failed = middle
    return failed


def obstacles(task: Task) -> list[str]:
    """The solid shapes that never move, and that nothing has to rest on, touch or grasp."""
    physical = (entry for entry in task.literals if entry.signature.kind != "condition" or _grips(entry))
    needed = {name for literal in physical for name in literal.args}
    if task.real:
        statics = Statics(Scene(task))
        bearing = statics.loose.union(*(statics.neighbours(body, statics.start) for body in statics.loose))
        needed |= {name for name in task.objects if task.body_of(name) in bearing}
    return [
        name
        for name, entry in task.objects.items()
        if not entry.ghost and name not in needed and task.body_of(name) not in task.switches
    ]


def fewest_literals(task: Task, trials: Trials) -> Task:
    """Delete one thing after another, the latest first, for as long as the rest still fails."""
    needed: list[set[Literal]] = []
    while True:
        for literals, smaller in _deletions(task):
            if any(group <= literals for group in needed) or _is_unsound(smaller):
                continue
            first = next(literal for literal in task.literals if literal in literals)
            if not smaller.literals or trials.solve(smaller, f"without {mention(first)}"):
                needed.append(literals)
            else:
                task = smaller
                break
        else:
            return task


def _is_unsound(task: Task) -> bool:
    """Whether a deletion has made a fault of its own, such as an object with nothing under it."""
    return bool(first_contradiction(task) or (task.real and objections(Scene(task))))


def fewest_obstacles(task: Task, trials: Trials) -> Task:
    """Begin with no obstacle, put back the one that each plan runs into until none is found, then drop spare ones."""
    everything = obstacles(task)

    def among(solid: list[str]) -> Task:
        return variants.with_ghosts(task, set(everything) - set(solid))

    def purpose(solid: list[str]) -> str:
        return f"with no obstacle but {quoted(solid)}" if solid else "with no obstacles"

    solid: list[str] = []
    while violations := trials.relax(task, among(solid), purpose(solid)):
        hit = [name for violation in violations for name in violation.bodies if name in everything]
        solid += [name for name in (*hit, *everything) if name not in solid][:1]
    for spare in solid[:-1]:
        others = [name for name in solid if name != spare]
        if not trials.solve(among(others), purpose(others)):
            solid = others
    return among(solid)


def _deletions(task: Task) -> Iterator[tuple[set[Literal], Task]]:
    """Single literals that nothing rests on, and then whole objects with all that is said about them."""
    for literal in reversed(task.literals):
        is_condition = literal.signature.kind == "condition"
        if not _places_a_grasp(task, literal) if is_condition else literal.phase == len(task.phases):
            yield {literal}, variants.without(task, {literal})
    for body in reversed(task.switches):
        literals = {literal for literal in task.literals if body in map(task.body_of, literal.args)}
        if not any(_moves_another(task, literal, body) for literal in literals):
            parts = [name for name in task.objects if task.body_of(name) == body]
            yield literals, variants.with_ghosts(variants.without(task, literals), parts)


def _grips(condition: Literal) -> bool:
    return condition.signature.pinches or condition.signature.touches


def _places_a_grasp(task: Task, condition: Literal) -> bool:
    """Whether it says where an object is taken hold of. Without it, the object would be carried from afar."""
    if not _grips(condition):
        return False
    bodies = {task.body_of(name) for name in condition.args}
    return any(mode.phase == condition.phase and mode.args[-1] in bodies for mode in task.of_kind("mode"))


def _moves_another(task: Task, literal: Literal, body: str) -> bool:
    """Whether `body` carries or pushes another object through this literal."""
    if literal.signature.kind == "mode":
        return literal.args[-1] != body
    others = {task.body_of(name) for name in literal.args} - {body}
    return literal.signature.kind == "contact" and any(law.driven for other in others for law in task.laws(other))
