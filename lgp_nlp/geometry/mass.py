"""Mass, centre of mass and inertia of a body made of shapes."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shapes import polytope
from lgp_nlp.model.task import Shape, Vector

DENSITY = 500.0  # in kg/m³, about that of wood, for a body whose mass is not given

# For the unit ball in 0, 1, 2 and 3 dimensions: its volume, and the mean of |x| over it.
_BALL_VOLUME = (1.0, 2.0, np.pi, 4 * np.pi / 3)
_BALL_MEAN = (0.0, 1 / 2, 4 / (3 * np.pi), 3 / 8)


@dataclass(frozen=True, eq=False)
class MassProperties:
    """Mass in kg, its centre in metres, and the inertia about that centre in kg·m², all in the body's axes."""

    mass: float
    centre: Array
    inertia: Array


def mass_properties(parts: Sequence[tuple[Shape, Array]], mass: float | None, inertia: Vector | None) -> MassProperties:
    """The properties of a body whose parts are shapes at poses in its frame.

    A given `inertia` is the diagonal about the origin, which is then the centre. Otherwise the density is uniform,
    and where parts overlap, the overlap counts twice. Without `mass`, the density is `DENSITY`.
    """
    volumes, centres, moments = map(np.array, zip(*(_moments(shape) for shape, _ in parts), strict=True))
    volume = float(volumes.sum())
    mass = DENSITY * volume if mass is None else float(mass)
    if inertia is not None:
        return MassProperties(mass, np.zeros(3), np.diag(np.array(inertia, float)))

    placed = np.array([pose for _, pose in parts], float)
    axes, centres = poses.matrix(placed[:, 3:]), poses.to_world(placed, centres)
    centre = volumes @ centres / volume
    arms = centres - centre
    spread = np.einsum("pik,pkl,pjl->ij", axes, moments, axes) + np.einsum("p,pi,pj->ij", volumes, arms, arms)
    return MassProperties(mass, centre, mass / volume * (np.trace(spread) * np.eye(3) - spread))


def _moments(shape: Shape) -> tuple[float, Array, Array]:
    """∫ dV in m³, the centre c in m, and ∫ (x − c)(x − c)ᵀ dV in m⁵, exactly."""
    if shape.kind == "hull":
        return polytope(shape).moments
    volume, moments = _cylinder_moments(shape) if shape.kind == "cylinder" else _rounded_box_moments(shape)
    return volume, np.zeros(3), np.diag(moments)


def _cylinder_moments(shape: Shape) -> tuple[float, Array]:
    """V = 2 π R² h, and ∫ x² dV = V (R² / 4, R² / 4, h² / 3)."""
    volume = 2 * np.pi * float(np.prod(shape.half))
    return volume, volume * np.square(shape.half) / (4, 4, 3)


def _rounded_box_moments(shape: Shape) -> tuple[float, Array]:
    """∫ dV in m³, and ∫ x² dV for each axis x in m⁵, exactly.

    Group the points by the k axes along which they lie beyond the core: the core itself, slabs on its faces,
    quarter cylinders on its edges and eighths of a ball on its corners. Each group is the core's extent along the
    other axes times a k-dimensional ball, whose orthants are moved out by the half sizes.
    """
    half, radius = np.array(shape.half, float), shape.radius
    volume, moments = 0.0, np.zeros(3)
    for beyond in product((False, True), repeat=3):
        k = sum(beyond)
        group = _BALL_VOLUME[k] * float(np.where(beyond, radius, 2 * half).prod())
        moved_out = half**2 + 2 * half * radius * _BALL_MEAN[k] + radius**2 / (k + 2)
        volume += group
        moments += group * np.where(beyond, moved_out, half**2 / 3)
    return volume, moments
