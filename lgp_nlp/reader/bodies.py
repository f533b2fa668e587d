"""Objects and robots from a validated document."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from lgp_nlp.errors import InputWarning, shown, unknown_name
from lgp_nlp.model.robot_kinds import robot_parts
from lgp_nlp.model.task import Object, Robot, Shape, Task
from lgp_nlp.model.vocabulary import EXAMPLE_GRASP
from lgp_nlp.reader.assets.robot_files import RobotFiles
from lgp_nlp.reader.assets.store import Assets
from lgp_nlp.reader.placements import stated_pose
from lgp_nlp.reader.places import KeyPath, Places
from lgp_nlp.reader.robot_entries import build_robot, names_a_file
from lgp_nlp.reader.schema import OBJECT, ROBOT
from lgp_nlp.reader.syntax.colors import rgba

Entry = Mapping[str, Any]

_TOO_LARGE, _TOO_LARGE_TO_MOVE = (2, 20, 20), (1, 1, 3)
"""In metres, the shortest side first. An object this large was more likely measured in millimetres."""


def build_bodies(
    document: Entry, places: Places, assets: Assets
) -> tuple[dict[str, Robot], dict[str, Object], dict[str, RobotFiles]]:
    """The robots and the objects, still without their meshes, and the files of each robot that has any."""
    robots, files = {}, {}
    for name, stated in document["robots"].items():
        entry, path = ROBOT.with_defaults(stated), ("robots", name)
        if names_a_file(entry, path, places):
            files[name] = RobotFiles(entry, path, places, assets)
        robots[name] = build_robot(name, entry, files[name].description if name in files else None, places)
    objects = {name: _object(name, OBJECT.with_defaults(entry), places) for name, entry in document["objects"].items()}
    if not robots and not objects:
        raise places.error((), "the task needs 'objects' or 'robots'")
    _check_names(robots, objects, places)
    _check_parents(robots, objects, places)
    return robots, objects, files


def with_meshes(objects: Mapping[str, Object], document: Entry, places: Places, assets: Assets) -> dict[str, Object]:
    """The objects with their meshes' hulls. This is the slow part of reading, so it comes last."""
    finished = dict(objects)
    for name, entry in document["objects"].items():
        if "mesh" not in entry:
            continue
        path, scale, about = ("objects", name, "mesh"), entry.get("scale", 1.0), f"mesh '{shown(entry['mesh'])}'"
        try:
            shape, remarks = assets.mesh(entry["mesh"], scale if isinstance(scale, list) else [scale] * 3)
        except ValueError as error:
            raise places.error(path, f"{about}: {error}") from None
        assets.warnings += [places.warning(path, f"{about}: {remark}") for remark in remarks]
        finished[name] = replace(objects[name], shape=shape)
    return finished


def size_warnings(task: Task, places: Places) -> Iterator[InputWarning]:
    """For objects whose size suggests millimetres. A wide floor or a long wall is thin, and passes."""
    for name, entry in task.objects.items():
        sizes = sorted(_sizes(entry.shape))
        moves = sizes[0] >= _TOO_LARGE_TO_MOVE[0] and task.body_of(name) in task.switches
        if all(size >= large for size, large in zip(sizes, _TOO_LARGE_TO_MOVE if moves else _TOO_LARGE, strict=True)):
            cure = "give it 'scale: 0.001'" if entry.shape.kind == "hull" else "divide its sizes by 1000"
            cause = f"'{shown(name)}' is {sizes[2]:.4g} m across; if that is in millimetres, {cure}"
            yield places.warning(("objects", name), cause)


def _sizes(shape: Shape) -> list[float]:
    if shape.vertices:
        return [max(axis) - min(axis) for axis in zip(*shape.vertices, strict=True)]
    return [2 * (half + shape.radius) for half in shape.half]


def _object(name: str, entry: Entry, places: Places) -> Object:
    path = ("objects", name)
    shape, pose = _shape(entry, path, places), stated_pose(entry, path, places)
    inertia = tuple(entry["inertia"]) if entry["inertia"] else None
    color = rgba(entry["color"]) if entry["color"] else None
    return Object(name, shape, pose, entry["parent"], entry["mass"], inertia, entry["ghost"], places.line(path), color)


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
    for name, parent in parents.items():
        if parent not in objects:
            cause = unknown_name("parent", parent, (other for other in objects if other != name))
            if parent in robots or parent in robot_parts(robots):
                grasp = EXAMPLE_GRASP.format("gripper", name)
                cause = f"a parent must be an object; to fix '{name}' to a robot, use {grasp}"
            raise places.error(("objects", name, "parent"), cause)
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
