"""What `physics: real` implies beyond the file's own words."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from lgp_nlp.model.robot_kinds import HAND, fingers_of
from lgp_nlp.model.task import Literal, Task
from lgp_nlp.model.vocabulary import PINCH

CLEARANCE = 0.004  # m: more than a calibrated arm and a well-placed object are off together
FINGER_SPEED = 0.05  # m/s: of each finger of a real Franka Hand, whatever tips it has


def limits_of(document: Mapping[str, Any]) -> dict[str, Any]:
    """The `limits` section, with those that real physics turns on."""
    implied = {"acceleration": True, "torque": True} if document["physics"] == "real" else {}
    return implied | document["limits"]


def with_real_physics(task: Task) -> Task:
    """The task with each literal's friction that of its pair, closed fingers for each grasp, and pushes along lines."""
    literals = [_with_friction(task, literal) for literal in task.literals]
    implied = [*_pinches(task), *(end for literal in literals for end in _second_ends(task, literal))]
    return replace(task, literals=tuple(sorted([*literals, *implied], key=lambda literal: literal.phase)))


def _with_friction(task: Task, literal: Literal) -> Literal:
    if "friction" not in literal.options or "friction" in literal.stated or literal.signature.measure:
        return literal
    first, last = literal.args
    whole = [name for name, entry in task.objects.items() if task.body_of(name) == last and not entry.ghost]
    friction = min(task.friction(first, name) for name in (whole if literal.signature.kind == "mode" else [last]))
    return replace(literal, options={**literal.options, "friction": friction})


def _pinches(task: Task) -> Iterator[Literal]:
    """For each grasp by a hand that has no pinch in its phase: the latest before it, or one on the object itself."""
    for name, robot in task.robots.items():
        prefix = f"{name}." * (len(task.robots) > 1)
        fingers = [prefix + link for link in fingers_of(robot)]
        holders = [*fingers, prefix + (robot.own_hand.palm if robot.own_hand else HAND[0])] if fingers else []
        for grasp in (literal for literal in task.literals if literal.signature.grasps and literal.args[0] in holders):
            body = grasp.args[1]
            stated = [each for each in task.literals if each.signature.pinches and each.phase <= grasp.phase]
            stated = [each for each in stated if {*each.args[:2]} == {*fingers} and task.body_of(each.args[2]) == body]
            if body in task.objects and not (stated and stated[-1].phase == grasp.phase):
                args = (*fingers, stated[-1].args[2] if stated else body)
                yield replace(grasp, predicate=PINCH.name, args=args, options={}, stated=frozenset())


def _second_ends(task: Task, contact: Literal) -> Iterator[Literal]:
    """A flat finger pushes together with the one beside it, and a held tool slides a flat side with two of its points.

    Two points that stick leave the object no way to turn off its course (Lynch and Mason, 1996).
    """
    if contact.signature.timing != "forced" or not contact.options["friction"]:
        return
    first, last = task.span(contact)
    for tool, target in (contact.args, contact.args[::-1]):
        if not (law := task.law(target, first)).driven or (kind := task.objects[target].shape.kind) == "sphere":
            continue
        if other := _flat_fingers(task).get(tool):
            named = (task.span(each) for each in task.literals if other in each.args and each.signature.meets)
            if not any(start < last and first < end for start, end in named):
                options, stated = {**contact.options, "friction": task.friction(other, target)}, {"friction"}
                yield replace(
                    contact, args=(other, target), options=options, stated=contact.stated - stated, second=True
                )
        elif law.slides and kind in ("box", "hull") and _is_long_tool(task, tool, first):
            yield replace(contact, second=True)


def _is_long_tool(task: Task, name: str, step: int) -> bool:
    return task.law(name, step).grasps and task.objects[name].shape.kind != "sphere"


def _flat_fingers(task: Task) -> dict[str, str]:
    """For each finger of a parallel gripper with pads, the other."""
    found: dict[str, str] = {}
    for name, robot in task.robots.items():
        if robot.own_hand.stated if robot.own_hand else robot.hand != "spheres":
            one, other = (f"{name}." * (len(task.robots) > 1) + link for link in fingers_of(robot))
            found |= {one: other, other: one}
    return found
