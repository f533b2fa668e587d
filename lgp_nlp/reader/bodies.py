"""Objects and robots from a validated document."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from itertools import count
from typing import Any

from lgp_nlp.errors import InputWarning, shown, unknown_name
from lgp_nlp.faults import Faults
from lgp_nlp.model.robot_kinds import robot_parts
from lgp_nlp.model.task import IDENTITY, Object, Robot, Shape, Task
from lgp_nlp.model.vocabulary import EXAMPLE_GRASP
from lgp_nlp.reader.articulations import articulation
from lgp_nlp.reader.assets.robot_files import RobotFiles
from lgp_nlp.reader.assets.store import Assets
from lgp_nlp.reader.hands import review_hand
from lgp_nlp.reader.physics import limits_of
from lgp_nlp.reader.placements import stated_pose
from lgp_nlp.reader.places import KeyPath, Places
from lgp_nlp.reader.robot_entries import build_robot, names_a_file
from lgp_nlp.reader.schema import OBJECT, ROBOT
from lgp_nlp.reader.syntax.colors import rgba

Entry = Mapping[str, Any]

_TOO_LARGE, _TOO_LARGE_TO_MOVE = (2, 20, 20), (1, 1, 3)
"""In metres, the shortest side first. An object this large was more likely measured in millimetres."""


def build_bodies(document: Entry, places: Places, assets: Assets) -> tuple[dict[str, Robot], dict[str, Object]]:
    """The robots and the objects. A mesh's further hulls are parts of its object: `bin#2`, `bin#3` and so on."""
    robots, objects, taken = {}, {}, {*document["objects"], *document["robots"]}
    with Faults() as faults:
        for name, stated in document["robots"].items():
            entry, path = ROBOT.with_defaults(stated), ("robots", name)
            with faults.noted():
                description = None
                if names_a_file(entry, path, places):
                    description = RobotFiles(entry, path, places, assets).description(limits_of(document))
                robots[name] = build_robot(name, entry, description, document["physics"] == "real", places)
                assets.warnings += review_hand(robots[name], entry, places)
        for name, stated in document["objects"].items():
            with faults.noted():
                entry = _with_height(OBJECT.with_defaults(stated), "position" in stated, name, places)
                objects[name] = _object(name, entry, places)
                if entry["mesh"]:
                    objects |= _with_hulls(objects[name], entry, taken, places, assets)
        for name, stated in document["furniture"].items():
            from lgp_nlp.reader.furniture import furniture

            with faults.noted():
                pieces = furniture(name, stated, places, assets)
                for clash in sorted(pieces.keys() & (taken | objects.keys()))[:1]:
                    raise places.error(("furniture", name), f"the name '{shown(clash)}' is taken; choose another")
                objects |= pieces
    if not robots and not objects:
        raise places.error((), "the task needs 'objects' or 'robots'")
    _check_names(robots, objects, places)
    _check_parents(robots, objects, places)
    if any("on" in stated for stated in document["objects"].values()):
        from lgp_nlp.reader.resting import lowered  # it needs coal, which is slow to load

        objects = lowered(objects, document["objects"], places)
    return robots, objects


def _with_height(entry: Entry, placed: bool, name: str, places: Places) -> dict[str, Any]:
    """The entry with three numbers for its position. Of an object that starts `on` another, z is found later."""
    path, (x, y, *z) = ("objects", name, "position"), entry["position"]
    if placed and z and entry["on"]:
        raise places.error(path, f"'on' settles the height, so 'position' takes x and y alone: [{x:g}, {y:g}]")
    if not z and not entry["on"]:
        raise places.error(path, "'position' must be a list of 3 numbers, not of 2; x and y alone go with 'on'")
    return {**entry, "position": [x, y, *(z or [0.0])]}


def _with_hulls(
    whole: Object, entry: Entry, taken: Collection[str], places: Places, assets: Assets
) -> dict[str, Object]:
    path, scale, about = ("objects", whole.name, "mesh"), entry["scale"], f"mesh '{shown(entry['mesh'])}'"
    if not isinstance(decompose := entry["decompose"], bool | None) and not 0.01 <= decompose <= 1:
        raise places.error((*path[:2], "decompose"), "'decompose' must be true, false or a concavity from 0.01 to 1")
    try:
        (first, *others), remarks = assets.mesh(
            entry["mesh"], scale if isinstance(scale, list) else [scale] * 3, decompose
        )
    except ValueError as error:
        raise places.error(path, f"{about}: {error}") from None
    assets.warnings += [places.warning(path, f"{about}: {remark}") for remark in remarks]
    names = (name for number in count(2) if (name := f"{whole.name}#{number}") not in taken)
    parts = {
        name: Object(name, shape, IDENTITY, whole.name, ghost=whole.ghost, line=whole.line)
        for shape, name in zip(others, names, strict=False)
    }
    return {whole.name: replace(whole, shape=first)} | parts


def object_warnings(task: Task, stated: Collection[str], places: Places) -> Iterator[InputWarning]:
    """For a size that suggests millimetres, and for a contact that names a mesh of several parts by its plain name.

    A wide floor or a long wall is thin, and passes.
    """
    hulls = {name: [task.objects[name]] for name in stated}
    for name, entry in task.objects.items():
        if name not in stated and entry.parent and not entry.furniture:
            hulls[entry.parent].append(entry)
    named = {name for literal in task.literals for name in literal.args}
    in_contact = {name for literal in task.of_kind("contact") for name in literal.args}
    for name, parts in hulls.items():
        sizes = sorted(_sizes([part.shape for part in parts]))
        moves = sizes[0] >= _TOO_LARGE_TO_MOVE[0] and task.body_of(name) in task.switches
        if all(size >= large for size, large in zip(sizes, _TOO_LARGE_TO_MOVE if moves else _TOO_LARGE, strict=True)):
            cure = "give it 'scale: 0.001'" if parts[0].shape.kind == "hull" else "divide its sizes by 1000"
            cause = f"'{shown(name)}' is {sizes[2]:.4g} m across; if that is in millimetres, {cure}"
            yield places.warning(("objects", name), cause)
        if name in in_contact and parts[1:] and named.isdisjoint(part.name for part in parts[1:]):
            cause = f"a contact with '{shown(name)}' is with the largest of its {len(parts)} parts only"
            cure = f"name another, such as '{shown(parts[1].name)}', or make it one hull with 'decompose: false'"
            yield places.warning(("objects", name), f"{cause}; {cure}")


def _sizes(shapes: list[Shape]) -> list[float]:
    if vertices := [vertex for shape in shapes for vertex in shape.vertices]:
        return [max(axis) - min(axis) for axis in zip(*vertices, strict=True)]
    return [2 * (half + shapes[0].radius) for half in shapes[0].half]


def _object(name: str, entry: Entry, places: Places) -> Object:
    path = ("objects", name)
    shape, pose = _shape(entry, path, places), stated_pose(entry, path, places)
    inertia = tuple(entry["inertia"]) if entry["inertia"] else None
    color = rgba(entry["color"]) if entry["color"] else None
    if entry["up"] and math.hypot(*entry["up"]) < 1e-9:
        raise places.error((*path, "up"), "'up' is zero; the object's own z axis is [0, 0, 1]")
    up = tuple(entry["up"]) if entry["up"] else None
    stated = {key: entry[key] for key in ("parent", "mass", "ghost", "friction", "movable")}
    stated["joint"] = articulation(entry, path, places)
    return Object(name, shape, pose, inertia=inertia, line=places.line(path), color=color, up=up, **stated)


def _shape(entry: Entry, path: KeyPath, places: Places) -> Shape:
    if entry["sphere"]:
        return Shape("sphere", (0.0, 0.0, 0.0), entry["sphere"])
    if capsule := entry["capsule"]:
        return Shape("capsule", (0.0, 0.0, capsule["length"] / 2), capsule["radius"])
    if cylinder := entry["cylinder"]:
        return Shape("cylinder", (cylinder["radius"], cylinder["radius"], cylinder["length"] / 2), 0.0)
    if entry["mesh"]:
        return Shape("hull", (0.0, 0.0, 0.0), 0.0)
    rounding, most = entry["rounding"], min(entry["box"]) / 2
    if rounding > most:
        cause = f"'rounding' must be at most half the box's smallest side, {most:g}, not {rounding:g}"
        raise places.error((*path, "rounding"), cause)
    x, y, z = (side / 2 - rounding for side in entry["box"])
    return Shape("box", (x, y, z), rounding)


def _check_names(robots: Mapping[str, Robot], objects: Mapping[str, Object], places: Places) -> None:
    parts = robot_parts(robots)
    for section, names in (("robots", robots), ("objects", objects)):
        for name in names:
            if name in parts:
                cause = f"the name '{name}' is taken by a part of the robot '{parts[name].robot}'; choose another"
                raise places.error((section, name), cause)
    for name in objects:
        if name in robots:
            raise places.error(("objects", name), f"the name '{name}' is taken by a robot; choose another")


def _check_parents(robots: Mapping[str, Robot], objects: Mapping[str, Object], places: Places) -> None:
    parents = {name: entry.parent for name, entry in objects.items() if entry.parent is not None}
    with Faults() as faults:
        for name, parent in parents.items():
            if parent not in objects:
                cause = unknown_name("parent", parent, (other for other in objects if other != name))
                if parent in robots or parent in robot_parts(robots):
                    grasp = EXAMPLE_GRASP.format("gripper", name)
                    cause = f"a parent must be an object; to fix '{name}' to a robot, use {grasp}"
                faults.add(places.error(("objects", name, "parent"), cause))
    for name in parents:
        if cycle := cycle_through(name, parents):
            raise places.error(("objects", name, "parent"), f"a cycle of parents: {cycle}")


def cycle_through(start: str, leads_to: Mapping[str, str]) -> str | None:
    """The chain `a -> b -> a`, if following `leads_to` comes back to `start`."""
    chain = [start]
    while chain[-1] in leads_to and len(chain) <= len(leads_to):
        chain.append(leads_to[chain[-1]])
        if chain[-1] == start:
            return " -> ".join(chain if len(chain) <= 8 else [*chain[:6], "...", start])
    return None
