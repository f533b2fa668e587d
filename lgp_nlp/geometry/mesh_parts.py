"""A mesh file as convex parts: a hull for each of its solids, or for each piece that CoACD cuts from one."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lgp_nlp.errors import require
from lgp_nlp.geometry.hulls import Hull, require_usable
from lgp_nlp.geometry.mesh_files import read_mesh
from lgp_nlp.geometry.polytope import Triangles
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.shells import distinct, shells
from lgp_nlp.model.task import Shape

MOST_PARTS = 64

_LEAST_FILLED, _CONVEX = 0.8, 0.98
"""Shares of its hull that a mesh fills: below the first it is plainly concave, above the second not worth cutting."""

_NOTABLE_EXCESS = 2e-3  # in m: of a simplified hull over the exact one


class Parts(NamedTuple):
    """A mesh's hulls, largest first. `doubts` are about its size, and `losses` about how the hulls differ from it."""

    shapes: list[Shape]
    doubts: list[str]
    losses: list[str]


def read_parts(
    path: Path | str,
    scale: Sequence[float] = (1.0, 1.0, 1.0),
    most: int = MOST_PARTS,
    concavity: float | None = None,
    only_if_convex: bool = False,
) -> Parts:
    """At most `most` hulls that cover a mesh file, scaled along its axes. Raises ValueError with the cause.

    With a `concavity`, CoACD cuts the mesh. With `only_if_convex`, a mesh of concave solids stays one hull.
    """
    points, triangles, unit = read_mesh(Path(path))
    with np.errstate(over="ignore", invalid="ignore"):
        points = points * np.asarray(scale, float)
    used = points[np.bincount(triangles.ravel(), minlength=len(points)) > 0] if len(triangles) else points
    require_usable(used)
    if concavity:
        points, triangles = _decomposed(points, triangles, concavity, most)
        used = points
    hulls, filled, count = _of_shells(points, triangles, most) if len(triangles) and most > 1 else ([], 1.0, 1)
    if not hulls or (only_if_convex and not concavity and filled < _LEAST_FILLED):
        hulls = [Hull(used)]
        filled = _filled(hulls[0], points, triangles) if len(triangles) else 1.0
    hulls.sort(key=lambda hull: (-float(f"{hull.volume:.5g}"), *hull.exact.inside.round(6)))
    doubts = [f"the file states its unit, {unit:g} m, and the scale repeats that; leave the scale out"]
    twice = unit != 1 and np.allclose(np.abs(scale), unit, atol=0)
    return Parts([hull.shape for hull in hulls], doubts * twice, list(_losses(hulls, filled, count > most)))


def _losses(hulls: list[Hull], filled: float, joined: bool) -> Iterator[str]:
    if filled < _LEAST_FILLED:
        yield (
            f"the mesh fills only {filled:.0%} of its convex hull, and the hull is what is planned with; "
            "to keep a hollow or a hole, give it 'decompose: true'"
        )
    if joined and len(hulls) > 1:
        yield f"the mesh has too many separate solids, so they are joined into {len(hulls)} hulls"
    if (excess := max(hull.simplified[1] for hull in hulls)) > _NOTABLE_EXCESS:
        yield f"the hull is simplified, and up to {1e3 * excess:.1f} mm larger"


def _filled(hull: Hull, points: Array, triangles: Triangles) -> float:
    """The share of a hull that a closed surface encloses."""
    a, b, c = points[triangles.T] - hull.exact.inside
    return abs(float(np.einsum("ti,ti->", a, np.cross(b, c)))) / 6 / hull.volume


def _of_shells(points: Array, triangles: Triangles, most: int) -> tuple[list[Hull], float, int]:
    """The hulls of a mesh's solids, the share of them that it fills, and the number of shells. None for one solid.

    The largest solids get a hull each, and take in the smaller ones nearest to them. Open sheets, which may enclose
    something together, share one hull.
    """
    shell, closed = shells(points, triangles)
    if len(closed) == 1:
        return [], 1.0, 1
    order = np.argsort(shell, stable=True)
    starts, corners = np.searchsorted(shell[order], np.arange(len(closed))), points[triangles[order].ravel()]
    low, high = (extreme.reduceat(corners, 3 * starts) for extreme in (np.minimum, np.maximum))
    solids: dict[int, tuple[Hull, float]] = {}
    for number in np.argsort(-np.linalg.norm(high - low, axis=1), stable=True)[: 2 * most].tolist():
        own = triangles[shell == number]
        with suppress(ValueError):
            hull = Hull(points[own.ravel()])
            if (filled := _filled(hull, points, own)) >= _LEAST_FILLED or closed[number]:
                solids[number] = hull, filled
        closed[number] = number in solids
        if len(solids) == max(most - (not closed.all()), 1):
            break
    if not solids:
        return [], 1.0, len(closed)
    hulls, host, least = [], np.zeros(len(closed), np.intp), np.full(len(closed), np.inf)
    for number in solids:
        growth = (np.maximum(low[number] - low, 0) + np.maximum(high - high[number], 0)).sum(axis=1)
        host[growth < least], least = number, np.minimum(least, growth)
    host[list(solids)] = list(solids)
    volume = sum(hull.volume for hull, _ in solids.values())
    enclosed = sum(hull.volume * filled for hull, filled in solids.values())
    if not closed.all() and len(solids) < most:
        with suppress(ValueError):
            sheets = triangles[~closed[shell]]
            hulls.append(Hull(points[sheets.ravel()]))
            volume, enclosed = volume + hulls[0].volume, enclosed + hulls[0].volume * _filled(hulls[0], points, sheets)
            host[~closed] = -1
    for number, (hull, _) in solids.items():
        alone = np.count_nonzero(host == number) == 1
        hulls.append(hull if alone else Hull(points[triangles[host[shell] == number].ravel()]))
    return _outermost(hulls), enclosed / volume, int(np.count_nonzero(closed))


def _outermost(hulls: list[Hull]) -> list[Hull]:
    """Without those that lie within another, as the wall of a cavity does."""
    kept: list[Hull] = []
    for hull in sorted(hulls, key=lambda hull: -hull.volume):
        if not any(other.exact.contains(hull.exact.vertices).all() for other in kept):
            kept.append(hull)
    return kept


def _decomposed(points: Array, triangles: Triangles, concavity: float, most: int) -> tuple[Array, Triangles]:
    """The mesh with each concave solid replaced by CoACD's convex pieces. Open sheets are cut together."""
    coacd = require("coacd", "'decompose'", "decompose")
    if not len(triangles):
        raise ValueError("the mesh has no faces, so it cannot be decomposed")
    coacd.set_log_level("off")
    shell, closed = shells(points, triangles)
    shell[~closed[shell] | (len(closed) > most)] = -1
    pieces: list[tuple[Array, Triangles]] = []
    for number in np.unique(shell):
        corners, index = distinct(points[triangles[shell == number].ravel()])
        faces, concave = index.reshape(-1, 3), False
        with suppress(ValueError):
            concave = _filled(Hull(corners), corners, faces) < _CONVEX
        if np.linalg.det((corners - corners.mean(axis=0))[faces]).sum() < 0:  # mirrored, or drawn inside out
            faces = faces[:, ::-1]
        options = {"threshold": concavity, "max_convex_hull": most, "mcts_iterations": 50, "seed": 0}
        pieces += coacd.run_coacd(coacd.Mesh(corners, faces), **options) if concave else [(corners, faces)]
    offsets = np.cumsum([0, *(len(corners) for corners, _ in pieces)])
    faces = np.vstack([faces + offset for (_, faces), offset in zip(pieces, offsets, strict=False)])
    return np.vstack([corners for corners, _ in pieces]), faces
