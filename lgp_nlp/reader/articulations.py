"""The joints of objects: their entries, and what a skeleton may say about them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from lgp_nlp.model.task import Articulation, Literal, Object, Task
from lgp_nlp.model.vocabulary import EXAMPLE_GRASP, ON_JOINT
from lgp_nlp.reader.places import KeyPath, Places
from lgp_nlp.reader.schema import HINGE, SLIDE

_SAME = {True: math.radians(0.5), False: 1e-3}  # for a hinge and for a slide: nearer positions count as one
_HAIR = 1e-9  # rad or m: degrees and radians round differently


def articulation(entry: Mapping[str, Any], path: KeyPath, places: Places) -> Articulation | None:
    """The joint in an object's entry, if it has one."""
    if not (key := next((key for key in ("hinge", "slide") if entry[key]), None)):
        return None
    turns, path = key == "hinge", (*path, key)
    record, suffix, unit = (HINGE, "_deg", math.pi / 180) if turns else (SLIDE, "", 1)
    own = record.with_defaults(entry[key])
    if entry["ghost"]:
        raise places.error(path, "a ghost cannot have a joint")
    if (length := math.hypot(*own["axis"])) < 1e-9:
        raise places.error((*path, "axis"), "'axis' is zero; the object's own z axis is [0, 0, 1]")
    (lower, upper), start = own[f"range{suffix}"] or (-math.inf, math.inf), own[f"start{suffix}"]
    if lower > upper:
        raise places.error((*path, f"range{suffix}"), f"the least comes first: write [{upper:g}, {lower:g}]")
    if not lower <= start <= upper:
        cause = f"the joint is at {start:g} in the pose as written, outside its range; mend that or 'start{suffix}'"
        raise places.error((*path, f"range{suffix}"), cause)
    x, y, z = (value / length for value in own["axis"])
    at = tuple(own.get("at", (0.0, 0.0, 0.0)))
    return Articulation(turns, (x, y, z), at, unit * lower, unit * upper, own["resistance"], unit * start)


def entry_of(joint: Articulation) -> dict[str, Any]:
    """The inverse of `articulation`."""
    suffix, spell = "_deg" * joint.turns, math.degrees if joint.turns else float
    own = {"axis": list(joint.axis), "resistance": joint.resistance, f"start{suffix}": spell(joint.start)}
    own |= {f"range{suffix}": [spell(joint.lower), spell(joint.upper)]} if math.isfinite(joint.lower) else {}
    return {"hinge": own | {"at": list(joint.at)}} if joint.turns else {"slide": own}


def joint_names(objects: Mapping[str, Object]) -> dict[str, str]:
    """The object on each joint of a piece of furniture, by `cabinet.JOINT`, and by `JOINT` if that is unique."""
    own = [(entry.joint.name, entry) for entry in objects.values() if entry.joint and entry.furniture]
    plain = {name: entry.name for name, entry in own if sum(other == name for other, _ in own) == 1}
    every = plain | {f"{entry.furniture}.{name}": entry.name for name, entry in own}
    return {alias: name for alias, name in every.items() if alias not in objects}


def on_its_joint(literal: Literal, objects: Mapping[str, Object]) -> Literal:
    """A joint holds under every mode and bears its object. So only a grasp, and swinging freely, are different."""
    signature, name = literal.signature, literal.args[-1]
    if signature.kind != "mode" or name not in objects or not objects[name].joint:
        return literal
    if not (signature.rests or signature.inertial):
        return literal
    options = {"swings": 1.0} if signature.inertial else {}
    return replace(literal, predicate=ON_JOINT.name, args=(name,), options=options, stated=frozenset())


def contradictions(task: Task, whole: bool = True) -> Iterator[tuple[Literal, str]]:
    """A literal about a joint has one, and asks for a position in its range. A `whole` skeleton takes it there."""
    positions: dict[str, tuple[Literal | None, float]] = {}
    for literal in (literal for literal in task.literals if literal.signature.jointed):
        name = literal.args[-1]
        if not (joint := task.joint_of(name)):
            yield literal, f"'{name}' has no joint; give an object a 'hinge' or a 'slide'"
        elif literal.signature.kind == "condition":
            if literal.stated != {joint.option}:
                kind, example = ("hinge", "deg=60") if joint.turns else ("slide", "m=0.15")
                yield literal, f"'{name}' has a {kind}, so give its position as in {example}"
            wanted, body = joint.stated(literal.options), task.body_of(name)
            if not joint.lower - _HAIR <= wanted <= joint.upper + _HAIR:
                ends = f"{joint.spelled(joint.lower)} to {joint.spelled(joint.upper)}"
                yield literal, f"{joint.spelled(wanted)} is outside the range of '{name}', which is {ends}"
            earlier, known = positions.get(body, (None, joint.start))
            steps = task.ends[earlier.phase if earlier else 0 : literal.phase - literal.during]
            if (
                (whole or earlier)
                and abs(wanted - known) > _SAME[joint.turns]
                and not any(task.may_move(body, step) for step in steps)
            ):
                since = f"since {earlier.text}" if earlier else "before this"
                cure = (
                    f"hold it with {EXAMPLE_GRASP.format('gripper', body)}, or push it under ({ON_JOINT.name} {body})"
                )
                cause = f"'{body}' is at {joint.spelled(known)}, and nothing moves it {since}"
                yield literal, f"{cause}; in an earlier phase, {cure}"
            positions[body] = literal, wanted
