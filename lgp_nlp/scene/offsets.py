"""How far an object is from where it should be."""

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.scene.scene import Scene

TOO_FAR, TOO_TURNED = 0.01, float(np.radians(5))  # m and rad: an object that is so far off has left its plan
_ALIGNED = 1e-6  # in m and rad: how exactly round parts must share an axis


def offsets(scene: Scene, body: str, wanted: Array, found: Array) -> tuple[Array, Array]:
    """Between rows of a body's poses: the distance of its centres [m], and the turn that can be seen [rad].

    A ball shows no turn, and a body that is round about an axis shows only that of the axis.
    """
    centre, axes = scene.masses[body].centre, round_axes(scene, body)
    distance = np.linalg.norm(poses.to_world(found, centre) - poses.to_world(wanted, centre), axis=-1)
    if axes is None:
        return distance, np.linalg.norm(poses.turn(wanted, found), axis=-1)
    return distance, swing(axes[0], wanted, found) if len(axes) else np.zeros_like(distance)


def swing(axis: Array, wanted: Array, found: Array) -> Array:
    """The angle between the directions in which two poses have one of the body's axes [rad]."""
    a, b = (poses.rotate(pose[..., 3:], axis) for pose in (wanted, found))
    return np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), (a * b).sum(axis=-1))


def round_axes(scene: Scene, body: str) -> Array | None:
    """Unit vectors along the one axis about which all parts are round: none for a ball. None if there is no such."""
    parts, centre = scene.parts_of(body), scene.masses[body].centre
    if any(part.shape.kind in ("box", "hull") for part in parts):
        return None
    lines = [poses.rotate(part.offset[3:], poses.UP) for part in parts if part.shape.kind != "sphere"]
    lines += [arm for part in parts if np.linalg.norm(arm := part.offset[:3] - centre) > _ALIGNED]
    axes = poses.unit(np.reshape(lines, (-1, 3)))
    return axes if np.abs(np.cross(axes, axes[:1])).max(initial=0) < _ALIGNED else None
