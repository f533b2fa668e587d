"""Whether fixed objects seal an object in. Unlike a failed attempt, that is a proof."""

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shapes import core_box
from lgp_nlp.geometry.surface import from_surface
from lgp_nlp.search.world import Arrangement

_CELLS, _PER_RADIUS = 24, 2  # from the middle of the grid to a side, and in the radius of the ball


def walls_between(now: Arrangement, body: str, start: Array, end: Array) -> list[str]:
    """The fixed parts that keep the largest ball in an object from getting from one point to another; none if it can.

    Cells are flooded from the start. One is closed only if the ball fits nowhere in it. The grid's edge is open.
    """
    shape = now.scene.parts[body].shape
    radius = float(-from_surface(shape, core_box(shape)[0][None])[0][0])
    size, ticks = radius / _PER_RADIUS, np.arange(-_CELLS, _CELLS + 1)
    points = start + size * np.stack(np.meshgrid(ticks, ticks, ticks, indexing="ij"), -1)
    closing = {}
    for part, pose, reach in zip(now.world.solid, now.placed, now.world.radii, strict=True):
        near = np.linalg.norm(pose[:3] - start) < reach + radius + 3**0.5 * size * _CELLS
        if near and part.owner not in now.world.movable and now.scene.collide(body, part.name):
            closing[part.name] = from_surface(part.shape, poses.to_local(pose, points))[0] < radius - 3**0.5 * size / 2
    open_cells = ~np.any([np.zeros(points.shape[:3], bool), *closing.values()], axis=0)
    goal = np.clip(np.round((end - start) / size).astype(int) + _CELLS, 0, 2 * _CELLS)
    flooded, grown = np.zeros_like(open_cells), np.zeros_like(open_cells)
    grown[_CELLS, _CELLS, _CELLS] = True
    while (grown != flooded).any():
        flooded = grown
        if flooded[tuple(goal)] or flooded.sum() > flooded[1:-1, 1:-1, 1:-1].sum():
            return []
        around = np.any([flooded, *(np.roll(flooded, way, axis) for axis in range(3) for way in (-1, 1))], axis=0)
        grown = flooded | around & open_cells
    return [name for name, cells in closing.items() if (cells & around).any()]
