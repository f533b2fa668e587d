"""The little pose arithmetic that the reader needs, without NumPy."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from lgp_nlp.model.task import Object, Placement, Shape
from lgp_nlp.reader.places import KeyPath, Places

Quaternion = tuple[float, float, float, float]


def _product(a: Sequence[float], b: Sequence[float]) -> Quaternion:
    (aw, ax, ay, az), (bw, bx, by, bz) = a, b
    return (
        aw * bw - ax * bx - ay * by - az * bz,
        aw * bx + ax * bw + ay * bz - az * by,
        aw * by - ax * bz + ay * bw + az * bx,
        aw * bz + ax * by - ay * bx + az * bw,
    )


def quaternion_from_rpy(radians: Sequence[float]) -> Quaternion:
    """Rz(yaw) Ry(pitch) Rx(roll), as in URDF."""
    (cr, sr), (cp, sp), (cy, sy) = ((math.cos(a / 2), math.sin(a / 2)) for a in radians)
    return _product((cy, 0.0, 0.0, sy), _product((cp, 0.0, sp, 0.0), (cr, sr, 0.0, 0.0)))


def rpy_from_quaternion(w: float, x: float, y: float, z: float) -> tuple[float, float, float]:
    """From the half sum and the half difference of yaw and roll, which stay exact at a pitch of ±90°."""
    total, difference = math.atan2(z + x, w - y), math.atan2(z - x, w + y)
    pitch = 2 * math.atan2(math.hypot(z - x, w + y), math.hypot(z + x, w - y)) - math.pi / 2
    return total - difference, pitch, total + difference


def stated_pose(entry: Mapping[str, Any], path: KeyPath, places: Places) -> Placement:
    """The pose in an entry's `position`, and whichever key gives its orientation."""
    key, unturned, quaternion = "quat_wxyz", [1, 0, 0, 0], entry["quat_wxyz"]
    if xyzw := entry["quat_xyzw"]:
        key, unturned, quaternion = "quat_xyzw", [0, 0, 0, 1], [xyzw[3], *xyzw[:3]]
    quaternion = quaternion or quaternion_from_rpy(entry["rpy"] or [math.radians(a) for a in entry["rpy_deg"]])
    length = math.hypot(*quaternion)
    if length < 1e-9:
        raise places.error((*path, key), f"'{key}' is zero; no rotation is {unturned}")
    x, y, z = entry["position"]
    w, i, j, k = (value / length for value in quaternion)
    return x, y, z, w, i, j, k


def world_pose(name: str, objects: Mapping[str, Object]) -> Placement:
    """Where an object or a part stands at time zero."""
    entry = objects[name]
    pose = entry.pose
    while entry.parent is not None:
        entry = objects[entry.parent]
        x, y, z, w, i, j, k = entry.pose
        _, dx, dy, dz = _product(_product((w, i, j, k), (0.0, *pose[:3])), (w, -i, -j, -k))
        pose = (x + dx, y + dy, z + dz, *_product((w, i, j, k), pose[3:]))
    return pose


def separation(a: Placement, b: Placement) -> tuple[float, float]:
    """The distance in metres and the angle in degrees between two poses."""
    cosine = abs(sum(p * q for p, q in zip(a[3:], b[3:], strict=True)))
    return math.dist(a[:3], b[:3]), math.degrees(2 * math.acos(min(cosine, 1.0)))


def has_flat_top(hull: Shape) -> bool:
    """Whether the vertices within 0.2 mm of the highest span a triangle of 1 mm² or more."""
    height = max(z for *_, z in hull.vertices)
    first, *others = (complex(x, y) for x, y, z in hull.vertices if z > height - 2e-4)
    farthest = max((point - first for point in others), key=abs, default=0j)
    return any(abs(((point - first) * farthest.conjugate()).imag) > 2e-6 for point in others)
