"""Poses and nearest points as CasADi expressions. A pose is x y z qw qx qy qz; a shape is its `to_numbers`."""

from collections.abc import Callable
from functools import cache, wraps
from typing import Annotated
from weakref import WeakKeyDictionary

import casadi as ca
from casadi import SX

from lgp_nlp.geometry.patches import PATCH_NUMBERS
from lgp_nlp.geometry.shapes import BOX_NUMBERS, CYLINDER_NUMBERS

Known = Annotated[ca.SX, "known"]
"""Marks an argument of an equation that never depends on a variable, and so needs no derivative."""

SLOPES: WeakKeyDictionary[Callable[..., SX], Callable[..., tuple[SX, SX]]] = WeakKeyDictionary()
"""For an equation whose Jacobian has a short closed form: its result, and that Jacobian by all its arguments."""


def inlined(equation: Callable[..., SX]) -> Callable[..., SX]:
    """Trace a helper once and copy the trace on each use, which is far quicker than running its Python again."""

    @cache
    def function(*sizes: int) -> ca.Function:
        arguments = [SX.sym(f"argument{number}", size) for number, size in enumerate(sizes)]
        return ca.Function(equation.__name__.strip("_"), arguments, [equation(*arguments)])

    @wraps(equation)
    def call(*arguments: SX) -> SX:
        symbols = [argument if isinstance(argument, SX) else SX(argument) for argument in arguments]
        return function(*(symbol.numel() for symbol in symbols)).call(symbols, True, False)[0]

    return call


@inlined
def multiply(a: SX, b: SX) -> SX:
    """The quaternion product a b."""
    u, v = a[1:], b[1:]
    return ca.vertcat(a[0] * b[0] - ca.dot(u, v), a[0] * v + b[0] * u + ca.cross(u, v))


@inlined
def conjugate(quat: SX) -> SX:
    return ca.vertcat(quat[0], -quat[1:])


@inlined
def rotate(pose: SX, vector: SX) -> SX:
    """R v: from the pose's axes to the world's."""
    axis = pose[4:]
    twice = 2 * ca.cross(axis, vector)
    return vector + pose[3] * twice + ca.cross(axis, twice)


@inlined
def unrotate(pose: SX, vector: SX) -> SX:
    """Rᵀ v: from the world's axes to the pose's."""
    return rotate(ca.vertcat(pose[:4], -pose[4:]), vector)


@inlined
def to_world(pose: SX, point: SX) -> SX:
    return pose[:3] + rotate(pose, point)


@inlined
def to_local(pose: SX, point: SX) -> SX:
    return unrotate(pose, point - pose[:3])


@inlined
def compose(a: SX, b: SX) -> SX:
    """The pose b, given in the frame a, in the frame that a is given in."""
    return ca.vertcat(to_world(a, b[:3]), multiply(a[3:], b[3:]))


@inlined
def normalised(pose: SX) -> SX:
    """The pose with its quaternion scaled to length one."""
    return ca.vertcat(pose[:3], pose[3:] / ca.norm_2(pose[3:]))


@inlined
def blend(a: SX, b: SX, share: SX) -> SX:
    """The pose `share` of the way from a to b; exact at 0, ½ and 1, and to third order in the angle elsewhere."""
    nearer = ca.vertcat(b[:3], b[3:] * (1 - 2 * (ca.dot(a[3:], b[3:]) < 0)))
    return normalised(a + share * (nearer - a))


@inlined
def turn(a: SX, b: SX) -> SX:
    """log(R_b R_aᵀ): the rotation vector from a to b in world axes [rad]."""
    quat = multiply(b[3:], conjugate(a[3:]))
    sine = ca.sqrt(ca.sumsqr(quat[1:]) + 1e-14)
    return 2 * ca.atan2(sine, ca.fabs(quat[0])) / sine * (1 - 2 * (quat[0] < 0)) * quat[1:]


@inlined
def soft_norm(vector: SX, width: SX) -> SX:
    """√(|v|² + w²): the norm with its tip rounded."""
    return ca.sqrt(ca.sumsqr(vector) + width**2 + 1e-20)


@inlined
def soft_min(a: SX, b: SX, width: SX) -> SX:
    """min(a, b), rounded so that it is zero where a, b > 0 and a b = w²."""
    return (a + b - soft_norm(a - b, 2 * width)) / 2


def _nearest_in_box(shape: SX, point: SX, width: SX) -> SX:
    """clamp(y, ±h) = (|y + h| − |y − h|) / 2 along each axis."""
    half, softness = shape[:3], width**2 + 1e-20
    return (ca.sqrt((point + half) ** 2 + softness) - ca.sqrt((point - half) ** 2 + softness)) / 2


def _nearest_in_cylinder(shape: SX, point: SX, width: SX) -> SX:
    """z is clamped, and x and y shrink by clamp(ρ, ±R) / ρ = 2 R / (|ρ + R| + |ρ − R|)."""
    rho, radius = soft_norm(point[:2], 0), shape[0]
    shrink = 2 * radius / (soft_norm(rho + radius, width) + soft_norm(rho - radius, width))
    return ca.vertcat(shrink * point[:2], _nearest_in_box(shape, point, width)[2])


def _nearest_in_patch(patch: SX, point: SX, width: SX) -> SX:
    """x₀ + P (y − y₀), from a hull's patch about this very point, which is already rounded."""
    return patch[:3] + ca.reshape(patch[4:], 3, 3) @ point


_NEAREST = {BOX_NUMBERS: _nearest_in_box, CYLINDER_NUMBERS: _nearest_in_cylinder, PATCH_NUMBERS: _nearest_in_patch}


@inlined
def nearest_in_core(shape: SX, point: SX, width: SX) -> SX:
    """The projection of a local point on the shape's core [m], its kinks rounded over `width` metres."""
    return _NEAREST[shape.numel()](shape, point, width)


@inlined
def signed_distance(shape: SX, point: SX) -> SX:
    """d(p): from a local point to the surface of a shape that is not a hull, negative inside [m]."""
    beyond = ca.fabs(point) - shape[:3]
    if shape.numel() == CYLINDER_NUMBERS:
        beyond = ca.vertcat(soft_norm(point[:2], 0) - shape[0], beyond[2])
    return soft_norm(ca.fmax(beyond, 0), 0) + ca.fmin(ca.mmax(beyond), 0) - shape[3]
