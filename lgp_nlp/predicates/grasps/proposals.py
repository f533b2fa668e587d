"""Where a parallel gripper might pinch a part."""

import numpy as np
from numpy.random import Generator

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.pinches import POINT_ARM
from lgp_nlp.geometry.poses import UP, Array
from lgp_nlp.geometry.shapes import extent
from lgp_nlp.model.task import GRAVITY
from lgp_nlp.sampling import Particles, States, draws, huber
from lgp_nlp.scene import Pinch

_TURNS = (0.2, 0.6, 1.3)  # rad: from the hand as it is to a wholly new approach
_OFF_CENTRE = (0.0, 0.2, 1.0)  # of the site: from the place nearest to the centre of mass to any
_ALIGNED = 0.5  # the share of grasps whose fingers point along an axis of the part, as they must in a tight place
_AJAR = 1e-3  # m by which each finger is more than its margin from the part, as it will be on the way in and out
_PER_METRE_OFF_CENTRE = 4.0
_TWISTING = 0.01  # m: a lever about the line between the pads that is worth avoiding
_PER_ASKEW = 10.0  # per radian by which no edge of the pads is vertical: they then bear a twist on one corner
_STRAINED = 0.6  # of the hand's force: a grasp whose weight alone takes this much scores one


def pinching(particles: Particles, pinch: Pinch) -> Array:
    """For each particle, a displacement of the hand to a site near to a random turn of it. Opens the hand to suit."""
    rng, count, part = particles.rng, len(particles), particles.pose(pinch.parts[0].name)
    hand = pinch.frame(*map(particles.pose, pinch.pads))
    wanted = poses.multiply(
        poses.conjugate(part[:, 3:]), poses.multiply(draws.random_turn(rng, count, *_TURNS), hand[:, 3:])
    )
    frames, half, square, width = (np.array(column) for column in zip(*pinch.sites, strict=True))
    across = np.einsum("sij,ni->nsj", poses.matrix(frames[:, 3:]), poses.matrix(wanted)[..., 2])
    tilt = np.linalg.norm(square * across[..., :2], axis=-1)
    chosen = (tilt - 0.1 * rng.gumbel(size=tilt.shape)).argmin(axis=1)
    site, half, square, width = poses.compose(part, frames[chosen]), half[chosen], square[chosen], width[chosen]
    turn = _squared(rng, poses.multiply(poses.conjugate(frames[chosen, 3:]), wanted), square)
    body = pinch.parts[0].owner
    centre = poses.to_world(particles.pose(body), particles.scene.masses[body].centre)
    at = _place(particles, pinch, half, poses.to_local(site, centre), poses.matrix(turn)[..., 1])
    target = poses.compose(site, np.hstack([at, turn]))
    particles.score += _strain(particles, pinch, target, centre, width, half)
    particles.choices["width", pinch.literal] = width
    if (joint := pinch.jaw.joint) is not None:
        q = particles.now.joints[pinch.robot].copy()
        q[:, joint] = pinch.jaw.position(width + 2 * (particles.task.collisions.margin + _AJAR))
        particles.keyframes[-1] = States(particles.now.joints | {pinch.robot: q}, particles.now.poses)
    return poses.compose(target, poses.inverse(pinch.frame(*map(particles.pose, pinch.pads))))


def _squared(rng: Generator, turn: Array, square: Array) -> Array:
    """The nearest orientations in a site's frame that are square to it, some with the fingers along one of its axes."""
    across = poses.matrix(turn)[..., 2]
    closing = poses.unit(across * np.c_[1 - square, np.ones(len(turn))] + (0, 0, 1e-9))
    turn = poses.multiply(draws.aligning(across, closing), turn)
    x, y, _ = np.moveaxis(poses.matrix(turn), -1, 0)
    angles = np.arctan2(-x[:, :2], y[:, :2])
    angle = (angles[np.arange(len(turn)), (1 - square[:, 0]).astype(int)] + np.pi / 4) % (np.pi / 2) - np.pi / 4
    angle *= square.any(axis=1) & (rng.random(len(turn)) < _ALIGNED)
    return poses.multiply(turn, poses.exp(angle[:, None] * UP))


def _place(particles: Particles, pinch: Pinch, half: Array, centre: Array, inward: Array) -> Array:
    """The pads' middle in a site: as near a drawn point as the palm allows, with the tips short of the far side."""
    rng, count, pad, margin = particles.rng, len(half), pinch.jaw.half[1], particles.task.collisions.margin
    inner, share = np.maximum(half - pinch.jaw.half.min(), 0), draws.spread(rng, count, *_OFF_CENTRE)
    aim = (1 - share) * np.clip(centre, -inner, inner) + share * rng.uniform(-1, 1, half.shape) * inner
    round_side = np.where(half > 0, 0, min(site.width for site in pinch.sites) / 2) * (np.abs(inward) > 1e-6)
    outer = half + np.where(half[:, :2].all(axis=1, keepdims=True), 0, round_side)
    slope = np.maximum(np.abs(inward), 1e-6)
    entry, leaving = (
        ((outer + sign * np.sign(inward) * aim) / slope + 1e3 * (slope < 0.05)).min(axis=1) for sign in (1, -1)
    )
    deepest = rng.uniform(0.5, 1, count) * max(_depth(particles, pinch) - margin, pad)
    back = np.maximum(np.maximum(entry - deepest, pad + margin - leaving), 0)
    return aim - back[:, None] * inward * np.where((half > 0) | (back[:, None] < pad), 1, 0)


def _depth(particles: Particles, pinch: Pinch) -> float:
    """From the palm to the middle of the pads [m]."""
    at, scene = particles.scene.at_start, particles.scene
    frame = pinch.frame(*(at[pad] for pad in pinch.pads))
    palm = [
        (part, poses.relative(frame, at[part.name]))
        for part in scene.parts_of(pinch.robot)
        if part.joint == pinch.jaw.palm
    ]
    return -max((pose[1] + extent(part.shape, poses.matrix(pose[3:])[1]) for part, pose in palm), default=-0.05)


def _strain(particles: Particles, pinch: Pinch, hand: Array, centre: Array, width: Array, half: Array) -> Array:
    """The score for the lever of the object's weight, and for the share of the hand's force that it takes."""
    task, body = particles.task, pinch.parts[0].owner
    moment = draws.to_axes(hand, np.cross(centre - hand[:, :3], UP))
    score = _PER_METRE_OFF_CENTRE * np.linalg.norm(moment, axis=1)
    if not task.real:
        return score
    weight = GRAVITY * sum(
        particles.scene.masses[name].mass for name in task.pile(body, task.ends[pinch.literal.phase])
    )
    sizes, mu = np.minimum(half[:, :2], pinch.jaw.half.min()), max(pinch.friction, 1e-3)
    arm = np.maximum(np.linalg.norm(sizes, axis=1) / 2, POINT_ARM)
    shear = 1 / (2 * mu) + np.linalg.norm(moment[:, :2], axis=1) / (mu * width + sizes.min(axis=1))
    askew = np.abs(draws.to_axes(hand, UP)[:, :2].prod(1)) * half[:, :2].all(1)
    score += np.log1p(np.abs(moment[:, 2]) / _TWISTING) * (1 + _PER_ASKEW * askew)
    return score + huber(weight * np.hypot(shear, moment[:, 2] / (2 * mu * arm)) / pinch.jaw.force, _STRAINED)
