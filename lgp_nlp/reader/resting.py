"""The heights of the objects that are declared to start `on` others."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from lgp_nlp.errors import shown, unknown_name
from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import UP, Array
from lgp_nlp.geometry.queries import nearest, query
from lgp_nlp.geometry.shapes import bounding_radius, core_box
from lgp_nlp.model.task import Object, Shape, Task
from lgp_nlp.reader.placements import world_pose
from lgp_nlp.reader.places import Places

_NEAR, _MOST_STEPS = 1e-4, 60  # m from touching, where coal's normal is still sound; Newton's method needs a few steps
_GRAZING = 1e-3  # of the vertical in the normal: with less, two shapes slide past each other


def lowered(
    objects: Mapping[str, Object], entries: Mapping[str, Mapping[str, Any]], places: Places
) -> dict[str, Object]:
    """Each is let down from above until it touches the named shape, or a hull of the named mesh."""
    found, body_of = dict(objects), Task({}, objects, (), ()).body_of
    waiting = {name: entry["on"] for name, entry in entries.items() if "on" in entry}
    for name, support in waiting.items():
        if support not in objects:
            raise places.error(("objects", name, "on"), unknown_name("object", support, entries.keys() - {name}))
    while waiting:
        name = min(waiting, key=lambda each: body_of(waiting[each]) in waiting)
        if body_of(waiting[name]) in waiting:
            for _ in waiting:  # to get from what stands on a cycle into it
                name = body_of(waiting[name])
            raise places.error(("objects", name, "on"), f"'{shown(name)}' is on itself, directly or through others")
        support = waiting.pop(name)
        parts = [part for part in objects if body_of(part) == name]
        parts = [part for part in parts if not objects[part].ghost] or parts
        below = [support, *(part for part in objects if objects[part].parent == support and part not in entries)]
        (x, y), quat = found[name].pose[:2], found[name].pose[3:]
        if "position" not in entries[name]:
            x, y, _ = (_middle(found, below) - _middle(found, parts)).round(9).tolist()
        found[name] = replace(found[name], pose=(x, y, 0.0, *quat))
        heights = (_touching_height(*_placed(found, a), *_placed(found, b)) for a, b in product(below, parts))
        if (z := max(heights)) == -np.inf:
            cause = f"at x = {x:g} and y = {y:g}, no part of '{shown(name)}' is over '{shown(support)}'"
            raise places.error(("objects", name, "on"), cause)
        found[name] = replace(found[name], pose=(x, y, round(z, 7), *quat))
    return found


def _placed(objects: Mapping[str, Object], name: str) -> tuple[Shape, Array]:
    return objects[name].shape, np.array(world_pose(name, objects))


def _middle(objects: Mapping[str, Object], names: list[str]) -> Array:
    """Of the first shape in the world, since a mesh's origin may be anywhere."""
    shape, pose = _placed(objects, names[0])
    return poses.to_world(pose, core_box(shape)[0])


def _touching_height(lower: Shape, at: Array, upper: Shape, pose: Array) -> float:
    """The highest z by which `upper` can be raised and touch `lower`; −∞ if it misses [m].

    z ← z − d / n_z. The distance of convex shapes is convex in z, so this never overshoots.
    """
    z = at[2] - pose[2] + bounding_radius(lower) + bounding_radius(upper) + 1e-3
    for _ in range(_MOST_STEPS):
        (gap,), _, (normal,) = nearest([query(lower, upper)], at[None], (pose + np.r_[z * UP, 0, 0, 0, 0])[None])
        if normal[2] < _GRAZING:
            break
        if gap < _NEAR:
            return float(z - gap / normal[2])
        z -= (gap - _NEAR / 2) / normal[2]
    return -np.inf
