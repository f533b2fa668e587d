"""The beginning of a task that still fails, and the literals that have to do with that."""

from lgp_nlp.model.task import Literal, Task
from lgp_nlp.report import variants
from lgp_nlp.report.trials import Trials
from lgp_nlp.report.words import phases_up_to
from lgp_nlp.scene import Scene
from lgp_nlp.scene.excerpts import under_way
from lgp_nlp.solver.screening import Objection


def first_failure(task: Task, trials: Trials) -> Task:
    """The skeleton up to a phase for which no plan is found, while one is found up to the phase before.

    The evidence names that phase, or one nearby: a program spreads a conflict, and one fault can hide another.
    """

    def solves(last: int) -> bool:
        return trials.solve(variants.prefix(task, last), phases_up_to(last)) is not None

    def named(last: int) -> int:
        return max(min((each.phase for each in trials.evidence(variants.prefix(task, last)).telling), default=last), 1)

    solved, failed = 0, len(task.phases)
    while failed - solved > 1:
        if solves(last := min(max(named(failed), solved + 1), failed - 1)):
            solved = last
        else:
            failed = last
    return variants.prefix(task, failed)


def involved(scene: Scene, found: Objection) -> list[Literal]:
    """What its phase asks of the objects at fault, and the modes, grasps and contacts by which those get there."""
    task, lasting = scene.task, under_way(scene, found.phase)
    grasps = {each.phase for each in lasting if each.signature.grasps}
    lasting += [each for each in task.literals if each.signature.pinches and each.phase in grasps]
    asked = [each for each in task.literals if each.phase == found.phase]
    bodies = {task.body_of(name) for name in found.subject.bodies if name in task.objects}

    def is_about(literal: Literal) -> bool:
        names = literal.args[-1:] if literal.signature.kind == "mode" else literal.args
        return not found.subject.bodies or not bodies.isdisjoint(map(task.body_of, names))

    for _ in lasting:
        contacts = (each for each in lasting if each.signature.kind == "contact" and is_about(each))
        bodies |= {task.body_of(name) for each in contacts for name in each.args} & {*task.switches}
    stated = [each for each in asked if (each.line, each.text) == (found.subject.line, found.subject.text)]
    return [each for each in task.literals if each in stated or (each in (*asked, *lasting) and is_about(each))]
