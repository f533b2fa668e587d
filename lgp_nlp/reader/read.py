"""Read a task from a skeleton file, from a dict, or from the copy inside a plan file."""

import os
import warnings
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

from lgp_nlp.errors import InputError, shown, unknown_name
from lgp_nlp.faults import Faults
from lgp_nlp.files import PathLike, read_text
from lgp_nlp.model.robot_kinds import ORIGIN, robot_parts
from lgp_nlp.model.task import Collisions, Costs, Limits, Literal, Object, Phase, Robot, Task
from lgp_nlp.model.vocabulary import EXAMPLE_RIDE
from lgp_nlp.reader.articulations import joint_names, on_its_joint
from lgp_nlp.reader.assets.store import Assets
from lgp_nlp.reader.bodies import build_bodies, object_warnings
from lgp_nlp.reader.bounds import MAX_BYTES, MAX_LITERALS, MAX_STEPS
from lgp_nlp.reader.consistency import first_contradiction
from lgp_nlp.reader.hands import with_shown_hands
from lgp_nlp.reader.literals import parse_literal
from lgp_nlp.reader.physics import CLEARANCE, limits_of, with_real_physics
from lgp_nlp.reader.places import KeyPath, Places, literal_path
from lgp_nlp.reader.portable import anchored, portable
from lgp_nlp.reader.robot_entries import review_limits
from lgp_nlp.reader.schema import COLLISIONS, LIMITS, TASK, TIMING
from lgp_nlp.reader.syntax.phase_text import literal_texts
from lgp_nlp.reader.syntax.tree import Node, tree_from_data
from lgp_nlp.reader.syntax.yaml_tree import tree_from_yaml
from lgp_nlp.reader.user_terms import terms_from_data, terms_to_data

Document = Mapping[str, Any]


def read_task(path: PathLike) -> Task:
    """The task in a skeleton file. Raises InputError with the file, the line and the cause."""
    return _warned(*_read_file(path))


def referred_files(path: PathLike) -> list[Path]:
    """The meshes and robot files that reading a skeleton file opens."""
    return list(dict.fromkeys(_read_file(path)[1].paths))


def read_description(path: PathLike) -> str:
    """A skeleton file's `description`, without opening the files that it refers to."""
    return str(TASK.with_defaults(TASK.read(_tree(path), (), Places(os.fspath(path))))["description"])


def _tree(path: PathLike) -> Node:
    return tree_from_yaml(read_text(path, MAX_BYTES, comment="#"), os.fspath(path))


def _read_file(path: PathLike) -> tuple[Task, Assets]:
    source = os.fspath(path)
    tree, assets = _tree(path), Assets(source, Path(path).parent)
    return _task(tree, Places(source), assets), assets


def task_from_dict(
    data: Document, source: str = "<task>", lines: Mapping[str, int] | None = None, files: Document | None = None
) -> Task:
    """The task in data laid out like a skeleton file.

    `lines` maps JSON pointers to line numbers, as `embed` gives them. Without it, errors name the key path.
    `files` is another task's, and stands in for the files that it covers. Others are relative to the working folder.
    """
    places = Places(source, dict(lines or {}))
    assets = Assets(source, Path(), files)
    return _warned(_task(tree_from_data(data, places), places, assets), assets)


def _warned(task: Task, assets: Assets) -> Task:
    for warning in assets.warnings:
        warnings.warn(warning, stacklevel=4)
    return task


def embed(task: Task) -> dict[str, Any]:
    """The task as JSON data for a plan file, with its line numbers, its meshes and robot files, and no folder."""
    document, files = portable(task.document, task.files)
    optional = {key: value for key, value in (("files", files), ("terms", terms_to_data(task.terms))) if value}
    goal = {"goal": [[each.text, each.line] for each in task.goal]} if task.goal and task.phases else {}
    return {"source": os.path.basename(task.source), "document": document, "lines": lines_of(task), **optional, **goal}


def lines_of(task: Task) -> dict[str, int]:
    """The line of each robot, object, phase and literal, by its JSON pointer."""
    places = Places(task.source)
    for name, robot in task.robots.items():
        places.note(("robots", name), robot.line)
    for name, entry in task.objects.items():
        places.note(("furniture", entry.furniture) if entry.furniture else ("objects", name), entry.line)
    for index, phase in enumerate(task.phases):
        places.note(("skeleton", index), phase.line)
    for index, literal in enumerate(task.goal):
        places.note(("goal", index), literal.line)
    for path, literal in _with_paths(task.literals):
        places.note(path, literal.line)
    return places.lines


def unembed(data: object) -> Task:
    """The task that `embed` stored. It opens no file and warns of nothing."""
    match data:
        case {"source": str(source), "document": dict(document), "lines": dict(lines), **rest} if all(
            type(line) is int and line >= 0 for line in lines.values()
        ):
            places = Places(source, dict(lines))
            task = _task(tree_from_data(document, places), places, Assets(source, None, rest.get("files")))
            task = with_goal(task, _stored_goal(task, rest["goal"], places)) if "goal" in rest else task
            return replace(task, terms=terms_from_data(rest.get("terms", ())))
    raise InputError("<plan>", 0, "the plan's copy of its task is damaged: expected 'source', 'document' and 'lines'")


def _stored_goal(task: Task, data: object, places: Places) -> tuple[Literal, ...]:
    pairs: list[Any] = data if isinstance(data, list) else [None]
    if not all(type(pair) is list and list(map(type, pair)) == [str, int] for pair in pairs):
        raise InputError("<plan>", 0, "the plan's copy of its goal is damaged")
    own = Places(places.source, {f"/initially/{index}": line for index, (_, line) in enumerate(pairs)})
    text = TASK.keys["goal"].field.read(tree_from_data(" ".join(text for text, _ in pairs), own), ("goal",), own)
    goal = _literals({"initially": text, "skeleton": []}, task.robots, task.objects, own)
    if found := first_contradiction(replace(task, phases=(), literals=(), goal=goal)):
        raise _literal_error(found[0].text, 0, found[0].line, found[1], own)
    return goal


def _task(tree: Node, places: Places, assets: Assets) -> Task:
    document = TASK.read(tree, (), places)
    full = TASK.with_defaults(document)
    if searched := "goal" in document:
        _require_plain_goal(document, places)
        full |= {"skeleton": [], "initially": document["goal"]}
        places.lines |= {f"/initially{at[5:]}": line for at, line in places.lines.items() if at.startswith("/goal")}
    (robots, objects), real = build_bodies(full, places, assets), full["physics"] == "real"
    with Faults() as faults:
        with faults.noted():
            literals = _literals(full, robots, objects, places)
        collisions = _collisions(COLLISIONS.with_defaults(full["collisions"]), robots, objects, real, places)
    task = Task(
        robots=with_shown_hands(robots, literals, real),
        objects=objects,
        phases=_phases(full, places),
        literals=literals,
        costs=Costs(**full["costs"]),
        limits=_limits(LIMITS.with_defaults(limits_of(full))),
        description=full["description"],
        source=places.source,
        collisions=collisions,
        real=real,
    )
    if searched:
        task = replace(task, literals=(), goal=literals, forbidden=frozenset(full["forbid"]))
    if found := first_contradiction(task):
        literal, cause = found
        raise _literal_error(literal.text, literal.phase, literal.line, cause, places)
    for robot in robots.values():
        assets.warnings += review_limits(robot, task.limits, full["limits"], places)
    assets.warnings += object_warnings(task, full["objects"], places)
    document, copies = anchored(document, assets)
    return replace(with_real_physics(task) if real else task, document=document, files=copies)


def _require_plain_goal(document: Document, places: Places) -> None:
    if "initially" in document:
        raise places.error(("initially",), "'initially' goes only with 'skeleton'; a goal starts from objects at rest")
    if not literal_texts(document["goal"]):
        raise places.error(
            ("goal",), f"the goal has no literal; write one such as {EXAMPLE_RIDE.format('pad', 'cube')}"
        )
    if not document.get("robots"):
        raise places.error(("goal",), "a goal needs a robot to reach it; add 'robots'")


def with_goal(task: Task, goal: Sequence[Literal]) -> Task:
    """The task with a goal that its last step must meet."""
    return replace(task, goal=tuple(replace(literal, phase=len(task.phases)) for literal in goal))


def _phases(document: Document, places: Places) -> tuple[Phase, ...]:
    timing, phases, total = TIMING.with_defaults(document["timing"]), [], 0
    for index, entry in enumerate(document["skeleton"]):
        steps, duration = entry.get("steps", timing["steps_per_phase"]), entry.get("duration", timing["phase_duration"])
        if (total := total + steps) > MAX_STEPS:
            cause = f"this phase ends on step {total:,}, beyond the limit of {MAX_STEPS:,} steps"
            raise places.error(("skeleton", index), cause)
        phases.append(Phase(steps, duration, entry.get("free_time"), places.line(("skeleton", index))))
    return tuple(phases)


def _literals(
    document: Document, robots: Mapping[str, Robot], objects: Mapping[str, Object], places: Places
) -> tuple[Literal, ...]:
    joints = joint_names(objects)
    bodies = dict.fromkeys([*objects, *joints, *robot_parts(robots)])
    literals: list[Literal] = []
    entries = [{"do": document["initially"]}, *document["skeleton"]]
    with Faults() as faults:
        for (phase, entry), during in product(enumerate(entries), (False, True)):
            for index, text in enumerate(literal_texts(entry.get("during" if during else "do", ""))):
                line = places.line(literal_path(phase, index, during))
                if len(literals) == MAX_LITERALS:
                    cause = f"there are more literals than the limit of {MAX_LITERALS:,}"
                    raise places.error(("skeleton",), cause, line)
                try:
                    literals.append(_on_origins(parse_literal(text, phase, line, bodies, robots, during), bodies))
                except ValueError as error:
                    faults.add(_literal_error(text, phase, line, str(error), places))
    named = (replace(literal, args=tuple(joints.get(arg, arg) for arg in literal.args)) for literal in literals)
    return tuple(on_its_joint(literal, objects) for literal in named)


def _on_origins(literal: Literal, bodies: Collection[str]) -> Literal:
    """Where a literal is about poses, a URDF's link stands for its own frame, not for that of its shape."""
    if not (literal.signature.locates or literal.signature.bounds or literal.signature.measure):
        return literal
    return replace(literal, args=tuple(arg + ORIGIN if arg + ORIGIN in bodies else arg for arg in literal.args))


def _limits(entry: Document) -> Limits:
    return Limits(entry["position"], *(float(entry[kind] or 0) or None for kind in ("speed", "acceleration", "torque")))


def _collisions(
    entry: Document, robots: Mapping[str, Robot], objects: Mapping[str, Object], real: bool, places: Places
) -> Collisions:
    known = dict.fromkeys([*objects, *robots, *robot_parts(robots)])
    with Faults() as faults:
        for index, (a, b) in enumerate(entry["ignore"]):
            path = ("collisions", "ignore", index)
            for name in (a, b):
                if name not in known:
                    faults.add(places.error(path, unknown_name("body", name, known)))
            if a == b and a in known and a not in robots:
                faults.add(places.error(path, f"'{shown(a)}' is named twice; it never collides with itself"))
    margin = CLEARANCE * real if entry["margin"] is None else entry["margin"]
    return Collisions(margin, tuple((a, b) for a, b in entry["ignore"]))


def _literal_error(text: str, phase: int, line: int, cause: str, places: Places) -> InputError:
    return places.error(("skeleton", phase - 1) if phase else ("initially",), f"{shown(text)}: {cause}", line)


def _with_paths(literals: Sequence[Literal]) -> Iterator[tuple[KeyPath, Literal]]:
    earlier = Counter[tuple[int, bool]]()
    for literal in literals:
        yield literal_path(literal.phase, earlier[literal.phase, literal.during], literal.during), literal
        earlier[literal.phase, literal.during] += 1
