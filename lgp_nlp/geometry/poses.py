"""Poses as arrays x y z qw qx qy qz. Every function broadcasts over leading axes."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]

UP = np.array([0.0, 0.0, 1.0])
_CONJUGATE = np.array([1.0, -1.0, -1.0, -1.0])


def _product_table() -> Array:
    """T with (a b)ₖ = Σ aᵢ bⱼ T[4i + j, k], from i² = j² = k² = ijk = -1."""
    table = np.zeros((4, 4, 4))
    for i in range(4):
        table[0, i, i] = table[i, 0, i] = 1
    for i, j, k in ((1, 2, 3), (2, 3, 1), (3, 1, 2)):
        table[i, i, 0], table[i, j, k], table[j, i, k] = -1, 1, -1
    return table


_PRODUCT = _product_table()
_SANDWICH = np.einsum("ivm,mjk,j->ijkv", _PRODUCT, _PRODUCT, _CONJUGATE)[:, :, 1:, 1:].reshape(16, 9)


def _bilinear(a: Array, b: Array, table: Array) -> Array:
    """Σ aᵢ bⱼ table[4i + j]. NumPy is slow along short axes, so the components are put first."""
    if b.ndim == 1:
        return (a.reshape(-1, 4) @ (b @ table.reshape(4, 4, -1))).reshape(*a.shape[:-1], table.shape[1])
    if a.shape != b.shape:
        a, b = np.broadcast_arrays(a, b)
    first = np.ascontiguousarray(a.reshape(-1, 4).T)
    second = first if a is b else np.ascontiguousarray(b.reshape(-1, 4).T)
    return ((first[:, None] * second).reshape(16, -1).T @ table).reshape(*a.shape[:-1], table.shape[1])


def multiply(a: Array, b: Array) -> Array:
    """The quaternion product a b."""
    return _bilinear(a, b, _PRODUCT.reshape(16, 4))


def conjugate(quat: Array) -> Array:
    return quat * _CONJUGATE


def matrix(quat: Array) -> Array:
    """The rotation matrix of a unit quaternion."""
    return _bilinear(quat, quat, _SANDWICH).reshape(*quat.shape[:-1], 3, 3)


def quaternion(rotation: Array) -> Array:
    """A unit quaternion of a rotation matrix: the best-conditioned row of q qᵀ, normalised."""
    flat = rotation.reshape(*rotation.shape[:-2], 9)
    outer = (flat @ _SANDWICH.T).reshape(*flat.shape[:-1], 4, 4)
    outer = (outer + outer.swapaxes(-1, -2)) / 2 + np.eye(4)
    best = np.einsum("...ii->...i", outer).argmax(-1)
    return unit(np.take_along_axis(outer, best[..., None, None], -2)[..., 0, :])


def _length(vector: Array) -> Array:
    return np.sqrt(np.einsum("...i,...i", vector, vector))[..., None]


def unit(vector: Array) -> Array:
    return vector / np.maximum(_length(vector), 1e-300)


def rotate(quat: Array, vector: ArrayLike) -> Array:
    vector, turn = np.asarray(vector, float), matrix(quat)
    if vector.ndim == 1:
        return (turn.reshape(-1, 3) @ vector).reshape(turn.shape[:-1])
    return np.einsum("...ij,...j->...i", turn, vector)


def exp(vector: ArrayLike) -> Array:
    """The quaternion of a rotation vector, in radians."""
    vector = np.asarray(vector, float)
    angle = np.maximum(_length(vector), 1e-100)
    return np.concatenate([np.cos(angle / 2), vector * (np.sin(angle / 2) / angle)], -1)


def log(quat: Array) -> Array:
    """The shortest rotation vector of a unit quaternion, in radians."""
    cosine, sine = quat[..., :1], np.maximum(_length(quat[..., 1:]), 1e-100)
    return quat[..., 1:] * (np.where(cosine < 0, -2, 2) * np.arctan2(sine, np.abs(cosine)) / sine)


def turn(start: Array, end: Array) -> Array:
    """The rotation vector, in world axes, that takes one pose's orientation to another's."""
    return log(multiply(end[..., 3:], conjugate(start[..., 3:])))


def aligning(a: Array, b: Array) -> Array:
    """The quaternion of the least turn that takes one unit vector to another."""
    if 1 + a @ b < 1e-12:
        return np.r_[0, unit(np.cross(a, np.eye(3)[np.abs(a).argmin()]))]
    return unit(np.r_[1 + a @ b, np.cross(a, b)])


def to_world(pose: Array, point: ArrayLike) -> Array:
    return pose[..., :3] + rotate(pose[..., 3:], point)


def to_local(pose: Array, point: ArrayLike) -> Array:
    return rotate(conjugate(pose[..., 3:]), np.asarray(point, float) - pose[..., :3])


def compose(a: Array, b: Array) -> Array:
    """The pose b, given in the frame a, in the frame that a is given in."""
    return np.concatenate([to_world(a, b[..., :3]), multiply(a[..., 3:], b[..., 3:])], -1)


def inverse(pose: Array) -> Array:
    back = conjugate(pose[..., 3:])
    return np.concatenate([-rotate(back, pose[..., :3]), back], -1)


def relative(a: Array, b: Array) -> Array:
    """The pose b in the frame a."""
    back = conjugate(a[..., 3:])
    return np.concatenate([rotate(back, b[..., :3] - a[..., :3]), multiply(back, b[..., 3:])], -1)


def blend(a: Array, b: Array, share: ArrayLike) -> Array:
    """The pose `share` of the way from a to b: along a straight line, turning about one axis."""
    share = np.asarray(share, float)[..., None]
    quat = multiply(exp(share * turn(a, b)), a[..., 3:])
    return np.concatenate([a[..., :3] + share * (b[..., :3] - a[..., :3]), quat], -1)


def continuous(rows: Array) -> Array:
    """Poses with the quaternions' signs chosen so that neighbours are close."""
    flips = np.where(np.sum(rows[1:, 3:] * rows[:-1, 3:], 1) < 0, -1, 1)
    return np.hstack([rows[:, :3], rows[:, 3:] * np.cumprod(np.r_[1, flips])[:, None]])
