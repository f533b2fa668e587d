"""Random poses that meet one literal: grasps, touches and placements. Each function draws one per row."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shapes import core_box, core_extents, has_box_core, outer_half, polytope
from lgp_nlp.geometry.surface import from_surface, radially
from lgp_nlp.model.task import Shape

_SPOTS = 6  # so few that the best is often not where something else is in the way
_INNER = 0.9  # of a face's half size: spots keep off its edges
_FLAT, _FLAT_ON_TOOL = 0.85, 0.7  # the share of spots on a face or a side; a tool may well touch with its tip
_TOOL_TURNS, _GRASP_TURNS = (0.15, 0.5, 1.2), (0.2, 0.6, 1.3)  # rad: from the hand as it is to a wholly new approach
_OFF_CENTRE = (0.1, 1.0, 1.0)  # of the half size: one grasp in three is near the middle, where it bears no torque
_DEPTH, _DEPTH_FROM_OUTLINE = 0.015, 0.03  # m: how deep fingers may go, into a core or past an outline


class Spot(NamedTuple):
    """Points on a surface and the outward normals there."""

    point: Array
    normal: Array

    def moved(self, pose: Array) -> "Spot":
        return Spot(poses.to_world(pose, self.point), poses.rotate(pose[..., 3:], self.normal))


def spread(rng: Generator, count: int, *widths: float) -> Array:
    """A column of widths, so that some rows stay close to what they vary and some go far."""
    return rng.choice(widths, (count, 1))


def random_turn(rng: Generator, count: int, *widths: float) -> Array:
    return poses.exp(rng.normal(size=(count, 3)) * spread(rng, count, *widths))


def aligning(source: Array, target: Array) -> Array:
    """The least rotation that takes one unit vector to another."""
    half_way = poses.unit(source + target + 1e-9 * np.roll(source, 1, -1) * (1, -1, 2))
    return poses.unit(np.concatenate([(source * half_way).sum(-1, keepdims=True), np.cross(source, half_way)], -1))


def displacement(quat: Array, source: Array, target: Array) -> Array:
    """The rigid motion of the world that turns by `quat` and takes one point to another."""
    return np.concatenate([target - poses.rotate(quat, source), quat], -1)


def to_axes(pose: Array, direction: Array) -> Array:
    return poses.rotate(poses.conjugate(pose[..., 3:]), direction)


def flattened(shape: Shape, normal: Array) -> Array:
    """The nearest normal of a face, or of the side of a capsule or a cylinder."""
    if shape.kind == "hull":
        faces = polytope(shape).broad_normals
        return faces[(normal @ faces.T).argmax(-1)]
    if shape.kind == "cylinder":
        on_side = np.linalg.norm(normal[..., :2], axis=-1, keepdims=True) >= np.abs(normal[..., 2:])
        return np.where(on_side, radially(normal), np.sign(normal) * (0, 0, 1))
    extended = np.array(shape.half) > 0
    if extended.sum() < 2:
        return poses.unit(normal * ~extended + 1e-9 * ~extended)
    return np.eye(3)[np.abs(normal).argmax(-1)] * np.sign(normal)


def spot_facing(shape: Shape, normal: Array, preferred: Array) -> Spot:
    """The surface point with a local normal. Where a whole face or edge has it, the one nearest `preferred`."""
    if not has_box_core(shape):
        far_out = preferred + 200 * np.linalg.norm(outer_half(shape)) * normal
        return Spot(nearest_spot(shape, far_out).point, normal)
    half = np.array(shape.half)
    core = np.where(np.abs(normal) > 1e-6, np.sign(normal) * half, np.clip(preferred, -half, half))
    return Spot(core + shape.radius * normal, normal)


def random_spot(rng: Generator, shape: Shape, normal: Array, flat: float = _FLAT) -> Spot:
    """A local surface point with about that normal; with probability `flat`, on a face or a side."""
    count = len(normal)
    normal = np.where(rng.random((count, 1)) < flat, flattened(shape, normal), normal)
    centre, half = core_box(shape)
    return spot_facing(shape, normal, centre + rng.uniform(-_INNER, _INNER, (count, 3)) * half)


def spot_to_move(rng: Generator, shape: Shape, start: Array, end: Array, friction: float) -> Spot:
    """Of a few local spots, that at which a force within the cone does most work as a part goes from pose to pose."""
    spots = random_spot(rng, shape, poses.unit(rng.normal(size=(_SPOTS * len(start), 3))))
    start, end = (np.tile(pose, (_SPOTS, 1)) for pose in (start, end))
    way = poses.to_world(end, spots.point) - poses.to_world(start, spots.point)
    cos = -(poses.unit(way) * poses.unit(spots.moved(start).normal + spots.moved(end).normal)).sum(1)
    work = np.linalg.norm(way, axis=1) * np.cos(np.maximum(np.arccos(np.clip(cos, -1, 1)) - np.arctan(friction), 0))
    rows = work.reshape(_SPOTS, -1).argmax(0) * (len(work) // _SPOTS) + np.arange(len(work) // _SPOTS)
    return Spot(spots.point[rows], spots.normal[rows])


def nearest_spot(shape: Shape, point: Array) -> Spot:
    """The local surface point nearest to a local point. From inside, that on the nearest face."""
    distance, normal = from_surface(shape, point)
    return Spot(point - distance[..., None] * normal, normal)


def touching(rng: Generator, tool: Shape, pose: Array, target: Spot) -> Array:
    """Displacements that bring a tool from `pose` to touch a spot in the world."""
    turned = random_turn(rng, len(pose), *_TOOL_TURNS)
    quat = poses.multiply(turned, pose[:, 3:])
    own = random_spot(rng, tool, poses.rotate(poses.conjugate(quat), -target.normal), _FLAT_ON_TOOL)
    turned = poses.multiply(aligning(poses.rotate(quat, own.normal), -target.normal), turned)
    return displacement(turned, poses.to_world(pose, own.point), target.point)


def grasping(rng: Generator, shape: Shape, pose: Array, fingers: tuple[Array, Array], palm: Array, gap: float) -> Array:
    """Displacements that put two finger centres on opposite sides of a shape, with the palm outside it."""
    middle, across = (fingers[0] + fingers[1]) / 2, poses.unit(fingers[0] - fingers[1])
    turned = random_turn(rng, len(pose), *_GRASP_TURNS)
    axis = _grasp_axis(shape, to_axes(pose, poses.rotate(turned, across)), gap)
    turned = poses.multiply(aligning(poses.rotate(turned, across), poses.rotate(pose[:, 3:], axis)), turned)
    outward = to_axes(pose, poses.rotate(turned, poses.unit(palm - middle)))
    grip = _grip_in_box if has_box_core(shape) else _grip_between_sides
    return displacement(turned, middle, poses.to_world(pose, grip(rng, shape, axis, outward)))


def _grasp_axis(shape: Shape, wanted: Array, gap: float) -> Array:
    """The local normals nearest to `wanted` across which the shape fits in the gap, or else is thinnest.

    Of a hull's faces, those with a parallel one opposite are preferred.
    """
    if shape.kind != "hull":
        fits = 2 * outer_half(shape) <= max(gap, 2 * outer_half(shape).min()) + 1e-6
        return flattened(shape, wanted * fits + 1e-9 * fits)
    faces = polytope(shape).broad_normals
    widths = core_extents(shape, faces) + core_extents(shape, -faces)
    opposed = (faces @ faces.T).min(1) < -0.9999
    fits = widths <= max(gap, widths.min()) + 1e-6
    axis = faces[(np.abs(wanted @ faces.T) + 0.5 * opposed + 2 * fits).argmax(1)]
    return np.where((axis * wanted).sum(1, keepdims=True) < 0, -axis, axis)


def _grip_in_box(rng: Generator, shape: Shape, axis: Array, outward: Array) -> Array:
    """Local points for the middle of the fingers, just inside the core on the palm's side."""
    count, inner = len(axis), np.array(shape.half) * (np.abs(axis) < 1e-6)
    centre = rng.uniform(-1, 1, (count, 3)) * inner * spread(rng, count, *_OFF_CENTRE)
    with np.errstate(divide="ignore", invalid="ignore"):
        exits = np.where(
            (np.abs(axis) < 0.5) & (np.abs(outward) > 0.05), (np.sign(outward) * inner - centre) / outward, np.inf
        )
    travel = np.nan_to_num(exits.min(1, keepdims=True), posinf=0) - rng.uniform(0, _DEPTH, (count, 1))
    return np.clip(centre + travel * outward, -inner, inner)


def _grip_between_sides(rng: Generator, shape: Shape, axis: Array, outward: Array) -> Array:
    """The same for any shape: half way between points on its two sides, found by projecting back and forth."""
    count, (centre, half) = len(axis), core_box(shape)
    start = centre + rng.uniform(-1, 1, (count, 3)) * half * spread(rng, count, *_OFF_CENTRE)
    to_far_end = core_extents(shape, outward)[:, None] - (start * outward).sum(1, keepdims=True)
    one = other = start + (to_far_end - rng.uniform(0, _DEPTH_FROM_OUTLINE, (count, 1))) * outward
    for _ in range(3):
        one = spot_facing(shape, axis, other).point
        other = spot_facing(shape, -axis, one).point
    return (one + other) / 2


def screw(start: Array, twist: Array) -> Array:
    """The planar pose (x, y, θ) after a constant twist, given in the support's axes at the start."""
    angle = twist[..., 2]
    chord = (twist[..., 0] + 1j * twist[..., 1]) * np.exp(0.5j * angle) * np.sinc(angle / (2 * np.pi))
    return start + np.stack([chord.real, chord.imag, angle], -1)


def twist_between(start: Array, end: Array) -> Array:
    """The inverse of `screw`, by the shorter turn."""
    change = end - start
    angle = (change[..., 2] + np.pi) % (2 * np.pi) - np.pi
    velocity = (change[..., 0] + 1j * change[..., 1]) * np.exp(-0.5j * angle) / np.sinc(angle / (2 * np.pi))
    return np.stack([velocity.real, velocity.imag, angle], -1)
