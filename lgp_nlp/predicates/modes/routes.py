"""The way of a pushed object in the plane, found by shooting: draw pushes, keep the best, vary them, and again.

A pose is (x, y, θ) of the object's centre on its support. A push is a spot and a few arcs, each under one force.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from lgp_nlp.geometry import poses
from lgp_nlp.geometry.poses import Array, Indices
from lgp_nlp.sampling import draws

SIDES = 24  # drawn for each push
ARCS, _SAMPLES = 3, 4  # in a push, and the poses taken along each
_FAMILIES, _SIZE, _PARENTS = 12, 72, 9  # families evolve apart, so that the arm has different routes to choose from
_SPREADS = 0.4 * 0.72 ** np.arange(8)  # of the variations in each generation, on genes from −1 to 1
_PER_METRE, _PER_RADIAN, _PER_STRAIN = 2.0, 0.3, 1.0  # the score of a route's length, turning, and use of the cone
_PER_OFF_CENTRE = 0.3  # and of a spot at the very end of a side


class Sides(NamedTuple):
    """Where one push may be, in the object's frame at θ = 0: rows of a side's middle, inward normal and half width [m].

    The force may turn by `cone` [rad] from the normal, and shift by `play` [m] from the spot.
    """

    middle: Array
    normal: Array
    half: Array
    cone: float
    play: Array
    hidden: Callable[[Array, Array], Array]  # the score of spots and normals that other parts of the object cover

    def spot(self, side: Indices, along: Array) -> Array:
        return self.middle[side] + (along * self.half[side])[..., None] * self.normal[side, ::-1] * (-1, 1)


class Routes(NamedTuple):
    """For each row and push: the side, the share of its half width, and the poses from (0, 0, 0) on. And a score."""

    side: Indices
    along: Array
    track: Array
    strain: Array

    def take(self, rows: Indices) -> "Routes":
        return Routes(self.side[rows], self.along[rows], self.track[rows], self.strain[rows])


Judge = Callable[[Indices, Array], Array]  # from particles' rows, and tracks that begin at (0, 0, 0), to scores


def pushed_twist(point: Array, force: Array, radius: float) -> Array:
    """(v, ω) ∝ (f, p × f / ρ²), scaled to |(v, ρ ω)| = 1."""
    torque = point[..., 0] * force[..., 1] - point[..., 1] * force[..., 0]
    return poses.unit(np.concatenate([force, torque[..., None] / radius], -1)) / (1, 1, radius)


def continued(start: Array, track: Array) -> Array:
    """Poses that are given from (0, 0, 0), from `start` instead."""
    moved = (track[..., 0] + 1j * track[..., 1]) * np.exp(1j * start[..., 2])
    return start + np.stack([moved.real, moved.imag, track[..., 2]], -1)


def best_routes(
    rng: Generator, pushes: Sequence[Sides], radius: float, reach: float, judge: Judge, count: int
) -> Routes:
    """One route for each of `count` particles. A push goes up to about `reach` metres, and `strain` is the score."""
    side = np.stack([rng.integers(len(each.half), size=(_FAMILIES, 1)).repeat(_SIZE, 1) for each in pushes], -1)
    side[..., 1:] = rng.integers(SIDES, size=side[..., 1:].shape)
    side[_FAMILIES // 2 :, :, 0] = rng.integers(len(pushes[0].half), size=side[_FAMILIES // 2 :, :, 0].shape)
    genes = rng.uniform(-1, 1, (*side.shape, 1 + 3 * ARCS)) * rng.choice((0.3, 1.0), (*side.shape, 1))
    owner, family = np.repeat(rng.integers(count, size=_FAMILIES), _SIZE), np.arange(_FAMILIES)[:, None]
    for spread in (*_SPREADS, 0.0):
        routes = _grown(pushes, side.reshape(len(owner), -1), genes.reshape(len(owner), len(pushes), -1), radius, reach)
        order = (routes.strain + judge(owner, routes.track)).reshape(_FAMILIES, _SIZE).argsort(1, stable=True)
        parents = np.tile(order[:, :_PARENTS], _SIZE // _PARENTS)
        side, genes = side[family, parents], genes[family, parents]
        varied = genes[:, _PARENTS:]
        varied += spread * rng.normal(size=varied.shape) * rng.choice((0.3, 1.0), (*varied.shape[:2], 1, 1))
        genes = np.clip(genes, -1, 1)
    best, rows = routes.take(_SIZE * family[:, 0] + order[:, 0]), np.tile(np.arange(_FAMILIES), count)
    score = (best.strain[rows] + judge(np.repeat(np.arange(count), _FAMILIES), best.track[rows])).reshape(count, -1)
    chosen = (score - rng.gumbel(size=score.shape)).argmin(1)
    return best.take(chosen)._replace(strain=score[np.arange(count), chosen])


def _grown(pushes: Sequence[Sides], side: Indices, genes: Array, radius: float, reach: float) -> Routes:
    """A push's genes are its place along the side, then for each arc the force's angle, its shift, and the length."""
    pose, tracks, strain = np.zeros((len(side), 1, 3)), [], np.zeros(len(side))
    for number, push in enumerate(pushes):
        own, along = side[:, number], genes[:, number, 0]
        angle, shift, length = np.split(genes[:, number, 1:], 3, axis=1)
        spot, normal, length = push.spot(own, along), push.normal[own], reach / ARCS * (length + 1) / 2
        point = spot[:, None] + (shift * push.play[own, None])[..., None] * normal[:, None, ::-1] * (-1, 1)
        force = (normal[:, :1] + 1j * normal[:, 1:]) * np.exp(1j * push.cone * angle)
        twists = pushed_twist(point, np.stack([force.real, force.imag], -1), radius) * length[..., None]
        track = [pose]
        for twist in twists.swapaxes(0, 1):
            arc = draws.screw(np.zeros(3), twist[:, None] * np.linspace(0, 1, _SAMPLES + 1)[1:, None])
            track.append(continued(track[-1][:, -1:], arc))
        tracks.append(np.hstack(track))
        pose = tracks[-1][:, -1:]
        strain += _PER_METRE * length.sum(1) + _PER_RADIAN * np.abs(twists[..., 2]).sum(1) ** 2
        strain += _PER_STRAIN * (angle**2 + shift**2).mean(1) + _PER_OFF_CENTRE * along**2 + push.hidden(spot, normal)
    return Routes(side, genes[..., 0], np.stack(tracks, 1), strain)


def at_shares(track: Array, share: Array, radius: float) -> Array:
    """Row by row, the poses at shares of a track's length."""
    length = np.linalg.norm(np.diff(track, axis=1) * (1, 1, radius), axis=-1) + 1e-9
    ends = np.cumsum(length, 1)
    passed = np.clip((share[:, None] * ends[:, -1:, None] - (ends - length)[:, None]) / length[:, None], 0, 1)
    return track[:, :1] + passed @ np.diff(track, axis=1)
