"""Random poses that meet one literal: grasps, touches and placements. Each function draws one per row."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shapes import outer_half
from lgp_nlp.task.model import Shape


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
    """The nearest normal of a face of a box, or of the side of a capsule."""
    extended = np.array(shape.half) > 0
    if extended.sum() < 2:
        return poses.unit(normal * ~extended + 1e-9 * ~extended)
    return np.eye(3)[np.abs(normal).argmax(-1)] * np.sign(normal)


def spot_facing(shape: Shape, normal: Array, preferred: Array) -> Spot:
    """The surface point with a local normal. Where a whole face or edge has it, the one nearest `preferred`."""
    half = np.array(shape.half)
    core = np.where(np.abs(normal) > 1e-6, np.sign(normal) * half, np.clip(preferred, -half, half))
    return Spot(core + shape.radius * normal, normal)


def random_spot(rng: Generator, shape: Shape, normal: Array, flat: float = 0.85) -> Spot:
    """A local surface point with about that normal; with probability `flat`, on a face or a side."""
    count = len(normal)
    normal = np.where(rng.random((count, 1)) < flat, flattened(shape, normal), normal)
    return spot_facing(shape, normal, rng.uniform(-0.9, 0.9, (count, 3)) * shape.half)


def nearest_spot(shape: Shape, point: Array) -> Spot:
    """The local surface point nearest to a local point. From inside, that on the nearest face."""
    half = np.array(shape.half)
    outside = point - np.clip(point, -half, half)
    face = np.eye(3)[(np.abs(point) - half).argmax(-1)] * np.where(point < 0, -1, 1)
    normal = np.where(np.linalg.norm(outside, axis=-1, keepdims=True) > 1e-9, poses.unit(outside), face)
    return spot_facing(shape, normal, point)


def touching(rng: Generator, tool: Shape, pose: Array, target: Spot) -> Array:
    """Displacements that bring a tool from `pose` to touch a spot in the world."""
    turned = random_turn(rng, len(pose), 0.15, 0.5, 1.2)
    quat = poses.multiply(turned, pose[:, 3:])
    own = random_spot(rng, tool, poses.rotate(poses.conjugate(quat), -target.normal), flat=0.7)
    turned = poses.multiply(aligning(poses.rotate(quat, own.normal), -target.normal), turned)
    return displacement(turned, poses.to_world(pose, own.point), target.point)


def grasping(rng: Generator, shape: Shape, pose: Array, fingers: tuple[Array, Array], palm: Array, gap: float) -> Array:
    """Displacements that put two finger centres on opposite sides of a shape, with the palm outside it."""
    count, half = len(pose), np.array(shape.half)
    middle, across = (fingers[0] + fingers[1]) / 2, poses.unit(fingers[0] - fingers[1])
    turned = random_turn(rng, count, 0.2, 0.6, 1.3)
    local = to_axes(pose, poses.rotate(turned, across))
    fits = 2 * outer_half(shape) <= max(gap, 2 * outer_half(shape).min()) + 1e-6
    axis = flattened(shape, local * fits + 1e-9 * fits)
    turned = poses.multiply(aligning(poses.rotate(turned, across), poses.rotate(pose[:, 3:], axis)), turned)
    inner = half * (np.abs(axis) < 1e-6)
    centre = rng.uniform(-1, 1, (count, 3)) * inner * spread(rng, count, 0.1, 1.0, 1.0)
    outward = to_axes(pose, poses.rotate(turned, poses.unit(palm - middle)))
    with np.errstate(divide="ignore", invalid="ignore"):
        exits = np.where(
            (np.abs(axis) < 0.5) & (np.abs(outward) > 0.05), (np.sign(outward) * inner - centre) / outward, np.inf
        )
    travel = np.nan_to_num(exits.min(1, keepdims=True), posinf=0) - rng.uniform(0, 0.015, (count, 1))
    return displacement(turned, middle, poses.to_world(pose, np.clip(centre + travel * outward, -inner, inner)))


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
