"""Even pressure under an object that is pushed.

MuJoCo rests a flat face on its corners, where friction resists turning about twice as much as under even pressure.
A grid of small feet, which stand a hair proud of the face, spreads the load instead.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lgp_nlp.checker import Replay
from lgp_nlp.geometry import footprints, poses
from lgp_nlp.geometry.poses import Array

FOOT_RADIUS = 0.002  # m: small enough to stay inside the object

_PROUD = 5e-5  # m: more than the feet sink in, so that the corners bear load only once the object tips
_ACROSS = 5  # feet along each side; a square's turning friction is then within 2% of that of even pressure


class Feet(NamedTuple):
    """The centres of the feet on which `body` slides over the part `support`, in its own frame [m]."""

    body: str
    support: str
    centres: Array


def feet_of(plan: Replay) -> Iterator[Feet]:
    """For each face on which the plan slides an object."""
    scene, seen = plan.scene, set()
    for mode in (mode for mode in plan.task.of_kind("mode") if mode.signature.slides):
        (support, body), step = mode.args, plan.task.span(mode)[0]
        pose = poses.relative(plan.pose(support)[step], plan.pose(body)[step])
        up = poses.rotate(poses.conjugate(pose[3:]), poses.UP)
        if (face := (body, support, *up.round(1))) in seen or not scene.parts_of(body):
            continue
        seen.add(face)
        upright = np.r_[0, 0, 0, _levelling(up)]
        placed = [(part.shape, poses.compose(upright, part.offset)) for part in scene.parts_of(body)]
        polygons, floor = footprints.footprints(placed)
        if len(points := _grid([polygon for polygon in polygons if len(polygon) > 2])):
            centres = np.column_stack([points, np.full(len(points), floor + FOOT_RADIUS - _PROUD)])
            yield Feet(body, support, poses.to_local(upright, centres))


def _levelling(up: Array) -> Array:
    """The quaternion that turns `up` to z, and the body's most level axis to x."""
    across = poses.unit(np.cross(up, np.eye(3)[np.abs(up).argmin()]))
    return poses.quaternion(np.array([np.cross(across, up), across, up]))


def _grid(polygons: list[Array]) -> Array:
    """The middles of equal cells that lie on the polygons. Cells are finer where those fill little of their bounds."""
    points = np.zeros((0, 2))
    for count in range(_ACROSS, 6 * _ACROSS) if polygons else ():
        low, high = np.vstack(polygons).min(axis=0), np.vstack(polygons).max(axis=0)
        cells = low + (high - low) * (np.indices((count, count)).reshape(2, -1).T + 0.5) / count
        points = cells[np.any([footprints.beyond(polygon, cells) < 0 for polygon in polygons], axis=0)]
        if len(points) == len(cells) or len(points) >= 2 * _ACROSS**2:
            break
    return points
