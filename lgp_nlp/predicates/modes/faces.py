"""The orientations in which an object may stand on its support."""

import numpy as np

from lgp_nlp.geometry import footprints, poses
from lgp_nlp.geometry.poses import UP, Array
from lgp_nlp.geometry.shapes import polytope
from lgp_nlp.model.task import Literal
from lgp_nlp.predicates.modes.standing import footprint
from lgp_nlp.sampling.carrying import sides
from lgp_nlp.scene import Scene

_FIRM = np.radians(3.0)  # an object stands firmly on a face if it would have to tilt this far to fall off it
_ALIKE = np.cos(np.radians(1.0))  # two faces with normals this near are one
_MOST_FACES = 12  # the firmest, since each needs its own share of the start's proposals


def orientations(scene: Scene, mode: Literal) -> list[Array]:
    """In the support's frame, each as near to the start's as its side allows. There are several only with a choice."""
    body, up = mode.args[1], scene.side_up(mode)
    if up is None:
        up = _side_at_goal(scene, mode)
    return [_with_side_up(scene, body, each) for each in (_firm_sides(scene, body) if up is None else [up])]


def _with_side_up(scene: Scene, body: str, up: Array) -> Array:
    quat = scene.start_pose(body)[3:]
    pointing = poses.rotate(quat, up)
    return quat if np.linalg.norm(pointing - UP) < 1e-12 else poses.multiply(poses.aligning(pointing, UP), quat)


def _side_at_goal(scene: Scene, mode: Literal) -> Array | None:
    """What is up at the start for a mode that holds then, or else in a pose that a goal states while it holds."""
    task, at, (support, body) = scene.task, scene.at_start, mode.args
    if task.mode(body, task.ends[mode.phase] - 1) is None:
        return poses.matrix(poses.relative(at[support], at[body])[3:])[2]
    for goal in (goal for goal in task.literals if goal.signature.orients):
        if mode.phase <= goal.phase <= task.last_phase(mode) and (pair := sides(task, goal, body)):
            own, other = pair
            fixed = all(task.mode(scene.parts[n].owner, task.ends[goal.phase] - 1) is None for n in (other, support))
            if other in task.objects and (fixed or task.body_of(other) == task.body_of(support)):
                wanted = poses.compose(poses.relative(at[support], at[other]), poses.inverse(scene.parts[own].offset))
                return poses.matrix(wanted[3:])[2]
    return None


def _firm_sides(scene: Scene, body: str) -> list[Array]:
    """Opposite each face of its parts on which it stands firmly. If there is none, as for a ball, the usual side."""
    found = [scene.up_of(body)]
    for part in scene.parts_of(body):
        normals = (
            polytope(part.shape).broad_normals if part.shape.kind == "hull" else np.vstack([np.eye(3), -np.eye(3)])
        )
        for up in poses.rotate(part.offset[3:], -normals):
            found += [up] * bool((np.array(found) @ up).max() < _ALIKE)
    angles = np.array([_tipping_angle(scene, body, up) for up in found])
    return [found[k] for k in np.argsort(-angles, stable=True)[:_MOST_FACES] if angles[k] > _FIRM] or found[:1]


def _tipping_angle(scene: Scene, body: str, up: Array) -> float:
    """atan(d / h), for a centre of mass that is h above the footprint and d inside its nearest edge [rad]."""
    pose = np.r_[0, 0, 0, poses.aligning(up, UP)]
    floor = footprints.footprints([(part.shape, poses.compose(pose, part.offset)) for part in scene.parts_of(body)])[1]
    centre = poses.to_world(pose, scene.masses[body].centre)
    return float(np.arctan2(-footprints.beyond(footprint(scene, body, pose), centre[:2]), centre[2] - floor))
