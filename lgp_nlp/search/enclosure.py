"""Whether fixed objects seal an object in. Unlike a failed attempt, that is a proof."""

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import UP, Array, Mask
from lgp_nlp.geometry.shapes import core_box, outer_half
from lgp_nlp.geometry.surface import from_surface
from lgp_nlp.search.places import stated_pose
from lgp_nlp.search.world import Arrangement

_CELLS, _PER_RADIUS = 24, 2  # from the middle of the grid to a side, and in the radius of the ball


def walls_round(now: Arrangement, body: str) -> list[str]:
    """The fixed parts that keep an object from its goal, by enclosing it or its place; none if that is not proved."""
    start, places = now.pose(body)[:3], _places(now, body)
    if walls := _walls_between(now, body, start, places):
        return walls
    pose = stated_pose(now, body)
    return _walls_between(now, body, pose[:3], (start, np.zeros(3))) if pose is not None else []


def _places(now: Arrangement, body: str) -> tuple[Array, Array]:
    """The middle and the half sizes of an upright box that holds every place where the goal could have an object."""
    if (pose := stated_pose(now, body)) is not None:
        return pose[:3], np.zeros(3)
    goals, size = now.world.goals[body], 2 * now.world.size(body)
    for literal in (each for each in goals if each.signature.rests or each.signature.roles[0] == "region"):
        frame, half = now.pose(literal.args[0]), outer_half(now.scene.parts[literal.args[0]].shape)
        if now.world.task.body_of(literal.args[0]) not in now.world.movable:
            return frame[:3], np.abs(poses.matrix(frame[3:])) @ half + size
    return np.zeros(3), np.full(3, np.inf)


def _walls_between(now: Arrangement, body: str, start: Array, end: tuple[Array, Array]) -> list[str]:
    """The fixed parts that keep the largest ball in an object from getting from a point into a box; none if it can.

    Cells are flooded from the start. One is closed only if the ball fits nowhere in it. The grid's edge is open.
    Mostly the way straight up is open, which settles it.
    """
    shape = now.scene.parts[body].shape
    radius = float(-from_surface(shape, core_box(shape)[0][None])[0][0])
    size, ticks = radius / _PER_RADIUS, np.arange(-_CELLS, _CELLS + 1)
    near = np.linalg.norm(now.placed[:, :3] - start, axis=1) < now.world.radii + radius + 3**0.5 * size * _CELLS
    fixed = [(now.world.solid[row], now.placed[row]) for row in np.flatnonzero(near).tolist()]
    fixed = [(part, pose) for part, pose in fixed if part.owner not in now.world.movable]

    def closed(cells: Array) -> dict[str, Mask]:
        gaps = {p.name: from_surface(p.shape, poses.to_local(pose, cells))[0] for p, pose in fixed}
        return {name: gap < radius - 3**0.5 * size / 2 for name, gap in gaps.items() if now.scene.collide(body, name)}

    if not np.any([*closed(start + size * np.multiply.outer(ticks[_CELLS:], UP)).values()]):
        return []
    points = start + size * np.stack(np.meshgrid(ticks, ticks, ticks, indexing="ij"), -1)
    closing = closed(points)
    open_cells = ~np.any([np.zeros(points.shape[:3], bool), *closing.values()], axis=0)
    goal = (np.abs(points - end[0]) <= end[1] + size / 2).all(-1)
    flooded, grown = np.zeros_like(open_cells), np.zeros_like(open_cells)
    grown[_CELLS, _CELLS, _CELLS] = True
    while (grown != flooded).any():
        flooded = grown
        if (flooded & goal).any() or flooded.sum() > flooded[1:-1, 1:-1, 1:-1].sum():
            return []
        around = np.any([flooded, *(np.roll(flooded, way, axis) for axis in range(3) for way in (-1, 1))], axis=0)
        grown = flooded | around & open_cells
    return [name for name, cells in closing.items() if (cells & around).any()]
