"""Even pressure under an object that is pushed.

MuJoCo rests a flat face on its corners, where friction resists turning about twice as much as under even pressure.
Four small feet, which stand a hair proud of the face, bear the load instead, at the face's mean distance from its
middle. A grid of feet would not do: MuJoCo moves the load to the contacts that slide fastest, which are the outermost.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lgp_nlp.checker import Replay
from lgp_nlp.geometry import footprints, poses
from lgp_nlp.geometry.poses import Array

FOOT_RADIUS = 0.002  # m: small enough to stay inside the object

_PROUD = 1e-4  # m: more than the feet sink in, so that the corners bear load only once the object tips
_CELLS = 64  # along each side of a face, over which its moments are summed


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
        if flat := [polygon for polygon in polygons if len(polygon) > 2]:
            points = _spread(flat)
            centres = np.column_stack([points, np.full(len(points), floor + FOOT_RADIUS - _PROUD)])
            yield Feet(body, support, poses.to_local(upright, centres))


def _levelling(up: Array) -> Array:
    """The quaternion that turns `up` to z, and the body's most level axis to x."""
    across = poses.unit(np.cross(up, np.eye(3)[np.abs(up).argmin()]))
    return poses.quaternion(np.array([np.cross(across, up), across, up]))


def _spread(polygons: list[Array]) -> Array:
    """Four points c ± σ₁ ± σ₂ along an area's principal axes, scaled to its mean distance from its middle c [m]."""
    low, high = np.vstack(polygons).min(axis=0), np.vstack(polygons).max(axis=0)
    cells = low + (high - low) * (np.indices((_CELLS, _CELLS)).reshape(2, -1).T + 0.5) / _CELLS
    inside = np.any([footprints.beyond(polygon, cells) < 0 for polygon in polygons], axis=0)
    cells = cells[inside] if inside.sum() > _CELLS else np.vstack(polygons)
    arms = cells - cells.mean(axis=0)
    variances, axes = np.linalg.eigh((arms.T @ arms / len(arms)).round(12))
    corners = np.array([(1, 1), (1, -1), (-1, -1), (-1, 1)]) * np.sqrt(np.abs(variances) / variances.sum())
    return cells.mean(axis=0) + np.linalg.norm(arms, axis=1).mean() * corners @ axes.T
