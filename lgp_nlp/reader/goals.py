"""A goal's literals: which object each is about, and how a goal can contradict itself."""

from collections.abc import Iterator

from lgp_nlp.model.task import Literal, Task
from lgp_nlp.model.vocabulary import SIGNATURES
from lgp_nlp.reader.bodies import cycle_through


def placed_by(task: Task, literal: Literal) -> str | None:
    """The object that a literal of a goal places; None if it is about a robot. Of two poses, a ghost is the target."""
    if not all(name in task.objects for name in literal.args):
        return None
    if not literal.signature.locates:
        return task.body_of(literal.args[-1])
    return task.body_of(min(literal.args, key=lambda name: task.objects[task.body_of(name)].ghost))


def contradictions(task: Task) -> Iterator[tuple[Literal, str]]:
    """Each literal can be a goal, places a solid object or a robot, and leaves each object one support."""
    supports: dict[str, Literal] = {}
    for literal in task.goal:
        signature, body = literal.signature, placed_by(task, literal)
        if signature.measure or not signature.can_be_goal:
            known = ", ".join(each.name for each in SIGNATURES.values() if each.can_be_goal and not each.measure)
            yield literal, f"a goal takes only {known}; write a 'skeleton' for more"
        elif body is None and not (signature.homes or signature.names_joints):
            yield literal, "a goal places objects, and this names a part of a robot; write a 'skeleton' for that"
        elif body and task.objects[body].ghost:
            yield literal, f"'{body}' is a ghost, which cannot be moved; the object to place comes last"
        elif body and signature.rests and supports.setdefault(body, literal).args != literal.args:
            yield literal, f"'{body}' cannot also stand as {supports[body].text} has it"
    carriers = {body: task.body_of(literal.args[0]) for body, literal in supports.items()}
    for body, literal in supports.items():
        if cycle := cycle_through(body, carriers):
            yield literal, f"a cycle of supports, each standing on the next: {cycle}"
