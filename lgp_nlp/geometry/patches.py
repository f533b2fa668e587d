"""What the program's equations need of a hull near one point, as callbacks.

A hull has no closed form. So a callback returns the first-order model of its distance or of its projection about the
current point, and the equation evaluates that model: the value and the gradient are then exact.
"""

from collections.abc import Iterator

import numpy as np

from lgp_nlp.geometry.polytope import Polytope
from lgp_nlp.geometry.poses import Array, Mask
from lgp_nlp.geometry.shapes import hull_with_key

PATCH_NUMBERS = 13  # a patch is (x₀ − P y₀, the hull's rounding, P), for which proj(y) = x₀ + P (y − y₀) near y₀

_MOST_ITERATIONS = 60


def _by_hull(rows: Array) -> Iterator[tuple[Polytope, Mask]]:
    """Each hull of a batch, whose rows end with its key, and which rows are its own."""
    for key in set(rows[:, -1].tolist()):
        yield hull_with_key(key), rows[:, -1] == key


def tangent_planes(rows: Array) -> Array:
    """From rows of (local point y, hull) to rows of (n, b), for which d(y) = n·y − b [m]."""
    planes = np.empty((len(rows), 4))
    for hull, own in _by_hull(rows):
        distance, normal = hull.nearest(rows[own, :3])
        planes[own] = np.column_stack([normal, (normal * rows[own, :3]).sum(axis=1) - distance])
    return planes


def patches(rows: Array) -> Array:
    """From rows of (local point y₀, width, hull) to rows of patches."""
    found = np.zeros((len(rows), PATCH_NUMBERS))
    for hull, own in _by_hull(rows):
        nearest, slope = smooth_projection(hull, rows[own, :3], rows[own, 3])
        found[own, :3], found[own, 4:] = nearest - (slope @ rows[own, :3, None])[..., 0], slope.reshape(-1, 9)
    return found


def smooth_projection(hull: Polytope, points: Array, widths: Array) -> tuple[Array, Array]:
    """x = argmin ½ |x − y|² − μ Σ log(bᵢ − nᵢ·x) [m], and P = dx/dy, by a primal-dual Newton method.

    With μ = w² / 4, a face rounds the projection's kink as a box's does. More than six faces share that among them.
    """
    normals, offsets, _ = hull.faces
    outer = (normals[:, :, None] * normals[:, None]).reshape(-1, 9)
    barrier = (widths[:, None] ** 2 + 1e-14) / 4 * min(1.0, 6 / len(offsets))
    x = np.tile(hull.inside, (len(points), 1))
    slack = offsets - x @ normals.T
    push = (np.linalg.norm(points - x, axis=1, keepdims=True) + hull.size) * slack.min() / slack / len(offsets) ** 0.5
    for _ in range(_MOST_ITERATIONS):
        product = push * slack
        aim = np.maximum(barrier, 0.1 * product.mean(axis=1, keepdims=True))
        stiffness, wanted = push / slack, aim / slack
        slope = np.linalg.inv((stiffness @ outer).reshape(-1, 3, 3) + np.eye(3))
        step = (slope @ (points - x - wanted @ normals)[..., None])[..., 0]
        if np.abs(product / barrier - 1).max() < 1e-4 and np.abs(step).max() < 1e-7:
            return x + step, slope
        closing = step @ normals.T
        easing = push - wanted - stiffness * closing
        fastest = np.maximum(closing / slack, easing / push).max(axis=1, keepdims=True)
        share = 0.99 / np.maximum(fastest, 0.99)
        x, slack, push = x + share * step, slack - share * closing, push - share * easing
    return x, slope
